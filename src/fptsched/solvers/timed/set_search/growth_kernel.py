"""Grows each state of a layer by each task that can come next. At any state, the other tasks may all be rejected.

Placing the tasks of any schedule in order of start, each as early as it can go but not before the last, gives one
that is no worse. A state that beats another stays ahead of it under every such step.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints, row
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.set_search.layer_kernel import (
    BEFORE,
    COST,
    DONE,
    FREE,
    KIND,
    NOW,
    STORY,
    TASK,
    WORST,
    Layer,
)
from fptsched.solvers.timed.set_search.prospects_kernel import Prospects
from fptsched.solvers.timed.shop_kernel import NO_SETUPS, NONE, Shop

GOING, GROWN, CROWDED = range(3)


class Growth(Kernel):
    shop: Shop
    prospects: Prospects
    needed: Ints  # the bits of the tasks that each has to follow
    exact: bool  # whether an arrival before `NOW` still counts, as it holds back a set-up
    child: Ints
    stories: Index2  # of the states that have been grown: their columns from STORY to KIND
    told: int
    grown: int  # states of the layer in hand
    best: int  # the story of the best schedule below the cutoff, or NONE
    work: int

    def __init__(self, backend: Backend, prospects: Prospects, width: int, room: int) -> None:
        super().__init__(backend)
        self.shop, self.prospects, self.child = prospects.shop, prospects, backend.zeros(width)
        self.stories, self.told, self.grown, self.best = np.empty((room, KIND + 1), np.int32), 0, 0, NONE

    def _is_needless(self, layer: Layer, state: Ints, unit: int) -> bool:
        """A kind's units are in order of set-up and then of time. Of those that are alike, the first will do."""
        shop: Shop = self.shop
        if unit == shop.first_unit[shop.kind_of[unit]]:
            return False
        alike = layer.family(state, unit) == layer.family(state, unit - 1)
        return alike and (shop.style[shop.kind_of[unit]] == NO_SETUPS or state[FREE + unit] == state[FREE + unit - 1])

    def _blocked_until(self, layer: Layer, state: Ints, task: int, start: int) -> int:
        """`start` if the resources allow it. All that is placed has begun by then, so they only get freer."""
        shop: Shop = self.shop
        soonest, short = shop.far, False
        for word in range(shop.words):
            left = shop.supply[word]
            for unit in range(shop.units):
                other = state[layer.last + unit]
                if other != NONE and shop.needy[other] and state[FREE + unit] > start:
                    left, soonest = left - shop.need[other, word], min(soonest, state[FREE + unit])
            short = short or (left - shop.need[task, word]) & shop.guards[word] != shop.guards[word]
        return soonest if short else start

    def _start(self, layer: Layer, state: Ints, task: int, unit: int) -> int:
        shop: Shop = self.shop
        kind = shop.kind_of[unit]
        setup = shop.setup(kind, layer.family(state, unit), task)
        later = max(state[NOW], shop.start(task, kind, state[FREE + unit], setup, self.prospects.arrival(state, task)))
        start = shop.opening(task, kind, later)
        while shop.needy[task] and shop.time[task, kind] > 0:
            later = self._blocked_until(layer, state, task, start)
            if later == start:
                break
            start = shop.opening(task, kind, later)
        return start

    def _is_before(self, layer: Layer, unit: int, other: int) -> bool:
        family, others = layer.family(self.child, unit), layer.family(self.child, other)
        return family < others or (family == others and self.child[FREE + unit] < self.child[FREE + other])

    def _swap(self, layer: Layer, unit: int, other: int) -> None:
        child: Ints = self.child
        child[FREE + unit], child[FREE + other] = child[FREE + other], child[FREE + unit]
        child[layer.last + unit], child[layer.last + other] = child[layer.last + other], child[layer.last + unit]

    def _tidy(self, layer: Layer, unit: int) -> None:
        """Forget what no longer counts, and put the unit in its place."""
        shop: Shop = self.shop
        child: Ints = self.child
        for other in range(shop.units):
            if shop.style[shop.kind_of[other]] == NO_SETUPS:
                child[FREE + other] = max(child[FREE + other], child[NOW])
        for column in range(FREE + shop.units, layer.last):
            child[column] = child[column] if self.exact or child[column] > child[NOW] else 0
        kind = shop.kind_of[unit]
        while unit + 1 < shop.first_unit[kind + 1] and self._is_before(layer, unit + 1, unit):
            self._swap(layer, unit, unit + 1)
            unit += 1
        while unit > shop.first_unit[kind] and self._is_before(layer, unit, unit - 1):
            self._swap(layer, unit, unit - 1)
            unit -= 1

    def _place(self, layer: Layer, state: Ints, task: int, unit: int) -> bool:
        """Makes the child. Returns whether the task ends in time."""
        shop: Shop = self.shop
        child: Ints = self.child
        column_of: Index = self.prospects.column
        start = self._start(layer, state, task, unit)
        end = shop.end(task, shop.kind_of[unit], start)
        if end > shop.jobs.latest[task]:
            return False
        for column in range(len(child)):
            child[column] = state[column]
        child[DONE], child[STORY], child[TASK] = state[DONE] | 1 << task, self.told - 1, task
        child[BEFORE], child[KIND] = state[layer.last + unit], int(shop.kind_of[unit])
        child[COST], child[NOW] = state[COST] + shop.jobs.cost(task, end) - shop.penalty[task], start
        child[WORST] = max(state[WORST], end + shop.tail[task]) if shop.rate else 0
        child[FREE + unit], child[layer.last + unit] = end, task
        if column_of[task] != NONE:
            child[column_of[task]] = 0
        for link in range(shop.behind.first[task], shop.behind.first[task + 1]):
            child[column_of[shop.behind.items[link]]] = max(end, child[column_of[shop.behind.items[link]]])
        self._tidy(layer, unit)
        return True

    def _grow(self, layer: Layer, state: Ints, onward: Layer) -> None:
        shop: Shop = self.shop
        prospects: Prospects = self.prospects
        for column in range(STORY, KIND + 1):
            self.stories[self.told, column] = state[column]
        self.told += 1
        if prospects.can_end(state) and state[COST] + shop.rate * state[WORST] < prospects.cutoff:
            prospects.cutoff, self.best = state[COST] + shop.rate * state[WORST], self.told - 1
        for task in range(shop.tasks if state[DONE].bit_count() < shop.most else 0):
            if state[DONE] >> task & 1 or self.needed[task] & ~state[DONE]:
                continue
            for unit in range(shop.units):
                if shop.time[task, shop.kind_of[unit]] >= 0 and not self._is_needless(layer, state, unit):
                    self.work += 10 + len(state)
                    if self._place(layer, state, task, unit) and prospects.may_pay(layer, self.child):
                        onward.add(self.child)

    @entry
    def run(self, layer: Layer, onward: Layer, allowance: int) -> int:
        shop: Shop = self.shop
        self.work = onward.work = 0
        while self.grown < layer.count and self.work + onward.work < allowance and not self.stopped():
            if self.told == len(self.stories) or onward.count + shop.tasks * shop.units > len(onward.rows):
                return CROWDED
            state: Ints = row(layer.rows, self.grown)
            self.grown, self.work = self.grown + 1, self.work + 4 * shop.tasks
            if state[DONE] != NONE and self.prospects.is_promising(state):
                self._grow(layer, state, onward)
        self.work += onward.work
        return GOING if self.grown < layer.count else GROWN
