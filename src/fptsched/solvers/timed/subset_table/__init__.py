"""A table over the sets of jobs, for a few jobs on machines that do not wait for each other."""
