"""Unrelated machines, bounded by one knapsack a machine."""
