"""Tasks that have a choice of mode or machine, a calendar, or windows. Each takes exactly one of its options.

An option has a point of its own: the start that the task would have there, on the clock of its machine, which stands
still during off times. An option lies within its task's range, and the task within the hull of its open options.
"""

from itertools import accumulate
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, Ranges
from fptsched.solvers.timed.shop_kernel import Calendars


class Options(Kernel):
    ranges: Ranges
    calendars: Calendars
    start: Index  # the points of each task
    end: Index
    pausable: Bytes
    first: Index  # of its options. A plain task has none
    point: Index
    gate: Index
    length: Ints
    calendar: Index  # or NONE
    first_window: Index  # of each task's, which are in order of opening
    opens: Ints
    last_start: Ints
    last_end: Ints

    def __init__(self, backend: Backend, ranges: Ranges, tasks: list[Any], calendars: Calendars) -> None:
        super().__init__(backend)
        self.ranges, self.calendars = ranges, calendars
        self.start = np.array([task.start.point for task in tasks], np.int32)
        self.end = np.array([task.end.point for task in tasks], np.int32)
        self.pausable = np.array([task.pausable for task in tasks], np.uint8)
        listed: list[list[Any]] = [[] if task.is_plain else task.options for task in tasks]
        options = [option for own in listed for option in own]
        self.first = np.array([0, *accumulate(map(len, listed))], np.int32)
        self.point = np.array([option.start.point for option in options], np.int32)
        self.gate, self.length = ranges.gate[self.point], backend.array([option.way.time for option in options])
        self.calendar = np.array([option.way.kind if option.way.calendar else NONE for option in options], np.int32)
        self.first_window = np.array([0, *accumulate(len(task.windows) for task in tasks)], np.int32)
        windows = [window for task in tasks for window in task.windows]
        self.opens, self.last_start, self.last_end = (backend.array([own[at] for own in windows]) for at in range(3))

    def _worked(self, option: int, moment: int) -> int:
        return moment if self.calendar[option] == NONE else self.calendars.work(self.calendar[option], moment)

    def _reached(self, option: int, work: int) -> int:
        return work if self.calendar[option] == NONE else self.calendars.reach(self.calendar[option], work)

    def first_end(self, option: int) -> int:
        return self._reached(option, self.ranges.least(self.point[option]) + self.length[option])

    def is_decided(self, task: int) -> bool:
        for option in range(self.first[task], self.first[task + 1]):
            if self.ranges.most(self.gate[option]):
                return self.ranges.least(self.gate[option]) > 0
        return True

    def _unbroken(self, task: int, option: int, work: int) -> int:
        """The first start from this one on at which a task that may not pause need not."""
        if self.pausable[task] or self.calendar[option] == NONE:
            return work
        moment = self._reached(option, work + 1) - 1
        return self._worked(option, self.calendars.start(self.calendar[option], moment, self.length[option]))

    def _fitted(self, task: int, option: int, work: int) -> int:
        """The first start from this one on that its calendar and its windows allow."""
        if self.first_window[task] == self.first_window[task + 1]:
            return self._unbroken(task, option, work)
        for window in range(self.first_window[task], self.first_window[task + 1]):
            own = self._unbroken(task, option, max(work, self._worked(option, self.opens[window])))
            begins, ends = self._reached(option, own + 1) - 1, self._reached(option, own + self.length[option])
            if begins <= self.last_start[window] and ends <= self.last_end[window]:
                return own
        return self.ranges.far

    def _narrow(self, task: int, option: int) -> bool:
        ranges: Ranges = self.ranges
        start, end, point, length = self.start[task], self.end[task], int(self.point[option]), self.length[option]
        by_start, by_end = self._worked(option, ranges.least(start)), self._worked(option, ranges.least(end) - 1) + 1
        least = self._fitted(task, option, max(ranges.least(point), by_start, by_end - length))
        most = min(self._worked(option, ranges.most(start) + 1) - 1, self._worked(option, ranges.most(end)) - length)
        return ranges.lift(2 * point, least) and ranges.lift(2 * point + 1, -most)

    def propagate(self, task: int) -> bool:
        ranges: Ranges = self.ranges
        first, beyond, taken, count, last = self.first[task], self.first[task + 1], NONE, 0, NONE
        first_start = first_end = ranges.far
        last_start = last_end = -ranges.far
        for option in range(first, beyond):
            taken = option if ranges.least(self.gate[option]) else taken
        for option in range(first, beyond):
            gate, point = int(self.gate[option]), self.point[option]
            if ranges.most(gate) and not (
                self._narrow(task, option) if taken == NONE or taken == option else ranges.shut(gate)
            ):
                return False
            if ranges.most(gate):
                count, last = count + 1, gate
                first_start = min(first_start, self._reached(option, ranges.least(point) + 1) - 1)
                first_end = min(first_end, self.first_end(option))
                last_start = max(last_start, self._reached(option, ranges.most(point) + 1) - 1)
                last_end = max(last_end, self._reached(option, ranges.most(point) + self.length[option]))
        ranges.work += 4 + 2 * (beyond - first) + 3 * count
        start, end = int(self.start[task]), int(self.end[task])
        if count == 0 or (count == 1 and not ranges.lift(2 * last, 1)):
            return False
        if not (ranges.lift(2 * start, first_start) and ranges.lift(2 * start + 1, -last_start)):
            return False
        return ranges.lift(2 * end, first_end) and ranges.lift(2 * end + 1, -last_end)
