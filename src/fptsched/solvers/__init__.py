"""The algorithms. They see integers, a ledger and a budget, and know nothing of names, files or units."""
