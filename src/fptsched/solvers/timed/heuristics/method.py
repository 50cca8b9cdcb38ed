"""What this method handles, and its work."""

from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import RULES, Instance


def _work(instance: Instance) -> Estimate:
    return 1e3 * len(instance.counts)


def _solver() -> Solver:
    from fptsched.solvers.timed.heuristics.quick import solve

    return solve


QUICK = Method(
    "quick", "quick", "dispatch rules, bounds, and a little local and exact search", Instance, RULES, _work, _solver
)
