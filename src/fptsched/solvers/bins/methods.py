"""This family's rows in the table of methods."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.bins.branch_and_bound.method import BRANCH_AND_BOUND
from fptsched.solvers.bins.branch_and_price.method import BRANCH_AND_PRICE
from fptsched.solvers.bins.heuristics.method import QUICK
from fptsched.solvers.bins.in_order.method import IN_ORDER
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.local_search.method import LOCAL_SEARCH
from fptsched.solvers.bins.subset_table.method import SUBSET_TABLE
from fptsched.solvers.loads.instance import Plan
from fptsched.solvers.method import Family

METHODS = (QUICK, IN_ORDER, BRANCH_AND_PRICE, SUBSET_TABLE, BRANCH_AND_BOUND, LOCAL_SEARCH)


def _begin(instance: Instance, ledger: Ledger[Plan]) -> None:
    from fptsched.solvers.bins.heuristics.quick import first_schedule

    first_schedule(instance, ledger)


def _warm_up(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    from fptsched.solvers.bins.heuristics.quick import better_fillings

    better_fillings(instance, ledger, budget)


def _adopt(instance: Instance, hint: Plan, ledger: Ledger[Plan]) -> None:
    from fptsched.solvers.bins.hints import completed

    if (plan := completed(instance, hint)) is not None:
        ledger.prefer(instance.value(plan), plan)


BINS = Family(Instance, METHODS, _begin, _adopt, _warm_up)
