"""This family's rows in the table of methods."""

from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.branch_and_bound.method import BRANCH_AND_BOUND
from fptsched.solvers.assignment.covering.method import COVERING
from fptsched.solvers.assignment.flow.method import FLOW
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.assignment.lagrangian.method import LAGRANGIAN
from fptsched.solvers.assignment.local_search.method import LOCAL_SEARCH, QUICK
from fptsched.solvers.assignment.programs.method import CONFIGURATION_ILP, TYPE_ILP
from fptsched.solvers.loads.instance import Plan
from fptsched.solvers.method import Family

METHODS = (QUICK, FLOW, LAGRANGIAN, COVERING, TYPE_ILP, CONFIGURATION_ILP, BRANCH_AND_BOUND, LOCAL_SEARCH)


def _begin(instance: Instance, ledger: Ledger[Plan]) -> None:
    from fptsched.solvers.assignment.heuristics.quick import first_schedule

    first_schedule(instance, ledger)


def _adopt(instance: Instance, hint: Plan, ledger: Ledger[Plan]) -> None:
    from fptsched.solvers.assignment.heuristics.quick import adopt

    adopt(instance, hint, ledger)


ASSIGNMENT = Family(Instance, METHODS, _begin, _adopt)
