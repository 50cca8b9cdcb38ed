"""Theorems 7 and 8: tables over colours."""
