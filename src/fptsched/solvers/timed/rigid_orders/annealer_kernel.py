"""Anneals a list of rigid orders. Each starts as early as those before it in the list allow."""

from math import log

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice


class Annealer(Kernel):
    dice: Dice
    head: Ints  # of each order
    tail: Ints  # its start and this are at most the value
    first: Index  # for two orders, of the stretches after the start of one in which the other may not start
    begin: Ints  # in order, closed by one that never comes
    end: Ints
    far: int
    orders: Index
    start: Ints  # at each place of the list
    value: int
    trial: Index
    trial_start: Ints
    cursor: Index
    record: int
    best: Ints  # the start of each order
    work: int

    def __init__(
        self, backend: Backend, heads: list[int], tails: list[int], stretches: list[list[tuple[int, int]]], far: int
    ) -> None:
        """`stretches` has a list for each order and each other, row by row."""
        super().__init__(backend)
        self.dice, self.head, self.tail, self.far = Dice(backend), backend.array(heads), backend.array(tails), far
        self.first = np.cumsum([0, *(len(own) + 1 for own in stretches)]).astype(np.int32)
        self.begin, self.end = backend.array([span for own in stretches for span in (*own, (far, far))]).T.copy()
        self.orders, self.trial, self.cursor = np.tile(np.arange(len(heads), dtype=np.int32), (3, 1))
        self.start, self.trial_start, self.best = backend.zeros(3, len(heads))
        self.value = self.record = far

    @entry
    def anneal(self, heat: float, allowance: int) -> None:
        count, self.work = len(self.orders), 0
        while self.work < allowance and not self.stopped():
            source, target = self.dice.below(count), self.dice.below(count)
            for at in range(count):
                self.trial[at], self.trial_start[at] = self.orders[at], self.start[at]
            if self.dice.below(2):
                for at in range(source, target):
                    self.trial[at] = self.orders[at + 1]
                for at in range(target, source):
                    self.trial[at + 1] = self.orders[at]
            else:
                self.trial[source] = self.orders[target]
            self.trial[target] = self.orders[source]
            limit = self.value + int(-heat * log(self.dice.share()))
            value = self._time(0 if self.value == self.far else min(source, target), limit)
            if value <= limit:
                self._accept(value)

    def _time(self, changed: int, limit: int) -> int:
        """The trial's value, or any above the limit."""
        value = -self.far
        for at in range(len(self.trial)):
            if at >= changed:
                self.trial_start[at] = self._earliest(at)
            value = max(value, self.trial_start[at] + self.tail[self.trial[at]])
            if value > limit:
                break
        self.work += 20
        return value

    def _earliest(self, place: int) -> int:
        order, count = self.trial[place], len(self.trial)
        for at in range(place):
            self.cursor[at] = self.first[self.trial[at] * count + order]
        start, at, clear = self.head[order], 0, 0
        while clear < place:
            stretch, lead = self.cursor[at], start - self.trial_start[at]
            while self.end[stretch] <= lead:
                stretch += 1
            barred = self.begin[stretch] <= lead
            start, clear = (self.trial_start[at] + self.end[stretch] if barred else start), (1 if barred else clear + 1)
            self.cursor[at], at = stretch, (at + 1 if at + 1 < place else 0)
            self.work += 1
        return start

    def _accept(self, value: int) -> None:
        for at in range(len(self.orders)):
            self.orders[at], self.start[at] = self.trial[at], self.trial_start[at]
            if value < self.record:
                self.best[self.orders[at]] = self.start[at]
        self.value, self.record = value, min(value, self.record)
