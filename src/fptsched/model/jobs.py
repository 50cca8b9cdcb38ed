"""Jobs and machines: immutable, and checked field by field when they are made."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, NoReturn, TypeAlias

from fptsched.model import fields, records
from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import Function, Spans, Steps, checked, label
from fptsched.model.numbers import Number, exact, non_negative, positive, spell, whole
from fptsched.model.records import NOTHING, Link, Mode, Shifts

Amount: TypeAlias = int | float | Fraction | Decimal | str  # a number as a caller may give it
SetupTable: TypeAlias = Mapping[str, Amount] | Mapping[str, Mapping[str, Amount]]

CHECKS: dict[str, Callable[[Any], Any]] = {
    "name": label,
    "time": fields.time_or_times,
    "count": partial(whole, least=1),
    "group": label,
    "weight": non_negative,
    "release": non_negative,
    "due": exact,  # negative for a job that is overdue at the start
    "deadline": non_negative,
    "penalty": non_negative,
    "cost": fields.cost_curve,
    "profit": fields.profit_curve,
    "after": fields.names,
    "apart": fields.names,
    "family": label,
    "needs": fields.amounts,
    "pausable": fields.switch,
    "links": records.links,
    "start": non_negative,
    "windows": records.windows,
    "setup": non_negative,
    "early_weight": non_negative,
    "modes": records.modes,
    "uses": fields.amounts,
    "costs": fields.costs,
    "now": label,
    "move_cost": non_negative,
}
_OPTIONAL = list(CHECKS)[2:]
_AMOUNTS = ("time", "weight", "release", "due", "deadline", "penalty", "profit")
DEFAULTS = {"count": 1, "release": 0, "due": 0, "after": (), "apart": (), "needs": NOTHING, "pausable": True}
DEFAULTS |= {"links": (), "early_weight": 0, "uses": NOTHING, "costs": NOTHING}


class Job:
    """A job, or `count` copies of it. Which of the other fields count depends on the problem.

    name: unique within its problem.
    time: a number, or {kind of machine: number}, where a kind that is left out cannot run it.
    count: its copies.
    group: all copies of all jobs of a group that run share one machine.
    weight: the rate of its cost; 1 by default in sequencing, and 0 in selection.
    release, due, deadline: its earliest start, the end after which it is late, and its latest end.
    penalty: the price of rejecting a copy. Without one it must run (sequencing; balancing at least cost).
    cost, profit: steps [[t, v], ...] or a function of its end; a profit may be one number.
    after: the jobs that must end before it starts (sequencing, selection).
    apart: the jobs that may not share a machine with it (balancing, packing).
    family: for set-ups; its own name by default.
    needs: {resource: amount} for one copy.

    costs: {kind of machine: number} for each copy there, and 0 for a kind left out (balancing at least cost).
    now, move_cost: the kind that holds it today, and the price (1) of each copy on another (balancing at least cost).

    The rest are for sequencing and selection.

    pausable: whether it may pause over off times.
    links: each {"to", "kind" ("FS"), "lag" (0), "max_lag", "elapsed" (False)}, from another job to this one.
    start, windows: exactly when it starts; and spans [[from, to], ...], wholly within one of which it lies.
    setup: its own set-up time, in place of the table's.
    early_weight: the cost of each unit of time by which it ends before `due` (sequencing).
    uses: {supply: amount} that one copy uses up for good.
    modes: in place of `time`, `needs` and `uses`, a list of {"time", "needs", "uses"}, of which each copy takes one.
    """

    name: str
    time: Any = None
    count: int = 1
    group: str | None = None
    weight: Number | None = None
    release: Number = 0
    due: Number = 0
    deadline: Number | None = None
    penalty: Number | None = None
    cost: Steps | Function | None = None
    profit: Number | Steps | Function | None = None
    after: tuple[str, ...] = ()
    apart: tuple[str, ...] = ()
    family: str | None = None
    needs: Mapping[str, Number] = NOTHING
    pausable: bool = True
    links: tuple[Link, ...] = ()
    start: Number | None = None
    windows: Spans = ()
    setup: Number | None = None
    early_weight: Number = 0
    modes: tuple[Mode, ...] = ()
    uses: Mapping[str, Number] = NOTHING
    costs: Mapping[str, Number] = NOTHING
    now: str | None = None
    move_cost: Number | None = None

    def __init__(
        self,
        /,
        name: str | int | None = None,
        time: Amount | Mapping[str, Amount | None] | None = None,
        count: Amount | None = None,
        *,
        group: str | None = None,
        weight: Amount | None = None,
        release: Amount | None = None,
        due: Amount | None = None,
        deadline: Amount | None = None,
        penalty: Amount | None = None,
        cost: Iterable[Sequence[Amount | None]] | Function | None = None,
        profit: Amount | Iterable[Sequence[Amount | None]] | Function | None = None,
        after: Iterable[str] | None = None,
        apart: Iterable[str] | None = None,
        family: str | None = None,
        needs: Mapping[str, Amount] | None = None,
        pausable: bool | None = None,
        links: Iterable[Mapping[str, Any] | str] | None = None,
        start: Amount | None = None,
        windows: Iterable[Sequence[Amount]] | None = None,
        setup: Amount | None = None,
        early_weight: Amount | None = None,
        modes: Iterable[Mapping[str, Any]] | None = None,
        uses: Mapping[str, Amount] | None = None,
        costs: Mapping[str, Amount | None] | None = None,
        now: str | None = None,
        move_cost: Amount | None = None,
        **others: Any,
    ) -> None:
        """Only the fields that differ from their defaults are stored, which keeps a million jobs small."""
        own = self.__dict__
        given = (count, group, weight, release, due, deadline, penalty, cost, profit, after, apart, family, needs)
        further = (pausable, links, start, windows, setup, early_weight, modes, uses, costs, now, move_cost)
        field = "name"
        try:
            own["name"] = name if type(name) is str and name else label(name)
            field = "time"
            if time is not None:
                own["time"] = fields.time_or_times(time)
            for field in others:
                raise unknown("field", field, CHECKS)
            for field, value in zip(_OPTIONAL, given + further, strict=True):
                if value is not None:
                    value = CHECKS[field](value)
                    if field not in DEFAULTS or value != DEFAULTS[field]:
                        own[field] = value
        except InputError as error:
            subject = f"{field} " if field in CHECKS else ""
            raise InputError(f"job {quote(name)}: {subject}{error}") from None
        if modes is None and time is None:
            raise InputError(f"job {quote(name)}: time is missing")
        for field in own.keys() & {"time", "needs", "uses"} if modes is not None else ():
            raise InputError(f"job {quote(name)}: {field} belongs in each of its modes")

    def __setattr__(self, field: str, value: object) -> NoReturn:
        raise AttributeError("a Job cannot be changed")

    def __delattr__(self, field: str) -> NoReturn:
        raise AttributeError("a Job cannot be changed")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Job) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.name, self.time))

    def __repr__(self) -> str:
        return f"Job({', '.join(f'{field}={value!r}' for field, value in vars(self).items())})"

    def changed(self, **fields: Any) -> Job:
        return Job(**vars(self) | fields)

    def evaluate(self, function: Function, end: Number) -> Number:
        """The job's Python cost or profit function at `end`, as an exact number."""
        try:
            return exact(function(end))
        except InputError as error:
            fault, cause = f"returned a value that {error}", None
        except Exception as error:
            fault, cause = f"raised {quote(error)}", error
        field = "cost" if function is self.cost else "profit"
        raise InputError(f"job {quote(self.name)}: its {field} function at {spell(end)} {fault}") from cause


@lru_cache(64)
def _plain_fields(keys: tuple[Any, ...]) -> tuple[str, ...]:
    """The keys besides the name in the order of a job's fields, if they are the time and other plain numbers."""
    numbers = tuple(field for field in _AMOUNTS if field in keys)
    return numbers if "name" in keys and "time" in keys and len(numbers) + 1 == len(keys) else ()


def modes_of(job: Job) -> tuple[Job | Mode, ...]:
    """Each has a `time`, `needs` and `uses`."""
    return job.modes or (job,)


def time_on(job: Job | Mode, machine: Machine) -> Number | None:
    """Before the machine's speed. None if it cannot run there."""
    return job.time.get(machine.name) if type(job.time) is fields.Times else job.time


def move_cost_of(job: Job) -> Number:
    """For each copy that is placed on another kind than holds it today."""
    return 0 if job.now is None else 1 if job.move_cost is None else job.move_cost


def cost_on(job: Job, kind: str) -> Number:
    """Of one copy on that kind of machine, its move included."""
    return job.costs.get(kind, 0) + (0 if kind == job.now else move_cost_of(job))


def plain_job(given: dict[Any, Any]) -> Job | None:
    """The job, made in a third of the time, if it has a name and nothing else but short whole numbers of 0 or more."""
    if not (numbers := _plain_fields(tuple(given))) or type(name := given["name"]) is not str or not name:
        return None
    own = (job := object.__new__(Job)).__dict__
    own["name"] = name
    for field in numbers:
        if type(value := given[field]) is not int or not 0 <= value < 1 << 62:
            return None
        if value or field not in DEFAULTS:
            own[field] = value
    return job


def timed_job(name: str, time: Any) -> Job:
    """`Job(name, time)` for a name that is known to be good, made in half the time."""
    own = (job := object.__new__(Job)).__dict__
    try:
        own["name"], own["time"] = name, fields.time_or_times(time)
    except InputError:
        return Job(name, time)  # for its wording of the error
    return job


def optional(field: str, check: Callable[[Any], Any], value: object, default: Any = None) -> Any:
    return default if value is None else checked(field, check, value)


@dataclass(frozen=True, init=False, repr=False)
class Machine:
    """A kind of machine: `count` of them, each starting at `ready` and running at `speed`.

    deadline, price: in packing, how much one holds and costs. Its `count` is then unlimited by default, and its
        price is its deadline. In balancing, `deadline` replaces the problem's, and `count` stays 1 by default.
    capacity: {resource: amount} for the jobs of one machine together (balancing, packing).
    setups: its own table, in place of the problem's.
    off, shifts: its own times without work, besides the problem's (sequencing, selection).
    family: what its machines are set up for when they are ready (sequencing, selection).
    """

    name: str
    count: Any = 1
    speed: Number = 1
    ready: Number = 0
    deadline: Number | None = None
    price: Number | None = None
    capacity: Mapping[str, Number] = NOTHING
    setups: Mapping[str, Any] | None = None
    off: Spans = ()
    shifts: Shifts | None = None
    family: str | None = None

    def __init__(
        self,
        /,
        name: str | None = None,
        count: Amount | None = None,
        speed: Amount = 1,
        ready: Amount = 0,
        *,
        deadline: Amount | None = None,
        price: Amount | None = None,
        capacity: Mapping[str, Amount] | None = None,
        setups: SetupTable | None = None,
        off: Iterable[Sequence[Amount]] | None = None,
        shifts: Mapping[str, Any] | None = None,
        family: str | None = None,
        **others: Any,
    ) -> None:
        try:
            for field in others:
                raise unknown("field", field, self.__dataclass_fields__)
            self.__dict__.update(
                name=checked("name", label, name),
                count=optional("count", CHECKS["count"], count, 1 if deadline is None else None),
                speed=checked("speed", positive, speed),
                ready=checked("ready", non_negative, ready),
                deadline=optional("deadline", non_negative, deadline),
                price=optional("price", non_negative, price),
                capacity=optional("capacity", fields.amounts, capacity, NOTHING),
                setups=optional("setups", fields.setup_table, setups),
                off=optional("off", fields.spans, off, ()),
                shifts=optional("shifts", records.shifts, shifts),
                family=optional("family", label, family),
            )
        except InputError as error:
            raise InputError(f"machine {quote(name)}: {error}") from None

    def given(self) -> dict[str, Any]:
        """The fields that differ from their defaults."""
        plain = {field: getattr(Machine, field, None) for field in vars(self)} | {
            "count": 1 if self.deadline is None else None
        }
        return {field: value for field, value in vars(self).items() if value != plain[field]}

    def __repr__(self) -> str:
        shown = {field: getattr(self, field) for field in ("name", "count", "speed", "ready")} | self.given()
        return f"Machine({', '.join(f'{field}={value!r}' for field, value in shown.items())})"
