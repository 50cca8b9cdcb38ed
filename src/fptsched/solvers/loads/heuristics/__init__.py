"""The quick tier: greedy schedules and their repair, in plain Python."""
