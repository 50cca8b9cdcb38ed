"""What CP-SAT is given at most."""

RANGE = 1 << 53  # CP-SAT computes in 64 bits, and reports its bound as a float
WIDE = 1 << 31  # moments, from which its presolve can call a model infeasible that is not
LARGEST = 400_000  # literals
MOST_LISTED = 40  # off times of a calendar that repeats, beyond which its periods are counted
