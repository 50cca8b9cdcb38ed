"""Projects and task graphs: a genetic search over lists of tasks, each improved by backward and forward passes.

The machines are one more resource here. A task goes into the first gap that holds it.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Index2, Ints
from fptsched.runtime.heap_kernel import Heap
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.links_kernel import Links
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.skyline_kernel import FIRST, Skyline

_FEW = 200  # tasks


class Passes(Kernel):
    """Backward, time runs the other way, and releases and tails trade places."""

    shop: Shop
    skyline: Skyline
    head: Ints
    tail: Ints  # none below 0; the true bottleneck is less by a constant
    order: Index
    end: Ints
    step: Index
    heap: Heap
    unmet: Index
    work: int

    def __init__(self, backend: Backend, shop: Shop, skyline: Skyline) -> None:
        super().__init__(backend)
        self.shop, self.skyline, self.heap = shop, skyline, Heap(backend, shop.tasks)
        self.head, self.tail = np.maximum(shop.jobs.release, shop.ready[0]), shop.due.max() - shop.due
        self.order, self.step, self.unmet = np.zeros((3, shop.tasks), np.int32)
        self.end, self.work = backend.zeros(shop.tasks), 0

    def place(self, before: Links, heads: Ints, tails: Ints) -> int:
        skyline: Skyline = self.skyline
        skyline.clear()
        value = 0
        for at in range(0 if self.stopped() else len(self.order)):
            task, latest, skyline.at = self.order[at], 0, FIRST
            for link in range(before.first[task], before.first[task + 1]):
                if self.end[before.items[link]] > latest:
                    latest, skyline.at = self.end[before.items[link]], self.step[before.items[link]]
            start, time = max(latest, heads[task]), self.shop.jobs.time[task]
            if time:
                start = skyline.earliest(task, start, time)
            self.end[task], self.step[task] = (
                start + time,
                skyline.take(task, start, start + time) if time else skyline.at,
            )
            value = max(value, start + time + tails[task])
        self.work += len(self.order) * (12 + (len(self.order) >> 5)) + len(before.items)
        return value

    def turn(self) -> None:
        """List the tasks by falling end. Of those that end together, the later in the list comes first."""
        if len(self.order) <= _FEW:
            self._turn_few()
            return
        for at in range(len(self.order)):
            self.heap.push(-self.end[self.order[at]], len(self.order) - 1 - at)
            self.unmet[len(self.order) - 1 - at] = self.order[at]
        for at in range(len(self.order)):
            self.order[at] = self.unmet[self.heap.pop()]

    def _turn_few(self) -> None:
        """The list backwards is nearly in that order."""
        order: Index = self.order
        for at in range(len(order) >> 1):
            order[at], order[len(order) - 1 - at] = order[len(order) - 1 - at], order[at]
        for at in range(1, len(order)):
            task, place = order[at], at
            while place and self.end[order[place - 1]] < self.end[task]:
                order[place], place = order[place - 1], place - 1
            order[place] = task

    def improve(self) -> int:
        """Returns the value of the forward schedule that `order` gives in the end."""
        shop: Shop = self.shop
        self.place(shop.before, self.head, self.tail)
        self.turn()
        self.place(shop.behind, self.tail, self.head)
        self.turn()
        return self.place(shop.before, self.head, self.tail)

    def list_by(self, key: Ints) -> None:
        """The task of least key among those that can come, again and again."""
        shop: Shop = self.shop
        for task in range(shop.tasks):
            self.unmet[task] = shop.before.size(task)
            if self.unmet[task] == 0:
                self.heap.push(key[task], task)
        for at in range(shop.tasks):
            self.order[at] = task = self.heap.pop()
            for link in range(shop.behind.first[task], shop.behind.first[task + 1]):
                other = shop.behind.items[link]
                self.unmet[other] -= 1
                if self.unmet[other] == 0:
                    self.heap.push(key[other], other)


class Breeder(Kernel):
    shop: Shop
    passes: Passes
    dice: Dice
    lists: Index2
    values: Ints
    prints: Ints  # a digest of each one's ends, to keep twins out
    size: int
    room: int  # of the present population. One that has run dry gives way to a larger one
    barren: int  # children in a row that changed nothing
    key: Ints
    taken: Bytes
    record: int
    best_ends: Ints

    def __init__(self, backend: Backend, passes: Passes, members: int, seed: int) -> None:
        super().__init__(backend)
        self.shop, self.passes, self.dice, self.size = passes.shop, passes, Dice(backend, seed), 0
        self.lists, self.taken = np.zeros((members, self.shop.tasks), np.int32), np.zeros(self.shop.tasks, np.uint8)
        self.values, self.prints = backend.zeros(2, members)
        self.key, self.best_ends = backend.zeros(2, self.shop.tasks)
        self.room = min(members, max(6, min(24, 12_000 // self.shop.tasks)))
        self.record, self.barren = 2 * self.shop.far + passes.tail.max(), 0

    @entry
    def adopt(self, tasks: Index) -> None:
        for at in range(len(tasks)):
            self.passes.order[at] = tasks[at]
        self._admit(self.passes.improve())

    @entry
    def breed(self, allowance: int) -> None:
        self.passes.work = 0
        while self.passes.work < allowance and not self.stopped():
            if self.barren > 200 + 10 * self.room:
                self.size, self.barren, self.room = 0, 0, min(len(self.values), 4 * self.room)
            if self.size < 2 or (self.size < self.room and self.barren < 20):
                self._draw()
            else:
                self._cross(self._parent(), self._parent())
            self._admit(self.passes.improve())

    def _parent(self) -> int:
        one, other = self.dice.below(self.size), self.dice.below(self.size)
        return one if self.values[one] < self.values[other] else other

    def _draw(self) -> None:
        """By the longest path ahead, blurred."""
        shop: Shop = self.shop
        blur = 1 << self.dice.below(11)
        for task in range(shop.tasks):
            ahead = shop.tail[task] + shop.jobs.time[task] + self.passes.tail[0] + shop.due[0]
            self.key[task] = -ahead - (ahead * self.dice.below(blur) >> 9)
        self.passes.list_by(self.key)

    def _cross(self, mother: int, father: int) -> None:
        """The mother's list, with a stretch in the father's order; then a few tasks are moved."""
        tasks, dice = self.shop.tasks, self.dice.below(self.shop.tasks)
        other = self.dice.below(tasks + 1)
        low, high, count = min(dice, other), max(dice, other), 0
        for task in range(tasks):
            self.taken[task] = 0
        count = self._inherit(mother, self._inherit(father, self._inherit(mother, count, low), high), tasks)
        for _ in range(1 + self.dice.below(3)):
            task = self.dice.below(tasks)
            self.key[task] += self.dice.below(2 * tasks + 1) - tasks >> self.dice.below(3)
        self.passes.list_by(self.key)

    def _inherit(self, parent: int, count: int, until: int) -> int:
        for at in range(self.shop.tasks):
            task = self.lists[parent, at]
            if count < until and not self.taken[task]:
                self.taken[task], self.key[task], count = 1, count, count + 1
        return count

    def _admit(self, value: int) -> None:
        passes: Passes = self.passes
        digest, worst = 0, 0
        for task in range(self.shop.tasks):
            digest = (digest * 31 + passes.end[task]) & 0xFF_FFFF_FFFF_FFFF
        self.barren += 1
        for member in range(self.size):
            if self.prints[member] == digest:
                return
            worst = member if self.values[member] > self.values[worst] else worst
        if self.size < self.room:
            worst, self.size, self.barren = self.size, self.size + 1, 0
        elif value > self.values[worst]:
            return
        elif value < self.values[worst]:
            self.barren = 0
        else:
            worst = self._any_with(value)
        self.values[worst], self.prints[worst] = value, digest
        for at in range(self.shop.tasks):
            self.lists[worst, at] = passes.order[at]
        for task in range(self.shop.tasks if value < self.record else 0):
            self.best_ends[task] = passes.end[task]
        self.record = min(self.record, value)

    def _any_with(self, value: int) -> int:
        member = self.dice.below(self.size)
        while self.values[member] != value:
            member = (member + 1) % self.size
        return member
