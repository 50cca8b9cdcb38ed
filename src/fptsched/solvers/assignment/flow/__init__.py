"""Least cost where only the number of jobs limits a machine."""
