"""First schedules, in plain Python and for any counts."""
