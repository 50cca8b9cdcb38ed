"""What these methods handle, and their work."""

from math import log2

from fptsched.model.rules import Rule
from fptsched.runtime.counts import rough
from fptsched.solvers.loads.instance import RULES, Instance
from fptsched.solvers.loads.sizes import power, reduced_capacity
from fptsched.solvers.method import Estimate, Method, Solver


def _branch_and_price_work(instance: Instance) -> Estimate:
    types, kinds = len(instance.counts), len(instance.kinds)
    if types > 2_500 or kinds > 200:
        return f"an LP over {types:,} job types and {kinds:,} kinds of machine is too large"
    if (instance.limit or 0) >= 1 << 56:
        return "the cap on jobs must fit in 56 bits"
    crowd = min(rough(instance.copies // instance.machines + 1), 8.0 * types)
    pricing = kinds * min(types * reduced_capacity(instance), power(crowd * log2(types + 2) / 2))
    rounds = (types + 10) * (1 if instance.uniform else crowd * kinds**2 / rough(instance.machines) + 1)
    probes = max(1, log2(instance.longest + 1) / 8) ** 3  # long numbers leave many targets, and few ties
    return probes * rounds * (pricing + 30.0 * types**2)


def _packs_many_machines(instance: Instance) -> bool:
    """Then the quick tier's repair takes long and seldom succeeds, and the auction soon does."""
    many = instance.deadline is not None and instance.machines >= 300 and len(instance.counts) >= 100
    return many and instance.limit is None and instance.copies <= 5 * instance.machines


def _branch_and_price() -> Solver:
    from fptsched.solvers.loads.branch_and_price.driver import solve_with_repair

    return solve_with_repair


def _configuration_ilp_work(instance: Instance) -> Estimate:
    types = len(instance.counts)
    table = types * reduced_capacity(instance)
    listed = power(sum(log2(count + 1) for count in instance.counts[:1_000]))
    if min(table, 100 * listed) > 300_000_000:
        return f"times of up to {instance.longest:,} steps make too many configurations to fit in memory"
    return _branch_and_price_work(instance)


def _configuration_ilp() -> Solver:
    from fptsched.solvers.loads.branch_and_price.driver import solve_by_theorem_2

    return solve_by_theorem_2


BRANCH_AND_PRICE = Method(
    "branch-and-price",
    "search",
    "LP, dives and branching",
    Instance,
    RULES,
    _branch_and_price_work,
    _branch_and_price,
    _packs_many_machines,
)
CONFIGURATION_ILP = Method(
    "configuration-ilp",
    "named",
    "Theorem 2: configurations",
    Instance,
    RULES - {Rule.SPEEDS, Rule.UNRELATED},
    _configuration_ilp_work,
    _configuration_ilp,
)
