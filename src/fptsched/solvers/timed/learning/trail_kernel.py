"""Bounds that only rise, as in `propagation.ranges_kernel`, with a record of every rise and of its cause.

A literal says that a bound is at least some value. It is one integer, with the bound in its lowest bits.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.ranges_kernel import NONE

DECISION, CLAUSE, ARC, BROKEN_ARC, SUPPLY, PROFILE = range(6)
BOUND_BITS = 20
_BUCKET_BITS = 8


def literal(bound: int, value: int) -> int:
    return value * (1 << BOUND_BITS) + int(bound)


def bound_of(own: int) -> int:
    return own & ((1 << BOUND_BITS) - 1)


def value_of(own: int) -> int:
    return own >> BOUND_BITS


def negation(own: int) -> int:
    return literal(bound_of(own) ^ 1, 1 - value_of(own))


class Trail(Kernel):
    """An entry is one rise. The entry at `size` is the one that failed, if one did."""

    low: Ints
    last: Index  # each bound's latest entry, or NONE
    size: int
    level: int
    level_start: Index
    gained: Ints  # the literal of each entry
    before: Ints  # the value of its bound until then
    previous: Index  # that bound's entry before it
    level_of: Index
    kind: Index  # of its cause
    cause: Index  # which one of that kind
    is_full: bool
    # The values of each bound fall into buckets, for what is kept for each literal:
    origin: Ints
    shift: Index
    first_bucket: Index
    # The literals of explanations, as a stack:
    told: Ints
    told_size: int
    work: int

    def __init__(self, backend: Backend, spans: list[tuple[int, int]], room: int) -> None:
        super().__init__(backend)
        self.low = backend.array([bound for least, most in spans for bound in (least, -most)])
        self.last, self.size, self.level, self.is_full = np.full(len(self.low), NONE, np.int32), 0, 0, False
        self.gained, self.before, self.told = backend.scratch(3, room)
        self.previous, self.level_of, self.kind, self.cause, self.level_start = np.zeros((5, room), np.int32)
        widths = [most - least for least, most in spans for _ in range(2)]
        shifts = [max(0, width.bit_length() - _BUCKET_BITS) for width in widths]
        self.origin, self.shift, self.told_size, self.work = self.low.copy(), np.array(shifts, np.int32), 0, 0
        buckets = [(width >> shift) + 1 for width, shift in zip(widths, shifts, strict=True)]
        self.first_bucket = np.cumsum([0, *buckets]).astype(np.int32)

    def holds(self, own: int) -> bool:
        return self.low[bound_of(own)] >= value_of(own)

    def fails(self, own: int) -> bool:
        return self.low[bound_of(own) ^ 1] + value_of(own) > 0

    def bucket(self, bound: int, value: int) -> int:
        return int(self.first_bucket[bound]) + ((value - self.origin[bound]) >> int(self.shift[bound]))

    def lift(self, own: int, kind: int, cause: int) -> bool:
        """Make a literal hold. Returns False if it cannot."""
        if self.holds(own):
            return True
        at, bound = self.size, bound_of(own)
        self.gained[at], self.kind[at], self.cause[at] = own, kind, cause
        self.is_full = self.is_full or at + 2 == len(self.gained)
        if self.fails(own) or self.is_full:
            return False
        self.before[at], self.previous[at], self.level_of[at] = self.low[bound], self.last[bound], self.level
        self.low[bound], self.last[bound], self.size = value_of(own), at, at + 1
        return True

    def decide(self, own: int) -> None:
        self.level_start[self.level], self.level = self.size, self.level + 1
        self.lift(own, DECISION, NONE)

    def go_back(self, level: int) -> None:
        if level < self.level:
            for at in range(self.size - 1, self.level_start[level] - 1, -1):
                bound = bound_of(self.gained[at])
                self.low[bound], self.last[bound] = self.before[at], self.previous[at]
            self.size, self.level = int(self.level_start[level]), level

    def forget_root(self) -> None:
        """What holds there needs no explanation."""
        for at in range(self.size):
            self.last[bound_of(self.gained[at])] = NONE
        self.size = 0

    def entry_of(self, own: int) -> int:
        """That which made a literal hold, or NONE if it holds at the root."""
        at = int(self.last[bound_of(own)])
        while at != NONE and self.before[at] >= value_of(own):
            at = int(self.previous[at])
        return at if at == NONE or self.level_of[at] else NONE

    def tell(self, own: int) -> None:
        self.told[self.told_size], self.told_size = own, self.told_size + 1
