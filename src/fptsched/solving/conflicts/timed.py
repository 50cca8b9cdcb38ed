"""The conditions of a sequencing problem. A selection has none that matter: it may leave out every job."""

from collections.abc import Collection, Iterator
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any

from fptsched.model.advice import Condition
from fptsched.model.fields import is_square
from fptsched.model.grid import grid_of, needs_every_start
from fptsched.model.jobs import Job, Machine, modes_of
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Problem, Sequencing, kinds_of
from fptsched.model.records import as_resource
from fptsched.solving.conflicts.conditions import Conditions, Raised, least_time, step_of
from fptsched.solving.conflicts.leeway import has_lag, with_later_start, with_looser_link
from fptsched.verify.off_times import off_times_of

_PLAIN = ("release", "start", "windows", "pausable", "group")  # fields of a job that are one condition each
_COUNTS = ("max_rejected", "max_scheduled")
_SETUPS = Condition("setups")


def latest_end(job: Job) -> Number | None:
    """Its deadline, or the end of its cost's last step."""
    ends = [job.deadline, job.cost[-1][0] if isinstance(job.cost, tuple) else None]
    return min((end for end in ends if end is not None), default=None)


class TimedConditions(Conditions):
    problem: Sequencing

    @cached_property
    def _grid(self) -> int:
        return grid_of(self.problem)

    @cached_property
    def _tables(self) -> list[Any]:
        return list(filter(None, [self.problem.setups, *(kind.setups for kind in kinds_of(self.problem))]))

    def _amounts(self, field: str, name: str | None) -> list[Number]:
        return [getattr(mode, field).get(name, 0) for job in self.jobs.values() for mode in modes_of(job)]

    @cached_property
    def _plenty(self) -> Number:
        """Of any resource or supply."""
        modes = [(job.count, mode) for job in self.jobs.values() for mode in modes_of(job)]
        return sum(count * max([0, *mode.needs.values(), *mode.uses.values()]) for count, mode in modes)

    def _chains(self) -> dict[str, Number]:
        """Roughly the work that must be done until each job ends, by the longest chain of `after` that leads to it."""
        works: dict[str, Number] = {}
        for name in TopologicalSorter({name: job.after for name, job in self.jobs.items()}).static_order():
            job = self.jobs[name]
            works[name] = least_time(job) + max((works[before] for before in job.after), default=0)
        return works

    def likeliest(self) -> list[str]:
        """Those with a date, the tightest first, and before them those that may not pause."""
        off, works, slacks = off_times_of(self.problem), self._chains(), {}
        for job in self.jobs.values():
            limits = (latest_end(job), job.start, *(end for _, end in job.windows), None if job.pausable else 0)
            if moments := [limit for limit in limits if limit is not None]:
                slacks[job.name] = job.pausable, off.clock(max(0, min(moments))) - works[job.name]
        return sorted(slacks, key=slacks.__getitem__)

    def knots(self) -> list[set[str]]:
        if not any(job.links for job in self.jobs.values()):
            return []
        from fptsched.solving.conflicts.cycles import tight_cycles

        return tight_cycles(self.problem)

    def of_job(self, job: Job) -> Iterator[Condition]:
        yield from (Condition("after", job.name, before) for before in sorted(job.after))
        yield from (Condition("links", job.name, link.to) for link in job.links)
        yield from (Condition(field, job.name) for field in _PLAIN if field in vars(job))
        if latest_end(job) is not None:
            yield Condition("deadline", job.name)

    def shared(self) -> Iterator[Condition]:
        problem = self.problem
        if self._tables or any(job.setup for job in self.jobs.values()):
            yield _SETUPS
        yield from (Condition(field) for field in _COUNTS if getattr(problem, field) is not None)
        yield from (Condition("supplies", name=name) for name in sorted(problem.supplies))
        yield from (Condition("resources", name=name) for name in sorted(problem.resources))
        for kind in () if problem.preemptive else kinds_of(problem):
            if kind.count < self.copies:
                yield Condition("machines", name=kind.name)

    def _has_leeway(self, condition: Condition) -> bool:
        if condition.rule == "start":
            return self.jobs[condition.job or ""].count == 1
        return condition.rule == "links" and has_lag(self.jobs[condition.job or ""], condition.name)

    def eased(self, kept: Collection[Condition], limits: Collection[Condition], by: Number | None) -> Problem:
        for rule, job, other in limits:
            if rule == "start":
                return with_later_start(self.keeping(set(kept), {}), job, by)
            if rule == "links":
                return with_looser_link(self.keeping(set(kept), {}), job, other, by)
        return super().eased(kept, limits, by)

    def step(self, condition: Condition) -> Number | None:
        if condition.rule == "resources":
            there = as_resource(self.problem.resources[condition.name or ""]).amount
            return step_of([there, *self._amounts("needs", condition.name)])
        if condition.rule == "supplies":
            return step_of([self.problem.supplies[condition.name or ""], *self._amounts("uses", condition.name)])
        if condition.rule == "deadline" or self._has_leeway(condition):
            return ratio(1, self._grid)
        return 1 if condition.rule in ("machines", *_COUNTS) else None

    def _present(self, kept: Collection[Condition]) -> list[Job]:
        """A job that could spare another its set-up stays, though with no condition of its own."""
        named = [job for job in self.jobs.values() if Condition("job", job.name) in kept]
        if _SETUPS not in kept:
            return named
        if any(map(is_square, self._tables)):
            return list(self.jobs.values())
        families = {job.family or job.name for job in named}
        return [job for job in self.jobs.values() if (job.family or job.name) in families]

    def _job(self, job: Job, kept: Collection[Condition], raised: Raised) -> dict[str, Any]:
        name, given = job.name, vars(job)
        always = ["name", "time", "count", "needs", "uses", "modes", "family", *["setup"] * (_SETUPS in kept)]
        fields = {field: given[field] for field in always if field in given}
        fields |= {field: given[field] for field in _PLAIN if Condition(field, name) in kept}
        fields["after"] = [before for before in job.after if Condition("after", name, before) in kept] or None
        fields["links"] = [link for link in job.links if Condition("links", name, link.to) in kept] or None
        if (deadline := Condition("deadline", name)) in kept:
            fields["deadline"] = (latest_end(job) or 0) + raised.get(deadline, 0)
        return fields | {"penalty": None if job.penalty is None else 0}

    def keeping(self, kept: Collection[Condition], raised: Raised) -> Sequencing:
        problem, present = self.problem, self._present(kept)
        families = {job.family or job.name for job in present}

        def limit(condition: Condition, given: Any, lifted: Any) -> Any:
            return given + raised.get(condition, 0) if condition in kept else lifted

        def table(given: Any) -> Any:
            if _SETUPS not in kept or not given:
                return None
            own = {family: time for family, time in given.items() if family in families}
            # An empty table would let the problem's stand in for a kind's.
            return given if is_square(given) else own or dict.fromkeys(sorted(families)[:1], 0)

        def machine(kind: Machine) -> Machine:
            most = kind.count if problem.preemptive else max(kind.count, sum(job.count for job in present))
            count = limit(Condition("machines", name=kind.name), kind.count, most)
            return Machine(**kind.given() | {"count": count, "setups": table(kind.setups)})

        jobs, machines = [self._job(job, kept, raised) for job in present], list(map(machine, kinds_of(problem)))
        is_plain = problem.preemptive or (problem.machines is None and machines[0].count == 1)
        for job in jobs if is_plain else ():
            job["weight"] = 0
        if jobs and self._keeps_grid:
            jobs[0]["due"] = ratio(1, self._grid)
        return Sequencing(
            [Job(**fields) for fields in jobs],
            "completion" if is_plain else "makespan",
            machines=problem.machines if is_plain and problem.machines is None else machines,
            preemptive=problem.preemptive,
            setups=table(problem.setups),
            early_setups=problem.early_setups,
            off=problem.off,
            shifts=problem.shifts,
            resources={
                name: {**own, "amount": limit(Condition("resources", name=name), own.amount, self._plenty)}
                for name, own in zip(problem.resources, map(as_resource, problem.resources.values()), strict=True)
            },
            supplies={
                name: limit(Condition("supplies", name=name), own, self._plenty)
                for name, own in problem.supplies.items()
            },
            **{field: limit(Condition(field), getattr(problem, field), None) for field in _COUNTS},
        )

    @cached_property
    def _keeps_grid(self) -> bool:
        """Fewer numbers make a coarser grid of starts, which could lose a schedule. A due date keeps it fine."""
        return needs_every_start(self.problem)
