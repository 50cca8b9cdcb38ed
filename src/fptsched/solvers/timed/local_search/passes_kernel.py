"""From a list of tasks to a schedule, forwards or backwards. The machines are resources here, like any other."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2, row
from fptsched.runtime.heap_kernel import Heap
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.skyline_kernel import FIRST, Skyline

FORWARD, BACKWARD = range(2)
_FEW = 200  # tasks, up to which a list that is nearly in order is sorted by insertion


class Passes(Kernel):
    """Backward, time runs the other way, and heads and tails trade places."""

    shop: Shop
    skyline: Skyline
    dice: Dice
    direction: int
    heads: Ints2  # for each direction. None is below 0, so the true bottleneck is less by a constant
    order: Index  # no task is listed ahead of one that it comes after
    end: Ints
    value: int
    step: Index  # of the skyline, at each task's end
    key: Ints  # by which tasks are sorted
    heap: Heap
    unmet: Index
    waiting: Index
    rank: Index  # of each task in the list
    work: int

    def __init__(self, backend: Backend, shop: Shop, skyline: Skyline, heads: Ints, dice: Dice) -> None:
        super().__init__(backend)
        self.shop, self.skyline, self.dice, self.heap = shop, skyline, dice, Heap(backend, shop.tasks)
        self.heads = backend.array([heads, shop.due.max() - shop.due])
        self.order, self.step, self.unmet, self.waiting, self.rank = np.zeros((5, shop.tasks), np.int32)
        self.end, self.key = backend.zeros(2, shop.tasks)
        self.direction, self.value, self.work = FORWARD, 0, 0

    def _take(self, task: int, start: int) -> None:
        self.end[task] = end = start + self.shop.jobs.time[task]
        self.step[task] = self.skyline.take(task, start, end) if end > start else self.skyline.at
        self.value = max(self.value, end + self.heads[1 - self.direction, task])

    def place(self) -> None:
        if self.direction == FORWARD:
            self._place(self.shop.before)
        else:
            self._place(self.shop.behind)

    def place_without_delay(self) -> None:
        if self.direction == FORWARD:
            self._place_without_delay(self.shop.before, self.shop.behind)
        else:
            self._place_without_delay(self.shop.behind, self.shop.before)

    def _place(self, before: Links) -> None:
        """Each task in turn goes into the first gap that holds it."""
        skyline: Skyline = self.skyline
        heads: Ints = row(self.heads, self.direction)
        skyline.clear()
        self.value = 0
        for at in range(0 if self.stopped() else len(self.order)):
            task, latest, step = self.order[at], 0, FIRST
            for link in range(before.first[task], before.first[task + 1]):
                other = before.items[link]
                step = self.step[other] if self.end[other] > latest else step
                latest = max(latest, self.end[other])
            start, time, skyline.at = max(latest, heads[task]), self.shop.jobs.time[task], step
            self._take(task, skyline.earliest(task, start, time) if time else start)
        self.work += 14 * len(self.order) + len(before.items) + skyline.visits * (1 + skyline.words) // 3

    def _place_without_delay(self, before: Links, behind: Links) -> None:
        """At each moment in turn, every task starts that can. This may take quadratic time."""
        skyline: Skyline = self.skyline
        skyline.clear()
        for at in range(len(self.order)):
            task = self.order[at]
            self.rank[task], self.unmet[task], self.key[task] = at, before.size(task), self.heads[self.direction, task]
            if self.unmet[task] == 0:
                self.heap.push(self.key[task], task)
        self.value = now = placed = count = 0
        while placed < len(self.order):
            while self.heap.count and self.heap.key[0] <= now:
                count = self._line_up(self.heap.pop(), count)
            skyline.seek(now)
            kept, self.work = 0, self.work + 30 + 2 * count
            for at in range(count):
                task = self.waiting[at]
                if skyline.has(skyline.at, task) or not self.shop.jobs.time[task]:
                    self._take(task, now)
                    skyline.seek(now)  # a step may have begun there
                    self._pass_on(task, behind)
                    self.order[placed], placed = task, placed + 1
                else:
                    self.waiting[kept], kept = task, kept + 1
            count, now = kept, skyline.begin[skyline.next[skyline.at]]
            now = min(now, self.heap.key[0]) if self.heap.count else now

    def _line_up(self, task: int, count: int) -> int:
        """Among so many that wait. Returns their new number."""
        place = count
        while place and self.rank[self.waiting[place - 1]] > self.rank[task]:
            self.waiting[place], place = self.waiting[place - 1], place - 1
        self.waiting[place], self.work = task, self.work + ((count - place) >> 1)
        return count + 1

    def _pass_on(self, task: int, behind: Links) -> None:
        """A task's key is its arrival."""
        for link in range(behind.first[task], behind.first[task + 1]):
            other = behind.items[link]
            self.key[other], self.unmet[other] = max(self.key[other], self.end[task]), self.unmet[other] - 1
            if self.unmet[other] == 0:
                self.heap.push(self.key[other], other)

    def turn(self) -> None:
        """Face the other way, with the same schedule."""
        order: Index = self.order
        time: Ints = self.shop.jobs.time
        for at in range(len(order) >> 1):
            order[at], order[len(order) - 1 - at] = order[len(order) - 1 - at], order[at]
        for task in range(len(order)):
            self.end[task] = self.value - self.end[task] + time[task]
        self.direction = 1 - self.direction
        self.list_by_start()

    def list_by_start(self) -> None:
        """Of two that start together and have a length, neither comes after the other, so chance may swap them."""
        order: Index = self.order
        time: Ints = self.shop.jobs.time
        for task in range(len(order)):
            self.key[task] = self.end[task] - time[task]
        if len(order) <= _FEW:
            self._sort_few()
        else:
            self._sort_many()
        for at in range(1, len(order)):
            one, other = order[at - 1], order[at]
            if self.key[one] == self.key[other] and time[one] and self.dice.below(2):
                order[at - 1], order[at] = other, one

    def _sort_few(self) -> None:
        order: Index = self.order
        for at in range(1, len(order)):
            task, place = order[at], at
            while place and self.key[order[place - 1]] > self.key[task]:
                order[place], place = order[place - 1], place - 1
            order[place] = task

    def _sort_many(self) -> None:
        for at in range(len(self.order)):
            self.heap.push(self.key[self.order[at]], at)
            self.waiting[at] = self.order[at]
        for at in range(len(self.order)):
            self.order[at] = self.waiting[self.heap.pop()]

    def justify(self) -> None:
        """Push all tasks to the far end, and back. The value never rises."""
        for _ in range(2):
            self.turn()
            self.place()

    def list_by_key(self) -> None:
        """Forward: the task of least key among those that can come, again and again."""
        self.direction = FORWARD
        for task in range(len(self.order)):
            self.unmet[task] = self.shop.before.size(task)
            if self.unmet[task] == 0:
                self.heap.push(self.key[task], task)
        for at in range(len(self.order)):
            self.order[at] = task = self.heap.pop()
            for link in range(self.shop.behind.first[task], self.shop.behind.first[task + 1]):
                other = self.shop.behind.items[link]
                self.unmet[other] -= 1
                if self.unmet[other] == 0:
                    self.heap.push(self.key[other], other)
