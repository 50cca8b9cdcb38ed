"""What this method handles, and its work."""

from fptsched.model.numbers import ceil_div
from fptsched.model.rules import Rule
from fptsched.solvers.assignment.instance import RULES, Instance
from fptsched.solvers.method import Estimate, Method, Solver

_MOST_JOBS, _MOST_MACHINES, _MOST_SUBSETS = 1_000, 500, 3e9


def _subsets(counts: list[int], size: int) -> float:
    """Of that size, from so many copies of each item."""
    ways = [1.0] + [0.0] * size
    for count in counts:
        ways = [min(1e100, sum(ways[max(0, at - count) : at + 1])) for at in range(size + 1)]
    return ways[size]


def _work(instance: Instance) -> Estimate:
    if instance.objective == "cost":
        return "it is for the objectives spread and makespan"
    if instance.copies > _MOST_JOBS or instance.machines > _MOST_MACHINES:
        return f"it takes at most {_MOST_JOBS:,} jobs and {_MOST_MACHINES:,} machines"
    subsets = _subsets(instance.counts, ceil_div(instance.copies, instance.machines))
    return "a machine can have too many different loads" if subsets > _MOST_SUBSETS else 100.0 + subsets**0.5


def _solver() -> Solver:
    from fptsched.solvers.assignment.covering.driver import solve

    return solve


_RULES = RULES - {Rule.SETUPS, Rule.GROUPS}
COVERING = Method("covering", "search", "an exact cover by the loads near the mean", Instance, _RULES, _work, _solver)
