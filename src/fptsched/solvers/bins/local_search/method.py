"""What this method handles, and its work."""

from fptsched.solvers.bins.instance import ANY_ORDER, Instance
from fptsched.solvers.bins.local_search.reach import MOST_COPIES, suits
from fptsched.solvers.method import Estimate, Method, Solver


def _work(instance: Instance) -> Estimate:
    return 1e14 if suits(instance) else f"it needs at most {MOST_COPIES:,} jobs, with numbers below 10^100"


def _solver() -> Solver:
    from fptsched.solvers.bins.local_search.driver import solve

    return solve


LOCAL_SEARCH = Method(
    "local-search",
    "search",
    "moves and swaps that repair a schedule that is too tight",
    Instance,
    ANY_ORDER,
    _work,
    _solver,
)
