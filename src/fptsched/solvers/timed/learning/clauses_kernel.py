"""Clauses, each with two watched literals. While neither of those fails, it has nothing to say."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.learning.trail_kernel import CLAUSE, Trail, bound_of, negation, value_of
from fptsched.solvers.timed.propagation.ranges_kernel import NONE

# A clause is a run of words: for each watch the next in its list, then these, and then its literals.
_SIZE, _WORTH, _HEADER = 2, 3, 4
KEPT = 1 << 40  # the worth of one that is never dropped


class Clauses(Kernel):
    """A watch is twice the place of its clause, plus 0 or 1."""

    trail: Trail
    words: Ints
    size: int
    count: int
    first: Index  # for each bucket, a watch whose literal fails once a bound is there

    def __init__(self, backend: Backend, trail: Trail, room: int) -> None:
        super().__init__(backend)
        self.trail, self.words, self.size, self.count = trail, backend.scratch(room), 0, 0
        self.first = np.full(trail.first_bucket[-1], NONE, np.int32)

    def has_room(self) -> bool:
        """For one more, with a literal for every bound."""
        return self.size + _HEADER + len(self.trail.low) < len(self.words)

    def add(self, literals: Ints, size: int, worth: int) -> int:
        """Of two literals or more, of which the first two are the last to fail. Returns its place."""
        clause = self.size
        self.words[clause + _SIZE], self.words[clause + _WORTH] = size, worth
        for at in range(size):
            self.words[clause + _HEADER + at] = literals[at]
        self._watch(clause, 0)
        self._watch(clause, 1)
        self.size, self.count = clause + _HEADER + size, self.count + 1
        return clause

    def add_at_root(self, literals: Ints, size: int, worth: int) -> bool:
        """Without the literals that fail there. Returns whether it can hold."""
        kept = 0
        for at in range(size):
            if self.trail.holds(literals[at]):
                return True
            literals[kept] = literals[at]
            kept += int(not self.trail.fails(literals[at]))
        if kept < 2:
            return kept == 1 and self.trail.lift(literals[0], CLAUSE, NONE)
        self.add(literals, kept, worth)
        return True

    def _bucket(self, own: int) -> int:
        return self.trail.bucket(bound_of(own) ^ 1, 1 - value_of(own))

    def _watch(self, clause: int, which: int) -> None:
        bucket = self._bucket(self.words[clause + _HEADER + which])
        self.words[clause + which], self.first[bucket] = int(self.first[bucket]), 2 * clause + which

    def propagate(self, entry: int) -> bool:
        trail: Trail = self.trail
        bound = bound_of(trail.gained[entry])
        last = trail.bucket(bound, value_of(trail.gained[entry]))
        for bucket in range(trail.bucket(bound, trail.before[entry] + 1), last + 1):
            if self.first[bucket] != NONE and not self._visit(bucket):
                return False
        return True

    def _visit(self, bucket: int) -> bool:
        trail: Trail = self.trail
        words: Ints = self.words
        watch, holds, self.first[bucket] = int(self.first[bucket]), True, NONE
        while watch != NONE:
            clause, which, moved = watch >> 1, watch & 1, False
            following, own, other = words[clause + which], clause + _HEADER + which, words[clause + _HEADER + 1 - which]
            trail.work += 4
            if holds and not trail.holds(other) and trail.fails(words[own]):
                for at in range(clause + _HEADER + 2, clause + _HEADER + words[clause + _SIZE]):
                    if not trail.fails(words[at]):
                        words[own], words[at], moved = words[at], words[own], True
                        break
                trail.work += 12
                holds = moved or trail.lift(other, CLAUSE, clause)
            if moved:
                self._watch(clause, which)
            else:
                words[clause + which], self.first[bucket] = int(self.first[bucket]), watch
            watch = following
        return holds

    def explain(self, clause: int, gained: int) -> None:
        for at in range(clause + _HEADER, clause + _HEADER + self.words[clause + _SIZE]):
            if self.words[at] != gained:
                self.trail.tell(negation(self.words[at]))

    def reward(self, clause: int, worth: int) -> None:
        self.words[clause + _WORTH] = max(self.words[clause + _WORTH], worth)

    def _count_from(self, worth: int) -> int:
        clause = count = 0
        while clause < self.size:
            count += int(self.words[clause + _WORTH] >= worth)
            clause += _HEADER + self.words[clause + _SIZE]
        return count

    def halve(self, now: int) -> bool:
        """At the root: drop those of least worth, which is at most `now`. Returns whether the rest can hold."""
        low, high, most = -now, now + 1, (self.count + self._count_from(KEPT)) // 2
        while low < high:
            middle = (low + high) >> 1
            if self._count_from(middle) > most:
                low = middle + 1
            else:
                high = middle
        for bucket in range(len(self.first)):
            self.first[bucket] = NONE
        clause, end, self.size, self.count = 0, self.size, 0, 0
        while clause < end:
            size, worth = self.words[clause + _SIZE], self.words[clause + _WORTH]
            if worth >= low and not self.add_at_root(self.words[clause + _HEADER :], size, worth):
                return False
            clause += _HEADER + size
        self.trail.work += 4 * end
        return True
