"""What these methods handle, and their work."""

from fptsched.model.rules import Rule
from fptsched.solvers.assignment.bounds import has_fixed_total
from fptsched.solvers.assignment.instance import RULES, Instance
from fptsched.solvers.assignment.local_search import method as local_search
from fptsched.solvers.method import Estimate, Method, Solver

_MOST_VARIABLES, _MOST_ITEMS = 200_000, 40
_PROMISING, _PROMISING_SPREAD = 30_000, 60  # variables, beyond which annealing does better


def _types_work(instance: Instance) -> Estimate:
    if (variables := sum(instance.usable) * len(instance.counts)) > _MOST_VARIABLES:
        return f"it would have more than {_MOST_VARIABLES:,} variables"
    blind = instance.objective == "spread" and has_fixed_total(instance)  # its LP says nothing new
    if variables > (_PROMISING_SPREAD if blind else _PROMISING):
        return local_search.WORK * variables
    return 1e7 + 1e4 * variables


def _configurations_work(instance: Instance) -> Estimate:
    if len(instance.counts) + len(instance.kinds) > _MOST_ITEMS:
        return f"it takes at most {_MOST_ITEMS} kinds of job and machine together"
    crowded = instance.machines > 8 * len(instance.kinds) and instance.machines > 2 * len(instance.counts)
    return 1e6 if crowded else 1e30


def _types() -> Solver:
    from fptsched.solvers.assignment.programs.types import solve

    return solve


def _configurations() -> Solver:
    from fptsched.solvers.assignment.programs.configurations import solve

    return solve


TYPE_ILP = Method(
    "type-ilp", "search", "an integer for each machine and job type", Instance, RULES, _types_work, _types
)
CONFIGURATION_ILP = Method(
    "configuration-ilp",
    "search",
    "an integer for each load that a machine can have",
    Instance,
    RULES - {Rule.GROUPS},
    _configurations_work,
    _configurations,
)
