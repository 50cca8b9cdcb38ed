"""For each method, its work in rough steps or the reason why it does not apply."""

from math import log2

from fptsched.makespan.instance import Instance
from fptsched.runtime.counts import rough


def _power(exponent: float) -> float:
    return 2.0 ** min(exponent, 1000)


def _capacity(instance: Instance) -> float:
    """About the size that one machine carries."""
    if instance.deadline is not None:
        return rough(instance.deadline) + 1
    return rough(instance.longest * (instance.copies // instance.machines + 2)) / 2 + 1


def _reduced_capacity(instance: Instance) -> float:
    """The same after pre-assignment, which leaves at most 2·p_max copies of each length."""
    if len(instance.kinds) > 1 or instance.limit is not None:
        return _capacity(instance)
    return min(_capacity(instance), rough(2 * instance.longest * sum(instance.kinds[0].sizes)) + 1)


def quick(instance: Instance) -> float:
    return 20.0 * len(instance.counts) * len(instance.kinds)


def branch_and_price(instance: Instance) -> float | str:
    types, kinds = len(instance.counts), len(instance.kinds)
    if types > 2_500 or kinds > 200:
        return f"an LP over {types:,} job types and {kinds:,} kinds of machine is too large"
    if (instance.limit or 0) >= 1 << 56:
        return "the cap on jobs must fit in 56 bits"
    crowd = min(rough(instance.copies // instance.machines + 1), 8.0 * types)
    pricing = kinds * min(types * _reduced_capacity(instance), _power(crowd * log2(types + 2) / 2))
    rounds = (types + 10) * (1 if instance.uniform else crowd * kinds**2 / rough(instance.machines) + 1)
    probes = max(1, log2(instance.longest + 1) / 8) ** 3  # long numbers leave many targets, and few ties
    return probes * rounds * (pricing + 30.0 * types**2)


def configuration_ilp(instance: Instance) -> float | str:
    if len(instance.kinds) > 1:
        return "it needs identical machines"
    types = len(instance.counts)
    table = types * _reduced_capacity(instance)
    listed = _power(sum(log2(count + 1) for count in instance.counts[:1_000]))
    if min(table, 100 * listed) > 300_000_000:
        return f"times of up to {instance.longest:,} steps make too many configurations to fit in memory"
    return branch_and_price(instance)


def meet_in_the_middle(instance: Instance) -> float | str:
    if len(instance.kinds) > 1 or instance.limit is not None or instance.deadline is not None:
        return "it needs balancing on identical machines with no cap"
    if instance.copies > 56 or not 2 <= instance.machines < instance.copies:
        return "it needs at most 56 jobs, on two or more machines but fewer than jobs"
    if not 0 < instance.longest * instance.copies * instance.machines < 1 << 62:
        return "its sums must be above 0 and fit in 64 bits"
    # Small numbers, or two or three jobs a machine, put very many subsets near the average.
    ties = _power(instance.copies / 2) / _capacity(instance) * 50
    sparse = _power(instance.machines) if instance.copies < 3.2 * instance.machines else 1
    return 2 * _power(instance.copies / 2) * max(1, ties) * sparse


def lagrangian(instance: Instance) -> float | str:
    if instance.deadline is not None or instance.machines > 62 or instance.copies * max(7, instance.machines) > 21_000:
        return "it needs balancing with at most 62 machines, 3,000 jobs and 21,000 pairs of the two"
    if (instance.limit or 0) >= 1 << 24:
        return "the cap on jobs must fit in 24 bits"
    # Equal machines and equal jobs are told apart in its search, and equal sizes weaken its knapsacks.
    symmetry = (instance.machines / len(instance.kinds)) ** 3 * (instance.copies / max(1, len(instance.counts))) ** 3
    return 100.0 * instance.copies**2 * instance.machines * symmetry * (1e30 if instance.uniform else 1)


def type_ilp(instance: Instance) -> float | str:
    if instance.deadline is not None:
        return "it needs a balancing problem"
    variables = len(instance.counts) * sum(min(kind.count, instance.copies) for kind in instance.kinds)
    if variables > 60_000:
        return f"a program of {variables:,} integers is too large"
    symmetry = _power(min(rough(instance.machines - len(instance.kinds)), 30))
    if instance.uniform:  # equal sizes leave the LP of this program nothing to prefer
        symmetry *= 1_000 if len(instance.kinds) > 1 else 1e20
    return 1_000.0 * variables**2 * symmetry * _power(len(instance.counts) / 4)


def local_search(instance: Instance) -> float:
    """Last in line, as its exact search lists schedules; but first where no search can hope to end."""
    if not instance.uniform and len(instance.counts) * len(instance.kinds) > 21_000:
        return 1e6 * len(instance.counts)
    return 1e15 + _power(rough(instance.copies) * log2(instance.machines + 1))
