"""The ways in which a copy can be run, and when. Times are whole numbers of ticks of the problem's grid."""

from collections.abc import Callable
from math import lcm
from typing import Any

from fptsched.model.grid import calendar_moments, limits_of, setup_times
from fptsched.model.jobs import Job, Machine, modes_of, time_on
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import kinds_of
from fptsched.model.records import Mode, as_resource
from fptsched.verify.off_times import off_times_of
from fptsched.verify.proofs.view import MAX_DIGITS, needs


def least(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """The first tick from `low` at which a condition holds that then goes on holding; or one past `high`."""
    step = 1
    while low + step - 1 <= high and not holds(low + step - 1):
        low, step = low + step, 2 * step
    high = min(high + 1, low + step - 1)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low


def horizon_of(problem: Any, grid: int) -> int:
    """A tick by which some schedule ends that is no worse than any given one.

    After the last moment that the problem names, everything repeats with the period of the shifts. A stretch there in
    which nothing runs can lose a period, as long as it keeps a period for each tick of the longest lag or set-up.
    """
    kinds, jobs = kinds_of(problem), problem.jobs
    moments = [*calendar_moments(problem), *(kind.ready for kind in kinds), *(job.release for job in jobs)]
    moments += [moment for job in jobs for moment in limits_of(job)]
    waits = [time for owner in (problem, *kinds) for time in setup_times(owner.setups)]
    waits += [job.setup or 0 for job in jobs]
    waits += [abs(lag or 0) for job in jobs for link in job.links for lag in (link.lag, link.max_lag)]
    owners = [problem, *kinds, *map(as_resource, problem.resources.values())]
    period = lcm(*(int(owner.shifts.every * grid) for owner in owners if owner.shifts))
    work = sum(job.count * (max(times_of(problem, job), default=0) + max(waits)) for job in jobs)
    horizon = int(max(moments) * grid) + period * (int(work * grid) + 3 * sum(job.count for job in jobs))
    needs(horizon < 10**MAX_DIGITS, "its times have too many digits")
    return horizon


def times_of(problem: Any, job: Job) -> list[Number]:
    """In each mode, on each kind that can run it."""
    ways = ((time_on(mode, kind), kind) for mode in modes_of(job) for kind in kinds_of(problem))
    return [ratio(time, kind.speed) for time, kind in ways if time is not None]


class Entry:
    """A copy of a job, in one mode, on one machine."""

    def __init__(self, problem: Any, grid: int, job: Job, mode: Job | Mode, kind: Machine, unit: int) -> None:
        self.grid, self.job, self.mode, self.kind, self.machine = grid, job, mode, kind, (kind.name, unit)
        self.time = int(ratio(time_on(mode, kind) or 0, kind.speed) * grid)
        needed = (as_resource(problem.resources[name]) for name, amount in mode.needs.items() if amount)
        self._off, self.setup_off = off_times_of(problem, kind, *needed), off_times_of(problem, kind)
        self._ends: dict[int, int] = {}

    def _worked(self, tick: int) -> Number:
        return self._off.clock(ratio(tick, self.grid)) * self.grid

    def end(self, start: int, horizon: int) -> int:
        """Past the horizon if it does not end by then."""
        if not self._off:
            return start + self.time
        if start not in self._ends:
            done = self._worked(start) + self.time
            self._ends[start] = least(start, horizon, lambda tick: self._worked(tick) >= done)
        return self._ends[start]

    def put_off(self, start: int, horizon: int) -> int:
        """`start` if its hours and windows let it start then. Otherwise a later tick, before which they do not."""
        end, job = self.end(start, horizon), self.job
        if end > horizon:
            return max(start, horizon) + 1
        if self._off and self.time:
            before = self._worked(start)
            if self._worked(start + 1) == before:
                return least(start, horizon, lambda tick: self._worked(tick + 1) > before)
            if not job.pausable and end - start > self.time:
                return least(start, horizon, lambda tick: self._worked(tick + 1) - before <= tick - start)
        if job.start is not None and start != job.start * self.grid:
            return int(job.start * self.grid) if start < job.start * self.grid else horizon + 1
        windows = [(int(begin * self.grid), int(close * self.grid)) for begin, close in job.windows]
        if windows and not any(begin <= start and end <= close for begin, close in windows):
            return min((begin for begin, _ in windows if begin > start), default=horizon + 1)
        return start
