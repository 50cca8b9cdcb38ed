"""First schedules, and the quick tier."""
