"""Machines that take runs of consecutive rows."""
