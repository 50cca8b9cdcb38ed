"""The four problems. Each is immutable and validates on construction."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date, timedelta
from os import PathLike
from typing import Any, ClassVar, Protocol, TypeAlias

from fptsched.model import records, references, services
from fptsched.model.collect import bulk, collect_jobs, collect_machines
from fptsched.model.columns import JobList
from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import Frozen, Spans, amounts, checked, setup_table, spans, switch
from fptsched.model.jobs import Amount, Job, Machine, SetupTable, optional
from fptsched.model.numbers import Number, non_negative, whole
from fptsched.model.rules import ASSIGNMENT, FIELD_RULES, Rule, Rules, spelt, those_that_hold

BOTTLENECKS = ("makespan", "max-tardiness")
OBJECTIVES = ("completion", "flow", "tardiness", "late", *BOTTLENECKS)
BALANCING_OBJECTIVES = ("makespan", "spread", "cost")
READING_KEYWORDS = (  # they say how to read tables, and are no fields
    *("start", "unit", "column", "ignore_column", "decimal", "date_order", "due_at", "priority", "keep_totals"),
    *("delimiter", "encoding", "sheet", "machines_sheet", "setups_sheet", "visible_only"),
)


class _Frame(Protocol):
    @property
    def columns(self) -> Any: ...


Table: TypeAlias = _Frame | PathLike[str]
Machines: TypeAlias = int | str | Mapping[str, int] | Sequence[Machine | Mapping[str, Any] | str] | Table
Off: TypeAlias = Iterable[Sequence[Amount] | date | str] | date | str
_COMMON = ("name", "time", "count", "family", "needs")
_LOADED = (*_COMMON, "group", "apart")
_COSTED = ("costs", "now", "move_cost", "penalty")
_TIMED: tuple[str, ...] = (*_COMMON, "weight", "release", "due", "deadline", "after", "pausable", "group")
_TIMED += ("links", "start", "windows", "setup", "modes", "uses")
_SILENT = {"kerf": 0, "in_order": False, "early_setups": True, "off": (), "capacity": {}, "resources": {}}
_SILENT |= {"supplies": {}, "setup_weight": 0, "even": {}, "min_jobs_per_machine": 0}
_PREEMPTIBLE = {Rule.ORDERING, Rule.RELEASES, Rule.CURVES, Rule.FUNCTIONS, Rule.REJECTION, Rule.LIMITS, Rule.PREEMPTION}


def _required(field: str, value: object) -> object:
    if value is None:
        raise InputError(f"{field} is missing")
    return value


class _MadeOnDemand:
    """The tuple of jobs of a problem that keeps them in columns. Once made, it takes this one's place."""

    def __get__(self, problem: Any, _: object = None) -> tuple[Job, ...]:
        if problem is None:
            raise AttributeError("jobs")
        with bulk(len(jobs := listed_jobs(problem))):
            return problem.__dict__.setdefault("jobs", tuple(jobs))


@dataclass(frozen=True, init=False)
class _Problem:
    kind: ClassVar[str]
    job_fields: ClassVar[tuple[str, ...]]
    machine_fields: ClassVar[tuple[str, ...]]
    _reading_keywords: ClassVar[tuple[str, ...]]
    jobs: tuple[Job, ...]

    def _read(self, reading: dict[str, Any], **given: Any) -> dict[str, Any]:
        """The `given` fields, with the tables among them read as the keywords in `reading` say."""
        known = self._reading_keywords
        for keyword in (keyword for keyword in reading if keyword not in known):
            raise unknown("field", keyword, [*(field.name for field in fields(self)), *known])
        _required("jobs", given["jobs"])
        if any(value is not None for value in reading.values()) or services.needs_reading(given):
            return given | services.provided.read_keywords(self, given | reading)
        return given

    def _fill(self, jobs: object, **values: Any) -> None:
        self.__dict__.update(values)
        if not isinstance(jobs, JobList):
            self.__dict__["jobs"] = collect_jobs(jobs)
            jobs = JobList(self.jobs)
        self.__dict__["_listed"] = jobs
        references.check(self, jobs)

    def __repr__(self) -> str:
        shown = {"jobs": self.jobs, **stated(self)}
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    def to_json(self) -> str:
        """The text of a problem file, which `parse_problem` reads back unchanged."""
        return services.provided.problem_to_json(self)


_Problem.jobs = _MadeOnDemand()  # type: ignore[assignment]  # only now, or it would pass for the field's default


def _load_rules(cap: Any, capacity: Any, setups: Any, in_order: Any) -> dict[str, Any]:
    return {
        "max_jobs_per_machine": optional("max_jobs_per_machine", whole, cap),
        "capacity": optional("capacity", amounts, capacity, Frozen()),
        "setups": optional("setups", setup_table, setups) or None,
        "in_order": optional("in_order", switch, in_order, False),
    }


@dataclass(frozen=True, init=False, repr=False)
class Balancing(_Problem):
    """Spread the jobs over the machines so that the last one finishes as early as possible.

    With the `objective` "spread" they finish as close together as possible, and are as alike as possible in each
    resource of `even`, by its weight. With "cost", the jobs' costs, moves and penalties add up to the least.

    Here and in the other problems, `jobs`, `machines` and `setups` may each be a frame or a `Path`. `start`, `unit` and
    the further keywords say how to read those, as the command's options of the same names do.
    """

    kind: ClassVar[str] = "balancing"
    job_fields: ClassVar[tuple[str, ...]] = (*_LOADED, *_COSTED)
    machine_fields: ClassVar[tuple[str, ...]] = ("name", "count", "speed", "ready", "capacity", "setups", "deadline")
    _reading_keywords: ClassVar[tuple[str, ...]] = (*READING_KEYWORDS, "by", "only", "maximize")
    machines: tuple[Machine, ...]
    max_jobs_per_machine: int | None
    capacity: Mapping[str, Number]
    setups: Mapping[str, Number] | None
    in_order: bool
    objective: str
    even: Mapping[str, Number]
    deadline: Number | None
    min_jobs_per_machine: int

    def __init__(
        self,
        /,
        jobs: Any = None,
        machines: Machines | None = None,
        *,
        max_jobs_per_machine: int | None = None,
        capacity: Mapping[str, Amount] | None = None,
        setups: Mapping[str, Amount] | Table | None = None,
        in_order: bool = False,
        objective: str = "makespan",
        even: Mapping[str, Amount] | None = None,
        deadline: Amount | date | timedelta | None = None,
        min_jobs_per_machine: int | None = None,
        start: date | str | None = None,
        unit: str | None = None,
        **reading: Any,
    ) -> None:
        if not isinstance(objective, str) or objective not in BALANCING_OBJECTIVES:
            raise unknown("objective", objective, BALANCING_OBJECTIVES)
        given = self._read(
            reading | {"start": start, "unit": unit},
            jobs=jobs,
            machines=machines,
            setups=setups,
            capacity=capacity,
            objective=objective,
            even=even,
            deadline=deadline,
        )
        if reading.get("maximize") and (objective != "cost" or not services.is_table(jobs)):
            raise InputError("maximize is for the objective cost, with a table of scores; elsewhere give costs below 0")
        kinds = collect_machines(_required("machines", given["machines"]))
        self._fill(
            given["jobs"],
            machines=tuple(kind if kind.count else Machine(**kind.given(), count=1) for kind in kinds),
            objective=objective,
            even=optional("even", lambda own: amounts(own, "{resource: weight}"), given["even"], Frozen()),
            deadline=optional("deadline", non_negative, given["deadline"]),
            min_jobs_per_machine=optional("min_jobs_per_machine", whole, min_jobs_per_machine, 0),
            **_load_rules(max_jobs_per_machine, capacity, given["setups"], in_order),
        )
        self._check_assignment()

    def _check_assignment(self) -> None:
        if self.even and self.objective != "spread":
            raise InputError(f"even is for the objective spread, not {self.objective}")
        for field in (own for own in _COSTED if self.objective != "cost" and own in listed_jobs(self).fields):
            name = next(job.name for job in self.jobs if field in vars(job))
            raise InputError(f"job {quote(name)}: {field} is for the objective cost, not {self.objective}")
        needed = dict.fromkeys(name for job in self.jobs for name in job.needs) if self.even else {}
        for name in (name for name in self.even if name not in needed and self.jobs):
            raise InputError(f"even names, but no job needs, the {unknown('resource', name, needed)}")
        if self.in_order and (further := rules_of(self) & ASSIGNMENT):
            raise InputError(f"in_order cannot be combined with {spelt(further)}")


@dataclass(frozen=True, init=False, repr=False)
class Packing(_Problem):
    """Use the fewest identical machines that finish all jobs by the deadline, or the cheapest from a list of kinds."""

    kind: ClassVar[str] = "packing"
    job_fields: ClassVar[tuple[str, ...]] = _LOADED
    machine_fields: ClassVar[tuple[str, ...]] = ("name", "count", "deadline", "price", "capacity", "setups")
    _reading_keywords: ClassVar[tuple[str, ...]] = Balancing._reading_keywords
    deadline: Any
    max_jobs_per_machine: int | None
    machines: tuple[Machine, ...] | None
    kerf: Number
    capacity: Mapping[str, Number]
    setups: Mapping[str, Number] | None
    in_order: bool

    def __init__(
        self,
        /,
        jobs: Any = None,
        deadline: Amount | date | timedelta | None = None,
        *,
        max_jobs_per_machine: int | None = None,
        machines: Sequence[Machine | Mapping[str, Any]] | Table | None = None,
        kerf: Amount = 0,
        capacity: Mapping[str, Amount] | None = None,
        setups: Mapping[str, Amount] | Table | None = None,
        in_order: bool = False,
        start: date | str | None = None,
        unit: str | None = None,
        **reading: Any,
    ) -> None:
        if deadline is not None and machines is not None:
            raise InputError("give deadline or machines, not both: each kind of machine has its own deadline")
        reading |= {"start": start, "unit": unit}
        given = self._read(
            reading, jobs=jobs, machines=machines, setups=setups, capacity=capacity, deadline=deadline, kerf=kerf
        )
        if machines is None:
            deadline = checked("deadline", non_negative, _required("deadline", given["deadline"]))
        elif isinstance(machines, str) or not isinstance(given["machines"], list | tuple):
            raise InputError(
                f"machines must be a list of kinds, each with a name and a deadline, not {quote(machines)}"
            )
        self._fill(
            given["jobs"],
            deadline=deadline,
            machines=None if machines is None else collect_machines(given["machines"]),
            kerf=optional("kerf", non_negative, given["kerf"], 0),
            **_load_rules(max_jobs_per_machine, capacity, given["setups"], in_order),
        )


def _timed_rules(given: dict[str, Any], early_setups: Any, shifts: Any, supplies: Any) -> dict[str, Any]:
    if shifts is not None and "shifts" in given:
        raise InputError("give hours or shifts, not both")
    return {
        "machines": None if given["machines"] is None else collect_machines(given["machines"]),
        "setups": optional("setups", setup_table, given["setups"]) or None,
        "early_setups": optional("early_setups", switch, early_setups, True),
        "off": optional("off", spans, given["off"], ()),
        "resources": optional("resources", records.resources, given["resources"], Frozen()),
        "shifts": optional("shifts", records.shifts, given.get("shifts", shifts)),
        "supplies": optional("supplies", amounts, supplies, Frozen()),
    }


def _check_preemption(problem: Sequencing | Selection) -> None:
    if problem.preemptive and (further := rules_of(problem) - _PREEMPTIBLE):
        raise InputError(f"preemptive is for one plain machine, and cannot be combined with {spelt(further)}")


@dataclass(frozen=True, init=False, repr=False)
class Sequencing(_Problem):
    """Give each job a machine and a time at least cost, rejecting some of those that have a penalty.

    `machines` may also be "unlimited" or "from-table". With `start` and `unit`, `hours` such as "Mon-Fri 08:00-16:00"
    become `shifts`, and days in `off` become spans. So it is in a selection too.
    """

    kind: ClassVar[str] = "sequencing"
    job_fields: ClassVar[tuple[str, ...]] = (*_TIMED, "penalty", "cost", "early_weight")
    machine_fields: ClassVar[tuple[str, ...]] = ("name", "count", "speed", "ready", "setups", "off", "shifts", "family")
    _reading_keywords: ClassVar[tuple[str, ...]] = (*READING_KEYWORDS, "hours")
    objective: str
    max_rejected: int | None
    max_scheduled: int | None
    preemptive: bool
    machines: tuple[Machine, ...] | None
    setups: Mapping[str, Any] | None
    early_setups: bool
    off: Spans
    resources: Mapping[str, Any]  # each an amount, or a `Resource`
    shifts: records.Shifts | None
    supplies: Mapping[str, Number]
    setup_weight: Number

    def __init__(
        self,
        /,
        jobs: Any = None,
        objective: str = "completion",
        *,
        max_rejected: int | None = None,
        max_scheduled: int | None = None,
        preemptive: bool = False,
        machines: Machines | None = None,
        setups: SetupTable | Table | None = None,
        early_setups: bool = True,
        off: Off | None = None,
        resources: Mapping[str, Amount | Mapping[str, Any]] | None = None,
        shifts: Mapping[str, Any] | None = None,
        supplies: Mapping[str, Amount] | None = None,
        setup_weight: Amount = 0,
        hours: str | Sequence[str] | None = None,
        start: date | str | None = None,
        unit: str | None = None,
        **reading: Any,
    ) -> None:
        if not isinstance(objective, str) or objective not in OBJECTIVES:
            raise unknown("objective", objective, OBJECTIVES)
        max_rejected = optional("max_rejected", whole, max_rejected)
        given = self._read(
            reading | {"hours": hours, "start": start, "unit": unit},
            jobs=jobs,
            machines=machines,
            setups=setups,
            off=off,
            resources=resources,
            supplies=supplies,
            objective=objective,
            max_rejected=max_rejected,
        )
        self._fill(
            given["jobs"],
            objective=objective,
            max_rejected=max_rejected,
            setup_weight=optional("setup_weight", non_negative, setup_weight, 0),
            max_scheduled=optional("max_scheduled", whole, max_scheduled),
            preemptive=checked("preemptive", switch, preemptive),
            **_timed_rules(given, early_setups, shifts, supplies),
        )
        for job in self.jobs if objective in BOTTLENECKS else ():
            if job.cost is not None or job.weight not in (None, 1) or job.early_weight:
                field = "cost" if job.cost is not None else "early_weight" if job.early_weight else "weight"
                raise InputError(f"job {quote(job.name)}: the objective {objective} takes no {field}")
        _check_preemption(self)


@dataclass(frozen=True, init=False, repr=False)
class Selection(_Problem):
    """Pick jobs, and give each a machine and a time, for the most profit."""

    kind: ClassVar[str] = "selection"
    job_fields: ClassVar[tuple[str, ...]] = (*_TIMED, "profit")
    machine_fields: ClassVar[tuple[str, ...]] = Sequencing.machine_fields
    _reading_keywords: ClassVar[tuple[str, ...]] = Sequencing._reading_keywords
    max_scheduled: int | None
    preemptive: bool
    machines: tuple[Machine, ...] | None
    setups: Mapping[str, Any] | None
    early_setups: bool
    off: Spans
    resources: Mapping[str, Any]  # each an amount, or a `Resource`
    shifts: records.Shifts | None
    supplies: Mapping[str, Number]

    def __init__(
        self,
        /,
        jobs: Any = None,
        max_scheduled: int | None = None,
        *,
        preemptive: bool = False,
        machines: Machines | None = None,
        setups: SetupTable | Table | None = None,
        early_setups: bool = True,
        off: Off | None = None,
        resources: Mapping[str, Amount | Mapping[str, Any]] | None = None,
        shifts: Mapping[str, Any] | None = None,
        supplies: Mapping[str, Amount] | None = None,
        hours: str | Sequence[str] | None = None,
        start: date | str | None = None,
        unit: str | None = None,
        **reading: Any,
    ) -> None:
        reading |= {"hours": hours, "start": start, "unit": unit}
        given = self._read(
            reading, jobs=jobs, machines=machines, setups=setups, off=off, resources=resources, supplies=supplies
        )
        self._fill(
            given["jobs"],
            max_scheduled=optional("max_scheduled", whole, max_scheduled),
            preemptive=checked("preemptive", switch, preemptive),
            **_timed_rules(given, early_setups, shifts, supplies),
        )
        for job in self.jobs:
            if job.profit is None:
                raise InputError(f"job {quote(job.name)}: profit is missing")
        _check_preemption(self)


Problem = Balancing | Packing | Sequencing | Selection
PROBLEMS: dict[str, type[Problem]] = {
    "balancing": Balancing,
    "packing": Packing,
    "sequencing": Sequencing,
    "selection": Selection,
}


def stated(problem: _Problem) -> dict[str, Any]:
    """The fields besides the jobs that its file holds."""
    values = ((field.name, getattr(problem, field.name)) for field in fields(problem)[1:])
    silent = _SILENT | {"objective": "makespan"} if isinstance(problem, Balancing) else _SILENT
    return {name: value for name, value in values if value is not None and value != silent.get(name)}


def listed_jobs(problem: Problem) -> JobList:
    """The way to the jobs that makes no `Job` where they are held in columns."""
    return problem.__dict__["_listed"]


def kinds_of(problem: Problem) -> tuple[Machine, ...]:
    """The kinds of machine, also of a problem that lists none."""
    if problem.machines is not None:
        return problem.machines
    return (
        Machine("machine", deadline=problem.deadline, price=1) if isinstance(problem, Packing) else Machine("machine"),
    )


def deadline_of(problem: Balancing | Packing, machine: Machine) -> Number | None:
    return problem.deadline if machine.deadline is None else machine.deadline


def rules_of(problem: Problem) -> Rules:
    """The rules that the problem uses as written, whether or not they bind."""
    if (known := problem.__dict__.get("_rules")) is not None:
        return known
    machines, of_jobs = problem.machines or (), listed_jobs(problem).fields
    used = {name for name, value in stated(problem).items() if value is not False}.union(*(m.given() for m in machines))
    ordering, objective = isinstance(problem, Sequencing | Selection), getattr(problem, "objective", None)
    problem.__dict__["_rules"] = known = those_that_hold(
        dict.fromkeys((rule for name in used - {"deadline"} | of_jobs for rule in FIELD_RULES[name]), True)
        | {
            Rule.BALANCING: isinstance(problem, Balancing),
            Rule.PACKING: isinstance(problem, Packing),
            Rule.ORDERING: ordering,
            Rule.STOCK: isinstance(problem, Packing) and machines,
            Rule.MACHINES: ordering and sum(machine.count for machine in machines) > 1,
            Rule.RESOURCE_HOURS: ordering and any(isinstance(own, dict) for own in problem.resources.values()),  # type: ignore[union-attr]
            Rule.BOTTLENECK: ordering and objective in BOTTLENECKS,
            Rule.COSTS: objective == "cost",
            Rule.SPREAD: objective == "spread",
            Rule.FINISH_BY: isinstance(problem, Balancing) and "deadline" in used,
            Rule.UNRELATED: machines and listed_jobs(problem).vary,
            Rule.FUNCTIONS: of_jobs & {"cost", "profit"} and any(callable(j.cost or j.profit) for j in problem.jobs),
        }
    )
    return known


def check_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Balancing, Packing, Sequencing or Selection, not {quote(problem)}")


def changed(problem: Problem, **changes: Any) -> Problem:
    return type(problem)(**{field.name: getattr(problem, field.name) for field in fields(problem)} | changes)
