"""The cheapest machines for every subset of the jobs."""
