"""Bounds on all that can grow from a state. Values leave out the sum of all penalties."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.set_search.layer_kernel import COST, DONE, FREE, NOW, WORST, Layer
from fptsched.solvers.timed.set_search.paths_kernel import Onward
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class Prospects(Kernel):
    shop: Shop
    column: Index  # of each task's arrival; NONE if it waits for no other
    mandatory: int  # bits
    cutoff: int
    has_prices: bool
    onward: Onward
    entering: Ints  # the least set-up of each family, after another or none
    is_set_up: Bytes  # for each family
    end: Ints  # the earliest of each task that is not done
    soonest: Ints  # for each kind, when its first unit is free

    def __init__(self, backend: Backend, shop: Shop) -> None:
        super().__init__(backend)
        self.shop, self.end, self.soonest = shop, backend.zeros(shop.tasks), backend.zeros(len(shop.ready))
        self.has_prices, self.is_set_up = False, np.zeros(shop.unset + 1, np.uint8)

    def arrival(self, state: Ints, task: int) -> int:
        release = self.shop.jobs.release[task]
        return release if self.column[task] == NONE else max(release, state[self.column[task]])

    def can_end(self, state: Ints) -> bool:
        return not self.mandatory & ~state[DONE] and state[DONE].bit_count() >= self.shop.fewest

    def _by_prices(self, layer: Layer, state: Ints) -> bool:
        shop: Shop = self.shop
        onward: Onward = self.onward
        bound = onward.factor * state[COST]
        for task in range(shop.tasks):
            bound += 0 if state[DONE] >> task & 1 else onward.price[task]
        for unit in range(shop.units):
            bound += onward.rest[onward.node(shop.kind_of[unit], state[FREE + unit], state[layer.last + unit])]
        return bound <= onward.factor * (self.cutoff - 1)

    def _by_load(self, layer: Layer, state: Ints) -> bool:
        """The units' time has to hold the mandatory tasks, and a set-up for each family that none is set up for."""
        shop: Shop = self.shop
        load, setups, tail, gain = 0, 0, shop.far, 0
        for task in range(shop.tasks):
            self.is_set_up[shop.family[task]] = 0
        for unit in range(shop.units):
            self.is_set_up[layer.family(state, unit)] = 1
        for task in range(shop.tasks):
            if not state[DONE] >> task & 1:
                gain += shop.penalty[task]
                if shop.jobs.least[task]:
                    load, tail = load + shop.jobs.time[task], min(tail, shop.tail[task])
                    setups += 0 if self.is_set_up[shop.family[task]] else self.entering[shop.family[task]]
                    self.is_set_up[shop.family[task]] = 1
        if not load:
            return True
        last, room, room_from_now = (
            max(0, min((self.cutoff - 1 - state[COST] + gain) // shop.rate - tail, shop.far)),
            0,
            0,
        )
        for unit in range(shop.units):
            kind = shop.kind_of[unit]
            worked = shop.calendars.work(kind, last)
            room += max(0, worked - shop.calendars.work(kind, state[FREE + unit]))
            room_from_now += max(0, worked - shop.calendars.work(kind, max(state[NOW], state[FREE + unit])))
        return load + setups <= room and load <= room_from_now

    def may_pay(self, layer: Layer, state: Ints) -> bool:
        """The quick test, before a state is kept."""
        if self.shop.rate:
            return self._by_load(layer, state)
        return not self.has_prices or self._by_prices(layer, state)

    def _earliest_end(self, state: Ints, task: int) -> int:
        """`far` if it cannot run."""
        shop: Shop = self.shop
        best, arrival = shop.far, self.arrival(state, task)
        for link in range(shop.before.first[task], shop.before.first[task + 1]):
            if not state[DONE] >> int(shop.before.items[link]) & 1:
                arrival = max(arrival, self.end[shop.before.items[link]])
        for link in range(shop.options.first[task], shop.options.first[task + 1] if arrival < shop.far else 0):
            kind = shop.options.items[link]
            best = min(best, shop.end(task, kind, shop.opening(task, kind, max(arrival, self.soonest[kind]))))
        return best if best <= shop.jobs.latest[task] else shop.far

    def is_promising(self, state: Ints) -> bool:
        """The slower test, before it is grown: each task as early as it could be by itself."""
        shop: Shop = self.shop
        bound, worst = state[COST], state[WORST]
        for kind in range(len(shop.ready)):
            self.soonest[kind] = shop.far
        for unit in range(shop.units):
            kind = shop.kind_of[unit]
            self.soonest[kind] = min(self.soonest[kind], max(state[NOW], state[FREE + unit]))
        for task in range(shop.tasks):
            if state[DONE] >> task & 1:
                continue
            self.end[task] = end = self._earliest_end(state, task)
            if not shop.jobs.least[task]:
                bound += min(0, shop.jobs.cost(task, end) - shop.penalty[task]) if end < shop.far else 0
            elif end == shop.far:
                return False
            else:
                bound, worst = bound + shop.jobs.cost(task, end), max(worst, end + shop.tail[task])
        return bound + shop.rate * worst < self.cutoff
