"""What earlier searches have refuted, as clauses: of these bounds, at least one reaches its value."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, Ranges

_FIRST_ROOM = 1 << 10


class Clauses(Kernel):
    """The first two literals of each are watched. While neither is ruled out, the clause has nothing to say."""

    ranges: Ranges
    count: int
    size: int  # the literals of all, and of the one that is being written
    begin: Index  # of each clause's literals
    bound: Index
    value: Ints
    first: Index  # for each bound, a watch that its rise may end. Clause c has watches 2c and 2c + 1
    next: Index
    limit: Ints  # of each watch: the bound may rise so far

    def __init__(self, backend: Backend, ranges: Ranges) -> None:
        super().__init__(backend)
        self.ranges, self.first, self.count, self.size = ranges, np.full(len(ranges.low), NONE, np.int32), 0, 0
        self.begin, self.bound, self.next = np.zeros((3, _FIRST_ROOM), np.int32)
        self.value, self.limit = backend.zeros(2, _FIRST_ROOM)

    def reserve(self, literals: int) -> None:
        """Make room for so many more."""
        if (wanted := self.size + literals + 2) > len(self.bound):
            for name in ("begin", "bound", "next", "value", "limit"):
                setattr(self, name, np.resize(getattr(self, name), 2 * wanted))

    def write(self, bound: int, value: int) -> None:
        """One more literal of a new clause. This is for the root, where what is ruled out stays so."""
        if not self.ranges.rules_out(bound, value):
            self.bound[self.size], self.value[self.size] = bound, value
            self.size += 1

    def close(self) -> bool:
        """End the new clause. Returns whether it can hold."""
        begin, end = int(self.begin[self.count]), self.size
        self.size = begin
        for at in range(begin, end):
            if self.ranges.holds(self.bound[at], self.value[at]):
                return True
        if end - begin < 2:
            return end > begin and self.ranges.lift(int(self.bound[begin]), self.value[begin])
        self._watch(2 * self.count, begin)
        self._watch(2 * self.count + 1, begin + 1)
        self.count, self.size = self.count + 1, end
        self.begin[self.count] = end
        return True

    def _watch(self, watch: int, literal: int) -> None:
        opposite = self.bound[literal] ^ 1
        self.next[watch], self.limit[watch] = self.first[opposite], -self.value[literal]
        self.first[opposite] = watch

    def _replacement(self, clause: int) -> int:
        for at in range(self.begin[clause] + 2, self.begin[clause + 1]):
            if not self.ranges.rules_out(self.bound[at], self.value[at]):
                return at
        return NONE

    def propagate(self, bound: int) -> bool:
        ranges: Ranges = self.ranges
        previous, watch = NONE, int(self.first[bound])
        while watch != NONE:
            following, spare = int(self.next[watch]), NONE
            ranges.work += 1
            if ranges.low[bound] > self.limit[watch]:
                own, other = self.begin[watch >> 1] + (watch & 1), self.begin[watch >> 1] + 1 - (watch & 1)
                if not ranges.holds(self.bound[other], self.value[other]):
                    spare = self._replacement(watch >> 1)
                    if spare == NONE and not ranges.lift(int(self.bound[other]), self.value[other]):
                        return False
                if spare != NONE:
                    self.bound[own], self.bound[spare] = self.bound[spare], self.bound[own]
                    self.value[own], self.value[spare] = self.value[spare], self.value[own]
                    if self.bound[own] ^ 1 == bound:  # it stays in this list
                        self.limit[watch], spare = -self.value[own], NONE
                    else:
                        self._unlink(bound, previous, following)
                        self._watch(watch, own)
            previous, watch = watch if spare == NONE else previous, following
        return True

    def _unlink(self, bound: int, previous: int, following: int) -> None:
        if previous == NONE:
            self.first[bound] = following
        else:
            self.next[previous] = following
