"""What this method handles, and its work."""

from fptsched.solvers.loads.instance import RULES, Instance
from fptsched.solvers.method import Method, Solver


def _quick_work(instance: Instance) -> float:
    return 20.0 * len(instance.counts) * len(instance.kinds)


def _quick() -> Solver:
    from fptsched.solvers.loads.heuristics.quick import solve

    return solve


QUICK = Method(
    "quick",
    "quick",
    "bounds, greedy and subset-sum repair",
    Instance,
    RULES,
    _quick_work,
    _quick,
)
