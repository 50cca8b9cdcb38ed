"""Partial schedules, a job at a time, of which only those are kept that no other beats."""
