"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.propagation.scope import RULES, objection


def _work(instance: Instance) -> Estimate:
    """It is strong where tasks hold each other up. Task graphs and jobs that wait for nothing have better methods."""
    waits = Rule.PRECEDENCES in instance.rules and len(instance.kinds) > 1
    return objection(instance) or (5e7 if waits or instance.capacities or instance.tied else 1e15)


def _solver() -> Solver:
    from fptsched.solvers.timed.failure_directed.driver import solve

    return solve


FAILURE_DIRECTED = Method(
    "failure-directed", "search", "propagation, and the splits that fail soonest", Instance, RULES, _work, _solver
)
