"""Reads a shop's columns as names, amounts, seconds and moments, and keeps what had to be assumed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, non_negative, ratio, simplest
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import Heading, key_of, words_of
from fptsched.reading.cells.numerals import Numerals, as_text, is_absent, looks_numeric
from fptsched.reading.cells.units import UNITS, Calendar
from fptsched.reading.columns.links import yes_or_no
from fptsched.reading.columns.moments import read_moments
from fptsched.reading.layout.naming import CHOSEN
from fptsched.trades.files import Files
from fptsched.trades.headings import FURTHER
from fptsched.trades.shop.lexicon import FRENCH_DAYS
from fptsched.trades.table import Table

UNIT_WORDS: dict[Number, str] = {1: "seconds", 60: "minutes", 3_600: "hours", 86_400: "days", 604_800: "weeks"}
# Headings whose bare numbers are minutes: Odoo's durations, and the symbols of REFA's time studies.
_IN_MINUTES = frozenset(
    "expectedduration durationexpected realduration dureeattendue dureeprevue dureereelle duracionesperada "
    "duracionreal erwartetedauer tatsachlichedauer operationtimeoperations tr te".split()
)
_COUNTS = ("quantity", "completed", "remaining_quantity")
_UNCLEAR = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(r"0([.,])\d+|(?:\d{1,3}(?:[.,]\d{3})+|\d+)([.,])(?:\d\d?|\d{4,})")
_WEEK = re.compile(
    r"(?:(?P<first>20\d\d)[- ]?)?(?:[kc]?w|wk|week|s|sem|semaine|semana)\.? ?"
    r"(?P<week>\d\d?)(?:[ /.-]+(?P<year>(?:20)?\d\d))?",
    re.I,
)
_COUNTED = re.compile(r"(.*\d) ?(?:pcs?|pieces?|ea|each|units?|st|stk|stück|pces?|uds?|pzas?|piezas?)\.?", re.I)


@lru_cache(1 << 14)
def folded(name: str) -> str:
    """Names that differ only in letter case or spacing are the same."""
    return "".join(normalize("NFKC", name).casefold().split())


def unit_of(title: Heading) -> Number | None:
    """The seconds of the unit that a heading names. "Std" is also short for standard, so it counts only at the end."""
    named = (UNITS[word] for word in words_of(title.text) if word in UNITS and len(word) > 1 and word != "std")
    lettered = 3_600 if re.search(r"[(\[] ?h ?[,;]|[,;] ?h ?[)\]]", title.text) else None  # as in (h, total)
    lettered = 86_400 if FRENCH_DAYS.search(title.text) else lettered
    return (title.unit if title.measure in ("time", "rate") else None) or title.clock or next(named, lettered)


def _is_in_minutes(title: Heading) -> bool:
    return key_of(title.text.rpartition("/")[2]) in _IN_MINUTES


def filled_at(table: Table, place: int) -> list[Any]:
    return [cell for cell in table.grid.columns[place][:2_000] if not is_absent(cell)]


def is_numeric(table: Table, place: int) -> bool:
    cells = filled_at(table, place)
    return bool(cells) and 5 * sum(looks_numeric(cell) and not dates.is_moment(cell) for cell in cells) >= 3 * len(
        cells
    )


def holds_ticks(table: Table, place: int) -> bool:
    """Words such as yes and no, or crosses. Numbers may be anything."""
    words = set(map(as_text, filled_at(table, place)))
    try:
        return not any(map(str.isdigit, words)) and True in set(map(yes_or_no, words))
    except InputError:
        return False


def is_chosen(table: Table, name: str) -> bool:
    return table.naming.ranks.get(name) == CHOSEN


def move(table: Table, name: str, to: str) -> None:
    place = table.places[name]
    table.release(name)
    table.take(to, place)


def names(table: Table, name: str) -> list[str]:
    """Empty where a cell or the whole column is."""
    if name not in table:
        return [""] * len(table)
    table.check_formulas(name)
    return ["" if is_absent(cell) else " ".join(as_text(cell).split()) for cell in table.cells(name)]


def values(table: Table, name: str, read: Callable[[Any], Any]) -> list[Any]:
    """None where a cell or the whole column is empty."""
    if name not in table:
        return [None] * len(table)
    table.check_formulas(name)
    return table.each(name, read)


def _numerals(table: Table, name: str) -> Numerals:
    """Where its own column leaves 1.200 open, the table's others decide. If none does, so many pieces are 1200."""
    own = [cell for cell in table.cells(name)[:2_000] if type(cell) is str]
    if table.options.decimal or not any(map(_UNCLEAR.fullmatch, own)) or _marks_in(own):
        return table.numerals(name)
    marks = _marks_in([cell for column in table.grid.columns for cell in column[:2_000] if type(cell) is str])
    if not marks and name in _COUNTS and (table.grid.usual or not any("," in cell for cell in own)):
        marks = {table.grid.usual or ","}
    if len(marks) != 1:
        return table.numerals(name)
    table.decimals[table.places[name]] = mark = marks.pop()
    numerals, example = Numerals([], mark, None), next(filter(_UNCLEAR.fullmatch, own))
    table.remarks[name] = f"({example} is {as_text(numerals.number(example))})"
    return numerals


def _marks_in(cells: list[str]) -> set[str]:
    return {found[1] or found[2] for cell in cells if (found := _DECIMAL.fullmatch(cell))}


def _at_least_0(name: str, number: Number) -> Number:
    """Less than nothing remains of what has overrun."""
    return max(0, number) if name.startswith("remaining") else non_negative(number)


def amounts(table: Table, name: str) -> list[Any]:
    if name not in table:
        return [None] * len(table)
    numerals = _numerals(table, name)

    def read(cell: Any) -> Number:
        counted = _COUNTED.fullmatch(cell) if type(cell) is str else None
        return _at_least_0(name, numerals.number(counted[1] if counted else cell))

    return values(table, name, read)


def shares(table: Table, name: str, most: Number) -> list[Any]:
    """75, 75% and 0.75 alike. Bare numbers are per cent if any of them is above `most`."""
    found = amounts(table, name)
    if name not in table:
        return found
    is_bare = [not as_text(cell).endswith("%") for cell in table.cells(name)]
    bare = [share for share, own in zip(found, is_bare, strict=True) if own and share is not None]
    scale = 100 if max(bare, default=0) > most else 1
    return [share and ratio(share, scale if own else 1) for share, own in zip(found, is_bare, strict=True)]


def _add_times_of_day(table: Table, name: str) -> None:
    """A moment may be in two columns, such as "Due Date" and "Due Time"."""
    places = [table.places[name], *(at for at in table.spare() if table.naming.unwanted.get(at) == name)]
    given = {place: cells for place in places if (cells := filled_at(table, place))}
    clocks = [place for place, cells in given.items() if all(dates.time_of_day(cell) is not None for cell in cells)]
    days = [place for place, cells in given.items() if all(map(dates.lacks_time, cells))]
    if clocks and days:
        table.take(name, days[0])
        table.take(f"{name}{FURTHER}time", clocks[0])
        pairs = zip(table.grid.columns[days[0]], table.grid.columns[clocks[0]], strict=True)
        table.grid.rewrite(days[0], [day if is_absent(day) or is_absent(at) else f"{day} {at}" for day, at in pairs])


@dataclass
class Reader:
    """`calendar` has the start, the length of a working day, and the unit of the numbers that name none, if known."""

    files: Files
    calendar: Calendar
    assumed: list[str] = field(default_factory=list)
    _said: set[str] = field(default_factory=set)

    def assume(self, sentence: str, example: str = "") -> None:
        """For a reading that changes the plan, and that the files do not settle. Only the first example is shown."""
        if sentence not in self._said:
            self._said.add(sentence)
            self.assumed.append(f"{sentence[:-1]}, as in {example}." if example else sentence)

    def pass_over(self, what: str) -> None:
        """For a rule that is not honoured, though its column is used. The verdict names it."""
        if what not in self.files.skipped:
            self.files.skipped.append(what)

    def bare_unit(self, subject: str) -> Number:
        """Of a number in a column that names no unit."""
        if (unit := self.calendar.unit) is None:
            raise InputError("has no unit; add one to the heading, or give it with --unit h or --unit min")
        if self.files.options.calendar.unit is None:
            self.assume(f"{subject} names no unit, and is taken in {UNIT_WORDS.get(unit)} like the other times.")
        return unit

    def _unit_for(self, title: Heading) -> Number:
        if self.files.options.calendar.unit is None and _is_in_minutes(title):
            self.assume(f"{quote(title.text)} names no unit, and is taken in minutes, as is usual for it.")
            return 60
        return self.bare_unit(quote(title.text))

    def seconds(self, table: Table, name: str, units: Sequence[Number | None] = (), elapsed: bool = False) -> list[Any]:
        """A column of durations. `units` are the rows' own. A day is a working day, unless the time is `elapsed`."""
        if name not in table:
            return [None] * len(table)
        title, numerals = table.title(name), _numerals(table, name)
        calendar, headed = Calendar() if elapsed else self.calendar, unit_of(title)

        def read(cell: Any) -> tuple[Number, bool]:
            """Its amount, and whether that is in seconds already."""
            clock = headed or (60 if _is_in_minutes(title) else self.calendar.unit)
            if clock is None and name != "piece_time" and re.fullmatch(r"\d+:\d\d", as_text(cell)):
                clock = 3_600
                self.assume("A time such as 1:30 is hours and minutes; --unit min makes it minutes and seconds.")
            if (spelt := numerals.seconds(cell, clock, calendar)) is not None:
                return non_negative(spelt), True
            if dates.is_date(cell) or as_text(cell).endswith("%"):
                raise InputError(f"must be a time, not {quote(as_text(cell))}")
            return _at_least_0(name, numerals.number(cell)), False

        found: list[Number | None] = []
        for row, own in enumerate(values(table, name, read)):
            if own is None or own[1] or not own[0]:
                found.append(own and own[0])
                continue
            try:
                unit = (units[row] if units else None) or headed or self._unit_for(title)
            except InputError as error:
                raise table.fault(name, row, error) from None
            found.append(simplest(own[0] * calendar.working(unit)))
        if headed in UNIT_WORDS and not units:
            table.remarks[name] = f"in {UNIT_WORDS[headed]}"
        return found

    def _date_weeks(self, table: Table, name: str) -> None:
        """A calendar week ends on its Friday and begins on its Monday. Without a year, it is the nearest such week."""
        start, weekday = self.calendar.start, 5 if name in ("due", "deadline") else 1
        weeks = {cell: found for cell in set(map(as_text, table.cells(name))) if (found := _WEEK.fullmatch(cell))}
        if not weeks or start is None:
            return
        days = {}
        for text, found in weeks.items():
            year = found["year"] or found["first"]
            years = [2_000 + int(year) % 100] if year else range(start.year - 1, start.year + 2)
            known = [own for own in years if 1 <= int(found["week"]) <= date(own, 12, 28).isocalendar().week]
            options = [date.fromisocalendar(own, int(found["week"]), weekday) for own in known]
            days[text] = str(min(options, key=lambda day: abs(day - start.date()), default=text))
        table.grid.rewrite(table.places[name], [days.get(as_text(cell), cell) for cell in table.cells(name)])
        self.assume(
            f"A week in {quote(table.title(name).text)} stands for its {'Friday' if weekday > 1 else 'Monday'}."
        )

    def moments(self, table: Table, wanted: Sequence[str]) -> dict[str, list[Any]]:
        """Dates, times of day, or times from the start, by field."""
        given = [name for name in wanted if name in table]
        for name in given:
            table.check_formulas(name)
            self._date_weeks(table, name)
            _add_times_of_day(table, name)
        unit = self.calendar.unit or 3_600
        table.calendar = Calendar(unit, self.calendar.start)
        table.options = replace(table.options, calendar=table.calendar)
        found = read_moments(table, given)
        for name in given:
            if name not in table.dated and any(found[name]):
                counted = UNIT_WORDS.get(unit_of(table.title(name)) or unit)
                self.assume(f"{quote(table.title(name).text)} holds no dates, so it counts {counted} from the start.")
        blank = [None] * len(table)
        return {name: [own and simplest(own * unit) for own in found.get(name, blank)] for name in wanted}
