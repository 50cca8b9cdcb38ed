"""The makespan or the greatest tardiness on one machine with releases."""
