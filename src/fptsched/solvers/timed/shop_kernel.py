"""The shop as the kernels see it: every copy a task and every machine a unit, with the rules that time a task."""

from itertools import accumulate
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.one_machine.jobs_kernel import Jobs

NONE = -1
NO_SETUPS, FLAT, SQUARE = range(3)


class Calendars(Kernel):
    """Each kind's off times in order, closed by one that never comes."""

    first: Index
    begin: Ints
    end: Ints
    cursor: Index  # the last one found for each kind; only ever a guess, so threads may share it

    def __init__(self, backend: Backend, calendars: list[Any], far: int) -> None:
        super().__init__(backend)
        self.first = np.array([0, *accumulate(len(calendar) + 1 for calendar in calendars)], np.int32)
        self.begin = backend.array([moment for calendar in calendars for moment in (*calendar.begins, far)])
        self.end = backend.array([moment for calendar in calendars for moment in (*calendar.ends, far)])
        self.cursor = self.first[:-1].copy()

    def _next(self, kind: int, moment: int) -> int:
        """The first off time that ends after the moment."""
        low, high, guess = int(self.first[kind]), int(self.first[kind + 1]) - 1, int(self.cursor[kind])
        if self.end[guess] <= moment:
            low = min(guess + 1, high)
            high = low if self.end[low] > moment else high
        else:
            high = guess
            low = guess if guess == low or self.end[guess - 1] <= moment else low
        while low < high:
            middle = (low + high) >> 1
            low, high = (
                (middle + 1 if self.end[middle] <= moment else low),
                (high if self.end[middle] <= moment else middle),
            )
        self.cursor[kind] = low
        return low

    def after(self, kind: int, moment: int, work: int) -> int:
        at, last = self._next(kind, moment), self.first[kind + 1] - 1
        while work and at < last and moment + work > self.begin[at]:
            work -= max(0, self.begin[at] - moment)
            moment, at = self.end[at], at + 1
        return moment + work

    def start(self, kind: int, moment: int, unbroken: int) -> int:
        """The first moment from this one on that has so much working time in one stretch ahead."""
        at, last = self._next(kind, moment), self.first[kind + 1] - 1
        while unbroken and at < last and moment + unbroken > self.begin[at]:
            moment, at = self.end[at], at + 1
        return moment


class Shop(Kernel):
    """Tasks are in topological order. Its fields are filled in by `shops.shop_of`."""

    tasks: int
    units: int
    job_of: Index
    jobs: Jobs  # the tasks' releases and costs; those with `least` copies must run
    penalty: Ints
    fine: int  # more than any two schedules differ by: the price of breaking a rule
    far: int  # later than any end
    fewest: int
    most: int
    rate: int  # of the bottleneck, if that is the objective
    due: Ints
    tail: Ints
    before: Links
    behind: Links
    options: Links  # the kinds that can run each task
    time: Ints2  # for each task and kind
    kind_of: Index  # each unit's kind; the units of kind k are first_unit[k] to first_unit[k + 1] - 1
    first_unit: Index
    ready: Ints
    family: Index
    unset: int  # the family of a machine that has run nothing
    style: Index  # of each kind's set-ups, whose rows begin at `first_row`
    first_row: Index
    setups: Ints2
    early_setups: bool
    has_off: bool
    calendars: Calendars
    pausable: Bytes
    words: int  # resources are packed into so many words, each amount below a guard bit
    need: Ints2
    supply: Ints  # with the guard bits set
    guards: Ints
    needy: Bytes

    def setup(self, kind: int, before: int, task: int) -> int:
        style = self.style[kind]
        if style == NO_SETUPS or (style == FLAT and before == self.family[task]):
            return 0
        return self.setups[self.first_row[kind] + (before if style == SQUARE else 0), self.family[task]]

    def after(self, kind: int, moment: int, work: int) -> int:
        return self.calendars.after(kind, moment, work) if self.has_off and work else moment + work

    def opening(self, task: int, kind: int, moment: int) -> int:
        """The first start from the moment on that the calendar allows."""
        if not self.has_off:
            return moment
        time = self.time[task, kind]
        return self.calendars.start(kind, moment, min(time, 1) if self.pausable[task] else time)

    def start(self, task: int, kind: int, free: int, setup: int, arrival: int) -> int:
        """On a unit that is free from `free`, for a task that is there from `arrival`; resources aside."""
        set_up = self.after(kind, free if self.early_setups else max(free, arrival), setup)
        return self.opening(task, kind, max(set_up, arrival))

    def end(self, task: int, kind: int, start: int) -> int:
        return self.after(kind, start, self.time[task, kind])

    def miscount(self, scheduled: int) -> int:
        """The fine for so many tasks."""
        return self.fine * max(0, self.fewest - scheduled, scheduled - self.most)
