"""Jobs and machines: immutable, and checked field by field when they are made."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, NoReturn, TypeVar

from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.numbers import Number, exact, non_negative, positive, spell, whole

Steps = tuple[tuple[Number | None, Number], ...]
Function = Callable[[Any], Any]
T = TypeVar("T")
_SHORT = 10**100  # times below this, by far the commonest, skip the general checks


class Times(dict[str, Number]):
    """A job's time on each kind of machine. Read-only, so that a problem stays as it was checked."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a job's times cannot be changed")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Times, (dict(self),)


def checked(field: str, check: Callable[[Any], T], value: object) -> T:
    """`check(value)`, with the name of the field in front of any complaint."""
    try:
        return check(value)
    except InputError as error:
        raise InputError(f"{field} {error}") from None


def label(value: object) -> str:
    if isinstance(value, str) and value:
        return str(value)
    if not isinstance(value, bool) and hasattr(value, "__index__"):
        return spell(exact(value))
    raise InputError(f"must be some text, not {quote(value)}")


def _time(value: Any) -> Number | Times:
    if type(value) is int and 0 <= value < _SHORT:
        return value
    if type(value) is Fraction and 0 <= (pair := value.as_integer_ratio())[0] < _SHORT > pair[1] > 1:
        return value
    if not hasattr(value, "items"):
        return non_negative(value)
    return Times(
        (checked("has a machine whose name", label, name), checked(f"on {quote(name)}", non_negative, time))
        for name, time in value.items()
        if time is not None
    )


def _steps(value: object, direction: int) -> Steps:
    shape = "must be a list of steps [[t1, v1], [t2, v2], ...]"
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        raise InputError(f"{shape}, not {quote(value)}")
    steps: list[tuple[Number | None, Number]] = []
    for position, step in enumerate(value, 1):
        if isinstance(step, str | bytes | Mapping) or not hasattr(step, "__len__") or len(step) != 2:
            raise InputError(f"{shape}; step {position} is {quote(step)}")
        until = None if step[0] is None else checked(f"step {position}: its time", non_negative, step[0])
        level = checked(f"step {position}: its value", exact, step[1])
        if steps:
            before, level_before = steps[-1]
            if before is None or (until is not None and until <= before):
                raise InputError(f"has steps out of order: the time of step {position} must be later")
            if (level - level_before) * direction < 0:
                change = "falls" if direction > 0 else "rises"
                raise InputError(f"{change} from {spell(level_before)} to {spell(level)} at step {position}")
        steps.append((until, level))
    if not steps:
        raise InputError(f"{shape}, with at least one step")
    return tuple(steps)


def _cost(value: object) -> Steps | Function:
    return value if callable(value) else _steps(value, 1)


def _profit(value: object) -> Number | Steps | Function:
    if callable(value):
        return value
    return _steps(value, -1) if hasattr(value, "__iter__") and not isinstance(value, str) else exact(value)


CHECKS: dict[str, Callable[[Any], Any]] = {
    "name": label,
    "time": _time,
    "count": partial(whole, least=1),
    "group": label,
    "weight": non_negative,
    "release": non_negative,
    "due": exact,  # negative for a job that is overdue at the start
    "deadline": non_negative,
    "penalty": non_negative,
    "cost": _cost,
    "profit": _profit,
}
DEFAULTS = {"count": 1, "release": 0, "due": 0}


class Job:
    """A job, or `count` copies of it. Which of the other fields count depends on the problem.

    Only the fields that differ from their defaults are stored, which keeps a million jobs small.
    `weight` is None unless given, because its default depends on the problem.
    """

    name: str
    time: Any
    count: int = 1
    group: str | None = None
    weight: Number | None = None
    release: Number = 0
    due: Number = 0
    deadline: Number | None = None
    penalty: Number | None = None
    cost: Steps | Function | None = None
    profit: Number | Steps | Function | None = None

    def __init__(self, /, name: Any = None, time: Any = None, count: Any = None, **fields: Any) -> None:
        own = self.__dict__
        field = "name"
        try:
            own["name"] = name if type(name) is str and name else label(name)
            field = "time"
            if time is not None:
                own["time"] = _time(time)
            if count is not None:
                fields["count"] = count
            for field, value in fields.items():
                if field not in CHECKS:
                    raise unknown("field", field, CHECKS)
                if value is not None:
                    value = CHECKS[field](value)
                    if field not in DEFAULTS or value != DEFAULTS[field]:
                        own[field] = value
        except InputError as error:
            subject = f"{field} " if field in CHECKS else ""
            raise InputError(f"job {quote(name)}: {subject}{error}") from None
        if time is None:
            raise InputError(f"job {quote(name)}: time is missing")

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


@dataclass(frozen=True, init=False)
class Machine:
    """A kind of machine: `count` of them, each starting at `ready` and running at `speed`."""

    name: str
    count: int
    speed: Number
    ready: Number

    def __init__(self, /, name: Any = None, count: Any = 1, speed: Any = 1, ready: Any = 0, **others: Any) -> None:
        try:
            for field in others:
                raise unknown("field", field, self.__dataclass_fields__)
            self.__dict__.update(
                name=checked("name", label, name),
                count=checked("count", CHECKS["count"], count),
                speed=checked("speed", positive, speed),
                ready=checked("ready", non_negative, ready),
            )
        except InputError as error:
            raise InputError(f"machine {quote(name)}: {error}") from None
