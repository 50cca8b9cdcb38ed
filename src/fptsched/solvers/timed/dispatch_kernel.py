"""Dispatching: whenever a machine is free, the most urgent task that has arrived goes where it ends first."""

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.heap_kernel import Heap
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.timetable_kernel import ANY, Timetable


class Dispatcher(Kernel):
    shop: Shop
    table: Timetable
    coming: Heap  # by arrival
    waiting: Heap  # by rank
    unplaced: Index  # of the tasks that each comes after
    spare: int  # the rejections that are still allowed
    places: int  # and the optional tasks
    now: int

    def __init__(self, backend: Backend, shop: Shop) -> None:
        super().__init__(backend)
        self.shop, self.table = shop, Timetable(backend, shop)
        self.coming, self.waiting = Heap(backend, shop.tasks), Heap(backend, shop.tasks)
        self.unplaced = np.zeros(shop.tasks, np.int32)

    @entry
    def dispatch(self, rank: Index, patient: bool, choosy: bool) -> None:
        """If `patient`, it waits for the task of least rank. If `choosy`, it rejects those that cost more than that."""
        shop: Shop = self.shop
        self._begin()
        while (self.coming.count or self.waiting.count) and not self.stopped():
            self._advance()
            while self.coming.count and (patient or self.coming.key[0] <= self.now):
                task = self.coming.pop()
                self.waiting.push(rank[task], task)
            task = self.waiting.pop()
            if self._place(task, choosy):
                for link in range(shop.behind.first[task], shop.behind.first[task + 1]):
                    self._release(shop.behind.items[link])
        self.table.close()

    def _begin(self) -> None:
        shop: Shop = self.shop
        self.table.clear()
        self.coming.count = self.waiting.count = self.now = 0
        self.spare, self.places = shop.tasks - shop.fewest, shop.most
        for task in range(shop.tasks):
            self.places -= shop.jobs.least[task]
            self.unplaced[task] = shop.before.size(task) + 1
            self._release(task)

    def _release(self, task: int) -> None:
        self.unplaced[task] -= 1
        if self.unplaced[task] == 0 and self.table.arrive(task):
            self.coming.push(self.table.arrival, task)

    def _advance(self) -> None:
        first = self.shop.far
        for kind in range(len(self.shop.ready)):
            first = min(first, self.table.units.free[self.table.units.first_free(kind)])
        self.now = max(self.now, first, 0 if self.waiting.count else self.coming.key[0])

    def _place(self, task: int, choosy: bool) -> bool:
        shop: Shop = self.shop
        table: Timetable = self.table
        optional = not shop.jobs.least[task]
        table.arrive(task)
        if (optional and self.places <= 0) or not table.choose(task, ANY):
            self.spare -= 1
            return False
        cost = shop.jobs.cost(task, table.best_end) + shop.rate * max(0, table.best_end - shop.due[task] - table.worst)
        dear = choosy and cost >= shop.penalty[task] and not shop.behind.size(task)
        if optional and self.spare > 0 and (dear or table.best_end > shop.jobs.latest[task]):
            self.spare -= 1
            return False
        self.places -= int(optional)
        table.commit(task)
        return True
