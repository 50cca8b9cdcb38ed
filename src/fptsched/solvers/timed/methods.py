"""This family's rows in the table of methods."""

from fptsched.solvers.timed.branch_and_bound.method import BRANCH_AND_BOUND
from fptsched.solvers.timed.heuristics.method import QUICK
from fptsched.solvers.timed.local_search.method import LOCAL_SEARCH

METHODS = (QUICK, BRANCH_AND_BOUND, LOCAL_SEARCH)
