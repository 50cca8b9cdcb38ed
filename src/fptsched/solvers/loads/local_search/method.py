"""What this method handles, and its work."""

from math import log2

from fptsched.runtime.counts import rough
from fptsched.solvers.loads.instance import RULES, Instance
from fptsched.solvers.loads.sizes import lagrangian_work, power
from fptsched.solvers.method import Method, Solver


def _local_search_work(instance: Instance) -> float:
    """Last in line, as its exact search lists schedules; but before the LPs where those cannot hope to end."""
    if not instance.uniform and len(instance.counts) * len(instance.kinds) > 21_000:
        own, exact = 1e6 * len(instance.counts), lagrangian_work(instance)  # which seeks schedules as well
        return own if isinstance(exact, str) or exact > 20 * own else max(own, 2 * exact)
    return 1e15 + power(rough(instance.copies) * log2(instance.machines + 1))


def _local_search() -> Solver:
    from fptsched.solvers.loads.local_search.driver import solve

    return solve


LOCAL_SEARCH = Method(
    "local-search",
    "search",
    "repair and annealing beside a plain search",
    Instance,
    RULES,
    _local_search_work,
    _local_search,
)
