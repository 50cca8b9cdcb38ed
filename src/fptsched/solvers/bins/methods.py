"""This family's rows in the table of methods."""

from fptsched.solvers.bins.branch_and_bound.method import BRANCH_AND_BOUND
from fptsched.solvers.bins.branch_and_price.method import BRANCH_AND_PRICE
from fptsched.solvers.bins.heuristics.method import QUICK
from fptsched.solvers.bins.in_order.method import IN_ORDER
from fptsched.solvers.bins.local_search.method import LOCAL_SEARCH

METHODS = (QUICK, IN_ORDER, BRANCH_AND_PRICE, BRANCH_AND_BOUND, LOCAL_SEARCH)
