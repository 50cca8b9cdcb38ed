"""Bin completion that fills the most constrained machine first."""
