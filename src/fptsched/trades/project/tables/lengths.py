"""Durations and work as project tools write them: `3 days`, `1 wk`, `2 edays`, `1 day?`, `1w 2d`, `4 fTage`."""

import re
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells.dates import is_moment
from fptsched.reading.cells.headings import Heading, plain, words_of
from fptsched.reading.cells.hours import DAY, WEEK
from fptsched.reading.cells.lags import unit_named
from fptsched.reading.cells.numerals import Numerals, as_text
from fptsched.reading.cells.units import UNITS, Calendar
from fptsched.trades.project.tables.spoken import in_digits, longer_end
from fptsched.trades.project.tasks import Project, ticks

MONTH, HOUR = 30 * DAY, 3_600
_WORKING_DAYS_A_MONTH = 20
_FURTHER_UNITS = {
    HOUR: "hs ph mh manhours personenstunden",
    DAY: "t j jr jrs di ds wd pd md pt mt at jh workday workdays mandays arbeitstag arbeitstage werktage personentage",
    WEEK: "wo sm sem sems ss",
    MONTH: "mo mon mons mos mth mths month months monat monate monaten mois ms mes meses",
}
# "s" is left out: it is a second in English, and a week in French and Spanish.
PROJECT_UNITS = {word: seconds for word, seconds in UNITS.items() if word != "s"} | {
    word: seconds for seconds, words in _FURTHER_UNITS.items() for word in words.split()
}
_UNIT_WORDS = {1: "seconds", 60: "minutes", HOUR: "hours", DAY: "days", WEEK: "weeks", MONTH: "months"}
_ELAPSED_WORDS = re.compile(
    r"\b(?:elapsed|calendar|cal\b|kalender|fortlaufende?r?|ecoulee?s?|calendaires?|transcurrid[oa]s?|naturale?s?"
    r"|corridos|calendario) ?|(?<![a-z])k(?=t\b)"  # the German KT
)
_WORKING_WORDS = re.compile(
    r"\b(?:working|business|work|man|person|ouvres?|ouvrables?|habile?s?|laborables?|homme|hombre)\b[ -]?"
)
_PART = re.compile(r"\s*(\d+ \d+/\d+|\d+/\d+|\d[\d.,]*|[.,]\d+)\s*([a-z]+)\.?[\s,]*")
_LONGEST, _MOST_YEARS = 100, 100  # characters; and of one task


class Length(NamedTuple):
    seconds: int
    elapsed: bool = False


class Unit(NamedTuple):
    """`seconds` are those on the wall, so a day is 24 hours."""

    seconds: Number
    elapsed: bool = False

    def __str__(self) -> str:
        return "elapsed " * self.elapsed + _UNIT_WORDS.get(int(self.seconds), "milliseconds")

    def length(self, amount: Number, project: Project) -> Number:
        """In seconds. Unless they are elapsed, days, weeks and months are those of work."""
        if self.elapsed or self.seconds < DAY:
            return amount * self.seconds
        days = {DAY: 1, WEEK: ratio(project.hours.week, project.hours.day), MONTH: _WORKING_DAYS_A_MONTH}
        return amount * days[int(self.seconds)] * project.day


def _parts(text: str) -> list[tuple[str, Unit]]:
    """The amounts and units of a text that has nothing else."""
    text = text[:_LONGEST].replace("½", " 1/2").replace("¼", " 1/4").replace("¾", " 3/4")
    text = in_digits(" ".join(plain(text).strip("?*~ ").split()))
    text, elapsed = _ELAPSED_WORDS.subn("", _WORKING_WORDS.sub("", text))
    parts, at = [], 0
    while (match := _PART.match(text, at)) and (unit := unit_named(match[2], PROJECT_UNITS)):
        parts.append((match[1], Unit(PROJECT_UNITS[unit[0]], unit[1] or bool(elapsed))))
        at = match.end()
    return parts if at == len(text) else []


def has_own_unit(cell: Any) -> bool:
    return type(cell) is str and bool(_parts(longer_end(plain(cell[:_LONGEST])) or cell))


def says_working(text: str) -> bool:
    return bool(_WORKING_WORDS.search(plain(text)) or re.search(r"arbeitstag|werktag|workday|\bat\b", plain(text)))


def unit_in(cell: Any) -> Unit | None:
    """That of a cell with a unit and nothing else."""
    return parts[0][1] if type(cell) is str and len(parts := _parts(f"1 {cell}")) == 1 else None


def unit_of(title: Heading) -> Unit | None:
    """What a heading says of its bare numbers. It is an error if they count something that has no set length."""
    text = re.sub(r"\bkt\b", "kalendertage", re.sub("j[/.]h", "jh", plain(title.text)))
    text, elapsed = _ELAPSED_WORDS.subn("", text)
    brackets = " ".join(re.findall(r"[(\[](.*?)[)\]]", text))
    words = [*words_of(brackets), *(word for word in words_of(text) if len(word) > 2 or word in ("hr", "pt", "jh"))]
    if seconds := next((PROJECT_UNITS[word] for word in words if word in PROJECT_UNITS), title.unit):
        return Unit(seconds, bool(elapsed))
    if re.search("sprint|point|shift|schicht|year|jahr|quarter", text):
        raise InputError("has no unit of time in its heading; say what 1 stands for, as with --unit d")
    return None


class Lengths:
    """Reads the cells of one column. `bare` is the unit of a number that has none. With `elapsed`, all are waits."""

    def __init__(self, project: Project, numerals: Numerals, bare: Unit, elapsed: bool = False) -> None:
        self._project, self._numerals, self._elapsed = project, numerals, elapsed
        self._bare = bare._replace(elapsed=bare.elapsed or elapsed)
        self._calendar = Calendar(day=project.day, week=Unit(WEEK).length(1, project))
        self._year = 52 * project.hours.week
        self.saw_bare = self.saw_short_m = False
        self.ranges: list[str] = []

    def read(self, cell: Any) -> Length:
        if (length := self._read(cell)).seconds > _MOST_YEARS * (366 * DAY if length.elapsed else self._year):
            raise InputError(
                f"is {quote(as_text(cell))}, over {_MOST_YEARS} years; if it is in another unit, give --unit"
            )
        return length

    def _read(self, cell: Any) -> Length:
        if type(cell) is str and len(cell) < _LONGEST and (longer := longer_end(plain(cell).strip("?*~ "))):
            self.ranges.append(cell)
            cell = longer
        if type(cell) is str and (parts := _parts(cell)):
            parts = [(amount, unit._replace(elapsed=unit.elapsed or self._elapsed)) for amount, unit in parts]
            self.saw_short_m = self.saw_short_m or bool(re.fullmatch(r"\d ?[mM]", cell))
            seconds = sum(unit.length(self._numerals.number(amount), self._project) for amount, unit in parts)
            return Length(ticks(seconds), parts[0][1].elapsed)
        try:
            return self._read_otherwise(cell)
        except InputError as error:
            if "ambiguous" in str(error):
                raise
            shapes = "3 days, 4 hrs, 1 wk, 1 mon or 2 edays"
            raise InputError(f"must be a time of 0 or more, such as {shapes}, not {quote(as_text(cell))}") from None

    def _read_otherwise(self, cell: Any) -> Length:
        """A bare number, 1:30, 1h30 or PT8H."""
        if type(cell) is bool or is_moment(cell) or re.search(r"[%$€£]|^[\d.,]+ ?[sS]$", str(cell)[:_LONGEST]):
            raise InputError
        seconds, elapsed = self._numerals.seconds(cell, HOUR, self._calendar), self._elapsed
        if seconds is None:
            amount = self._numerals.number(cell.strip("?*~ ") or cell if type(cell) is str else cell)
            seconds, elapsed = self._bare.length(amount, self._project), self._bare.elapsed
            self.saw_bare = self.saw_bare or bool(amount)
        if seconds < 0:
            raise InputError
        return Length(ticks(seconds), elapsed)
