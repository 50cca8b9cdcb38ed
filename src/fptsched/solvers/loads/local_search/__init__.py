"""Annealing and repair, for sizes that no search can finish."""
