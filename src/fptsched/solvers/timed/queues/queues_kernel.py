"""Each machine's queue of tasks, and the times that follow when every task starts as early as its queue allows."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.insertion.web_kernel import ARRIVAL, FROM_END, TO_END, Web
from fptsched.solvers.timed.queues.clocks_kernel import Clocks
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class Queues(Kernel):
    """A unit's queue runs from the node `tasks` + its number to the node `tasks` + `units` + its number."""

    shop: Shop
    web: Web
    clocks: Clocks
    inward: Links  # the sources of each task's arcs, and beside them the arcs and their lags
    arc: Index
    lag: Ints
    plain: Bytes  # whether it may pause, has no window, and all its arcs lead from an end to a start round the clock
    aim: Ints  # before which it does not end
    unit: Index  # NONE if it is rejected
    kind: Index
    time: Ints
    family: Index
    previous: Index
    next: Index
    start: Ints  # only kept up for tasks that are not plain
    end: Ints
    done: Ints  # its end on the clock of its machine
    stretch: Index
    setup: int  # of the task in hand
    free: int  # on that clock: when its machine could start it, and when its arcs and its release would let it
    due: int
    broken: bool  # whether it breaks a rule

    def __init__(self, backend: Backend, web: Web, clocks: Clocks) -> None:
        super().__init__(backend)
        self.shop, self.web, self.clocks = (shop := web.shop), web, clocks
        self.inward, self.arc = web.onward.reversed(), np.argsort(web.onward.items, kind="stable").astype(np.int32)
        self.lag, nodes = web.lag[self.arc], shop.tasks + 2 * shop.units
        self.unit, self.kind, self.family, self.previous, self.next, self.stretch = np.zeros((6, nodes), np.int32)
        self.time, self.aim, self.start, self.end, self.done = backend.zeros(5, nodes)
        self.family[: shop.tasks], self.family[shop.tasks :] = shop.family, shop.unset
        self.unit[shop.tasks :], self.kind[shop.tasks :] = np.tile(np.arange(shop.units), 2), np.tile(shop.kind_of, 2)
        odd, jobs = (web.flags | ARRIVAL) != FROM_END | ARRIVAL, shop.job_of
        awkward = (np.diff(web.first_window) > 0)[jobs] | (web.early_rate > 0)[jobs] | (shop.time == 0).any(axis=1)
        awkward[web.onward.items[odd]] = awkward[self.inward.items[odd[self.arc]]] = True
        self.plain = (~awkward & (shop.pausable > 0)).astype(np.uint8)

    def clear(self) -> None:
        shop: Shop = self.shop
        for task in range(shop.tasks):
            self.unit[task] = NONE
        for unit in range(shop.units):
            head, kind = shop.tasks + unit, shop.kind_of[unit]
            self.next[head], self.previous[head + shop.units] = head + shop.units, head
            self.end[head] = shop.ready[kind]
            self.stretch[head] = self.clocks.around(self.clocks.first[kind], shop.ready[kind])
            self.done[head] = self.clocks.work(self.stretch[head], shop.ready[kind])

    def unlink(self, task: int) -> None:
        self.next[self.previous[task]], self.previous[self.next[task]] = self.next[task], self.previous[task]

    def link(self, task: int, before: int) -> None:
        behind, kind = self.next[before], self.kind[before]
        self.previous[task], self.next[task], self.next[before], self.previous[behind] = before, behind, task, task
        self.unit[task], self.kind[task], self.time[task] = self.unit[before], kind, self.shop.time[task, kind]
        self.stretch[task] = self.stretch[before]

    def last_on(self, unit: int) -> int:
        return int(self.previous[self.shop.tasks + self.shop.units + unit])

    def begins(self, task: int) -> int:
        if not self.plain[task]:
            return self.start[task]
        first = self.done[task] - self.time[task] + 1
        return self.clocks.moment(self.clocks.reaching(self.stretch[task], first), first) - 1

    @entry
    def note_starts(self) -> None:
        for task in range(self.shop.tasks):
            if self.unit[task] != NONE:
                self.start[task] = self.begins(task)

    def _on_its_clock(self, task: int, moment: int) -> int:
        moment = min(moment, self.clocks.until)
        return self.clocks.work(self.clocks.around(self.stretch[task], moment), moment)

    def await_turn(self, task: int) -> int:
        """Sets `setup`, `free` and `due`, which are exact for a plain task. Returns when it arrives."""
        shop: Shop = self.shop
        before, arrival, allowed = self.previous[task], shop.jobs.release[task], 0
        for link in range(self.inward.first[task], self.inward.first[task + 1]):
            source = self.inward.items[link]
            if self.unit[source] != NONE:
                allowed = max(allowed, self.end[source] + self.lag[link])
                if self.web.flags[self.arc[link]] & ARRIVAL:
                    arrival = max(arrival, self.end[source])
        self.setup = shop.setup(self.kind[task], self.family[before], task)
        self.free, self.due = self.done[before] + self.setup, self._on_its_clock(task, max(arrival, allowed))
        if not shop.early_setups and self.setup:
            self.due = max(self.due, self._on_its_clock(task, arrival) + self.setup)
        return arrival

    def retime(self, task: int) -> None:
        arrival = self.await_turn(task)
        if self.plain[task]:
            self.done[task] = done = max(self.free, self.due) + self.time[task]
            self.stretch[task] = stretch = self.clocks.reaching(self.stretch[task], done)
            self.end[task] = self.clocks.moment(stretch, done)
            self.broken = self.end[task] >= self.clocks.until or self.end[task] > self.shop.jobs.latest[task]
        else:
            self._retime_by_all_rules(task, arrival)

    def _retime_by_all_rules(self, task: int, arrival: int) -> None:
        shop: Shop = self.shop
        web: Web = self.web
        kind, free, way = self.kind[task], self.end[self.previous[task]], web.first_way[shop.job_of[task]]
        while web.way_kind[way] != kind:
            way += 1
        start = max(arrival, shop.after(kind, free if shop.early_setups else max(free, arrival), self.setup))
        end = self.aim[task]
        for link in range(self.inward.first[task], self.inward.first[task + 1]):
            source, arc = self.inward.items[link], self.arc[link]
            if self.unit[source] != NONE and web.flags[arc] & TO_END:
                end = max(end, web.reached(arc, self.start[source], self.end[source]))
            elif self.unit[source] != NONE:
                start = max(start, web.reached(arc, self.start[source], self.end[source]))
        start = web.window_start(task, way, max(start, web.start_to_end_by(task, way, end)) if end > start else start)
        self.start[task], self.end[task] = start, web.end(way, start)
        self.done[task] = self._on_its_clock(task, self.end[task])
        self.broken = self.end[task] >= self.clocks.until or web.overrun(task, start, self.end[task]) > 0
