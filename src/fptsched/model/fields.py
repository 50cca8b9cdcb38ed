"""The checks of single fields. Each takes what a caller gave, and returns it in its exact and immutable form."""

import os
from collections.abc import Callable, Iterable, Mapping, Sized
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from fptsched.model.errors import InputError, quote
from fptsched.model.limits import check_off_times, check_setups
from fptsched.model.numbers import Number, exact, non_negative, spell

Steps = tuple[tuple[Number | None, Number], ...]
Spans = tuple[tuple[Number, Number], ...]
Function = Callable[[Any], Any]
T = TypeVar("T")
START = "start"  # the row of a table of set-ups for a machine's first job
_SHORT = 10**100  # times below this, by far the commonest, skip the general checks


class Frozen(dict[str, T]):
    """Read-only, so that a problem stays as it was checked."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a problem's tables cannot be changed")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class Times(Frozen[Number]):
    """A job's time on each kind of machine."""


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


def time_or_times(value: Any) -> Number | Times:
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


def cost_curve(value: object) -> Steps | Function:
    return value if callable(value) else _steps(value, 1)


def profit_curve(value: object) -> Number | Steps | Function:
    if callable(value):
        return value
    return _steps(value, -1) if hasattr(value, "__iter__") and not isinstance(value, str) else exact(value)


def switch(value: object) -> bool:
    if type(value).__name__ not in ("bool", "bool_"):
        raise InputError(f"must be true or false, not {quote(value)}")
    return bool(value)


def names(value: Any) -> tuple[str, ...]:
    """One name, or several."""
    if isinstance(value, bytes | Mapping) or not (isinstance(value, Iterable) or hasattr(value, "__index__")):
        raise InputError(f"must be a list of names, not {quote(value)}")
    listed = [value] if isinstance(value, str) or not isinstance(value, Iterable) else value
    labels = (checked("has a name that", label, name) for name in listed)
    return tuple(sorted(labels) if isinstance(value, set | frozenset) else dict.fromkeys(labels))


def _table(value: Any, shape: str) -> Any:
    if not hasattr(value, "items"):
        raise InputError(f"must be {shape}, not {quote(value)}")
    return value


def amounts(value: Any, shape: str = "{resource: amount}") -> Frozen[Number]:
    if type(value) is dict and all(
        type(n) is int and 0 <= n < _SHORT and type(k) is str and k for k, n in value.items()
    ):
        return Frozen(value)
    return Frozen(
        (checked("has a name that", label, name), checked(f"of {quote(name)}", non_negative, amount))
        for name, amount in _table(value, shape).items()
    )


def costs(value: Any) -> Frozen[Number]:
    """Of any sign. A row of a thousand whole numbers is checked without a loop in Python."""
    table = _table(value, "{kind of machine: number}")
    if type(table) is dict and set(map(type, table.values())) == {int} and set(map(type, table)) == {str}:
        if -_SHORT < min(table.values()) and max(table.values()) < _SHORT and "" not in table:
            return Frozen(table)
    return Frozen(
        (checked("has a machine whose name", label, name), checked(f"on {quote(name)}", exact, cost))
        for name, cost in table.items()
        if cost is not None
    )


def setup_table(value: Any) -> Frozen[Any]:
    """{family: time}, or {from: {to: time}}."""
    shape = "{family: time} or {from: {to: time}}"
    rows = [row for row in _table(value, shape).values() if hasattr(row, "items")]
    check_setups(sum(map(len, rows)) or len(value))
    if not rows:
        return amounts(value, shape)
    check_setups(len(set().union(*rows)) ** 2)  # the table is held in full
    if len(rows) < len(value):
        raise InputError(f"must be {shape}, not a mix of the two")
    return Frozen(
        (checked("has a name that", label, name), checked(f"from {quote(name)}: the time", amounts, row))
        for name, row in value.items()
    )


def is_square(setups: Mapping[str, Any]) -> bool:
    """Whether a set-up depends on the family before it too."""
    return isinstance(next(iter(setups.values()), None), dict)


class _CheckedSpans(tuple[tuple[Number, Number], ...]):
    """Passes `spans` as it is, so that many machines can share a long calendar."""


def spans(value: Any) -> Spans:
    if type(value) is _CheckedSpans:
        return value
    shape = "must be a list of times [[from, to], ...]"
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        raise InputError(f"{shape}, not {quote(value)}")
    check_off_times(len(value) if isinstance(value, Sized) else 0)
    found = []
    for position, span in enumerate(value, 1):
        check_off_times(position)
        if type(span) is tuple and len(span) == 2 and type(span[0]) is type(span[1]) is int:
            if 0 <= span[0] <= span[1] < _SHORT:
                found.append(span)
                continue
        if isinstance(span, str | bytes | Mapping) or not hasattr(span, "__len__") or len(span) != 2:
            raise InputError(f"{shape}; entry {position} is {quote(span)}")
        begin, end = (checked(f"entry {position}:", non_negative, moment) for moment in span)
        if end < begin:
            raise InputError(f"entry {position} ends at {spell(end)}, before it begins at {spell(begin)}")
        found.append((begin, end))
    return _CheckedSpans(found)


def file_path(value: object) -> str:
    path = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(path, str) or not path or "\0" in path:
        raise InputError(f"must be the path of a file, not {quote(value)}")
    return path
