"""Theorem 3: an integer program over job types."""
