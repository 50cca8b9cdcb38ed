"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.assignment.flow.limits import tightest_limits
from fptsched.solvers.assignment.instance import RULES, Instance
from fptsched.solvers.method import Estimate, Method, Solver


def _work(instance: Instance) -> Estimate:
    if instance.objective != "cost":
        return "it is for the objective cost"
    if any(others != {item} for item, others in instance.apart.items()):
        return "it keeps only the copies of one job apart"
    if tightest_limits(instance) is None or (instance.least and instance.copies < instance.total(instance.slots)):
        return "jobs differ in what they take of a machine"
    return 10.0 * len(instance.counts) * len(instance.kinds)


def _solver() -> Solver:
    from fptsched.solvers.assignment.flow.driver import solve

    return solve


_RULES = RULES - {Rule.SETUPS, Rule.GROUPS}
FLOW = Method("flow", "direct", "a least-cost flow, for jobs of one size", Instance, _RULES, _work, _solver)
