"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.method import Estimate, Method, Solver

_RULES = frozenset({Rule.BALANCING, Rule.COSTS, Rule.FINISH_BY, Rule.RESOURCES, Rule.REJECTION})
_MOST_JOBS, _MOST_MACHINES = 5_000, 500


def _work(instance: Instance) -> Estimate:
    if instance.objective != "cost":
        return "it is for the objective cost, or for a makespan with no further rule"
    if len(instance.needs) + (Rule.FINISH_BY in instance.rules) > 1:
        return "it takes one limit on each machine: a deadline, one resource or a cap on jobs"
    if instance.copies > _MOST_JOBS or instance.machines > _MOST_MACHINES:
        return f"it takes at most {_MOST_JOBS:,} jobs and {_MOST_MACHINES:,} machines"
    if instance.machines > sum(instance.usable):
        return "a kind has more machines than there are jobs"
    if max(max([kind.room or 0, *kind.capacities]) for kind in instance.kinds) >= 1 << 48:
        return "a machine's room has more than 48 bits"
    twins = instance.copies / max(1, len(instance.counts))  # it tells copies apart, to no purpose
    return min(1e30, 1e4 * twins**6)


def _solver() -> Solver:
    from fptsched.solvers.assignment.lagrangian.driver import solve

    return solve


LAGRANGIAN = Method(
    "lagrangian",
    "search",
    "one knapsack a machine, in a branch and bound",
    Instance,
    _RULES,
    _work,
    _solver,
    lambda _: True,
)
