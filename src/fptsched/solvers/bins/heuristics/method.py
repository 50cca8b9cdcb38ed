"""What this method handles, and its work."""

from fptsched.solvers.bins.instance import RULES, Instance
from fptsched.solvers.method import Estimate, Method, Solver


def _work(instance: Instance) -> Estimate:
    return 1e3 * len(instance.counts)


def _solver() -> Solver:
    from fptsched.solvers.bins.heuristics.quick import solve

    return solve


QUICK = Method(
    "quick", "quick", "counting bounds, first fit, and a little local and exact search", Instance, RULES, _work, _solver
)
