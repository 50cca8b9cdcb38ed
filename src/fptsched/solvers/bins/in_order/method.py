"""What this method handles, and its work."""

from fptsched.solvers.bins.instance import RULES, Instance
from fptsched.solvers.method import Estimate, Method, Solver


def _work(instance: Instance) -> Estimate:
    return 100.0 * len(instance.counts) if instance.in_order else "it needs in_order"


def _solver() -> Solver:
    from fptsched.solvers.bins.in_order.driver import solve

    return solve


IN_ORDER = Method("in-order", "direct", "each machine takes all the rows that fit", Instance, RULES, _work, _solver)
