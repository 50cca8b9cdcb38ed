"""A work centre's working hours, days off and down times, from cells and options."""

import re
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, quote
from fptsched.model.fields import Spans
from fptsched.model.numbers import Number
from fptsched.model.periods import merged
from fptsched.reading.cells import dates
from fptsched.reading.cells.hours import DAY, Hours, days_off
from fptsched.reading.cells.numerals import as_text
from fptsched.reading.cells.units import Calendar

Shift = tuple[int, int, int]  # its weekday, and its start and end in seconds from that day's midnight
ROUND_THE_CLOCK = Hours.parse("24/7")
_SHORT_DAYS = {"4": "Mon-Thu", "5": "Mon-Fri", "6": "Mon-Sat", "7": "daily"}
_SPELLINGS = [
    (re.compile(pattern, re.I), plain)
    for pattern, plain in (
        (r"\b(?:de|du|von|from|uhr)\b", " "),
        (r" +(?:[aà]|au|through|thru|until) +", "-"),
        (r" (?:y|et|und) ", ", "),
        (r"(?<=\d) ?h\b(?!\d)", ""),
        (r"\b(?:l ?- ?v|m ?- ?f|werktags)\b", "Mon-Fri"),
        (r"\bl ?- ?j\b", "Mon-Thu"),
        (r"\bl ?- ?s\b", "Mon-Sat"),
        (r"\b(?:l ?- ?d|täglich|tous les jours|todos los días|every day)\b", "daily"),
        (r"\bv\b", "Fri"),
        (r"\b24 ?x ?7\b|\b24/24\b", "24/7"),
        (r"\b24 ?[/x] ?5\b", "Mon-Fri 0-24"),
        (r" +", " "),
    )
]
_MOST_DAYS = 3_660  # of a closure whose shifts are removed one by one


class Closure(NamedTuple):
    """Whole `days`, whose shifts are removed, or else just the time between two moments."""

    begin: Number
    end: Number
    days: bool


def closures(cell: Any, start: datetime, order: str | None) -> list[Closure]:
    """A day, or FROM..TO; several with semicolons between them. Yesterday's count too, for its night shift."""
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    earlier, found = Calendar(1, start - timedelta(days=3)), []
    for part in [cell] if dates.is_date(cell) else re.split(r"[;\n]", as_text(cell)):
        if isinstance(part, str):
            part = re.sub(r" (?:[-–]|to|bis|au|al) (?=\d+[-./])", "..", part.strip())
            part = re.sub(r"^(\S+) (\d+:\d\d) ?(?:[-–]|\.\.) ?(\d+:\d\d)$", r"\1 \2..\1 \3", part)
        whole = not re.search(r"\d[:h]\d\d", str(part))
        found += [Closure(begin - 3 * DAY, end - 3 * DAY, whole) for begin, end in days_off(part, earlier, order)]
    return found


def off_times(closed: list[Closure], hours: Hours, start: datetime) -> Spans:
    """In seconds from the start. A day off removes the shifts that begin on it, wherever they end."""
    since_midnight = Calendar(1, start.replace(hour=0, minute=0, second=0, microsecond=0)).time_of(start)
    spans: list[tuple[Number, Number]] = []
    for begin, end, days in closed:
        if not days or end - begin > _MOST_DAYS * DAY:
            spans.append((begin, end))
            continue
        for day in range((begin + since_midnight) // DAY, (end + since_midnight) // DAY):
            midnight, weekday = day * DAY - since_midnight, (start.weekday() + day) % 7
            spans += [(midnight + opens, midnight + closes) for own, opens, closes in hours.listed if own == weekday]
    return merged((max(0, begin), end) for begin, end in spans)


def clock_text(cell: Any) -> str:
    """A time of day as 06:00, from that, 6, 0600 or a spreadsheet's own."""
    text = as_text(cell)
    if re.fullmatch(r"\d{1,2}h?|\d{3,4}|\d{1,2}\.\d\d", text):
        digits = text.rstrip("h").replace(".", "")
        text = f"{digits}:00" if len(digits) < 3 else f"{digits[:-2]}:{digits[-2:]}"
    span = cell if isinstance(cell, timedelta) else dates.time_of_day(cell if isinstance(cell, time) else text)
    if span is None or not timedelta() <= span <= timedelta(days=1):
        raise InputError(f"must be a time of day such as 06:00, not {quote(as_text(cell))}")
    return "{:02}:{:02}".format(*divmod(round(span / timedelta(minutes=1)), 60))


def seconds_of(clock: str) -> int:
    """Since midnight, of what `clock_text` gives."""
    return 3_600 * int(clock[:2]) + 60 * int(clock[3:])


def hours_text(text: str) -> str:
    """As `Hours` reads it, from such as "L-V de 8 a 16" or "du lundi au vendredi 8h-16h"."""
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    return text.strip() or "?"


def days_text(cell: Any) -> str:
    text = _SHORT_DAYS.get(as_text(cell)) or hours_text(as_text(cell))
    try:
        Hours.parse(f"{text} 0-1")
    except InputError:
        raise InputError(f"must be days of the week such as Mon-Fri, not {quote(as_text(cell))}") from None
    return text


def without_breaks(shifts: set[Shift], breaks: Hours) -> set[Shift]:
    """The parts of a shift keep its weekday, even after midnight."""
    for begin, end in {(begin + turn, end + turn) for _, begin, end in breaks.listed for turn in (0, DAY)}:
        parts = (
            (day, *part)
            for day, opens, closes in shifts
            for part in ((opens, min(closes, begin)), (max(opens, end), closes))
        )
        shifts = {(day, opens, closes) for day, opens, closes in parts if opens < closes}
    return shifts
