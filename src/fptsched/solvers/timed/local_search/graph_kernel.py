"""A schedule as a graph of precedences and machine orders, with the longest paths to and from each task."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class Graph(Kernel):
    shop: Shop
    unit: Index
    time: Ints
    previous: Index  # on its unit
    next: Index
    first: Index  # of each unit
    order: Index  # topological
    unmet: Index
    arrival: Ints  # by its release and predecessors
    head: Ints
    departure: Ints  # what must follow its end, by its due date and successors
    tail: Ints  # the longest path from its start
    value: int

    def __init__(self, backend: Backend, shop: Shop) -> None:
        super().__init__(backend)
        self.shop, self.first = shop, np.zeros(shop.units, np.int32)
        self.unit, self.previous, self.next, self.order, self.unmet = np.zeros((5, shop.tasks), np.int32)
        self.time, self.arrival, self.head, self.departure, self.tail = backend.zeros(5, shop.tasks)

    def load(self, tasks: Index, units: Index) -> None:
        for unit in range(self.shop.units):
            self.first[unit] = NONE
        for at in range(len(tasks) - 1, -1, -1):
            self.insert(tasks[at], units[at], NONE)
        self.evaluate()

    def remove(self, task: int) -> None:
        before, behind = self.previous[task], self.next[task]
        if before == NONE:
            self.first[self.unit[task]] = behind
        else:
            self.next[before] = behind
        if behind != NONE:
            self.previous[behind] = before

    def insert(self, task: int, unit: int, before: int) -> None:
        """Just after `before`, or first."""
        behind = self.first[unit] if before == NONE else self.next[before]
        self.unit[task], self.time[task] = unit, self.shop.time[task, self.shop.kind_of[unit]]
        self.previous[task], self.next[task] = before, behind
        if before == NONE:
            self.first[unit] = task
        else:
            self.next[before] = task
        if behind != NONE:
            self.previous[behind] = task

    def setup(self, unit: int, before: int, task: int) -> int:
        shop: Shop = self.shop
        if shop.unset == 1 and len(shop.setups) == 1:
            return 0
        return shop.setup(shop.kind_of[unit], shop.unset if before == NONE else shop.family[before], task)

    def end(self, task: int) -> int:
        return self.head[task] + self.time[task]

    def free_after(self, unit: int, before: int) -> int:
        return self.shop.ready[self.shop.kind_of[unit]] if before == NONE else self.end(before)

    def tail_through(self, unit: int, task: int, behind: int) -> int:
        """The longest path from the task's end, if `behind` follows it on the unit."""
        own = self.departure[task]
        return own if behind == NONE else max(own, self.setup(unit, task, behind) + self.tail[behind])

    def evaluate(self) -> None:
        shop: Shop = self.shop
        count = 0
        for task in range(shop.tasks):
            self.unmet[task], self.arrival[task] = (
                shop.before.size(task) + int(self.previous[task] != NONE),
                shop.jobs.release[task],
            )
            self.order[count] = task
            count += int(self.unmet[task] == 0)
        for at in range(shop.tasks):
            task = self.order[at]
            unit, before = self.unit[task], self.previous[task]
            self.head[task] = max(self.arrival[task], self.free_after(unit, before) + self.setup(unit, before, task))
            for link in range(shop.behind.first[task], shop.behind.first[task + 1]):
                other = shop.behind.items[link]
                self.arrival[other] = max(self.arrival[other], self.end(task))
                count = self._meet(other, count)
            if self.next[task] != NONE:
                count = self._meet(self.next[task], count)
        self._find_tails()

    def _meet(self, task: int, count: int) -> int:
        self.unmet[task] -= 1
        self.order[count] = task
        return count + int(self.unmet[task] == 0)

    def _find_tails(self) -> None:
        shop: Shop = self.shop
        value = -shop.far
        for at in range(shop.tasks - 1, -1, -1):
            task = self.order[at]
            departure = -shop.due[task]
            for link in range(shop.behind.first[task], shop.behind.first[task + 1]):
                departure = max(departure, self.tail[shop.behind.items[link]])
            self.departure[task] = departure
            self.tail[task] = self.time[task] + self.tail_through(self.unit[task], task, self.next[task])
            value = max(value, self.head[task] + self.tail[task])
        self.value = value

    def may_follow(self, task: int, other: int) -> bool:
        """Whether no path can lead from the task's successors to `other`, which would close a cycle."""
        shop: Shop = self.shop
        for link in range(shop.behind.first[task], shop.behind.first[task + 1]):
            own = shop.behind.items[link]
            if own == other or (
                self.tail[own] - self.time[own] >= self.tail[other] and self.end(own) <= self.head[other]
            ):
                return False
        return True

    def may_precede(self, task: int, other: int) -> bool:
        shop: Shop = self.shop
        for link in range(shop.before.first[task], shop.before.first[task + 1]):
            own = shop.before.items[link]
            if own == other or (
                self.tail[other] - self.time[other] >= self.tail[own] and self.end(other) <= self.head[own]
            ):
                return False
        return True
