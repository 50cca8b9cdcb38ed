"""From a sequencing or selection problem under the further rules to a shop in integers."""

from collections.abc import Iterable
from functools import cache
from heapq import heapify, heappop, heappush
from typing import Any

from fptsched.model.grid import calendar_moments, grid_of, limits_of, needs_every_start, setup_times
from fptsched.model.jobs import Job, Machine, modes_of, time_on
from fptsched.model.numbers import Number, in_steps, ratio
from fptsched.model.problems import BOTTLENECKS, Selection, Sequencing, kinds_of, rules_of
from fptsched.model.records import Mode, as_resource
from fptsched.solvers.one_machine.curves import Curves, Watched
from fptsched.solvers.timed.amounts import Amounts
from fptsched.solvers.timed.changeovers import Changeovers
from fptsched.solvers.timed.hours import Hours
from fptsched.solvers.timed.instance import NEVER, TIED, Instance, Kind
from fptsched.solvers.timed.ties import Arc, Ties, Way, Window

Column = dict[int, int]  # the time of each job that a machine can run, in the order of the jobs


def _rows(columns: list[Column], jobs: int) -> list[tuple[list[int], list[int]]]:
    """For each job, the machines that can run it and its times there."""
    rows: list[tuple[list[int], list[int]]] = [([], []) for _ in range(jobs)]
    for machine, column in enumerate(columns):
        for job, time in column.items():
            rows[job][0].append(machine)
            rows[job][1].append(time)
    return rows


def _in_order(jobs: tuple[Job, ...]) -> list[Job]:
    """By name, but each after those that it has to follow."""
    jobs_by_name = {job.name: job for job in jobs}
    unmet, behind = {job.name: len(job.after) for job in jobs}, dict[str, list[str]]()
    for job in jobs:
        for name in job.after:
            behind.setdefault(name, []).append(job.name)
    heapify(ready := [name for name, count in unmet.items() if not count])
    order = []
    while ready:
        order.append(jobs_by_name[heappop(ready)])
        for name in behind.get(order[-1].name, ()):
            unmet[name] -= 1
            if not unmet[name]:
                heappush(ready, name)
    return order


def _mandatory(jobs: list[Job], problem: Sequencing | Selection) -> set[str]:
    """The jobs without a penalty, and all that those come after or are linked to."""
    if isinstance(problem, Selection):
        return set()
    waiting = [job for job in jobs if job.penalty is None or problem.max_rejected == 0]
    found = {job.name for job in waiting}
    others = {job.name: job for job in jobs if job.name not in found}
    while waiting and others:
        job = waiting.pop()
        for name in (name for name in (*job.after, *(link.to for link in job.links)) if name in others):
            found.add(name)
            waiting.append(others.pop(name))
    return found


class Integers:
    """`members` are the jobs that each of the instance's stands for, and `fleets` the machines of each kind.

    A time of the instance is worth `tick`, and a value `worth`.
    """

    def __init__(self, problem: Sequencing | Selection) -> None:
        self.problem, self._machines = problem, sorted(kinds_of(problem), key=lambda machine: machine.name)
        self._objective, self._tied = getattr(problem, "objective", None), bool(rules_of(problem) & TIED)
        self._tables = [problem.setups if machine.setups is None else machine.setups for machine in self._machines]
        self._totals = {name: as_resource(own).amount for name, own in problem.resources.items()}
        jobs = _in_order(problem.jobs)
        self._set_tick(jobs)
        self._hours, self._changeovers = Hours(problem, self._ticks), Changeovers(jobs, self._tables)
        self._merge(jobs, self._columns(jobs))

    def _set_tick(self, jobs: list[Job]) -> None:
        problem, modes = self.problem, [mode for job in jobs for mode in modes_of(job)]
        if needs_every_start(problem):
            self.tick: Number = ratio(1, grid_of(problem))
            return
        numbers = {*calendar_moments(problem), *(machine.ready for machine in self._machines)}
        for table in {id(table): table for table in self._tables}.values():
            numbers.update(setup_times(table))
        numbers.update(*((job.release, job.setup or 0) for job in jobs))
        numbers.update(job.due for job in jobs if self._objective == "max-tardiness")
        numbers.update(*(limits_of(job) for job in jobs if self._tied))
        speeds = {machine.name: machine.speed for machine in self._machines}
        by_speed: dict[Number, set[Number]] = {speed: set() for speed in speeds.values()}
        for mode in (mode for mode in modes if isinstance(mode.time, dict)):
            for name, time in mode.time.items():
                by_speed[speeds[name]].add(time)
        common = {mode.time for mode in modes if not isinstance(mode.time, dict)}
        for speed, times in by_speed.items():
            numbers.add(ratio(in_steps(list(times | common))[1], speed) if any(times | common) else 0)
        self.tick = in_steps(list(numbers))[1]

    def _ticks(self, values: Iterable[Any], speed: Number = 1) -> list[int]:
        top, bottom = (self.tick * speed).as_integer_ratio()
        return [NEVER if value is None else value.numerator * bottom // (value.denominator * top) for value in values]

    def _tick(self, value: Number) -> int:
        return self._ticks([value])[0]

    def _is_possible(self, job: Job, mode: Job | Mode, machine: Machine, time: int) -> bool:
        """Whether there is enough for it, and an open stretch that is long enough."""
        if any(amount > self._totals[name] for name, amount in mode.needs.items()):
            return False
        if any(amount > self.problem.supplies[name] for name, amount in mode.uses.items()):
            return False
        calendar = self._hours.shared(machine, mode.needs)
        return not time or (calendar is not None and (job.pausable or calendar.holds(time)))

    def _times(self, job: Job, machine: Machine) -> list[int]:
        """Of each mode."""
        times = self._ticks((time_on(mode, machine) for mode in modes_of(job)), machine.speed)
        pairs = zip(modes_of(job), times, strict=True)
        return [
            time if time != NEVER and self._is_possible(job, mode, machine, time) else NEVER for mode, time in pairs
        ]

    def _columns(self, jobs: list[Job]) -> list[Column]:
        """For each machine, each job's least time there. Most jobs of a shop name only a few of the machines."""
        anywhere = [at for at, job in enumerate(jobs) if job.modes or not isinstance(job.time, dict)]
        places = {machine.name: list[int]() for machine in self._machines}
        for at, job in enumerate(jobs):
            for name in job.time if isinstance(job.time, dict) and not job.modes else ():
                places[name].append(at)
        return [self._column(jobs, machine, sorted(anywhere + places[machine.name])) for machine in self._machines]

    def _column(self, jobs: list[Job], machine: Machine, places: list[int]) -> Column:
        column = {}
        for at, time in zip(
            places, self._ticks((time_on(jobs[at], machine) for at in places), machine.speed), strict=True
        ):
            job = jobs[at]
            if job.modes or (time != NEVER and (job.needs or job.uses or not job.pausable)):
                time = min((time for time in self._times(job, machine) if time != NEVER), default=NEVER)
            if time != NEVER:
                column[at] = time
        return column

    def _kinds(self, jobs: list[Job], columns: list[Column], counts: list[int]) -> list[Kind]:
        """Machines that are alike in all but name are one kind, and none has more units than jobs to run."""
        tables = {id(table): table for table in self._tables}
        setups = cache(lambda table, first: self._changeovers.setups(tables[table], first, self._ticks))
        with_modes, alike = [job for job in jobs if job.modes], dict[Any, list[int]]()
        for at, (machine, table, column) in enumerate(zip(self._machines, self._tables, columns, strict=True)):
            modes = tuple(time for job in with_modes for time in self._times(job, machine))
            key = (
                machine.ready,
                self._hours.of(machine),
                table or None,
                machine.family,
                tuple(column),
                tuple(column.values()),
                modes,
            )
            alike.setdefault(key, []).append(at)
        self.fleets = [[self._machines[at] for at in fleet] for fleet in alike.values()]
        kinds = []
        for (at, *_), fleet in zip(alike.values(), self.fleets, strict=True):
            runnable = sum(map(counts.__getitem__, columns[at]))
            count, machine = max(1, min(sum(machine.count for machine in fleet), runnable)), fleet[0]
            own = setups(id(self._tables[at]), machine.family)
            times = [NEVER] * len(jobs)
            for job, time in columns[at].items():
                times[job] = time
            kinds.append(Kind(count, self._tick(machine.ready), times, own, self._hours.of(machine), [*columns[at]]))
        return kinds

    def _ways(self, job: Job, resources: Amounts) -> list[Way]:
        found = []
        for at, (machine, *_) in enumerate(self.fleets):
            for number, (mode, time) in enumerate(zip(modes_of(job), self._times(job, machine), strict=True)):
                if time != NEVER and (calendar := self._hours.shared(machine, mode.needs if time else {})) is not None:
                    uses = self.supplies.of(mode.uses)
                    listed = tuple(uses.get(supply, 0) for supply in range(len(self.supplies.limits)))
                    found.append(Way(number, at, time, calendar, resources.of(mode.needs), listed))
        return found

    def _windows(self, job: Job) -> list[Window]:
        spans = sorted(map(self._ticks, job.windows))
        if job.start is None:
            return [Window(opens, None, closes) for opens, closes in spans]
        start = self._tick(job.start)
        return (
            [Window(start, start, end) for opens, end in spans if opens <= start]
            if spans
            else [Window(start, start, None)]
        )

    def _ties(self, jobs: list[Job], places: dict[str, int], resources: Amounts, step: Number) -> Ties:
        clock, arcs, numbered = self._hours.of(None), list[Arc](), list(enumerate(jobs))
        for at, link in ((at, link) for at, job in numbered for link in job.links):
            first, second = (places[link.to], link.kind[0] == "F"), (at, link.kind[1] == "F")
            working = bool(clock) and not link.elapsed
            if link.lag is not None:
                arcs.append(Arc(*first, *second, self._tick(link.lag), working))
            if link.max_lag is not None:
                arcs.append(Arc(*second, *first, -self._tick(link.max_lag), working))
        groups = {name: at for at, name in enumerate(sorted({job.group for job in jobs if job.group is not None}))}
        several = sum(machine.count for machine in self._machines) > 1
        return Ties(
            arcs=sorted(arcs),
            requires={at: sorted({places[link.to] for link in job.links}) for at, job in numbered if job.links},
            clock=clock,
            windows={at: self._windows(job) for at, job in numbered if job.windows or job.start is not None},
            groups={at: groups[job.group] for at, job in numbered if job.group is not None and several},
            ways={
                at: self._ways(job, resources)
                for at, job in numbered
                if job.modes or job.uses or not self._hours.resources.keys().isdisjoint(job.needs)
            },
            supplies=self.supplies.limits,
            early={at: (self._tick(j.due), j.early_weight * self.tick // step) for at, j in numbered if j.early_weight},
            setup_rate=getattr(self.problem, "setup_weight", 0) * self.tick // step,
        )

    def _merge(self, jobs: list[Job], columns: list[Column]) -> None:
        """Equal jobs that no other comes after or is linked with become one."""
        problem, shape, mandatory = self.problem, Curves(self.problem, self.tick), _mandatory(jobs, self.problem)
        named = {name for job in jobs for name in job.after}
        named.update(name for job in jobs for link in job.links for name in (job.name, link.to))
        releases = self._ticks(job.release for job in jobs)
        dues = self._ticks(job.due * (self._objective == "max-tardiness") for job in jobs)
        merged: dict[tuple[Any, ...], list[int]] = {}
        for at, (job, release, due, (machines, times)) in enumerate(
            zip(jobs, releases, dues, _rows(columns, len(jobs)), strict=True)
        ):
            own, penalty = (
                job.profit if job.cost is None else job.cost,
                None if job.name in mandatory else job.penalty or 0,
            )
            least = min(times) if len(times) == len(columns) else 0  # a step of a routing keeps its due date
            key = release, due, penalty, shape.of(job, own, release + least), self._changeovers.of(job)
            rest: tuple[Any, ...] = (
                job.name in named and job.name,
                callable(own) and id(own),
                job.after and frozenset(job.after),
                job.needs,
                job.pausable,
            )
            if self._tied:
                rest += (
                    job.start,
                    job.windows,
                    job.group,
                    job.modes,
                    job.uses,
                    job.early_weight,
                    job.early_weight and job.due,
                )
            merged.setdefault((*key, *rest, job.name in named or (*machines, *times)), []).append(at)
        self.members = [[jobs[at] for at in places] for places in merged.values()]
        firsts, counts = [own[0] for own in self.members], [sum(job.count for job in own) for own in self.members]
        releases, dues, penalties, curves, families = ([key[part] for key in merged] for part in range(5))
        if len(merged) < len(jobs):
            merged_at = {places[0]: at for at, places in enumerate(merged.values())}
            columns = [{merged_at[at]: time for at, time in own.items() if at in merged_at} for own in columns]
        kinds = self._kinds(firsts, columns, counts)
        places, total = {job.name: at for at, job in enumerate(firsts)}, sum(counts)
        resources = Amounts(self._totals, "needs", firsts, counts, sum(kind.count for kind in kinds))
        self.supplies = Amounts(problem.supplies, "uses", firsts, counts, total)

        rate, distinct = self.tick if self._objective in BOTTLENECKS else 0, set(curves)
        prices = {
            rate,
            *(penalty or 0 for penalty in penalties),
            *(n for own in distinct for line in own for n in line[1:]),
        }
        prices.update(
            weight * self.tick for weight in {getattr(problem, "setup_weight", 0), *(j.early_weight for j in firsts)}
        )
        step = in_steps(list(prices))[1]
        self.worth = shape.sign * step
        scaled = {own: tuple((until, base // step, slope // step) for until, base, slope in own) for own in distinct}
        ties = self._ties(firsts, places, resources, step) if self._tied else Ties()
        rejectable = getattr(problem, "max_rejected", None)
        self.instance = Instance(
            kinds=kinds,
            counts=counts,
            releases=releases,
            penalties=[penalty and penalty // step for penalty in penalties],
            curves=[scaled[curve] for curve in curves],
            after=[sorted(places[name] for name in job.after) for job in firsts],
            families=families,
            pausable=[job.pausable for job in firsts],
            needs=[
                _least_needs(ties.ways[at]) if job.modes else resources.of(job.needs) for at, job in enumerate(firsts)
            ],
            capacities=resources.limits,
            dues=dues,
            rate=rate // step,
            fewest=0 if rejectable is None else max(0, total - rejectable),
            most=total if problem.max_scheduled is None else min(total, problem.max_scheduled),
            family_count=self._changeovers.count,
            early_setups=problem.early_setups,
            functions={
                at: Watched(job, own, self.tick, ratio(1, self.worth))
                for at, job in enumerate(firsts)
                if callable(own := job.profit if job.cost is None else job.cost)
            },
            ties=ties,
        )


def _least_needs(ways: list[Way]) -> dict[int, int]:
    least = {at: min(way.needs.get(at, 0) for way in ways) for at in (ways[0].needs if ways else ())}
    return {at: amount for at, amount in least.items() if amount}
