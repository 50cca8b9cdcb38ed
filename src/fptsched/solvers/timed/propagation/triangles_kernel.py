"""Distances between rigid orders: from i to k is at least from i to j, and from there to k."""

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, Ranges


class Triangles(Kernel):
    ranges: Ranges
    between: Index2  # the bound that is the least distance from each corner to each
    source: Index  # the corners of each bound, or NONE
    target: Index
    derived: Ints  # the value that each bound was last given here. All that follows from it was found along with it
    derived_at: Ints  # and the level of the trail at which that was
    onward: Index  # the corners that the distance in hand has put further from its source

    def __init__(self, backend: Backend, ranges: Ranges, between: list[list[int]]) -> None:
        super().__init__(backend)
        self.ranges, self.between = ranges, np.array(between, np.int32).reshape(len(between), len(between))
        self.source, self.target = np.full((2, len(ranges.low)), NONE, np.int32)
        self.source[self.between], self.target[self.between] = np.indices(self.between.shape)
        self.derived, self.derived_at = backend.zeros(2, len(ranges.low))
        self.onward = np.zeros(len(between), np.int32)

    def from_to(self, one: int, other: int) -> int:
        """The bound on the distance between two points that are corners."""
        return int(self.between[self.target[2 * one], self.target[2 * other]])

    def _derive(self, bound: int, value: int) -> bool:
        if self.ranges.holds(bound, value):
            return True
        self.derived[bound], self.derived_at[bound] = value, self.ranges.level
        return self.ranges.lift(bound, value)

    def propagate(self, bound: int) -> bool:
        """A path through this distance can only be a new longest one if its parts up to there and from there are."""
        low: Ints = self.ranges.low
        source, target, least, count = self.source[bound], self.target[bound], low[bound], 0
        if source == target or (self.derived[bound] == least and self.derived_at[bound] == self.ranges.level):
            return True
        for last in range(len(self.between)):
            self.onward[count] = last
            count += int(least + low[self.between[target, last]] >= low[self.between[source, last]])
        for first in range(len(self.between)):
            there = least + low[self.between[first, source]]
            if there >= low[self.between[first, target]]:
                for at in range(count):
                    last = self.onward[at]
                    if not self._derive(int(self.between[first, last]), there + low[self.between[target, last]]):
                        return False
        self.ranges.work += len(self.between)
        return True
