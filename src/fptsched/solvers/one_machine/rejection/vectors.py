"""Theorem 4: a table over how many jobs of each length are rejected. O(n·(k + 1)^lengths).

Start from all jobs in Smith's order. Rejecting a job saves its own cost and its delay to all later
jobs, and that depends on earlier rejections only through their total time, which the vector gives.
Times and weights trade places when the order is reversed, which serves few distinct weights.
"""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.instance import Instance, Order
from fptsched.solvers.one_machine.rejection.linear import Linear
from fptsched.solvers.one_machine.sizes import rejection_vectors


def _vectors(sizes: dict[int, int], most: int, dtype: Any) -> tuple[dict[int, tuple[Ints, Ints]], Ints, Ints]:
    """The vectors within `sizes` ({length: copies}) that sum to at most `most`.

    Returns, for each length, their indices before and after one more rejection; and each vector's
    number of rejections and total length.
    """
    totals, removed = np.zeros(1, np.int64), np.zeros(1, dtype)
    steps: dict[int, tuple[Ints, Ints]] = {}

    def counting(spans: Ints) -> Ints:
        return np.arange(spans.sum()) - np.repeat(np.cumsum(spans) - spans, spans)

    for length, size in sizes.items():  # vector v with c of the new length lies at starts[v] + c
        spans = np.minimum(size, most - totals) + 1
        starts, added = np.cumsum(spans) - spans, counting(spans)
        totals, removed = np.repeat(totals, spans) + added, np.repeat(removed, spans) + added.astype(dtype) * length
        for other, (before, after) in steps.items():
            shared = spans[after]
            within = counting(shared)
            steps[other] = np.repeat(starts[before], shared) + within, np.repeat(starts[after], shared) + within
        after = np.flatnonzero(added)
        steps[length] = after - 1, after
    return steps, totals, removed


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    if not instance.times:
        return
    linear = Linear(instance)
    weights = [curve[0][2] for curve in instance.curves]
    by_time = rejection_vectors(instance, instance.times) <= rejection_vectors(instance, weights)
    way = slice(None, None, 1 if by_time else -1)
    length, weight = (a[way] for a in (linear.time, linear.weight)[way])
    count, spare, gain = linear.high[way], (linear.high - linear.low)[way], linear.gain[way]
    most = min(instance.copies - instance.fewest, int(spare.sum()))
    sizes: dict[int, int] = {}
    for value, copies in zip(length.tolist(), spare.tolist(), strict=True):
        if copies:
            sizes[value] = min(most, sizes.get(value, 0) + copies)
    steps, totals, removed = _vectors(sizes, most, length.dtype)
    best = np.full(len(totals), linear.magnitude, length.dtype)
    best[0], clock, later = 0, 0, int(weight @ count)
    taken = []
    rows = zip(length.tolist(), weight.tolist(), count.tolist(), spare.tolist(), gain.tolist(), strict=True)
    for position, (time, own, copies, optional, reward) in enumerate(rows):
        for copy in range(1, min(optional, most) + 1):
            budget.check()
            before, after = steps[time]
            saving = own * (clock + copy * time) + time * (later - copy * own) - reward
            trial = best[before] + (removed[before] * own - saving)
            better = trial < best[after]
            best[after[better]] = trial[better]
            taken.append((position, time, np.packbits(better)))
        clock, later = clock + copies * time, later - copies * own
    allowed = np.flatnonzero(totals >= instance.copies - instance.most)
    state, accepted = allowed[best[allowed].argmin()], count.copy()
    for position, time, bits in reversed(taken):
        before, after = steps[time]
        at = np.searchsorted(after, state)
        if at < len(after) and after[at] == state and bits[at >> 3] >> (7 - at % 8) & 1:
            accepted[position] -= 1
            state = before[at]
    ledger.offer(linear.cost(accepted[way]), linear.order(accepted[way]))
    ledger.exhausted()
