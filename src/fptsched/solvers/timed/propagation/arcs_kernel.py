"""Precedences and lags: one point is at least so much later than another."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, Ranges


class Arcs(Kernel):
    """They lead from bound to bound, in pairs: one pushes the later point on, and the next pulls the earlier back."""

    ranges: Ranges
    first: Index  # of those that leave each bound
    next: Index
    target: Index
    lag: Ints
    count: int

    def __init__(self, backend: Backend, ranges: Ranges, room: int) -> None:
        super().__init__(backend)
        self.ranges, self.first, self.count = ranges, np.full(len(ranges.low), NONE, np.int32), 0
        self.next, self.target = np.zeros((2, 2 * room), np.int32)
        self.lag = backend.zeros(2 * room)

    def add(self, earlier: int, later: int, lag: int) -> None:
        self._lead(2 * earlier, 2 * later, lag)
        self._lead(2 * later + 1, 2 * earlier + 1, lag)

    def _lead(self, source: int, target: int, lag: int) -> None:
        arc = self.count
        self.next[arc], self.target[arc], self.lag[arc] = self.first[source], target, lag
        self.first[source], self.count = arc, arc + 1
        self.ranges.changed.add(source)

    def keep(self, count: int) -> None:
        """Remove those that were added since there were so many."""
        for arc in range(self.count - 1, count - 1, -1):
            self.first[self.target[arc ^ 1] ^ 1] = self.next[arc]
        self.count = count

    def propagate(self, bound: int) -> bool:
        ranges: Ranges = self.ranges
        arc, value = self.first[bound], ranges.low[bound]
        while arc != NONE:
            if not ranges.lift(int(self.target[arc]), value + self.lag[arc]):
                return False
            arc = self.next[arc]
            ranges.work += 1
        return True
