"""Passes through a shop, forwards or backwards, in which no unit stands idle while a task waits for it.

The ends of one pass say how much each task holds up in the other direction, and so are the priorities of the next.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.heap_kernel import Heap
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class NonDelay(Kernel):
    """Set-ups are left out. They count once the order is timed."""

    shop: Shop
    events: Heap  # a task that arrives; or, after all tasks' numbers, a unit that looks for work
    urgency: Ints
    unmet: Index
    arrival: Ints
    top: Index  # of each unit's queue, which is a skew heap
    left: Index
    right: Index
    looking: Bytes  # whether the unit is among the events
    free: Ints
    queued: Ints  # the work in its queue
    order: Index
    unit: Index
    end: Ints

    def __init__(self, backend: Backend, shop: Shop) -> None:
        super().__init__(backend)
        self.shop, self.events = shop, Heap(backend, shop.tasks + shop.units)
        self.unmet, self.left, self.right, self.order, self.unit = np.zeros((5, shop.tasks), np.int32)
        self.urgency, self.arrival, self.end = backend.zeros(3, shop.tasks)
        self.top, self.looking = np.full(shop.units, NONE, np.int32), np.zeros(shop.units, np.uint8)
        self.free, self.queued = backend.zeros(2, shop.units)

    @entry
    def run(self, before: Links, behind: Links, heads: Ints, ready: Ints) -> None:
        """Each task arrives no sooner than its head, and each kind of machine no sooner than it is ready."""
        shop: Shop = self.shop
        for unit in range(shop.units):
            self.free[unit] = ready[shop.kind_of[unit]]
        for task in range(shop.tasks):
            self.unmet[task], self.arrival[task] = before.size(task), heads[task]
            if self.unmet[task] == 0:
                self.events.push(2 * heads[task], task)
        count = 0
        while self.events.count:
            event = self.events.pop()
            if event < shop.tasks:
                self._arrive(event)
            else:
                self.order[count], count = self._serve(event - shop.tasks, behind), count + 1

    def _time(self, task: int) -> int:
        return self.shop.time[task, self.shop.kind_of[self.unit[task]]]

    def _arrive(self, task: int) -> None:
        """It joins the queue in which it would end first."""
        shop: Shop = self.shop
        chosen, least = NONE, 0
        for link in range(shop.options.first[task], shop.options.first[task + 1]):
            kind = shop.options.items[link]
            for unit in range(shop.first_unit[kind], shop.first_unit[kind + 1]):
                end = max(self.free[unit], self.arrival[task]) + self.queued[unit] + 2 * shop.time[task, kind]
                if chosen == NONE or end < least:
                    chosen, least = unit, end
        self.unit[task], self.left[task], self.right[task] = chosen, NONE, NONE
        self.top[chosen] = self._merged(self.top[chosen], task)
        self.queued[chosen] += self._time(task)
        if not self.looking[chosen]:
            self.looking[chosen], self.free[chosen] = 1, max(self.free[chosen], self.arrival[task])
            self.events.push(2 * self.free[chosen] + 1, shop.tasks + chosen)

    def _serve(self, unit: int, behind: Links) -> int:
        task = int(self.top[unit])
        self.top[unit] = self._merged(self.left[task], self.right[task])
        self.queued[unit] -= self._time(task)
        self.end[task] = self.free[unit] = end = self.free[unit] + self._time(task)
        self.looking[unit] = int(self.top[unit] != NONE)
        if self.looking[unit]:
            self.events.push(2 * end + 1, self.shop.tasks + unit)
        for link in range(behind.first[task], behind.first[task + 1]):
            other = behind.items[link]
            self.arrival[other], self.unmet[other] = max(self.arrival[other], end), self.unmet[other] - 1
            if self.unmet[other] == 0:
                self.events.push(2 * self.arrival[other], other)
        return task

    def _merged(self, one: int, other: int) -> int:
        """Two queues as one, with the most urgent on top."""
        top = last = NONE
        while one != NONE or other != NONE:
            if one == NONE or (other != NONE and self.urgency[other] > self.urgency[one]):
                one, other = other, one
            if last == NONE:
                top = one
            else:
                self.left[last] = one
            if other == NONE:
                break
            last, one = one, self.right[one]
            self.right[last] = self.left[last]
        return top
