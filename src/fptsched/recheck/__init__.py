"""A second opinion: plain CP-SAT models of the problems as written, which share nothing with the solvers."""
