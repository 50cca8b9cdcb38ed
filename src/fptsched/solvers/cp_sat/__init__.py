"""OR-Tools CP-SAT, which the extra `cp` installs."""
