"""What this method handles, and its work."""

from fptsched.solvers.bins.instance import ANY_ORDER, Instance
from fptsched.solvers.method import Estimate, Method, Solver

_MOST_TYPES = 2_000


def _work(instance: Instance) -> Estimate:
    if len(instance.counts) > _MOST_TYPES or max(instance.counts, default=0) >> 900:
        return f"it needs at most {_MOST_TYPES:,} types of job"
    return 1e6 + 100.0 * len(instance.counts) ** 3 * len(instance.kinds)


def _solver() -> Solver:
    from fptsched.solvers.bins.branch_and_price.driver import solve

    return solve


BRANCH_AND_PRICE = Method(
    "branch-and-price",
    "search",
    "the configuration LP under every rule, with dives and branching",
    Instance,
    ANY_ORDER,
    _work,
    _solver,
)
