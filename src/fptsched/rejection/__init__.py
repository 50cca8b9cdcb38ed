"""Weighted completion time with rejection, on integers."""
