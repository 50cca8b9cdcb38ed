"""What these methods handle, and their work."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.instance import RULES, Instance
from fptsched.solvers.loads.instance import Plan
from fptsched.solvers.method import Estimate, Method, Solver

WORK = 1e9  # it proves little, so it comes after the exact searches that have a chance
_MOST_COPIES, _MOST_PAIRS = 200_000, 20_000_000


def _work(instance: Instance) -> Estimate:
    machines = sum(instance.usable)
    if instance.copies + machines > _MOST_COPIES or len(instance.counts) * machines > _MOST_PAIRS:
        return f"it takes at most {_MOST_COPIES:,} jobs and machines, and {_MOST_PAIRS:,} pairs of them"
    return WORK


def _quick_work(instance: Instance) -> float:
    return 20.0 * len(instance.counts) * len(instance.kinds)


def _briefly(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    if not ledger.done and not isinstance(_work(instance), str):
        from fptsched.solvers.assignment.local_search.driver import briefly

        briefly(instance, ledger, budget)


def _solver() -> Solver:
    from fptsched.solvers.assignment.local_search.driver import solve

    return solve


QUICK = Method("quick", "quick", "bounds, greedy and a short annealing", Instance, RULES, _quick_work, lambda: _briefly)
LOCAL_SEARCH = Method("local-search", "search", "annealing over moves and swaps", Instance, RULES, _work, _solver)
