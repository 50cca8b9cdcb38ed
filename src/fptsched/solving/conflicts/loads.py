"""The conditions of a balancing or a packing."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

from fptsched.model.advice import Condition
from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Balancing, Packing, deadline_of, kinds_of
from fptsched.solving.conflicts.conditions import Conditions, Raised, step_of

_MOST, _FEWEST = Condition("max_jobs_per_machine"), Condition("min_jobs_per_machine")
_SETUPS, _KERF, _IN_ORDER = Condition("setups"), Condition("kerf"), Condition("in_order")


class LoadConditions(Conditions):
    """Each kind of machine has its own `deadline` and `capacity` here. So is its count, unless machines must be
    filled: more of them would then be no easier.
    """

    problem: Balancing | Packing

    @cached_property
    def _kinds(self) -> tuple[Machine, ...]:
        return kinds_of(self.problem)

    @cached_property
    def _times(self) -> list[Number]:
        """All that a machine's finish is a sum of."""
        times = [ratio(time_on(job, kind) or 0, kind.speed) for kind in self._kinds for job in self.jobs.values()]
        times += [time for owner in (self.problem, *self._kinds) for time in (owner.setups or {}).values()]
        return [*times, getattr(self.problem, "kerf", 0), *(kind.ready for kind in self._kinds)]

    @cached_property
    def _endless(self) -> Number:
        """A bar of this length holds all jobs, each with a set-up and a kerf."""
        return 3 * self.copies * max(self._times) + max(kind.deadline or 0 for kind in self._kinds) + 1

    def _capacity(self, kind: Machine) -> dict[str, Number]:
        return {**self.problem.capacity, **kind.capacity}

    def _is_counted(self, kind: Machine) -> bool:
        if isinstance(self.problem, Packing):
            return kind.count is not None
        return not self.problem.min_jobs_per_machine and kind.count < self.copies

    def of_job(self, job: Job) -> Iterator[Condition]:
        yield from (Condition("apart", job.name, other) for other in sorted(job.apart))
        if job.group is not None:
            yield Condition("group", job.name)

    def shared(self) -> Iterator[Condition]:
        problem = self.problem
        if any(owner.setups for owner in (problem, *self._kinds)):
            yield _SETUPS
        yield from (own for own in (_FEWEST, _KERF, _IN_ORDER) if getattr(problem, own.rule, None))
        if problem.max_jobs_per_machine is not None:
            yield _MOST
        for name in sorted({name for kind in self._kinds for name in self._capacity(kind)}):
            yield Condition("capacity", name=name)
        for kind in self._kinds:
            if self._is_counted(kind):
                yield Condition("machines", name=kind.name)
            if deadline_of(problem, kind) is not None:
                yield Condition("deadline", name=kind.name)

    def step(self, condition: Condition) -> Number | None:
        if condition.rule == "deadline":
            return step_of([*self._times, *(deadline_of(self.problem, kind) or 0 for kind in self._kinds)])
        if (name := condition.name) is not None and condition.rule == "capacity":
            needs = [job.needs.get(name, 0) for job in self.jobs.values()]
            return step_of([*needs, *(self._capacity(kind).get(name, 0) for kind in self._kinds)])
        return 1 if condition.rule in ("machines", _MOST.rule) else None

    def _job(self, job: Job, kept: Collection[Condition]) -> Job:
        return Job(
            job.name,
            job.time,
            job.count,
            family=job.family,
            group=job.group if Condition("group", job.name) in kept else None,
            apart=[other for other in job.apart if Condition("apart", job.name, other) in kept] or None,
            needs={name: own for name, own in job.needs.items() if Condition("capacity", name=name) in kept} or None,
            penalty=None if job.penalty is None else 0,
        )

    def _machine(self, kind: Machine, jobs: list[Job], kept: Collection[Condition], raised: Raised) -> Machine:
        is_stock = isinstance(self.problem, Packing)
        count, deadline = Condition("machines", name=kind.name), Condition("deadline", name=kind.name)
        fields: dict[str, Any] = {"price": 1, "deadline": self._endless} if is_stock else {}
        if count in kept or not (is_stock or self._is_counted(kind)):
            fields["count"] = kind.count + raised.get(count, 0)
        elif not is_stock:
            fields["count"] = max(kind.count, sum(job.count for job in jobs))
        if deadline in kept:
            fields["deadline"] = (deadline_of(self.problem, kind) or 0) + raised.get(deadline, 0)
        if _SETUPS in kept:
            families = {job.family or job.name for job in jobs}
            table = (self.problem.setups if kind.setups is None else kind.setups) or {}
            fields["setups"] = {family: time for family, time in table.items() if family in families} or None
        fields["capacity"] = {
            name: own + raised.get(condition, 0)
            for name, own in self._capacity(kind).items()
            if (condition := Condition("capacity", name=name)) in kept
        }
        return Machine(kind.name, speed=kind.speed, ready=kind.ready, **fields)

    def keeping(self, kept: Collection[Condition], raised: Raised) -> Balancing | Packing:
        """Where machines must be filled, every job stays, since it could fill one."""
        problem = self.problem
        present = [job for job in self.jobs.values() if _FEWEST in kept or Condition("job", job.name) in kept]
        jobs = [self._job(job, kept) for job in present]
        machines = [self._machine(kind, jobs, kept, raised) for kind in self._kinds]
        most = (problem.max_jobs_per_machine or 0) + raised.get(_MOST, 0) if _MOST in kept else None
        rules: dict[str, Any] = {"machines": machines, "max_jobs_per_machine": most, "in_order": _IN_ORDER in kept}
        if isinstance(problem, Packing):
            return Packing(jobs, kerf=problem.kerf * (_KERF in kept), **rules)
        objective = "cost" if any(job.penalty is not None for job in jobs) else "makespan"
        fewest = problem.min_jobs_per_machine * (_FEWEST in kept)
        return Balancing(jobs, objective=objective, min_jobs_per_machine=fewest, **rules)
