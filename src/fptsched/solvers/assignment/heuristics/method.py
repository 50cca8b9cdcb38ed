"""What this method handles, and its work."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.instance import RULES, Instance
from fptsched.solvers.assignment.local_search.method import LOCAL_SEARCH
from fptsched.solvers.loads.instance import Plan
from fptsched.solvers.method import Method, Solver

_PER_COPY, _LONGEST = 300, 500_000  # microseconds of annealing


def _work(instance: Instance) -> float:
    return 20.0 * len(instance.counts) * len(instance.kinds)


def _solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    if not ledger.done and not isinstance(LOCAL_SEARCH.estimate(instance), str):
        from fptsched.solvers.assignment.local_search.driver import briefly

        briefly(instance, ledger, budget, min(_PER_COPY * instance.copies, _LONGEST))


def _solver() -> Solver:
    return _solve


QUICK = Method("quick", "quick", "bounds, greedy and a short annealing", Instance, RULES, _work, _solver)
