"""Columns of dates, and cells that list days off."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from fptsched.model.errors import InputError
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.numerals import as_text
from fptsched.trades.headings import FURTHER
from fptsched.trades.project.clock import midnight
from fptsched.trades.project.tasks import Period
from fptsched.trades.table import Table

_NO_DATE = frozenset("na nv nc nod nd tbd tbc none asap".split())
_SERIALS = range(20_000, 80_000)
_RANGE = re.compile(r"\s*(?:\.\.|–|—|\s(?:-|to|until|bis|au|al)\s|(?<=[./]\d{4})-)\s*")


def _bare(text: str) -> str:
    """Primavera marks an actual date with A, and a constrained one with a star."""
    return text.removesuffix(" A").rstrip("* ")


def _ranges(cell: Any) -> list[list[Any]]:
    """The ends of each day or range that a cell lists."""
    if type(cell) is not str or dates.is_date(cell):
        return [[cell]]
    return [_RANGE.split(part.strip(), 1) for part in re.split(r"[;\n]|, ?(?=\d+[-./]\d)", cell) if part.strip()]


def _written_dates(table: Table) -> Iterator[str]:
    for name, at in table.places.items():
        field = table.role.fields.get(own := name.partition(FURTHER)[0])
        if own in ("away", "off") or (field and field.holds == "dates"):
            for cell in {cell for cell in table.grid.columns[at] if type(cell) is str}:
                yield from (_bare(end) for ends in _ranges(cell) for end in ends)


def period(first: date, last: date) -> Period:
    """With its last day. A single moment stands for its day."""
    if first == last and isinstance(first, datetime):
        first = last = first.date()
    if last.year == date.max.year:
        raise InputError(f"is too far off: {last}")
    begin = first if isinstance(first, datetime) else midnight(first)
    end = last if isinstance(last, datetime) else midnight(last) + timedelta(1)
    if end <= begin:
        raise InputError(f"ends on {last}, before it begins on {first}")
    return begin, end


class Days:
    """Reads dates. Unless the user gives the order of day and month, it is the one that the tables' dates show."""

    def __init__(self, tables: list[Table], order: str | None) -> None:
        self._order = order
        self._shown = dates.order_shown(text for table in tables for text in _written_dates(table))

    def read(self, cell: Any, order: str | None = None) -> date | None:
        if type(cell) is datetime:
            return cell.replace(microsecond=0, tzinfo=None)
        if type(cell) is str and key_of(cell) in _NO_DATE:
            return None
        cell = _bare(cell) if type(cell) is str else cell
        if re.fullmatch(r"\d{5}([.,]\d+)?", text := as_text(cell)) and int(text[:5]) in _SERIALS:
            return dates.from_serial(float(text.replace(",", ".")), False)
        cell = dates.compact(cell) or cell
        when = dates.moment(cell, self._order or order or self._shown)
        return when.date() if dates.lacks_time(cell) else datetime(*when.timetuple()[:6])

    def column(self, table: Table, name: str) -> list[date | None]:
        """Where every time of day is midnight, none was meant."""
        if name not in table:
            return [None] * len(table)
        order = table.title(name).date_order
        days = table.each(name, lambda cell: self.read(cell, order))
        if all(day.time() == time() for day in days if isinstance(day, datetime)):
            return [day.date() if isinstance(day, datetime) else day for day in days]
        return days

    def periods(self, cell: Any) -> list[Period]:
        ends = ((self.read(own[0]), self.read(own[-1])) for own in _ranges(cell))
        return [period(first, last) for first, last in ends if first and last]
