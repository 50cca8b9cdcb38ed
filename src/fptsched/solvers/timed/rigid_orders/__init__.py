"""Schedules for shops in which no step may wait: whole orders are put in, one after another."""
