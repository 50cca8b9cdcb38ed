"""Sets of jobs in order of completion, bounded by prices on time."""
