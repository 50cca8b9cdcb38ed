"""What this method handles, and its work."""

from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import RULES, TOO_MANY, Instance


def _work(instance: Instance) -> Estimate:
    """Last in line, since its proofs come from bounds alone."""
    return 1e14 if instance.expandable else TOO_MANY


def _solver() -> Solver:
    from fptsched.solvers.timed.local_search.driver import solve

    return solve


LOCAL_SEARCH = Method(
    "local-search", "search", "annealing, tabu or genetic search, beside relaxations", Instance, RULES, _work, _solver
)
