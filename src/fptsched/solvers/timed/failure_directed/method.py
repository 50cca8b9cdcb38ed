"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.propagation.scope import RULES, objection

_MOST_SUMMED, _FEW, _MOST_IN_SETS = 500, 25, 18  # jobs


def _is_routed(instance: Instance) -> bool:
    return Rule.PRECEDENCES in instance.rules and len(instance.kinds) > 1


def _work_on_a_sum(instance: Instance) -> float:
    """Its bound sees only the jobs that are sure to be late. So it needs orders that wait, or very few jobs."""
    if instance.rules & {Rule.PRECEDENCES, Rule.LINKS, Rule.RESOURCES} and instance.copies <= _MOST_SUMMED:
        return 5e7
    return 5e8 if instance.copies <= _FEW else 1e15


def _work(instance: Instance) -> Estimate:
    """It is strong where tasks hold each other up. Task graphs and jobs that wait for nothing have better methods."""
    if reason := objection(instance):
        return reason
    if not instance.rate:
        return _work_on_a_sum(instance)
    if not (_is_routed(instance) or instance.capacities or instance.tied):
        return 1e15
    # It sees set-ups only in pairs, so the searches over sets go first wherever they can end.
    return 1e13 if Rule.SETUPS in instance.rules and instance.copies <= _MOST_IN_SETS else 5e7


def _is_small_and_tangled(instance: Instance) -> bool:
    """The search over sets comes first there, but propagation often needs only milliseconds."""
    return instance.copies <= _FEW and (_is_routed(instance) or bool(instance.capacities))


def _solver() -> Solver:
    from fptsched.solvers.timed.failure_directed.driver import solve

    return solve


FAILURE_DIRECTED = Method(
    "failure-directed",
    "search",
    "propagation, and the splits that fail soonest",
    Instance,
    RULES,
    _work,
    _solver,
    may_end_early=_is_small_and_tangled,
)
