"""General costs and profits on one machine, on integers."""
