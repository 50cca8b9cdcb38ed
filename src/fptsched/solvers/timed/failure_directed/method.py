"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.propagation.scope import RULES, objection


def _work(instance: Instance) -> Estimate:
    """It is strong where tasks hold each other up. Task graphs and jobs that wait for nothing have better methods."""
    if reason := objection(instance):
        return reason
    routed = Rule.PRECEDENCES in instance.rules and len(instance.kinds) > 1
    if not (routed or instance.capacities or instance.tied):
        return 1e15
    return 1e13 if Rule.SETUPS in instance.rules else 5e7  # it sees set-ups only in pairs, so CP-SAT goes first there


def _solver() -> Solver:
    from fptsched.solvers.timed.failure_directed.driver import solve

    return solve


FAILURE_DIRECTED = Method(
    "failure-directed", "search", "propagation, and the splits that fail soonest", Instance, RULES, _work, _solver
)
