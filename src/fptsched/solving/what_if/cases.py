"""The changes that are worth trying on a problem, the likeliest to help first."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from math import ceil
from typing import Any, NamedTuple

from fptsched.model.jobs import Job, Machine, modes_of
from fptsched.model.numbers import Number, ratio
from fptsched.model.periods import longest_shift
from fptsched.model.problems import Balancing, Packing, Problem, Selection, changed, kinds_of
from fptsched.model.records import as_resource
from fptsched.model.results import Result
from fptsched.solving.voice import Voice
from fptsched.solving.what_if.hours import Overtime

_HOUR, _DAY = 3_600, 86_400
_NIGHT = 4 * _HOUR  # a shorter pause is a break
_MOST_LATE = 5  # jobs whose due date is tried
BY_DUE_DATES = ("tardiness", "late", "max-tardiness")
_LIMITS = ("max_jobs_per_machine", "max_rejected", "max_scheduled")


class Case(NamedTuple):
    """`problem` makes the changed problem, which takes time. Its value means what the present one's does."""

    change: str
    problem: Callable[[], Problem]


def _tenth(amount: Number) -> Number:
    return ceil(ratio(amount, 10)) if type(amount) is int else ratio(amount, 10)


def _in_turns(*sorts: Iterator[Case]) -> list[Case]:
    """So that each sort of change is tried, even if time is short."""
    return [case for turn in zip_longest(*sorts) for case in turn if case]


class Cases:
    """`centres` has the kinds of machine that could change, each with what its user knows it as; by default, all.

    Kinds of one centre are like machines that are told apart. They change together, and a new one is like the first.
    """

    def __init__(self, result: Result, voice: Voice, centres: Mapping[str, str] | None = None) -> None:
        self.problem, self.result, self.voice = voice.problem, result, voice
        self._jobs = {job.name: job for job in self.problem.jobs}
        busy = defaultdict[Any, Number](int)
        for run in result.schedule or ():
            busy[run.machine] += run.end - run.start
        for load in result.machines or ():
            busy[load.name] += load.count * load.finish
        kinds, alike = {kind.name: kind for kind in kinds_of(self.problem)}, defaultdict[str, list[Machine]](list)
        for name, centre in (dict(zip(kinds, kinds, strict=True)) if centres is None else centres).items():
            alike[centre].append(kinds[name])
        self._centres = sorted(
            alike.values(), key=lambda own: -max(ratio(busy[kind.name], kind.count or 1) for kind in own)
        )
        self._kinds = [kind for own in self._centres for kind in own]

    def _with(self, change: str, **changes: Any) -> Case:
        return Case(change, partial(changed, self.problem, **changes))

    def _with_kinds(self, change: str, changes: dict[str, dict[str, Any]], **others: Any) -> Case:
        def machine(kind: Machine) -> Machine:
            return Machine(**kind.given() | changes[kind.name]) if kind.name in changes else kind

        if not changes:
            return self._with(change, **others)
        return Case(change, lambda: changed(self.problem, machines=[*map(machine, kinds_of(self.problem))], **others))

    def _with_one_like(self, alike: list[Machine]) -> Problem:
        """A job that is tied to one of them stays there."""
        kinds, model, names = kinds_of(self.problem), alike[0], {kind.name for kind in alike}
        new = replace(model, name=max((kind.name for kind in kinds), key=len) + "'", count=1)

        def freer(job: Job) -> Job:
            if isinstance(job.time, dict) and names <= job.time.keys():
                return job.changed(time={**job.time, new.name: job.time[model.name]})
            return job

        return changed(self.problem, jobs=[*map(freer, self.problem.jobs)], machines=[*kinds, new])

    def machines(self) -> Iterator[Case]:
        copies = Counter[str | None]()  # that can run on each kind, and under None on all
        for job in self.problem.jobs:
            names = {name for mode in modes_of(job) for name in (mode.time if isinstance(mode.time, dict) else [None])}
            copies.update(dict.fromkeys(names, job.count))
        for kind, *others in () if getattr(self.problem, "preemptive", False) else self._centres:
            change = self.voice.machines(1, kind.name, True)
            if others:
                yield Case(change, partial(self._with_one_like, [kind, *others]))
            elif kind.count is not None and kind.count < copies[None] + copies[kind.name]:
                yield self._with_kinds(change, {kind.name: {"count": kind.count + 1}})

    def resources(self) -> Iterator[Case]:
        problem, busy = self.problem, defaultdict[str, Number](int)
        for run in self.result.schedule or ():
            for name, amount in modes_of(self._jobs[run.job])[(run.mode or 1) - 1].needs.items():
                busy[name] += amount * (run.end - run.start)
        there = {name: as_resource(own) for name, own in problem.resources.items()}
        for name in sorted(there, key=lambda name: -ratio(busy[name], there[name].amount or 1)):
            more = {**there[name], "amount": there[name].amount + 1}
            yield self._with(self.voice.resource(1, name, True), resources={**problem.resources, name: more})
        for name, amount in problem.supplies.items():
            by = _tenth(amount) or 1
            yield self._with(self.voice.resource(by, name, True), supplies={**problem.supplies, name: amount + by})

    def _overtime(self) -> Overtime | None:
        """An hour a day; or where times have no unit, a tenth of the longest shift."""
        if unit := self.voice.calendar.unit:
            return Overtime(ratio(_HOUR, unit), ratio(_NIGHT, unit))
        calendars = [owner.shifts for owner in (self.problem, *self._kinds) if owner.shifts]
        return Overtime(_tenth(max(map(longest_shift, calendars))), 0) if calendars else None

    def hours(self) -> Iterator[Case]:
        if (overtime := self._overtime()) is None:
            return
        problem, by = self.problem, self.voice.lag(overtime.by, True)
        change = f"{by} more each working day" if self.voice.calendar.unit else f"each shift longer by {by}"

        def longer(owner: Any) -> dict[str, Any]:
            off = overtime.off(overtime.off(owner.off, owner.shifts), owner is not problem and problem.shifts or None)
            return {"shifts": overtime.shifts(owner.shifts), "off": off}

        def alone(kind: Machine) -> dict[str, Any]:
            """The problem's times off are the kind's too, and take its overtime."""
            return longer(kind) | {"off": [*longer(kind)["off"], *overtime.off(problem.off, kind.shifts)]}

        own = [alike for alike in self._centres if any(overtime.lengthens(kind.shifts) for kind in alike)]
        if overtime.lengthens(problem.shifts) or len(own) > 1:
            kinds = {kind.name: alone(kind) for kind in problem.machines or () if kind.shifts or kind.off}
            there = {name: as_resource(amount) for name, amount in problem.resources.items()}
            resources = {name: {**resource, **longer(resource)} for name, resource in there.items()}
            yield self._with_kinds(change, kinds, resources=resources, **longer(problem))
        for alike in () if overtime.lengthens(problem.shifts) else own:
            where = self.voice.kind(alike[0].name)
            yield self._with_kinds(f"{change} on {where}", {kind.name: alone(kind) for kind in alike})

    def _delay(self) -> Number:
        """A day; or where times are no dates, a tenth of the schedule, or without one of the last deadline."""
        if (calendar := self.voice.calendar).start is not None and calendar.unit:
            return ratio(_DAY, calendar.unit)
        ends = [run.end for run in self.result.schedule or ()] or [job.deadline or 0 for job in self.problem.jobs]
        return _tenth(max(ends, default=0))

    def _later(self, change: str, field: str, names: Collection[str], by: Number) -> Case:
        def moved(job: Job) -> Job:
            if field == "due":
                return job.changed(due=job.due + by)
            return job.changed(deadline=(job.deadline or 0) + max(0, by - self.voice.overdue(job.name)))

        def problem() -> Problem:
            jobs = self._jobs | {name: moved(self._jobs[name]) for name in names}
            return changed(self.problem, jobs=[*jobs.values()])

        return Case(change, problem)

    def dates(self) -> Iterator[Case]:
        """The due dates of the jobs whose lateness costs most, and all deadlines."""
        problem, voice, by = self.problem, self.voice, self._delay()
        is_selection, costs = isinstance(problem, Selection), {}
        for run in self.result.schedule or () if is_selection or problem.objective in BY_DUE_DATES else ():
            job = self._jobs[run.job]
            weight = int(not is_selection) if job.weight is None else job.weight
            if run.end > job.due and weight and job.cost is None and isinstance(job.profit or 0, Number):
                costs[job.name] = weight * (run.end - job.due)
        for name in sorted(costs, key=lambda name: (-costs[name], name))[:_MOST_LATE]:
            yield self._later(f"{voice.order(name)} due {voice.lag(by, True)} later", "due", voice.due_with(name), by)
        if by and (limited := [job.name for job in problem.jobs if job.deadline is not None]):
            yield self._later(f"all deadlines {voice.lag(by, True)} later", "deadline", limited, by)

    def room(self) -> Iterator[Case]:
        problem = self.problem
        if by := _tenth(problem.deadline or 0):
            yield self._with(
                f"a deadline of {self.voice.length(problem.deadline + by)}", deadline=problem.deadline + by
            )
        for name, amount in problem.capacity.items():
            change = f"{self.voice.resource(by := _tenth(amount) or 1, name, True)} on each machine"
            yield self._with(change, capacity={**problem.capacity, name: amount + by})
        if getattr(problem, "kerf", 0):
            yield self._with(f"a kerf of {self.voice.length(ratio(problem.kerf, 2))}", kerf=ratio(problem.kerf, 2))

    def limits(self) -> Iterator[Case]:
        for field in _LIMITS:
            if (limit := getattr(self.problem, field, None)) is not None:
                yield self._with(self.voice.limit(field, limit + 1), **{field: limit + 1})

    def all(self) -> list[Case]:
        if isinstance(self.problem, Balancing | Packing):
            return _in_turns(self.machines(), self.room(), self.limits())
        return _in_turns(self.machines(), self.resources(), self.hours(), self.dates(), self.limits())

    def without_dates(self) -> list[Case]:
        return _in_turns(self.machines(), self.resources(), self.hours())
