"""The continuous rejection problem, in floats: minimise Σ(slope - shift)·x + ½xᵀQx over a box."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats, Index
from fptsched.runtime.kernels import Backend, Kernel, entry

NONE = -1


class Shooting(Kernel):
    """A guess at the total weight decides every job in turn, and is right if no weight is left over.

    A higher guess takes fewer jobs, so bisect; jobs on which both ends agree drop out. If the ends
    meet and still disagree, the first such job is fractional, and its value is bisected in the same way.
    """

    time: Floats
    weight: Floats
    slope: Floats
    low: Floats
    high: Floats
    x: Floats
    active: Index  # the jobs from place `start` to `count` are undecided
    start: int
    count: int
    gap_time: Floats  # of the decided jobs before each place
    gap_weight: Floats
    taken: Bytes
    time_a: float  # the time used and the weight left before `start`, at the two ends of the bisection
    time_b: float
    weight_a: float
    weight_b: float

    def __init__(self, backend: Backend, time: Floats, weight: Floats) -> None:
        super().__init__(backend)
        self.time, self.weight = time, weight
        self.active, self.taken = np.zeros(len(time), np.int32), np.zeros(len(time), np.uint8)
        self.gap_time, self.gap_weight = np.zeros((2, len(time) + 1))

    def solve(self, shift: float, x: Floats) -> float:
        """Returns Σx."""
        self._begin(x)
        fractional = NONE
        for _ in range(2_000):
            share: float = self._bisect(shift)
            if fractional != NONE:
                x[fractional] = self.high[fractional] + share * (self.low[fractional] - self.high[fractional])
            if self.start == self.count or self.stopped():
                break
            fractional = self._free_first(share)
        for at in range(max(0, self.start - 1), self.count if self.start < self.count else 0):
            x[self.active[at]] = self.low[self.active[at]]
        total: float = 0.0
        for job in range(len(x)):
            total += x[job]
        return total

    def _begin(self, x: Floats) -> None:
        self.x, self.start, self.count = x, 0, len(x)
        self.time_a = self.time_b = self.weight_a = self.weight_b = self.gap_weight[len(x)] = 0.0
        for job in range(len(x)):
            self.active[job], self.gap_time[job], self.gap_weight[job] = job, 0.0, 0.0
            self.weight_a += self.weight[job] * self.low[job]
            self.weight_b += self.weight[job] * self.high[job]

    def _bisect(self, shift: float) -> float:
        lower: float = 0.0
        upper: float = 1.0
        for _ in range(54):
            if self.stopped():
                break
            share: float = (lower + upper) / 2
            too_high = self._shoot(share, shift)
            lower, upper = (lower if too_high else share), (share if too_high else upper)
            self._decide(too_high)
        return lower

    def _shoot(self, share: float, shift: float) -> bool:
        """Whether weight is left over."""
        clock: float = self.time_a + share * (self.time_b - self.time_a)
        rest: float = self.weight_a + share * (self.weight_b - self.weight_a)
        for at in range(self.start, self.count):
            job = self.active[at]
            clock, rest = clock + self.gap_time[at], rest - self.gap_weight[at]
            self.taken[job] = self.slope[job] - shift + self.weight[job] * clock + self.time[job] * rest < 0
            value: float = self.high[job] if self.taken[job] else self.low[job]
            clock, rest = clock + self.time[job] * value, rest - self.weight[job] * value
        return rest > self.gap_weight[self.count]

    def _decide(self, too_high: bool) -> None:
        """A job that is taken at a high guess, or left at a low one, stays so."""
        kept = self.start
        time: float = 0.0
        weight: float = 0.0
        for at in range(self.start, self.count):
            job = self.active[at]
            time, weight = time + self.gap_time[at], weight + self.gap_weight[at]
            if self.taken[job] == too_high:
                self.x[job] = self.high[job] if too_high else self.low[job]
                time, weight = time + self.time[job] * self.x[job], weight + self.weight[job] * self.x[job]
            else:
                self.active[kept], self.gap_time[kept], self.gap_weight[kept] = job, time, weight
                kept, time, weight = kept + 1, 0.0, 0.0
        self.gap_weight[kept], self.count = self.gap_weight[self.count] + weight, kept

    def _free_first(self, share: float) -> int:
        """Turn the bisection to the value of the first undecided job, which it returns."""
        job = self.active[self.start]
        clock: float = self.time_a + share * (self.time_b - self.time_a) + self.gap_time[self.start]
        rest: float = self.weight_a + share * (self.weight_b - self.weight_a) - self.gap_weight[self.start]
        self.time_a, self.weight_a = clock + self.time[job] * self.high[job], rest - self.weight[job] * self.high[job]
        self.time_b, self.weight_b = clock + self.time[job] * self.low[job], rest - self.weight[job] * self.low[job]
        self.start += 1
        return job

    def _steepest(self) -> float:
        """More than any multiplier that matters."""
        longest: float = 0.0
        heaviest: float = 0.0
        reach: float = 1e-300
        for job in range(len(self.time)):
            longest += self.time[job] * max(-self.low[job], self.high[job])
            heaviest += self.weight[job] * max(-self.low[job], self.high[job])
        for job in range(len(self.time)):
            if self.low[job] < self.high[job]:
                own: float = min(abs(self.slope[job]), 1e6 * (1 + longest * heaviest))
                reach = max(reach, own + self.weight[job] * longest + self.time[job] * heaviest)
        return 2 * reach

    @entry
    def within(self, fewest: float, most: float, zero: float, x: Floats, other: Floats) -> float:
        """Solve with Σx between `fewest` and `most`. Returns the multiplier of that limit, or `zero` if it is slack.

        `slope` may already hold a multiplier; `zero` is the shift that takes it out again. `other` is scratch.
        """
        total: float = self.solve(zero, x)
        if fewest <= total <= most:
            return zero
        goal: float = fewest if total < fewest else most
        lower: float = max(zero, -self._steepest()) if total < fewest else -self._steepest()
        upper: float = self._steepest() if total < fewest else min(zero, self._steepest())
        for _ in range(60):
            middle: float = (lower + upper) / 2
            total = self.solve(middle, x)
            if total == goal or self.stopped():
                return middle
            lower, upper = (middle if total < goal else lower), (upper if total < goal else middle)
        below: float = self.solve(lower, x)
        above: float = self.solve(upper, other)
        share: float = min(1.0, max(0.0, (goal - below) / (above - below))) if above > below else 0.0
        for job in range(len(x)):
            x[job] += share * (other[job] - x[job])
        return (lower + upper) / 2
