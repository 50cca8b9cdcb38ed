"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.loads.instance import RULES, Instance
from fptsched.solvers.loads.sizes import lagrangian_work
from fptsched.solvers.method import Method, Solver


def _lagrangian() -> Solver:
    from fptsched.solvers.loads.lagrangian.driver import solve

    return solve


LAGRANGIAN = Method(
    "lagrangian",
    "search",
    "one knapsack a machine, in a branch and bound",
    Instance,
    RULES - {Rule.PACKING},
    lagrangian_work,
    _lagrangian,
    lambda instance: instance.copies > 24 and not instance.uniform,
)
