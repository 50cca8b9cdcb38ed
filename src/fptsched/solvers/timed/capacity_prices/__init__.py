"""A bound on a sum of costs, from prices on the machines' time. After Hoitomt, Luh and Pattipati."""
