"""Schedules for unrelated machines, by knapsacks that are pushed to agree."""
