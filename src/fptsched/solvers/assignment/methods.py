"""This family's rows in the table of methods."""

from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.branch_and_bound.method import BRANCH_AND_BOUND
from fptsched.solvers.assignment.heuristics.method import QUICK
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import Plan
from fptsched.solvers.method import Family

METHODS = (QUICK, BRANCH_AND_BOUND)


def _begin(instance: Instance, ledger: Ledger[Plan]) -> None:
    from fptsched.solvers.assignment.heuristics.quick import first_schedule

    first_schedule(instance, ledger)


def _adopt(instance: Instance, hint: Plan, ledger: Ledger[Plan]) -> None:
    from fptsched.solvers.assignment.heuristics.quick import adopt

    adopt(instance, hint, ledger)


ASSIGNMENT = Family(Instance, METHODS, _begin, _adopt)
