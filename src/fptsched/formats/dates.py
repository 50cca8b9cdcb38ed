"""Dates and timestamps, and the calendar that turns them into times and back."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, ratio

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_CLOCK = r"(?:[T ,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?)?"
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})([./ -]) ?(\d{1,2}|[a-z]{3,9})[./, -]{1,2}(\d{1,4})" + _CLOCK, re.ASCII | re.I)


def _match(cell: Any) -> re.Match[str] | None:
    match = _DATE.fullmatch(cell) if type(cell) is str and len(cell) < 60 else None
    if match is None or (len(match[1]) == 4 and match[1].isdigit()):
        return match
    named = match[1].isalpha() or match[3].isalpha()
    return match if len(match[4]) in (2, 4) and (named or match[2] != " ") else None


def is_date(cell: Any) -> bool:
    return isinstance(cell, date) or _match(cell) is not None


def order_shown(cells: Iterable[Any]) -> str | None:
    """ "dmy" or "mdy", if the cells show one and not the other."""
    pairs = [(int(m[1]), int(m[3])) for m in map(_match, cells) if m and len(m[1]) < 3 and (m[1] + m[3]).isdigit()]
    shown = {"dmy" if first > 12 else "mdy" for first, second in pairs if (first > 12) != (second > 12)}
    return shown.pop() if len(shown) == 1 else None


def _day(match: re.Match[str], order: str | None) -> tuple[str, str, str]:
    """Year, month and day."""
    first, separator, second, third = match.groups()[:4]
    if len(first) == 4 and first.isdigit():
        return first, second, third
    if first.isalpha() or second.isalpha():
        order = "mdy" if first.isalpha() else "dmy"
    elif order is None:
        if separator != "." and first.lstrip("0") != second.lstrip("0") and max(int(first), int(second)) <= 12:
            raise InputError(
                f"is ambiguous: {quote(match[0])} could be day or month first; settle it with --date-order dmy or mdy"
            )
        order = "mdy" if int(second) > 12 else "dmy"
    year = third if len(third) == 4 else f"20{third}"
    return (year, first, second) if order == "mdy" else (year, second, first)


def moment(cell: Any, order: str | None) -> datetime:
    """A date alone means its first instant."""
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
    if (match := _match(cell)) is None:
        raise InputError(f"must be a date such as 2027-03-04 or 2027-03-04 08:30, not {quote(cell)}")
    year, month, day = _day(match, order)
    hour, minute, second, decimals, half, zone = match.groups("")[4:]
    try:
        number = _MONTHS.index(month[:3].lower()) + 1 if month.isalpha() else int(month)
        hours = int(hour or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hour or 0)
        clock = f"{hours:02}:{minute or '00'}:{second or '00'}.{decimals or 0}{'Z' if zone.isalpha() else zone}"
        return datetime.fromisoformat(f"{year}-{number:02}-{int(day):02}T{clock}")
    except ValueError:
        raise InputError(f"is not a real date: {quote(cell)}") from None


@dataclass(frozen=True)
class Calendar:
    """Times are in multiples of `unit` seconds, counted from `start`. Either may be unknown."""

    unit: Number | None = None
    start: datetime | None = None

    def time_of(self, when: datetime) -> Number:
        assert self.start is not None and self.unit is not None
        if (when.tzinfo is None) != (self.start.tzinfo is None):
            raise InputError("and --start must both have a time zone, or neither")
        return ratio((when - self.start) // timedelta(microseconds=1), 10**6 * self.unit)

    def date_of(self, time: Number) -> datetime | None:
        """None without a start, or beyond the year 9999."""
        if self.start is None or self.unit is None:
            return None
        try:
            return self.start + timedelta(microseconds=round(time * self.unit * 10**6))
        except OverflowError:
            return None
