"""What this method handles, and its work."""

from fptsched.solvers.assignment.instance import RULES, Instance
from fptsched.solvers.method import Estimate, Method, Solver

WORK = 1e9  # it proves little, so it comes after the exact searches that have a chance
_MOST_COPIES, _MOST_PAIRS = 200_000, 20_000_000


def _work(instance: Instance) -> Estimate:
    machines = sum(instance.usable)
    if instance.copies + machines > _MOST_COPIES or len(instance.counts) * machines > _MOST_PAIRS:
        return f"it takes at most {_MOST_COPIES:,} jobs and machines, and {_MOST_PAIRS:,} pairs of them"
    return WORK


def _solver() -> Solver:
    from fptsched.solvers.assignment.local_search.driver import solve

    return solve


LOCAL_SEARCH = Method("local-search", "search", "annealing over moves and swaps", Instance, RULES, _work, _solver)
