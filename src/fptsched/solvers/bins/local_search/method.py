"""What this method handles, and its work."""

from fptsched.solvers.bins.instance import ANY_ORDER, Instance
from fptsched.solvers.method import Estimate, Method, Solver

_MOST_COPIES = 50_000


def suits(instance: Instance) -> bool:
    rows = len(instance.counts) * bool(instance.apart) + len(instance.kinds[0].setups)
    largest = max(
        [instance.longest, *instance.rooms(instance.ceiling), *(max(own, default=0) for own in instance.needs)]
    )
    return (
        instance.copies <= _MOST_COPIES
        and rows * min(instance.machines, instance.copies) <= 50_000_000
        and largest < 10**100
    )


def _work(instance: Instance) -> Estimate:
    return 1e14 if suits(instance) else f"it needs at most {_MOST_COPIES:,} jobs, with numbers below 10^100"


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
