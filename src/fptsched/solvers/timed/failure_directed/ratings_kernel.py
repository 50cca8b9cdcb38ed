"""The choices of the search, and how well each has led to failure.

A choice splits a point's range: side 0 is "at the threshold or later", and side 1 "before it". Each point has
some thresholds, and one more choice that halves whatever range is left between two of them. A side's rating
is a running mean of 0 where it failed at once, and otherwise of a little over 1, the less the more it narrowed.
"""

import numpy as np

from fptsched.runtime.arrays import Floats, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, vectorised
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, Agenda, Ranges

_SLOT_BITS = 20
_MEMORY = 40.0  # tries
CLOSED = 1 << 60  # the key of a point with no open threshold


class Ratings(Kernel):
    ranges: Ranges
    point: Index  # of each slot: the points that have choices
    slot: Index  # of each point, or NONE
    first: Index  # of its choices. That one halves, and the others have rising thresholds
    thresholds: Ints
    rating: Floats  # of each choice's two sides
    tries: Floats
    best: Index  # each slot's open choice of least rating
    key: Ints  # that rating, with the slot in the lowest bits
    stale: Agenda

    def __init__(self, backend: Backend, ranges: Ranges, thresholds: dict[int, list[int]]) -> None:
        super().__init__(backend)
        self.ranges, self.point, slots = ranges, np.array(list(thresholds), np.int32), len(thresholds)
        self.slot = np.full(len(ranges.gate), NONE, np.int32)
        self.slot[self.point] = np.arange(slots)
        self.first = np.cumsum([0, *(1 + len(own) for own in thresholds.values())]).astype(np.int32)
        self.thresholds = backend.array(
            [*(value for own in thresholds.values() for value in (ranges.far, *own)), ranges.far]
        )
        self.rating, self.tries = np.full(2 * self.first[-1], 1.0), np.zeros(2 * self.first[-1])
        self.best, self.key = np.zeros(slots, np.int32), backend.zeros(slots)
        self.stale = Agenda(backend, slots)

    def touch_all(self) -> None:
        for slot in range(len(self.point)):
            self.stale.add(slot)

    def touch_since(self, mark: int) -> None:
        """The points that have changed since then, or are about to be put back."""
        for at in range(mark, self.ranges.size):
            slot = self.slot[self.ranges.trail[at] >> 1]
            if slot != NONE:
                self.stale.add(slot)

    def first_above(self, slot: int, value: int) -> int:
        """The first choice with a greater threshold. The next slot's first stops the search."""
        choice = self.first[slot] + 1
        while self.thresholds[choice] <= value:
            choice += 1
        return choice

    def threshold(self, slot: int, choice: int) -> int:
        if choice == self.first[slot]:
            return self.ranges.least(self.point[slot]) + (self.ranges.width(self.point[slot]) + 1) // 2
        return self.thresholds[choice]

    def of(self, choice: int) -> float:
        return self.rating[2 * choice] + self.rating[2 * choice + 1]

    def better_side(self, choice: int) -> int:
        return int(self.rating[2 * choice + 1] < self.rating[2 * choice])

    def _refresh(self, slot: int) -> None:
        point, best = self.point[slot], NONE
        choice, most = self.first_above(slot, self.ranges.least(point)), self.ranges.most(point)
        least: float = 1e3
        while self.thresholds[choice] <= most:
            best = choice if self.of(choice) < least else best
            least, choice = min(least, self.of(choice)), choice + 1
        self.best[slot] = best
        self.key[slot] = CLOSED if best == NONE else int(least * 1e6) << _SLOT_BITS | slot
        self.ranges.work += 4

    @vectorised
    def _least_key(self) -> int:
        least = CLOSED
        for slot in range(len(self.key)):
            least = min(least, self.key[slot])
        return least

    def best_slot(self) -> int:
        """NONE if every threshold is decided."""
        while not self.stale.is_empty():
            self._refresh(self.stale.take())
        self.ranges.work += 10 + (len(self.key) >> 4)
        least = self._least_key()
        return NONE if least == CLOSED else least & ((1 << _SLOT_BITS) - 1)

    def set_aside(self, slot: int) -> None:
        """Until it is next touched."""
        self.key[slot] = CLOSED

    def outcome(self, mark: int) -> float:
        """Of a side that held: from the product of the shares to which the ranges have shrunk since the mark."""
        ranges: Ranges = self.ranges
        share: float = 1.0
        for at in range(mark, ranges.size):
            bound = ranges.trail[at]
            if self.slot[bound >> 1] != NONE:
                width = ranges.width(bound >> 1) + 1
                share *= width / (width + ranges.low[bound] - ranges.before[at])
        ranges.work += ranges.size - mark
        return 1.0 + share

    def learn(self, slot: int, side: int, outcome: float) -> None:
        """`side` is twice the choice, plus 0 or 1."""
        self.tries[side] = min(self.tries[side] + 1.0, _MEMORY)
        self.rating[side] += (outcome - self.rating[side]) / self.tries[side]
        self.stale.add(slot)
