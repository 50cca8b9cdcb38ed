"""What each entry of a schedule waited for, read off the schedule itself. Times are the problem's.

An entry is ready once its release and its links allow it to start. The time from then until its start is split into
what its machine did meanwhile. This says what happened in this plan, and not that no other plan could avoid it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from fptsched.model.grid import grid_of
from fptsched.model.numbers import Number, ratio
from fptsched.model.records import Link, Resource, as_resource
from fptsched.model.results import Run
from fptsched.report.timeline import Timeline
from fptsched.verify.off_times import OffTimes, off_times_of

_NAMED = 2
_ALWAYS = OffTimes([])


class Ready(NamedTuple):
    """`after` is the entry whose link held it back longest. Without one, the moment is its release."""

    moment: Number
    after: Run | None = None
    link: Link = Link()


class Queue(NamedTuple):
    """`time` is working time. `last` are the last few of all the `entries` that were ahead, the latest first."""

    time: Number = 0
    entries: int = 0
    last: Sequence[Run] = ()


class Handover(NamedTuple):
    """There was too little of a resource until `run` ended."""

    resource: str
    run: Run


class Wait(NamedTuple):
    """The times but `off` are the machine's working time."""

    run: Run
    ready: Ready
    queue: Queue
    held: Number  # from when its machine was free until the handover
    handover: Handover | None
    away: list[str]  # the resources that were off for some of the time after that
    setup: Number
    idle: Number  # in which its machine did nothing, for none of these causes
    off: Number


class _Unit:
    """The entries of one machine with their set-ups, on its clock of working time."""

    def __init__(self, runs: list[Run], off: OffTimes) -> None:
        self.runs, self.clock = runs, cache(off.clock) if off else lambda moment: moment
        self.places = {id(run): place for place, run in enumerate(runs)}
        self._begins = [self.clock(run.start) - (run.setup or 0) for run in runs]
        self._ends = [self.clock(run.end) for run in runs]
        self._sums = [0, *accumulate(end - begin for begin, end in zip(self._begins, self._ends, strict=True))]

    def queue(self, run: Run, since: Number) -> Queue:
        place, worked = self.places[id(run)], self.clock(since)
        first = bisect_right(self._ends, worked, hi=place)
        if first == place:
            return Queue()
        time = self._sums[place] - self._sums[first] - max(0, worked - self._begins[first])
        return Queue(time, place - first, self.runs[max(first, place - _NAMED) : place][::-1])


class _Holders:
    """The entries that take some of a resource, each with its amount."""

    def __init__(self, held: list[tuple[Run, Number]], supply: Number) -> None:
        self._supply, self._by_end = supply, sorted(held, key=lambda own: own[0].end)
        self._starts, self._ends = [run.start for run, _ in held], [run.end for run, _ in self._by_end]
        self._taken = [0, *accumulate(amount for _, amount in held)]
        self._freed = [0, *accumulate(amount for _, amount in self._by_end)]

    def last_in_the_way(self, amount: Number, since: Number, start: Number) -> Run | None:
        """The last entry to end between two moments, just before whose end less than the amount was free."""
        for at in reversed(range(bisect_right(self._ends, since), bisect_right(self._ends, start))):
            end = self._ends[at]
            used = self._taken[bisect_left(self._starts, end)] - self._freed[bisect_left(self._ends, end)]
            if used + amount > self._supply:
                return self._by_end[at][0]
        return None


class Waits:
    """Of a schedule in which no job is interrupted. The machines of a project's problem stand for nothing."""

    def __init__(self, timeline: Timeline, *, has_machines: bool = True) -> None:
        self._timeline, self._has_machines = timeline, has_machines
        self._problem: Any = timeline.problem
        self.runs = {run.job: run for run in timeline.result.schedule or ()}  # the last of each job
        self._lists = {(kind.name, runs[0].unit or 1): runs for kind, runs in timeline.units()}
        self._common = off_times_of(self._problem)
        self._unit, self._off = cache(self._new_unit), cache(self._new_off)

    def _new_off(self, kind: str, *resources: str) -> OffTimes:
        machine = self._timeline.kinds[kind]
        off = off_times_of(self._problem, machine, *(self._problem.resources[name] for name in resources))
        return OffTimes([(0, machine.ready), *off.spans], off.shifts) if machine.ready else off

    def _new_unit(self, kind: str, unit: int) -> _Unit:
        return _Unit(self._lists[kind, unit], self._off(kind))

    @cached_property
    def _step(self) -> Number:
        """Of which all times are multiples."""
        return ratio(1, grid_of(self._problem))

    @cached_property
    def _holders(self) -> dict[str, _Holders]:
        held: dict[str, list[tuple[Run, Number]]] = {name: [] for name in self._problem.resources}
        for run in (run for run in self._timeline.result.schedule or () if run.end > run.start):
            for name, amount in self._needs(run).items():
                held[name].append((run, amount))
        return {name: _Holders(own, as_resource(self._problem.resources[name]).amount) for name, own in held.items()}

    def _needs(self, run: Run) -> dict[str, Number]:
        return {name: amount for name, amount in self._timeline.mode(run).needs.items() if amount}

    def _with_hours(self, run: Run) -> list[str]:
        return [name for name in self._needs(run) if isinstance(self._problem.resources[name], Resource)]

    def _earliest(self, run: Run, other: Run, link: Link, off: OffTimes) -> Number:
        """The start that a link allows."""
        assert link.lag is not None
        first = other.start if link.kind[0] == "S" else other.end
        own = run.start if link.kind[1] == "S" else run.end
        clock = _ALWAYS if link.elapsed else self._common
        spare = clock.working(first, own) - link.lag
        if link.kind[1] == "S":
            return first + link.lag if link.elapsed or not link.lag else clock.back(own, spare)
        # The last end that is too early may be followed by an off time, in which it cannot end.
        too_early = clock.back(own, spare + self._step)
        return off.back(run.end, off.working(too_early, run.end) - self._step + off.working(run.start, run.end))

    def _allowed(self, run: Run, off: OffTimes) -> Iterator[Ready]:
        job = self._timeline.jobs[run.job]
        for link in (link for link in job.links if link.lag is not None):
            yield Ready(min(run.start, self._earliest(run, self.runs[link.to], link, off)), self.runs[link.to], link)
        yield from (Ready(self.runs[name].end, self.runs[name]) for name in job.after)
        yield Ready(job.release)

    def _handover(self, run: Run, since: Number) -> Handover | None:
        found = [
            Handover(name, other)
            for name, amount in (self._needs(run) if since < run.start < run.end else {}).items()
            if (other := self._holders[name].last_in_the_way(amount, since, run.start))
        ]
        return max(found, key=lambda own: own.run.end, default=None)

    def of(self, run: Run) -> Wait:
        kind, with_hours = run.machine or "machine", self._with_hours(run)
        off, unit = self._off(kind, *with_hours), self._unit(kind, run.unit or 1)
        ready = max(self._allowed(run, off), key=lambda own: own.moment)
        queue = unit.queue(run, ready.moment) if self._has_machines else Queue()
        waited = unit.clock(run.start) - unit.clock(ready.moment)
        free = max([ready.moment, *(own.end for own in queue.last[:1])])
        handover = self._handover(run, free)
        released = free if handover is None else handover.run.end
        held, left = unit.clock(released) - unit.clock(free), unit.clock(run.start) - unit.clock(released)
        away = [name for name in with_hours if left and self._off(kind, name).working(released, run.start) < left]
        absence = left - off.working(released, run.start) if away else 0
        setup = min(run.setup or 0, left - absence)
        idle = waited - queue.time - held - absence - setup
        return Wait(run, ready, queue, held, handover, away, setup, idle, run.start - ready.moment - waited)
