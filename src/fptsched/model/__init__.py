"""Jobs, machines, the four problems, results and exact numbers."""
