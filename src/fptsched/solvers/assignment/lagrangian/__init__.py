"""Least cost, bounded by one knapsack a machine."""
