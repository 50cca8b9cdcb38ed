"""What every solver runs on: the budget, the ledger of bounds, compiled kernels and LP solvers."""
