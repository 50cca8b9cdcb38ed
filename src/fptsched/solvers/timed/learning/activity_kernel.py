"""Which split to make next: of those that are open, the one that has been in the most recent failures."""

import numpy as np

from fptsched.runtime.arrays import Floats, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.learning.trail_kernel import Trail, bound_of, negation, value_of
from fptsched.solvers.timed.propagation.ranges_kernel import NONE

_NEVER_SEEN, _SET_ASIDE = -1, -2  # in place of a place in the heap
_DECAY = 0.95


class Activity(Kernel):
    """It is kept for each bucket of the points' least values."""

    trail: Trail
    split: Ints  # the literal that last stood for the bucket
    score: Floats
    bonus: float
    heap: Index
    place: Index
    count: int
    aside: Index  # those that were found decided, as a stack
    aside_at: Index  # and the level at which each was
    aside_count: int

    def __init__(self, backend: Backend, trail: Trail) -> None:
        super().__init__(backend)
        buckets = int(trail.first_bucket[-1])
        self.trail, self.split, self.score, self.bonus = trail, backend.zeros(buckets), np.zeros(buckets), 1.0
        self.heap, self.aside, self.aside_at = np.zeros((3, buckets), np.int32)
        self.place, self.count, self.aside_count = np.full(buckets, _NEVER_SEEN, np.int32), 0, 0

    def _put(self, bucket: int, at: int) -> None:
        self.heap[at], self.place[bucket] = bucket, at

    def _rise(self, bucket: int, at: int) -> None:
        while at and self.score[self.heap[(at - 1) >> 1]] < self.score[bucket]:
            self._put(self.heap[(at - 1) >> 1], at)
            at = (at - 1) >> 1
        self._put(bucket, at)

    def _insert(self, bucket: int) -> None:
        self.count += 1
        self._rise(bucket, self.count - 1)

    def _pop(self) -> None:
        self.place[self.heap[0]], self.count, at = _SET_ASIDE, self.count - 1, 0
        while 2 * at + 1 < self.count:
            child = 2 * at + 1
            child += int(self.score[self.heap[child + 1]] > self.score[self.heap[child]])
            if child == self.count:
                break
            self._put(self.heap[child], at)
            at = child
        if self.count:
            self._rise(self.heap[self.count], at)

    def bump(self, own: int) -> None:
        split = negation(own) if own & 1 else own
        bucket = self.trail.bucket(bound_of(split), value_of(split))
        self.split[bucket] = split
        self.score[bucket] += self.bonus
        if self.place[bucket] == _NEVER_SEEN:
            self._insert(bucket)
        elif self.place[bucket] != _SET_ASIDE:
            self._rise(bucket, int(self.place[bucket]))

    def age(self) -> None:
        self.bonus /= _DECAY
        if self.bonus > 1e100:
            for bucket in range(len(self.score)):
                self.score[bucket] *= 1e-100
            self.bonus *= 1e-100

    def go_back(self, level: int) -> None:
        while self.aside_count and self.aside_at[self.aside_count - 1] > level:
            self.aside_count -= 1
            self._insert(self.aside[self.aside_count])

    def best_bucket(self) -> int:
        """NONE if all that have been in a failure are decided."""
        trail: Trail = self.trail
        while self.count:
            bucket = int(self.heap[0])
            if not (trail.holds(self.split[bucket]) or trail.fails(self.split[bucket])):
                return bucket
            self._pop()
            self.aside[self.aside_count], self.aside_at[self.aside_count] = bucket, trail.level
            self.aside_count, trail.work = self.aside_count + 1, trail.work + 25
        return NONE
