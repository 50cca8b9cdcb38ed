"""A one-machine problem whose costs are lines, as arrays in Smith's order."""

from operator import mul
from typing import Any

import numpy as np

from fptsched.runtime.arrays import SAFE, Ints
from fptsched.solvers.one_machine.classical.smith import smith_order
from fptsched.solvers.one_machine.instance import Instance, Order


def exact_dot(first: Ints, second: Ints) -> int:
    return sum(map(mul, first.tolist(), second.tolist()))


class Linear:
    """With x copies of each job accepted, the cost is `constant` + ½xᵀQx + Σ(½wp - gain)·x.

    Q[i, j] is min(w_i·p_j, w_j·p_i), which is positive semidefinite. A job of no time or no weight
    neither delays nor is delayed at a price, so it gets p = w = 0 here and comes last.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        counts, start = instance.counts, instance.start
        weights = [curve[0][2] for curve in instance.curves]
        gains = [
            (e or 0) - base - w * start for e, ((_, base, w),) in zip(instance.penalties, instance.curves, strict=True)
        ]
        totals = [sum(map(mul, map(abs, column), counts)) + 1 for column in (instance.times, weights, gains)]
        self.magnitude = 8 * (totals[0] * totals[1] + totals[2] + instance.copies)
        dtype: Any = np.int64 if self.magnitude < SAFE else object
        self._order = np.array(smith_order(instance))
        time = np.array(instance.times, dtype)
        self.jobs = self._order[np.argsort(time[self._order] == 0, kind="stable")]
        self.time, self.weight, self.gain, self.high = (
            np.array(a, dtype)[self.jobs] for a in (time, weights, gains, counts)
        )
        inert = (self.time == 0) | (self.weight == 0)
        self.time[inert] = self.weight[inert] = 0
        self.low = np.where(np.array([penalty is None for penalty in instance.penalties])[self.jobs], self.high, 0)
        self.constant = instance.all_penalties

    def gradient(self, x: Ints, unit: int = 1) -> Ints:
        """Twice the gradient at x / unit, times unit."""
        time, weight, gain = (a.astype(x.dtype, copy=False) for a in (self.time, self.weight, self.gain))
        weights = np.cumsum(weight * x)
        return 2 * (weight * np.cumsum(time * x) + time * (weights[-1] - weights)) + unit * (weight * time - 2 * gain)

    def doubled_cost(self, x: Ints, gradient: Ints, unit: int = 1) -> int:
        """Twice the cost at x / unit, times unit², from the gradient there."""
        straight = (self.weight * self.time - 2 * self.gain).astype(x.dtype)
        return exact_dot(x, gradient + unit * straight) // 2 + 2 * unit * unit * self.constant

    def cost(self, x: Ints) -> int:
        return self.doubled_cost(x, self.gradient(x)) // 2

    def order(self, x: Ints) -> Order:
        accepted = np.zeros(len(x), x.dtype)
        accepted[self.jobs] = x
        jobs = self._order[accepted[self._order] > 0]
        return list(zip(jobs.tolist(), accepted[jobs].tolist(), strict=True))
