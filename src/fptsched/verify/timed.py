"""Check a schedule under the further rules: machines, precedences, set-ups, off times, resources and modes."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise
from typing import Any

from fptsched.model.errors import InvalidSchedule, quote
from fptsched.model.fields import START, is_square
from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import Number, brief, ratio, simplest
from fptsched.model.problems import BOTTLENECKS, kinds_of
from fptsched.model.records import Mode, Resource, as_resource
from fptsched.model.results import Result, Run
from fptsched.verify import links
from fptsched.verify.faults import fault, miscounted, no_strangers, require, same
from fptsched.verify.loads import setups_of
from fptsched.verify.off_times import OffTimes, off_times_of
from fptsched.verify.one_machine import earliness, with_rejections, worth


def setup_between(table: Mapping[str, Any], before: Job | Machine, job: Job) -> Number:
    """`before` is the machine itself for its first job."""
    family = job.family or job.name
    previous = before.family if isinstance(before, Machine) else before.family or before.name
    if job.setup is None and is_square(table):
        return table.get(previous or START, {}).get(family, 0)
    return 0 if previous == family else table.get(family, 0) if job.setup is None else job.setup


class _Shop:
    def __init__(self, problem: Any) -> None:
        self.problem, self.jobs = problem, {job.name: job for job in problem.jobs}
        self.kinds = {machine.name: machine for machine in kinds_of(problem)}
        self._with_hours = {name: own for name, own in problem.resources.items() if isinstance(own, Resource)}
        self._off: dict[Any, OffTimes] = {}

    def off(self, machine: Machine, needs: Mapping[str, Number] | None = None) -> OffTimes:
        """The machine's, with those of the resources that are needed."""
        names = [name for name in needs if needs[name] and name in self._with_hours] if needs else ()
        if (key := (id(machine.off), id(machine.shifts), *names)) not in self._off:
            self._off[key] = off_times_of(self.problem, machine, *(self._with_hours[name] for name in names))
        return self._off[key]

    def mode(self, run: Run) -> Job | Mode:
        job = self.jobs[run.job]
        if not job.modes and run.mode is None:
            return job
        if type(run.mode) is not int or not 1 <= run.mode <= len(job.modes):
            raise fault(run, f"takes mode {quote(run.mode)}, but has {len(job.modes) or 'no'} modes")
        return job.modes[run.mode - 1]

    def machine(self, run: Run) -> Machine:
        if run.machine is None and run.unit is None and self.problem.machines is None:
            return self.kinds["machine"]
        machine = self.kinds.get(run.machine or "")
        if machine is None or type(run.unit) is not int or not 1 <= run.unit <= machine.count:
            raise fault(run, f"is on unit {quote(run.unit)} of {quote(run.machine)}, which there is not")
        return machine

    def pieces(self, run: Run) -> Iterator[tuple[Run, Number]]:
        """The entry, cut so that a piece with a pause is one copy; each with its time."""
        job, machine, mode = self.jobs[run.job], self.machine(run), self.mode(run)
        if type(run.count) is not int or run.count < 1:
            raise miscounted(run.job, run.count)
        if (time := time_on(mode, machine)) is None:
            raise fault(run, f"cannot run on {quote(machine.name)}")
        time, off = time if machine.speed == 1 else ratio(time, machine.speed), self.off(machine, mode.needs)
        if off.working(run.start, run.end) != run.count * time or (not time and run.start != run.end):
            raise fault(run, "does not run for exactly its time")
        if not off or run.end - run.start == run.count * time:
            yield run, time
            return
        if run.count == 1:  # its pauses are not listed, as they may be countless
            if not (off.is_open_after(run.start) and off.is_open_before(run.end)):
                raise fault(run, "starts or ends in an off time")
            if not job.pausable:
                raise fault(run, "is not pausable, but runs into an off time")
            yield run, time
            return
        start, left, pauses = run.start, run.count, deque(off.within(run.start, run.end))
        if pauses and (pauses[0][0] == run.start or pauses[-1][1] == run.end):
            raise fault(run, "starts or ends in an off time")
        while pauses:
            begin = pauses[0][0]
            if whole := (begin - start) // time:
                yield replace(run, start=start, end=start + whole * time, count=whole), time
                start, left = start + whole * time, left - whole
            if start == begin:
                start = pauses.popleft()[1]
                continue
            if not job.pausable:
                raise fault(run, "is not pausable, but runs into an off time")
            end = start + time
            while pauses and pauses[0][0] < end:
                end -= pauses[0][0] - pauses.popleft()[1]
            yield replace(run, start=start, end=end, count=1), time
            start, left = end, left - 1
        if left:
            yield (run if left == run.count else replace(run, start=start, count=left)), time

    def check_units(self, schedule: list[Run], arrivals: dict[str, Number]) -> None:
        last: dict[tuple[str, int], Run] = {}
        for run in schedule:
            job, machine = self.jobs[run.job], self.machine(run)
            previous = last.get((machine.name, run.unit or 1))
            free = machine.ready if previous is None else previous.end
            if run.start < free:
                raise fault(run, "starts while its machine is busy, or before it is ready")
            table = setups_of(self.problem, machine)
            setup = setup_between(table, machine if previous is None else self.jobs[previous.job], job)
            if setup or run.setup:
                same(f"the set-up of job {quote(run.job)}", run.setup or 0, setup)
                since = free if self.problem.early_setups else max(free, arrivals[run.job])
                if self.off(machine).working(since, run.start) < setup:
                    raise fault(run, "starts before its set-up can be done")
            if run.count > 1 and (setup or setup_between(table, job, job)):
                raise fault(run, "has several copies in an entry with a set-up")
            last[machine.name, run.unit or 1] = run

    def _bound_to_order(self, line: list[Run]) -> Iterator[tuple[Run, Run]]:
        """Neighbours of no length that share a moment on one machine, where another order could change a set-up."""
        machine = self.machine(line[0])
        table, jobs = setups_of(self.problem, machine), [self.jobs[run.job] for run in line]
        for (start, end), group in groupby(range(len(line)), key=lambda at: (line[at].start, line[at].end)):
            first, *others = group
            if start == end and others:
                alike = {(job.family or job.name, job.setup): job for job in jobs[first : others[-1] + 1]}.values()
                befores: list[Job | Machine] = [jobs[first - 1] if first else machine, *alike]
                afters = [*alike, *jobs[others[-1] + 1 : others[-1] + 2]]
                if (table or any(job.setup for job in afters)) and any(
                    setup_between(table, before, job) for before in befores for job in afters
                ):
                    yield from pairwise(line[first : others[-1] + 1])

    def check_instants(self, schedule: list[Run]) -> None:
        """Even among jobs of no length at one moment, a job comes later than those that it is `after`."""
        instants = [run for run in schedule if run.start == run.end]
        if not any(self.jobs[run.job].after for run in instants):
            return
        order, lines = TopologicalSorter[int | str](), dict[Any, list[Run]]()
        for run in schedule:
            lines.setdefault((self.machine(run).name, run.unit or 1), []).append(run)
        for run in instants:
            order.add(run.job, id(run))  # a job's name stands for the end of all its copies
            order.add(id(run), *self.jobs[run.job].after)
        for before, run in (pair for line in lines.values() for pair in self._bound_to_order(line)):
            order.add(id(run), id(before))
        try:
            order.prepare()
        except CycleError as error:
            name = next(own for own in error.args[1] if isinstance(own, str))
            raise InvalidSchedule(f"job {quote(name)} is listed behind a job that comes after it") from None

    def arrivals(self, schedule: list[Run], rejected: dict[str, int]) -> dict[str, Number]:
        """When each job that runs is there, once it is known not to start before that."""
        ends: dict[str, Number] = {}
        for run in schedule:
            ends[run.job] = max(run.end, ends.get(run.job, 0))
        found: dict[str, Number] = {}
        for run in schedule:
            if run.job not in found:  # its first start
                job = self.jobs[run.job]
                if run.start < job.release:
                    raise fault(run, "starts before its release")
                for name in job.after:
                    if name in rejected or name not in ends or ends[name] > run.start:
                        raise fault(run, f"starts though {quote(name)}, which it comes after, has not ended")
                found[run.job] = max([job.release, *(ends[name] for name in job.after)])
        return found

    def check_resources(self, pieces: list[Run]) -> None:
        users: dict[str, list[tuple[Run, Number]]] = {}
        for run in pieces if self.problem.resources else ():
            for name, amount in self.mode(run).needs.items():
                users.setdefault(name, []).append((run, amount))
        for name, held in users.items():
            supply = as_resource(self.problem.resources[name]).amount
            changes = [(run.start, amount, run.job) for run, amount in held if run.end > run.start or amount > supply]
            changes += [(run.end, -amount, run.job) for run, amount in held if run.end > run.start]
            used: Number = 0
            for moment, change, job in sorted(changes):
                if (used := used + change) > supply:
                    raise InvalidSchedule(
                        f"job {quote(job)} starts at {brief(moment)}, when there is too little of {quote(name)}"
                    )


def earliness_cost(problem: Any, schedule: list[Run]) -> Number:
    """That part of the value of a valid schedule."""
    shop = _Shop(problem)
    return sum(
        earliness(shop.jobs[run.job], run.end - (run.count - 1) * time, time, run.count)
        for entry in schedule
        if shop.jobs[entry.job].early_weight
        for run, time in shop.pieces(entry)
    )


def value_of(problem: Any, result: Result) -> Number:
    require(result.schedule is not None, "the result has no schedule")
    schedule, shop = result.schedule or [], _Shop(problem)
    no_strangers(run.job for run in schedule if run.job not in shop.jobs)
    for before, run in zip(schedule, schedule[1:], strict=False):
        if run.start < before.start:
            raise fault(run, "is listed out of the order of starts")
    pieces, runs, times = [], dict[str, list[Run]](), dict[int, Number]()
    for entry in schedule:
        for piece, time in shop.pieces(entry):
            pieces.append(piece)
            runs.setdefault(piece.job, []).append(piece)
            times[id(piece)] = time
            if (job := shop.jobs[piece.job]).windows or job.start is not None:
                links.check_times(job, piece, time)
    shop.check_units(schedule, shop.arrivals(schedule, result.rejected or {}))
    shop.check_instants(schedule)
    shop.check_resources(pieces)
    links.check_links(problem, runs)
    links.check_groups(shop.jobs, schedule)
    links.check_supplies(problem, [(shop.mode(run), run.count) for run in schedule if problem.supplies])
    links.check_grid(problem, schedule)

    def measure(job: Job, own: list[Run]) -> tuple[Number, int]:
        value: Number = 0
        for run in own:
            time = times[id(run)]
            ends = (run.end if run.count == 1 else run.end - (run.count - 1) * time), time, run.count
            value += worth(problem, job, *ends) + (earliness(job, *ends) if job.early_weight else 0)
        return value, sum(run.count for run in own)

    value, objective = with_rejections(problem, result, runs, measure), getattr(problem, "objective", None)
    if weight := getattr(problem, "setup_weight", 0):
        value += weight * sum(run.setup or 0 for run in schedule)
    if objective == "makespan":
        value += max((run.end for run in schedule), default=0)
    elif objective in BOTTLENECKS:
        value += max([0, *(run.end - shop.jobs[run.job].due for run in schedule)])
    return simplest(value)
