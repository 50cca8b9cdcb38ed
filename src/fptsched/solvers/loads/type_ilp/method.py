"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.runtime.counts import rough
from fptsched.solvers.loads.instance import RULES, Instance
from fptsched.solvers.loads.sizes import power
from fptsched.solvers.method import Estimate, Method, Solver


def _type_ilp_work(instance: Instance) -> Estimate:
    variables = len(instance.counts) * sum(min(kind.count, instance.copies) for kind in instance.kinds)
    if variables > 60_000:
        return f"a program of {variables:,} integers is too large"
    symmetry = power(min(rough(instance.machines - len(instance.kinds)), 30))
    if instance.uniform:  # equal sizes leave the LP of this program nothing to prefer
        symmetry *= 1_000 if len(instance.kinds) > 1 else 1e20
    return 1_000.0 * variables**2 * symmetry * power(len(instance.counts) / 4)


def _type_ilp() -> Solver:
    from fptsched.solvers.loads.type_ilp.driver import solve

    return solve


TYPE_ILP = Method(
    "type-ilp",
    "search",
    "Theorem 3: one integer for each machine and job type",
    Instance,
    RULES - {Rule.PACKING},
    _type_ilp_work,
    _type_ilp,
)
