"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import TOO_MANY, Instance


def _work(instance: Instance) -> Estimate:
    if not instance.rate or min(instance.shortest, default=0) < 0:
        return "it needs makespan or max-tardiness as the objective"
    return 30.0 * instance.copies**1.5 if instance.expandable else TOO_MANY


def _solver() -> Solver:
    from fptsched.solvers.timed.carlier.driver import solve

    return solve


CARLIER = Method(
    "carlier",
    "direct",
    "Carlier's branch and bound on heads and tails",
    Instance,
    frozenset({Rule.ORDERING, Rule.BOTTLENECK, Rule.RELEASES}),
    _work,
    _solver,
)
