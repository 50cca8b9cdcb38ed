"""Columns of dates, and cells that list days off."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from fptsched.model.errors import InputError
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import key_of, plain
from fptsched.reading.cells.numerals import as_text
from fptsched.trades.headings import FURTHER
from fptsched.trades.project.clock import days_of, midnight
from fptsched.trades.project.tables import weeks
from fptsched.trades.project.tasks import Period, Project
from fptsched.trades.table import Table

_NO_DATE = frozenset("na nv nc nod nd tbd tbc none asap".split())
_SERIALS = range(20_000, 80_000)
_RANGE = re.compile(r"\s*(?:\.\.|–|—|→|\s(?:-|to|until|bis|au|al)\s|(?<=[./]\d{4})-)\s*")
_NEXT_DAY = re.compile(rf"[;\n]|, ?(?=\d+[-./]\d|(?:{weeks.WEEK_WORDS})\.? ?\d)", re.I)
_IN_WEEKS = re.compile(r"\b(kw|cw|week|wk|woche|semaine|semana)\b|(?<=[a-z])(woche)\b")
_ENDS = frozenset("finish actual_finish finish_not_before must_finish deadline due to away_to until".split())


def _bare(text: str) -> str:
    """Primavera marks an actual date with A, and a constrained one with a star."""
    return text.removesuffix(" A").rstrip("* ")


def _ranges(cell: Any) -> list[list[Any]]:
    """The ends of each day or range that a cell lists."""
    if type(cell) is not str or dates.is_date(cell):
        return [[cell]]
    parts = filter(None, map(str.strip, _NEXT_DAY.split(cell)))
    return [weeks.ends_of_weeks(part) or _RANGE.split(part, 1) for part in parts]


def is_range(cell: Any) -> bool:
    ranges = _ranges(cell) if type(cell) is str and len(cell) < 80 else []
    return (
        len(ranges) == 1
        and len(ranges[0]) == 2
        and all(dates.is_date(end) or weeks.is_loose_date(end) for end in ranges[0])
    )


def spell_weeks(table: Table, place: int) -> list[Any]:
    """A column's cells. Under a heading such as "Start week", 3 is "week 3"."""
    cells = table.grid.columns[place]
    if not (found := _IN_WEEKS.search(plain(table.heading_at(place)))):
        return cells
    word = "kw" if "kalenderwoche" in plain(table.heading_at(place)) else found[0]
    return [f"{word} {as_text(cell)}" if re.fullmatch(r"\d{1,3}", as_text(cell)) else cell for cell in cells]


def _written_dates(table: Table) -> Iterator[str]:
    for name, at in table.places.items():
        field = table.role.fields.get(own := name.partition(FURTHER)[0])
        if own in ("away", "off", "timeline") or (field and field.holds == "dates"):
            for cell in {cell for cell in spell_weeks(table, at) if type(cell) is str}:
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
    """Reads dates. Unless the user gives the order of day and month, it is the one that the tables' dates show.

    Weeks, and days without a year, are placed by `start`, which is the user's, or else by the project's own.
    """

    def __init__(self, tables: list[Table], order: str | None, project: Project, start: datetime | None) -> None:
        self._order, self._project, self._given_start = order, project, start
        texts = [text for table in tables for text in _written_dates(table)]
        self._shown = dates.order_shown(weeks.with_year(text, 2000) or text for text in texts)
        self._unsure = [week.number for week in map(weeks.week_in, texts) if week and week.of_year is None]

    @cached_property
    def _start(self) -> date:
        """Fixed when it is first needed, so that a week means the same in every column."""
        old = (midnight(task.old_start) for task in self._project.tasks if task.old_start)
        return (self._given_start or self._project.start or min(old, default=datetime.today())).date()

    @cached_property
    def _counts_the_year(self) -> bool:
        return not self._unsure or weeks.counts_the_year(self._unsure, self._start)

    def _week(self, week: weeks.Week, at_end: bool) -> date:
        """Its first or last working day."""
        if week.of_year is None:
            week = week._replace(of_year=self._counts_the_year)
            self._project.caveats.add(
                "Weeks are taken for those of the year; 'project week 3' counts from the plan's start"
                if week.of_year
                else "Weeks are counted from the plan's start; 'CW 3' is a week of the year"
            )
        worked = [weekday for weekday, times in enumerate(days_of(self._project.hours)) if times]
        return weeks.monday_of(week, self._start) + timedelta(worked[-at_end])

    def read(self, cell: Any, order: str | None = None, at_end: bool = False) -> date | None:
        if type(cell) is datetime:
            return cell.replace(microsecond=0, tzinfo=None)
        if type(cell) is str and key_of(cell) in _NO_DATE:
            return None
        cell, order = _bare(cell) if type(cell) is str else cell, self._order or order or self._shown
        if re.fullmatch(r"\d{5}([.,]\d+)?", text := as_text(cell)) and int(text[:5]) in _SERIALS:
            return dates.from_serial(float(text.replace(",", ".")), False)
        if week := weeks.week_in(cell):
            return self._week(week, at_end)
        if not dates.is_date(cell) and weeks.with_year(cell, 2000):
            self._project.caveats.add("A date without a year is taken to lie at most 3 months before the plan's start")
            return weeks.day_near(cell, order, self._start)
        cell = dates.compact(cell) or cell
        when = dates.moment(cell, order)
        return when.date() if dates.lacks_time(cell) else datetime(*when.timetuple()[:6])

    def column(self, table: Table, name: str) -> list[date | None]:
        """Where every time of day is midnight, none was meant."""
        if name not in table:
            return [None] * len(table)
        order, place = table.title(name).date_order, table.places[name]
        table.grid.rewrite(place, spell_weeks(table, place))
        days = table.each(name, lambda cell: self.read(cell, order, name in _ENDS))
        if all(day.time() == time() for day in days if isinstance(day, datetime)):
            return [day.date() if isinstance(day, datetime) else day for day in days]
        return days

    def ends(self, cell: Any) -> tuple[date | None, date | None]:
        """Of a range."""
        ends = next(iter(_ranges(cell)), [cell])
        return self.read(ends[0]), self.read(ends[-1], at_end=True)

    def periods(self, cell: Any) -> list[Period]:
        ends = ((self.read(own[0]), self.read(own[-1], at_end=True)) for own in _ranges(cell))
        return [period(first, last) for first, last in ends if first and last]
