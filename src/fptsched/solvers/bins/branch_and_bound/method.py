"""What this method handles, and its work."""

from fptsched.solvers.bins.instance import ANY_ORDER, Instance
from fptsched.solvers.method import Estimate, Method, Solver


def _work(instance: Instance) -> Estimate:
    if instance.copies > 2_000:
        return "it needs at most 2,000 jobs"
    return 1e3 * (1 + len(instance.kinds) + instance.copies / 8) ** min(instance.copies, 60)


def _solver() -> Solver:
    from fptsched.solvers.bins.branch_and_bound.driver import solve

    return solve


BRANCH_AND_BOUND = Method(
    "branch-and-bound", "search", "every assignment, job by job", Instance, ANY_ORDER, _work, _solver
)
