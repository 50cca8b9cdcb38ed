"""A one-machine problem whose costs are lines, as arrays in Smith's order."""

from typing import Any

import numpy as np

from fptsched.rejection.smith import smith_order
from fptsched.runtime.kernels import SAFE, Ints
from fptsched.sequencing.instance import Instance, Order


class Linear:
    """With x copies of each job accepted, the cost is `constant` + ½xᵀQx + Σ(½wp - gain)·x.

    Q[i, j] is min(w_i·p_j, w_j·p_i), which is positive semidefinite. A job of no time or no weight
    neither delays nor is delayed at a price, so it gets p = w = 0 here and comes last.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._order = smith_order(instance)
        times, curves, start = instance.times, instance.curves, instance.start
        self.jobs = [j for j in self._order if times[j]] + [j for j in self._order if not times[j]]
        time, count, penalty = (np.array(column, object)[self.jobs] for column in (times, instance.counts, instance.penalties))
        base, weight = (np.array([curve[0][column] for curve in curves], object)[self.jobs] for column in (1, 2))
        mandatory = np.equal(penalty, None)  # type: ignore[call-overload]
        penalty[mandatory] = 0
        gain = penalty - base - weight * start
        inert = (time == 0) | (weight == 0)
        time[inert] = weight[inert] = 0
        self.magnitude = 8 * (int(time @ count + 1) * int(weight @ count + 1) + int(abs(gain) @ count) + instance.copies)
        dtype: Any = np.int64 if self.magnitude < SAFE else object
        self.time, self.weight, self.gain, self.high = (a.astype(dtype) for a in (time, weight, gain, count))
        self.low = np.where(mandatory, self.high, 0)
        self.constant = instance.all_penalties

    def gradient(self, x: Ints, unit: int = 1) -> Ints:
        """Twice the gradient at x / unit, times unit."""
        time, weight, gain = (a.astype(x.dtype, copy=False) for a in (self.time, self.weight, self.gain))
        weights = np.cumsum(weight * x)
        return 2 * (weight * np.cumsum(time * x) + time * (weights[-1] - weights)) + unit * (weight * time - 2 * gain)

    def doubled_cost(self, x: Ints, gradient: Ints, unit: int = 1) -> int:
        """Twice the cost at x / unit, times unit², from the gradient there."""
        straight = (self.weight * self.time - 2 * self.gain).astype(x.dtype)
        return int(x @ (gradient + unit * straight)) // 2 + 2 * unit * unit * self.constant

    def cost(self, x: Ints) -> int:
        return self.doubled_cost(x, self.gradient(x)) // 2

    def order(self, x: Ints) -> Order:
        accepted = np.zeros(len(x), x.dtype)
        accepted[self.jobs] = x
        return [(job, copies) for job, copies in zip(self._order, accepted[self._order].tolist(), strict=True) if copies]
