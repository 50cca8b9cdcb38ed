"""For every set of tasks, the least that it costs to run just those on one machine of a kind.

A label is an order of a set, with its end and its value. Ending sooner never hurts, so of the labels of a set that
leave the machine set up alike, only those are kept that no other beats in both. No table is indexed by time.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.insertion.web_kernel import Web
from fptsched.solvers.timed.shop_kernel import NO_SETUPS, NONE, Shop


class Worth(Kernel):
    """What sets of tasks add to the value, beyond all penalties. Under a bottleneck, their greatest lateness."""

    shop: Shop
    least: Ints  # that each task adds to a sum, wherever it runs or if it is rejected
    cutoff: int
    never: int

    def joined(self, one: int, other: int) -> int:
        return max(one, other) if self.shop.rate else one + other

    def limit(self, members: int) -> int:
        """A set of this value or more is in no schedule below the cutoff."""
        shop: Shop = self.shop
        left = self.cutoff
        for task in range(shop.tasks):
            if not members >> task & 1:
                left -= self.least[task]
            elif shop.rate:
                left += shop.penalty[task]
        return (left - 1) // shop.rate + 1 if shop.rate else left


class Sequences(Kernel):
    shop: Shop
    web: Web
    worth: Worth
    kind: int
    way: Index  # of each task on this kind, or NONE
    by_family: Index  # the tasks
    first: Index  # label of each set
    end: Ints
    value: Ints
    task: Index  # the last
    parent: Index
    count: int
    crowded: bool  # whether there was no room for a label
    table: Ints  # the least value of each set
    done: int  # sets
    work: int

    def __init__(self, backend: Backend, web: Web, worth: Worth, room: int) -> None:
        super().__init__(backend)
        self.shop, self.web, self.worth = (shop := web.shop), web, worth
        self.by_family = np.argsort(shop.family, kind="stable").astype(np.int32)
        self.first = np.zeros((1 << shop.tasks) + 1, np.int32)
        self.end, self.value = backend.scratch(room), backend.scratch(room)
        self.task, self.parent = np.empty(room, np.int32), np.empty(room, np.int32)

    def begin(self, kind: int, ways: list[int]) -> None:
        self.kind, self.way, self.table = kind, np.array(ways, np.int32), self.backend.zeros(1 << self.shop.tasks)
        self.end[0], self.value[0], self.task[0], self.parent[0] = self.shop.ready[kind], 0, NONE, NONE
        self.first[1] = self.count = self.done = 1
        self.crowded = False

    def _setup(self, label: int, task: int) -> int:
        return self.shop.setup(self.kind, self.shop.family[self.task[label]] if label else self.shop.unset, task)

    def start_after(self, label: int, task: int) -> int:
        shop: Shop = self.shop
        free, release = self.end[label], shop.jobs.release[task]
        set_up = shop.after(self.kind, free if shop.early_setups else max(free, release), self._setup(label, task))
        return self.web.window_start(task, self.way[task], max(set_up, release))

    def _lost(self, members: int, end: int) -> int:
        """On the only machine, the other tasks come later, and add this much beyond their least."""
        shop: Shop = self.shop
        lost = 0
        for task in range(shop.tasks):
            if not members >> task & 1:
                soonest, added = end + shop.jobs.time[task], self.worth.never if shop.jobs.least[task] else 0
                if soonest <= shop.jobs.latest[task]:
                    added = min(added, shop.jobs.cost(task, soonest) - shop.penalty[task])
                lost = min(self.worth.never, lost + max(0, added - self.worth.least[task]))
        self.work += 3 * shop.tasks
        return lost

    def _is_beaten(self, front: int, end: int, value: int) -> bool:
        self.work += self.count - front
        for label in range(front, self.count):
            if self.end[label] <= end and self.value[label] <= value:
                return True
        return False

    def _put(self, label: int, end: int, value: int, task: int, parent: int) -> None:
        self.end[label], self.value[label], self.task[label], self.parent[label] = end, value, task, parent

    def _add(self, front: int, end: int, value: int, task: int, parent: int) -> None:
        kept = front
        for label in range(front, self.count):
            if self.end[label] < end or self.value[label] < value:
                self._put(kept, self.end[label], self.value[label], self.task[label], self.parent[label])
                kept += 1
        self._put(kept, end, value, task, parent)
        self.count = kept + 1

    def _end_with(self, members: int, task: int, front: int, limit: int) -> None:
        """Adds the orders of the set that end with the task to the labels from `front` on."""
        shop: Shop = self.shop
        web: Web = self.web
        for label in range(self.first[members ^ 1 << task], self.first[(members ^ 1 << task) + 1]):
            start = self.start_after(label, task)
            end, self.work = web.end(self.way[task], start), self.work + 8
            self.crowded = self.crowded or self.count == len(self.end)
            if web.overrun(task, start, end) or self.crowded:
                continue
            if shop.rate:
                value = max(self.value[label], end - shop.due[task])
            else:
                value = self.value[label] + shop.jobs.cost(task, end) - shop.penalty[task]
                value += web.setup_rate * self._setup(label, task)
            if value < limit and not self._is_beaten(front, end, value):
                if shop.units > 1 or shop.rate or value + self._lost(members, end) < limit:
                    self._add(front, end, value, task, label)

    def _fill(self, members: int) -> None:
        shop: Shop = self.shop
        front, family, limit = self.count, NONE, self.worth.limit(members)
        for at in range(shop.tasks):
            task = int(self.by_family[at])
            if members >> task & 1 and self.way[task] != NONE:
                if shop.style[self.kind] != NO_SETUPS and shop.family[task] != family:
                    front, family = self.count, shop.family[task]
                self._end_with(members, task, front, limit)
        self.first[members + 1], self.table[members] = self.count, self.worth.never
        for label in range(self.first[members], self.count):
            self.table[members] = min(self.table[members], self.value[label])
        self.work += 3 * shop.tasks

    @entry
    def run(self, allowance: int) -> bool:
        """Returns whether all sets are done, or it is crowded."""
        self.work = 0
        while self.done < len(self.table) and self.work < allowance and not self.stopped():
            self._fill(self.done)
            self.done += 1
        return self.done == len(self.table) or self.crowded

    def order_of(self, members: int) -> list[tuple[int, int, int]]:
        """The best order of the set, as each task with its start and end."""
        label, order = min(range(self.first[members], self.first[members + 1]), key=self.value.__getitem__), []
        while label:
            task, parent = int(self.task[label]), int(self.parent[label])
            order.append((task, int(self.start_after(parent, task)), int(self.end[label])))
            label = parent
        return order[::-1]
