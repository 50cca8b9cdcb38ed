"""For each method, its work in rough steps or the reason why it does not apply."""

from collections import Counter
from math import comb, lgamma, log

from fptsched.runtime.counts import rough
from fptsched.sequencing import late
from fptsched.sequencing.instance import Instance

_LINEAR = "it needs weighted completion or flow time, with one release for all jobs and no deadlines"
_LATE = "it needs jobs that are on time or late, one release for all, and no limit on their number"


def _choose(items: int, taken: int) -> float:
    """The number of ways to pick up to `taken` of `items`, roughly."""
    items = min(items, 10**9)
    taken = min(taken, items // 2)
    return 2.0 ** min(1_000, 1 + (lgamma(items + 1) - lgamma(taken + 1) - lgamma(items - taken + 1)) / log(2))


def scheduled(instance: Instance) -> int:
    """The most copies that can run: by the limit, and by what fits before the last deadline."""
    ends = [instance.last_end(job) for job in range(len(instance.times))]
    shortest = min(instance.times, default=0)
    if None in ends or not shortest:
        return instance.most
    return min(instance.most, max(0, max(end or 0 for end in ends) - min(instance.releases)) // shortest)


def _ends(instance: Instance) -> float:
    """The number of candidate times: the paper's set T, or the grid."""
    lengths, chosen = len(set(instance.times)), min(scheduled(instance), 10**6)
    sums = min(_choose(lengths + chosen, min(lengths, chosen)), _choose(instance.copies, chosen))
    return min(rough(instance.horizon) + 1, len(set(instance.releases)) * sums)


def quick(instance: Instance) -> float:
    return 30.0 * len(instance.times)


def smith(instance: Instance) -> float | str:
    if not (instance.straight and instance.together):
        return _LINEAR
    return len(instance.times) if instance.required >= instance.copies else "some jobs may be rejected"


def shortest_remaining_time(instance: Instance) -> float | str:
    even = instance.straight and len({curve[0][2] for curve in instance.curves}) <= 1
    if not (instance.preemptive and even and instance.required >= instance.copies):
        return "it needs preemptive completion or flow time, with equal weights and no rejection"
    return 2.0 * len(instance.times)


def moore_hodgson(instance: Instance) -> float | str:
    if not late.has_late_shape(instance):
        return _LATE
    gains = {candidate.gain for candidate in late.candidates(instance)}
    return 3.0 * len(instance.times) if len(gains) <= 1 and None not in gains else "it needs equal weights"


def lawler_moore(instance: Instance) -> float | str:
    if not late.has_late_shape(instance):
        return _LATE
    due = max((curve[0][0] or 0 for curve in instance.curves if curve), default=0)
    return len(instance.times) * (4 + min(rough(due), _choose(instance.copies, instance.copies)))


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


def rejection_dp(instance: Instance) -> float | str:
    if not (instance.straight and instance.together):
        return _LINEAR
    weights = [curve[0][2] for curve in instance.curves]
    vectors = min(rejection_vectors(instance, instance.times), rejection_vectors(instance, weights))
    most = instance.copies - instance.fewest
    steps = rough(sum([min(count, most) for count in instance.counts]))
    if vectors > 2_000_000 or steps > 5_000_000 or steps * vectors > 8e9:
        return f"a table of {vectors:.3g} rejection vectors over {steps:.3g} jobs would not fit in memory"
    return steps * (vectors + 1_000) + 300 * vectors


def convex_ip(instance: Instance) -> float | str:
    if not (instance.straight and instance.together):
        return _LINEAR
    # Jobs of one ratio hide a subset sum, which costs up to a table over their lengths.
    sample = list(zip(instance.times[:2_000], instance.curves, strict=False))
    tied = max(Counter((curve[0][2] << 64) // time for time, curve in sample if time).values(), default=0)
    subset_sum = min(_choose(tied, instance.copies - instance.fewest), rough(max(instance.times, default=0)) * tied)
    return 500.0 * len(instance.times) + 20_000 + subset_sum * min(tied, 50)


def sublimation(instance: Instance) -> float | str:
    if instance.interrupts:
        return "it does not preempt"
    if any(time == 0 and not instance.opens(job) for job, time in enumerate(instance.times)):
        return "its paths cannot hold a job of no length, unless that job may simply go first"
    if _ends(instance) * sum(penalty is None for penalty in instance.penalties) > 100_000_000:
        return f"a table over {_ends(instance):.3g} times would not fit in memory"
    slots = _ends(instance) * min(len(instance.times), len(set(instance.times)) * rough(scheduled(instance)))
    return 300 * slots + 100_000


def set_search(instance: Instance) -> float:
    return _choose(instance.copies, scheduled(instance)) * (len(instance.times) + 1) * 5


def color_coding(instance: Instance) -> float | str:
    colours, jobs = scheduled(instance), len(instance.times)
    hashed = colours - instance.mandatory if instance.copies > colours else 0
    if colours > (8 if instance.interrupts else 14) or hashed > 7:
        return f"up to {colours:,} jobs may run, and its table has a row for each set of them; set max_scheduled"
    family = 3.0**hashed * (1 + hashed**2)
    if instance.interrupts:
        return family * 3.0**colours * 50 * jobs**2
    if _ends(instance) * 2**colours > 200_000_000:
        return f"a table over {_ends(instance):.3g} times would not fit in memory"
    return family * 2**colours * _ends(instance) * min(jobs, len(set(instance.times)) * colours)
