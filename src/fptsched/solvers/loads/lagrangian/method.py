"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.loads.instance import RULES, Instance
from fptsched.solvers.method import Estimate, Method, Solver


def _lagrangian_work(instance: Instance) -> Estimate:
    if instance.machines > 62 or instance.copies > 3_000:
        return "it needs at most 62 machines and 3,000 jobs"
    if (instance.limit or 0) >= 1 << 24:
        return "the cap on jobs must fit in 24 bits"
    # Equal machines and equal jobs are told apart in its search, and equal sizes weaken its knapsacks.
    symmetry = (instance.machines / len(instance.kinds)) ** 3 * (instance.copies / max(1, len(instance.counts))) ** 3
    return 100.0 * instance.copies**2 * instance.machines * symmetry * (1e30 if instance.uniform else 1)


def _lagrangian() -> Solver:
    from fptsched.solvers.loads.lagrangian.driver import solve

    return solve


LAGRANGIAN = Method(
    "lagrangian",
    "search",
    "one knapsack a machine, in a branch and bound",
    Instance,
    RULES - {Rule.PACKING},
    _lagrangian_work,
    _lagrangian,
    lambda instance: instance.copies > 24 and not instance.uniform,
)
