"""Rough sizes of an instance, from which the methods estimate their work."""

from fptsched.runtime.counts import rough
from fptsched.solvers.loads.instance import Instance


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
