"""A sum of costs as the objective. No end may cost more than is left when all others cost their least."""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, OBJECTIVE, Ranges


class Costs(Kernel):
    """Each cost is made of lines, which cover the range of its point."""

    ranges: Ranges
    point: Index
    first: Index  # of its lines
    since: Ints
    until: Ints
    base: Ints
    slope: Ints
    least: Ints  # of each cost within its range

    def __init__(self, backend: Backend, ranges: Ranges, costs: list[Any]) -> None:
        super().__init__(backend)
        self.ranges, self.point = ranges, np.array([cost.point for cost in costs], np.int32)
        self.first = np.cumsum([0, *(len(cost.lines) for cost in costs)], dtype=np.int32)
        lines = [line for cost in costs for line in cost.lines]
        self.since, self.until, self.base, self.slope = (backend.array([own[at] for own in lines]) for at in range(4))
        self.least = backend.zeros(len(costs))

    def _least_between(self, at: int, low: int, high: int) -> int:
        least, found = 0, False
        for line in range(self.first[at], self.first[at + 1]):
            first, last = max(low, self.since[line]), min(high, self.until[line])
            if first <= last:
                own = self.base[line] + self.slope[line] * (last if self.slope[line] < 0 else first)
                least, found = min(least, own) if found else own, True
        return least

    def _narrow(self, at: int, most: int) -> bool:
        """To the hull of the moments that cost no more."""
        ranges: Ranges = self.ranges
        point, soonest, latest = int(self.point[at]), ranges.far, -ranges.far
        for line in range(self.first[at], self.first[at + 1]):
            first, last = max(ranges.least(point), self.since[line]), min(ranges.most(point), self.until[line])
            room, slope = most - self.base[line], self.slope[line]
            if slope > 0:
                last = min(last, room // slope)
            elif slope < 0:
                first = max(first, -(room // -slope))
            if first <= last and (slope != 0 or room >= 0):
                soonest, latest = min(soonest, first), max(latest, last)
        return ranges.lift(2 * point, soonest) and ranges.lift(2 * point + 1, -latest)

    def propagate(self) -> bool:
        ranges: Ranges = self.ranges
        total = 0
        for at in range(len(self.point)):
            self.least[at] = self._least_between(at, ranges.least(self.point[at]), ranges.most(self.point[at]))
            total += self.least[at]
        ranges.work += 3 * len(self.base)
        if not ranges.lift(2 * OBJECTIVE, total):
            return False
        for at in range(len(self.point)):
            if not self._narrow(at, self.least[at] + ranges.most(OBJECTIVE) - total):
                return False
        return True

    def too_early(self) -> int:
        """NONE if the earliest schedule keeps to the objective. Otherwise the end that gains most by being later."""
        ranges: Ranges = self.ranges
        total, chosen, greatest = 0, NONE, 0
        for at in range(len(self.point)):
            soonest = ranges.least(self.point[at])
            own = self._least_between(at, soonest, soonest)
            total, gain = total + own, own - self._least_between(at, soonest, ranges.most(self.point[at]))
            if gain > greatest:
                chosen, greatest = int(self.point[at]), gain
        return chosen if total > ranges.most(OBJECTIVE) else NONE
