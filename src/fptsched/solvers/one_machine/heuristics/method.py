"""What this method handles, and its work."""

from fptsched.solvers.method import Method, Solver
from fptsched.solvers.one_machine.instance import RULES, Instance


def _quick_work(instance: Instance) -> float:
    return 30.0 * len(instance.times)


def _quick() -> Solver:
    from fptsched.solvers.one_machine.heuristics.quick import solve

    return solve


QUICK = Method(
    "quick",
    "quick",
    "dispatch rules, local search and simple bounds",
    Instance,
    RULES,
    _quick_work,
    _quick,
)
