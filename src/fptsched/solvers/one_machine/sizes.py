"""Rough sizes of an instance, from which the methods estimate their work."""

from collections import Counter
from math import comb, lgamma, log

from fptsched.runtime.counts import rough
from fptsched.solvers.one_machine.instance import Instance


def choose(items: int, taken: int) -> float:
    """The number of ways to pick up to `taken` of `items`, roughly."""
    items = min(items, 10**9)
    taken = min(taken, items // 2)
    return 2.0 ** min(1_000, 1 + (lgamma(items + 1) - lgamma(taken + 1) - lgamma(items - taken + 1)) / log(2))


def scheduled(instance: Instance) -> int:
    """The most copies that can run: by the limit, and by what fits before the last deadline."""
    lasts = [instance.last_end(job) for job in range(len(instance.times))]
    shortest = min(instance.times, default=0)
    if None in lasts or not shortest:
        return instance.most
    return min(instance.most, max(0, max(end or 0 for end in lasts) - min(instance.releases)) // shortest)


def ends(instance: Instance) -> float:
    """The number of candidate times: the paper's set T, or the grid."""
    lengths, chosen = len(set(instance.times)), min(scheduled(instance), 10**6)
    sums = min(choose(lengths + chosen, min(lengths, chosen)), choose(instance.copies, chosen))
    return min(rough(instance.horizon) + 1, len(set(instance.releases)) * sums)


def rejection_vectors(instance: Instance, values: list[int]) -> float:
    """The number of ways to spread the rejections over the distinct values among the optional jobs."""
    sizes: Counter[int] = Counter()
    for value, count, penalty in zip(values, instance.counts, instance.penalties, strict=True):
        if penalty is not None:
            sizes[value] += count
    most = max(0, instance.copies - instance.required)
    if min(most, len(sizes)) > 60:
        return 2.0**60
    product = 1
    for size in sizes.values():
        product = min(product * (min(size, most) + 1), 10**100)
    return rough(min(product, comb(most + len(sizes), len(sizes))))
