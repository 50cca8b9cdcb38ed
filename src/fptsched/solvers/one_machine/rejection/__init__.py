"""Weighted completion time with rejection."""
