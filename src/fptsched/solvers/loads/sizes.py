"""Rough sizes of an instance, from which the methods estimate their work."""

from fptsched.runtime.counts import rough
from fptsched.solvers.loads.instance import Instance
from fptsched.solvers.method import Estimate


def power(exponent: float) -> float:
    return 2.0 ** min(exponent, 1000)


def capacity(instance: Instance) -> float:
    """About the size that one machine carries."""
    if instance.deadline is not None:
        return rough(instance.deadline) + 1
    return rough(instance.longest * (instance.copies // instance.machines + 2)) / 2 + 1


def reduced_capacity(instance: Instance) -> float:
    """The same after pre-assignment, which leaves at most 2·p_max copies of each length."""
    if len(instance.kinds) > 1 or instance.limit is not None:
        return capacity(instance)
    return min(capacity(instance), rough(2 * instance.longest * sum(instance.kinds[0].sizes)) + 1)


def lagrangian_work(instance: Instance) -> Estimate:
    """Of the search with one knapsack a machine, which local search gives way to."""
    if instance.machines > 62 or instance.copies > 3_000:
        return "it needs at most 62 machines and 3,000 jobs"
    if (instance.limit or 0) >= 1 << 24:
        return "the cap on jobs must fit in 24 bits"
    # Equal machines and equal jobs are told apart in its search, and equal sizes weaken its knapsacks.
    symmetry = (instance.machines / len(instance.kinds)) ** 3 * (instance.copies / max(1, len(instance.counts))) ** 3
    return 100.0 * instance.copies**2 * instance.machines * symmetry * (1e30 if instance.uniform else 1)
