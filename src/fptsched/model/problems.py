"""The four problems. Each is immutable and validates on construction."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, ClassVar

from fptsched.model import services
from fptsched.model.collect import collect_jobs, collect_machines
from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.jobs import Job, Machine, Times, checked
from fptsched.model.numbers import Number, non_negative, whole
from fptsched.model.rules import FIELD_RULES, Rule, Rules

OBJECTIVES = ("completion", "flow", "tardiness", "late")
_COMMON = ("name", "time", "count")
_TIMED = (*_COMMON, "weight", "release", "due", "deadline")


def _limit(field: str, value: object) -> int | None:
    return None if value is None else checked(field, whole, value)


def _required(field: str, value: object) -> object:
    if value is None:
        raise InputError(f"{field} is missing")
    return value


def _preemptive(value: object) -> bool:
    if type(value).__name__ not in ("bool", "bool_"):
        raise InputError(f"preemptive must be true or false, not {quote(value)}")
    return bool(value)


@dataclass(frozen=True, init=False)
class _Problem:
    kind: ClassVar[str]
    job_fields: ClassVar[tuple[str, ...]]
    jobs: tuple[Job, ...]

    def _fill(self, jobs: object, others: dict[str, Any], **values: Any) -> None:
        for field in others:
            raise unknown("field", field, [known.name for known in fields(self)])
        machines = values.get("machines", ())
        self.__dict__.update(values, jobs=collect_jobs(_required("jobs", jobs), self.kind, machines))
        allowed, names = set(self.job_fields), {machine.name for machine in machines}
        for job in self.jobs:
            try:
                if not allowed.issuperset(vars(job)):
                    field = next(field for field in vars(job) if field not in allowed)
                    raise InputError(f"a {self.kind} problem has no field {field!r}")
                if type(job.time) is Times and not names.issuperset(job.time):
                    if not machines:
                        raise InputError(f"time must be one number in a {self.kind} problem")
                    stray = next(name for name in job.time if name not in names)
                    raise InputError(f"time is given for an {unknown('machine', stray, sorted(names))}")
            except InputError as error:
                raise InputError(f"job {quote(job.name)}: {error}") from None

    def to_json(self) -> str:
        """The text of a problem file, which `parse_problem` reads back unchanged."""
        return services.provided.problem_to_json(self)


@dataclass(frozen=True, init=False)
class Balancing(_Problem):
    """Spread the jobs over the machines so that the last one finishes as early as possible."""

    kind: ClassVar[str] = "balancing"
    job_fields: ClassVar[tuple[str, ...]] = (*_COMMON, "group")
    machines: tuple[Machine, ...]
    max_jobs_per_machine: int | None

    def __init__(
        self, /, jobs: Any = None, machines: Any = None, *, max_jobs_per_machine: Any = None, **others: Any
    ) -> None:
        self._fill(
            jobs,
            others,
            machines=() if others else collect_machines(_required("machines", machines)),
            max_jobs_per_machine=_limit("max_jobs_per_machine", max_jobs_per_machine),
        )


@dataclass(frozen=True, init=False)
class Packing(_Problem):
    """Use the fewest identical machines that finish all jobs by the deadline."""

    kind: ClassVar[str] = "packing"
    job_fields: ClassVar[tuple[str, ...]] = (*_COMMON, "group")
    deadline: Number
    max_jobs_per_machine: int | None

    def __init__(
        self, /, jobs: Any = None, deadline: Any = None, *, max_jobs_per_machine: Any = None, **others: Any
    ) -> None:
        self._fill(
            jobs,
            others,
            deadline=0 if others else checked("deadline", non_negative, _required("deadline", deadline)),
            max_jobs_per_machine=_limit("max_jobs_per_machine", max_jobs_per_machine),
        )


@dataclass(frozen=True, init=False)
class Sequencing(_Problem):
    """Order the jobs on one machine at least cost, rejecting some of those that have a penalty."""

    kind: ClassVar[str] = "sequencing"
    job_fields: ClassVar[tuple[str, ...]] = (*_TIMED, "penalty", "cost")
    objective: str
    max_rejected: int | None
    max_scheduled: int | None
    preemptive: bool

    def __init__(
        self,
        /,
        jobs: Any = None,
        objective: str = "completion",
        *,
        max_rejected: Any = None,
        max_scheduled: Any = None,
        preemptive: bool = False,
        **others: Any,
    ) -> None:
        if not isinstance(objective, str) or objective not in OBJECTIVES:
            raise unknown("objective", objective, OBJECTIVES)
        self._fill(
            jobs,
            others,
            objective=objective,
            max_rejected=_limit("max_rejected", max_rejected),
            max_scheduled=_limit("max_scheduled", max_scheduled),
            preemptive=_preemptive(preemptive),
        )


@dataclass(frozen=True, init=False)
class Selection(_Problem):
    """Pick and order jobs on one machine for the most profit."""

    kind: ClassVar[str] = "selection"
    job_fields: ClassVar[tuple[str, ...]] = (*_TIMED, "profit")
    max_scheduled: int | None
    preemptive: bool

    def __init__(
        self, /, jobs: Any = None, max_scheduled: Any = None, *, preemptive: bool = False, **others: Any
    ) -> None:
        self._fill(
            jobs,
            others,
            max_scheduled=_limit("max_scheduled", max_scheduled),
            preemptive=_preemptive(preemptive),
        )
        for job in self.jobs:
            if job.profit is None:
                raise InputError(f"job {quote(job.name)}: profit is missing")


Problem = Balancing | Packing | Sequencing | Selection
PROBLEMS: dict[str, type[Problem]] = {
    "balancing": Balancing,
    "packing": Packing,
    "sequencing": Sequencing,
    "selection": Selection,
}


def rules_of(problem: Problem) -> Rules:
    """The rules that the problem uses as written, whether or not they bind."""
    if (known := problem.__dict__.get("_rules")) is not None:
        return known
    used = {field.name for field in fields(problem) if getattr(problem, field.name) not in (None, ())}
    used -= {"deadline"} if getattr(problem, "preemptive", False) else {"deadline", "preemptive"}
    for machine in getattr(problem, "machines", ()):
        used |= {name for name, value in vars(machine).items() if value != getattr(Machine("plain"), name)}
    used.update(*map(vars, problem.jobs))
    rules = {rule for name in used for rule in FIELD_RULES[name]}
    rules.add({"balancing": Rule.BALANCING, "packing": Rule.PACKING}.get(problem.kind, Rule.ORDERING))
    if any(type(job.time) is Times for job in problem.jobs):
        rules.add(Rule.UNRELATED)
    if used & {"cost", "profit"} and any(callable(job.cost or job.profit) for job in problem.jobs):
        rules.add(Rule.FUNCTIONS)
    problem.__dict__["_rules"] = known = frozenset(rules)
    return known


def check_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Balancing, Packing, Sequencing or Selection, not {quote(problem)}")
