"""What this method handles, and its work."""

from fptsched.solvers.assignment.instance import RULES, Instance
from fptsched.solvers.method import Estimate, Method, Solver

_MOST_PAIRS = 2_000_000


def _work(instance: Instance) -> Estimate:
    machines = sum(instance.usable)
    if instance.copies * machines > _MOST_PAIRS:
        return f"it places jobs one by one, and there are more than {_MOST_PAIRS:,} pairs of a job and a machine"
    return 10.0 * float(min(machines + instance.optional, 30)) ** min(instance.copies, 150)


def _solver() -> Solver:
    from fptsched.solvers.assignment.branch_and_bound.driver import solve

    return solve


BRANCH_AND_BOUND = Method(
    "branch-and-bound", "search", "a machine for each job in turn, under any rule", Instance, RULES, _work, _solver
)
