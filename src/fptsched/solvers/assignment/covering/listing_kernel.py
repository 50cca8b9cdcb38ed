"""Lists each load that one machine can have in a schedule within the cutoff."""

import numpy as np

from fptsched.runtime.arrays import Bytes2, Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.assignment.covering.hull_kernel import Hull

PAUSED, DONE, OVERFLOWED = 0, 1, 2


class Loads(Kernel):
    """The members of a load are first[load] to first[load + 1] - 1. Its kind is one of them, after the items."""

    count: int
    first: Index
    member: Index
    copies: Index
    profile: Ints2

    def __init__(self, backend: Backend, room: int, measures: int) -> None:
        super().__init__(backend)
        self.count, self.first, self.profile = 0, np.zeros(room + 1, np.int32), backend.scratch(room, measures)
        self.member, self.copies = np.empty((2, 16 * room), np.int32)


class Listing(Kernel):
    """For one kind, by taking copies in the order of `item`.

    The columns of `amount` are the measures, then the slots, and then the other needs.
    """

    hull: Hull
    loads: Loads
    kind: int
    item: Index
    amount: Ints2
    limit: Ints
    least: int
    apart: Bytes2
    most_ahead: Ints2  # of each measure in one copy from each place on, and the least
    least_ahead: Ints2
    all_ahead: Ints2
    total: Ints2  # at each depth
    taken: Index
    lows: Ints
    highs: Ints
    depth: int
    place: int

    def __init__(self, backend: Backend, hull: Hull, loads: Loads, kind: int, item: Index, amount: Ints2) -> None:
        super().__init__(backend)
        self.hull, self.loads, self.kind, self.item, self.amount = hull, loads, kind, item, amount
        backwards = amount[::-1]
        self.most_ahead = backend.array(np.maximum.accumulate(backwards)[::-1])
        self.least_ahead = backend.array(np.minimum.accumulate(backwards)[::-1])
        self.all_ahead = backend.array(backwards.cumsum(axis=0)[::-1])
        self.total, self.taken = backend.zeros(len(item) + 1, amount.shape[1]), np.zeros(len(item), np.int32)
        self.lows, self.highs = backend.zeros(2, hull.measures)

    def _record(self, cutoff: int) -> None:
        loads: Loads = self.loads
        total: Ints = row(self.total, self.depth)
        if total[self.hull.measures] < self.least or self.hull.spread(0, total, total) > cutoff:
            return
        end = loads.first[loads.count]
        for at in range(self.depth):
            if at and self.item[self.taken[at]] == loads.member[end - 1]:
                loads.copies[end - 1] += 1
            else:
                loads.member[end], loads.copies[end] = self.item[self.taken[at]], 1
                end += 1
        loads.member[end], loads.copies[end] = self.kind, 1
        for at in range(self.hull.measures):
            loads.profile[loads.count, at] = total[at]
        loads.count += 1
        loads.first[loads.count] = end + 1

    def _is_promising(self, cutoff: int) -> bool:
        """Whether copies from this place on can still complete the load."""
        place, slots = self.place, self.hull.measures
        total: Ints = row(self.total, self.depth)
        if place == len(self.item) or total[slots] + self.all_ahead[place, slots] < self.least:
            return False
        most = (self.limit[slots] - total[slots]) // self.least_ahead[place, slots]
        fewest = max(1, (self.least - total[slots]) // self.most_ahead[place, slots])
        for at in range(slots):
            self.lows[at] = total[at] + min(self.all_ahead[place, at], most * self.most_ahead[place, at])
            self.highs[at] = total[at] + fewest * self.least_ahead[place, at]
        return most > 0 and self.hull.spread(0, self.lows, self.highs) <= cutoff

    def _joins(self) -> bool:
        depth, place = self.depth, self.place
        for at in range(len(self.limit)):
            self.total[depth + 1, at] = self.total[depth, at] + self.amount[place, at]
            if self.total[depth + 1, at] > self.limit[at]:
                return False
        for at in range(depth):
            if self.apart[self.item[place], self.item[self.taken[at]]]:
                return False
        return True

    @entry
    def begin(self, cutoff: int) -> None:
        self.depth = self.place = 0
        self._record(cutoff)

    @entry
    def run(self, cutoff: int, steps: int) -> int:
        """It leaves room for one more load, which the next kind's `begin` may need."""
        loads: Loads = self.loads
        for _ in range(steps):
            if loads.count + 3 > len(loads.first) or loads.first[loads.count] + self.depth + 4 > len(loads.member):
                return OVERFLOWED
            if not self._is_promising(cutoff):
                if not self.depth:
                    return DONE
                self.depth -= 1
                self.place = self.taken[self.depth]
            elif self._joins():
                self.taken[self.depth] = self.place
                self.depth, self.place = self.depth + 1, self.place + 1
                self._record(cutoff)
                continue
            self.place += 1  # and past the item's other copies, which would give the same loads again
            while self.place < len(self.item) and self.item[self.place] == self.item[self.place - 1]:
                self.place += 1
        return PAUSED
