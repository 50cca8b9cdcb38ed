"""Depth-first search over schedules in order of start. At any node, the tasks not yet placed may all be rejected.

Among the optimal schedules take one with the least sum of starts. Placing its tasks in order of start, each as early
as it can go, gives that very schedule. Every pruning rule below spares that order.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.shop_kernel import NO_SETUPS, NONE, Shop


class Partial(Kernel):
    """The tasks placed so far, with what it takes to take each back."""

    shop: Shop
    depth: int
    placed: Index
    done: Bytes
    unit: Index
    start: Ints
    end: Ints  # of a task that is not placed, the earliest as of the last bound
    free: Ints
    family: Index
    earlier_free: Ints  # for each depth, the state of its unit before, and the cost and the bottleneck so far
    earlier_family: Index
    cost: Ints
    worst: Ints

    def __init__(self, backend: Backend, shop: Shop) -> None:
        super().__init__(backend)
        self.shop, self.depth, self.done = shop, 0, np.zeros(shop.tasks, np.uint8)
        self.placed, self.unit, self.earlier_family = np.zeros((3, shop.tasks), np.int32)
        self.start, self.end, self.earlier_free, self.cost, self.worst = backend.zeros(5, shop.tasks + 1)
        self.free, self.family = shop.ready[shop.kind_of], np.full(shop.units, shop.unset, np.int32)

    def now(self) -> int:
        return self.start[self.placed[self.depth - 1]] if self.depth else 0

    def arrival(self, task: int) -> int:
        shop: Shop = self.shop
        moment = shop.jobs.release[task]
        for link in range(shop.before.first[task], shop.before.first[task + 1]):
            moment = max(moment, self.end[shop.before.items[link]])
        return moment

    def can_come(self, task: int) -> bool:
        for link in range(self.shop.before.first[task], self.shop.before.first[task + 1]):
            if not self.done[self.shop.before.items[link]]:
                return False
        return not self.done[task]

    def first_free(self, kind: int) -> int:
        best = int(self.shop.first_unit[kind])
        for unit in range(best + 1, self.shop.first_unit[kind + 1]):
            best = unit if self.free[unit] < self.free[best] else best
        return best

    def blocked_until(self, task: int, start: int) -> int:
        """`start` if the resources allow it. All that is placed has begun by then, so they only get freer."""
        shop: Shop = self.shop
        soonest, short = shop.far, False
        for word in range(shop.words):
            left = shop.supply[word]
            for at in range(self.depth):
                other = self.placed[at]
                if shop.needy[other] and self.end[other] > start:
                    left, soonest = left - shop.need[other, word], min(soonest, self.end[other])
            short = short or (left - shop.need[task, word]) & shop.guards[word] != shop.guards[word]
        return soonest if short else start

    def push(self, task: int, unit: int, start: int, end: int) -> None:
        shop: Shop = self.shop
        at, self.depth = self.depth, self.depth + 1
        self.placed[at], self.earlier_free[at], self.earlier_family[at] = task, self.free[unit], self.family[unit]
        self.done[task], self.unit[task], self.start[task], self.end[task] = 1, unit, start, end
        self.free[unit], self.family[unit] = end, shop.family[task]
        self.cost[at + 1] = self.cost[at] + shop.jobs.cost(task, end)
        self.worst[at + 1] = max(self.worst[at], end - shop.due[task])

    def pop(self) -> None:
        self.depth -= 1
        task = self.placed[self.depth]
        self.done[task] = 0
        self.free[self.unit[task]], self.family[self.unit[task]] = (
            self.earlier_free[self.depth],
            self.earlier_family[self.depth],
        )


class Search(Kernel):
    shop: Shop
    partial: Partial
    order: Index  # in which tasks are tried
    twin: Index  # the copy before each, which goes first; or NONE
    cursor: Ints  # for each depth, the next pair of place in `order` and unit
    soonest: Ints  # for each kind, when its first unit is free
    cutoff: int
    best: Index  # the best schedule found, and its units
    best_units: Index
    best_count: int
    work: int

    def __init__(self, backend: Backend, shop: Shop, order: Index, twin: Index) -> None:
        super().__init__(backend)
        self.shop, self.partial, self.order, self.twin = shop, Partial(backend, shop), order, twin
        self.cursor, self.soonest = backend.zeros(shop.tasks + 1), backend.zeros(len(shop.ready))
        self.best, self.best_units = np.zeros((2, shop.tasks), np.int32)

    @entry
    def run(self, allowance: int) -> bool:
        """Returns whether the search has ended. `best_count` is NONE unless it has found a better schedule."""
        partial: Partial = self.partial
        self.work, self.best_count = 0, NONE
        while self.work < allowance and not self.stopped():
            depth = partial.depth
            fresh = self.cursor[depth] == 0
            if (not fresh or self._is_promising()) and self._branch():
                self.cursor[depth + 1] = 0
            elif depth == 0:
                return True
            else:
                partial.pop()
        return False

    def _branch(self) -> bool:
        """Place the next child."""
        shop: Shop = self.shop
        partial: Partial = self.partial
        depth = partial.depth
        while self.cursor[depth] < shop.tasks * shop.units and depth < shop.most:
            task, unit = self.order[self.cursor[depth] // shop.units], self.cursor[depth] % shop.units
            self.work += 1
            if not partial.can_come(task) or (self.twin[task] != NONE and not partial.done[self.twin[task]]):
                self.cursor[depth] += shop.units - unit
                continue
            self.cursor[depth] += 1
            if shop.time[task, shop.kind_of[unit]] >= 0 and self._stands_for_its_kind(unit) and self._place(task, unit):
                return True
        return False

    def _stands_for_its_kind(self, unit: int) -> bool:
        """Without set-ups the unit that is free first serves as well as any; with them, the first in each state."""
        partial: Partial = self.partial
        kind = self.shop.kind_of[unit]
        if self.shop.style[kind] == NO_SETUPS:
            return unit == partial.first_free(kind)
        for other in range(self.shop.first_unit[kind], unit):
            if partial.free[other] == partial.free[unit] and partial.family[other] == partial.family[unit]:
                return False
        return True

    def _place(self, task: int, unit: int) -> bool:
        shop: Shop = self.shop
        partial: Partial = self.partial
        kind, now = shop.kind_of[unit], partial.now()
        start = shop.start(
            task, kind, partial.free[unit], shop.setup(kind, partial.family[unit], task), partial.arrival(task)
        )
        holds = shop.needy[task] and shop.time[task, kind] > 0
        if start < now and not holds:  # it belongs earlier in the order
            return False
        later = max(start, now) if holds else NONE
        while holds:
            start = shop.opening(task, kind, later)
            later = partial.blocked_until(task, start)
            holds = later > start
        if start == now and partial.depth:  # of tasks that start together, those of no length come first, then by index
            last = partial.placed[partial.depth - 1]
            if partial.end[last] > now and (shop.time[task, kind] == 0 or task < last):
                return False
        end = shop.end(task, kind, start)
        if end <= shop.jobs.latest[task]:
            partial.push(task, unit, start, end)
        return end <= shop.jobs.latest[task]

    def _earliest_end(self, task: int) -> int:
        """Beyond its latest end if it cannot run."""
        shop: Shop = self.shop
        best, arrival = shop.far, self.partial.arrival(task)
        for link in range(shop.options.first[task], shop.options.first[task + 1] if arrival < shop.far else 0):
            kind = shop.options.items[link]
            best = min(best, shop.end(task, kind, shop.opening(task, kind, max(arrival, self.soonest[kind]))))
        return best if best <= shop.jobs.latest[task] else shop.far

    def _is_promising(self) -> bool:
        """Note the schedule that rejects all the rest, and bound those that do not."""
        shop: Shop = self.shop
        partial: Partial = self.partial
        for kind in range(len(shop.ready)):
            self.soonest[kind] = max(partial.now(), partial.free[partial.first_free(kind)])
        bound = rejected = partial.cost[partial.depth]
        worst, owed, possible, load, tail = partial.worst[partial.depth], 0, 0, 0, shop.far
        self.work += 4 * shop.tasks
        for task in range(shop.tasks):
            if partial.done[task]:
                continue
            partial.end[task] = end = self._earliest_end(task)
            possible += int(end < shop.far)
            if not shop.jobs.least[task]:
                bound += min(shop.penalty[task], shop.jobs.cost(task, end)) if end < shop.far else shop.penalty[task]
                rejected += shop.penalty[task]
            elif end == shop.far:
                return False
            else:
                bound, worst, owed = bound + shop.jobs.cost(task, end), max(worst, end + shop.tail[task]), owed + 1
                load, tail = load + shop.jobs.time[task], min(tail, shop.tail[task])
        if not owed and partial.depth >= shop.fewest:
            self._note(rejected + shop.rate * partial.worst[partial.depth])
        if partial.depth + owed > shop.most or partial.depth + possible < shop.fewest:
            return False
        return (
            bound + shop.rate * (max(worst, self._loaded(load) + tail) if load and shop.rate else worst) < self.cutoff
        )

    def _loaded(self, load: int) -> int:
        """When the load ends at best, if all machines were free as soon as the first."""
        partial: Partial = self.partial
        first = self.shop.far
        for unit in range(self.shop.units):
            first = min(first, max(partial.free[unit], partial.now()))
        return first + (load + self.shop.units - 1) // self.shop.units

    def _note(self, value: int) -> None:
        if value < self.cutoff:
            self.cutoff, self.best_count = value, self.partial.depth
            for at in range(self.partial.depth):
                self.best[at], self.best_units[at] = self.partial.placed[at], self.partial.unit[self.partial.placed[at]]
