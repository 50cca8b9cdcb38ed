"""Annealing over moves and swaps."""
