"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import Instance

_RULES = frozenset({Rule.ORDERING, Rule.BOTTLENECK, Rule.MACHINES, Rule.RELEASES, Rule.PRECEDENCES, Rule.RESOURCES})


def _work(instance: Instance) -> Estimate:
    kind = instance.kinds[0]
    if not instance.rate or min(kind.times, default=0) < 0:
        return "it needs makespan or max-tardiness as the objective"
    if any(not time and release > kind.ready for time, release in zip(kind.times, instance.releases, strict=True)):
        return "it does not handle the release of a job of no length"
    if not instance.expandable or instance.copies > 10_000:
        return "it needs at most 10,000 jobs"
    return 1e4 * instance.copies**2 * (1e5 if instance.capacities else 1)  # CP-SAT is better at resources


def _solver() -> Solver:
    from fptsched.solvers.timed.task_graphs.driver import solve

    return solve


TASK_GRAPH = Method(
    "task-graph", "search", "energy bounds, and a search from event to event", Instance, _RULES, _work, _solver
)
