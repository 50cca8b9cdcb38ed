"""Reads the cells of a named column as numbers, durations or text."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fptsched.formats.jsontext import loads
from fptsched.formats.tables.formulas import Unreadable
from fptsched.model.columns import MANY, quotients
from fptsched.model.errors import InputError, listing, quote
from fptsched.model.fields import checked
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import Heading, heading
from fptsched.reading.cells.numerals import ABSENT, Numerals, as_text, is_absent
from fptsched.reading.cells.units import LENGTH_NAMES, LENGTHS, UNIT_NAMES
from fptsched.reading.columns.looks import Judge
from fptsched.reading.layout.finding import Grid
from fptsched.reading.layout.naming import COST, IGNORED, NEED, ON, Naming
from fptsched.reading.layout.words import LENGTH_WORDS
from fptsched.reading.options import Account, Options

MOMENTS = ("release", "due", "deadline", "ready", "start")
ENDLESS = frozenset(["inf", "+inf", "infinity", "∞", "unlimited"])
OPEN_ENDED = frozenset(["tbd", "tbc", "tba", "open", "offen", "?"])


class Columns:
    """A faulty cell is held as its error until its column is `checked`, since its row may turn out to be no job."""

    def __init__(self, grid: Grid, naming: Naming, options: Options, account: Account) -> None:
        self.grid, self.places, self.options, self.account = grid, naming.columns, options, account
        self.timed = [name for name in self.places if name == "time" or name[0] == ON]
        self.spelt = self.bare = False  # whether any duration named its own unit, and whether any did not
        self._durations: dict[str, list[Any]] = {}
        self._faulty: set[str] = set()
        self.dated: list[str] = []  # the columns that held dates
        titles = [self.title(name) for name in [*self.timed, "setup", *MOMENTS] if name in self.places]
        given = options.calendar
        unit = given.unit or next((title.unit for title in titles if title.measure == "time" and title.unit), None)
        if unit and given.working(unit) != unit:
            unit = 3_600  # working days are no unit to count a calendar in
        self.calendar = replace(given, unit=unit, measure=given.measure if unit else given.measure or self._measure())

    def _measure(self) -> str | None:
        """The unit of the first column of sizes, by its heading or its first cell, if they are no times."""
        for name in [*self.timed, "deadline"][:1] if self.timed or "deadline" in self.places else ():
            title, first = self.title(name), next((cell for cell in self.cells(name) if not is_absent(cell)), None)
            if title.measure in ("length", "other"):
                return title.label
            try:
                length = self.numerals(name).millimetres(first)
                timed = self.numerals(name).seconds(first, 60) is not None
            except InputError:
                return self.options.calendar.measure
            if length and (not timed or title.key in LENGTH_WORDS and length[1] != LENGTHS["m"]):
                return LENGTH_NAMES[length[1]]
            if title.key in LENGTH_WORDS and not timed:
                return ""
        return self.options.calendar.measure

    def title(self, name: str) -> Heading:
        return heading(self.grid.header[self.places[name]])

    def cells(self, name: str) -> list[Any]:
        return self.grid.columns[self.places[name]]

    def keep(self, rows: Sequence[int]) -> None:
        self.grid.keep(rows)
        self._durations = {name: [values[row] for row in rows] for name, values in self._durations.items()}

    def fault(self, name: str, row: int, error: object) -> InputError:
        title, label = self.title(name).text, name.replace(ON, "time on ").replace(NEED, "need of ")
        label = f"cost on {name[1:]}" if name[0] == COST else label
        column = f", column {quote(title)}" * (title.casefold() not in (name, "time" if name[0] == ON else name))
        return InputError(f"row {self.grid.numbers[row]}{column}: {label} {error}")

    def checked(self, name: str, values: list[Any]) -> list[Any]:
        for row, value in enumerate(values if name in self._faulty else ()):
            if isinstance(value, InputError):
                raise self.fault(name, row, value)
        return values

    def check_formulas(self, name: str) -> None:
        """Refuse an error or a formula without a value, and warn of saved values that may be wrong."""
        if self.grid.source != "workbook":
            return
        for row, cell in enumerate(self.cells(name)):
            if isinstance(cell, Unreadable):
                raise self.fault(name, row, cell.why)
        doubtful, place = self.grid.doubtful, self.places[name]
        reasons = (doubtful.get((number - 1, place)) for number in (self.grid.numbers if doubtful else ()))
        if why := next(filter(None, reasons), None):
            self.account.warnings.append(
                f"the formulas in {quote(self.title(name).text)} are read as they were saved, but {why}"
            )

    def _tried(self, name: str, read: Callable[[Any], Any]) -> list[Any]:
        """The column, read cell by cell; None for an empty cell. Equal cells are read once."""
        endless = (
            name[0] in (ON, NEED, COST)
            or name in ("deadline", "penalty", "due")
            or (name == "count" and not self.timed)
        )
        blanks = ABSENT | (ENDLESS if endless else set()) | (OPEN_ENDED if name in ("due", "deadline") else set())
        known: dict[str, Any] = dict.fromkeys(blanks)
        values = []
        for cell in self.cells(name):
            if type(cell) is str and cell in known:
                values.append(known[cell])
                continue
            absent = cell.lower() in blanks if type(cell) is str else cell is None or (endless and cell == float("inf"))
            try:
                if isinstance(cell, Unreadable):
                    raise InputError(cell.why)
                values.append(None if absent else read(cell))
            except InputError as error:
                values.append(error.with_traceback(None))
                self._faulty.add(name)
            if type(cell) is str and len(known) < 50_000:
                known[cell] = values[-1]
        return values

    def each(self, name: str, read: Callable[[Any], Any]) -> list[Any]:
        return self.checked(name, self._tried(name, read))

    def texts(self, name: str) -> list[str]:
        if set(map(type, cells := self.cells(name))) == {str}:
            return cells.copy()
        return [cell if type(cell) is str else checked(name, as_text, cell) for cell in cells]

    def numerals(self, name: str) -> Numerals:
        return Numerals(self.cells(name), self.options.decimal, self.grid.usual)

    def tried_numbers(self, name: str) -> list[Any]:
        numerals = self.numerals(name)

        def read(cell: Any) -> Any:
            listed = type(cell) is str and cell[0] == "["
            return cell if type(cell) is list else loads(cell) if listed else numerals.number(cell)

        return list(quotients(self.cells(name))) if numerals.are_plain() else self._tried(name, read)

    def numbers(self, name: str) -> list[Any]:
        return self.checked(name, self.tried_numbers(name))

    def bare_factor(self, title: Heading) -> Number:
        """What a number without a unit is multiplied by."""
        if title.measure == "length" and self.calendar.measure in LENGTHS:
            return ratio(LENGTHS[title.label], LENGTHS[self.calendar.measure])
        own = (title.unit if title.measure == "time" else None) or title.clock or self.options.calendar.unit
        return ratio(self.calendar.working(own), self.calendar.unit or 1) if own else 1

    def tried_durations(self, name: str) -> list[Any]:
        if name not in self._durations:
            numerals, title = self.numerals(name), self.title(name)
            factor = self.bare_factor(title)
            if factor == 1 and not title.clock and set(map(type, self.cells(name))) <= {int, Fraction}:  # as in JSON
                self._durations[name], self.bare = self.cells(name).copy(), True
            elif factor != 1 or not numerals.are_plain():
                self._durations[name] = self._tried(name, lambda cell: self._duration(cell, numerals, title, factor))
            else:
                compact = self.timed == [name] == ["time"] and len(self.grid.numbers) >= MANY and not self.grid.overlong
                values: Any = quotients(self.cells(name))
                self._durations[name], self.bare = values if compact else list(values), True
        return self._durations[name]

    def duration_reader(self, name: str, cells: list[Any]) -> Callable[[Any], Any]:
        """For durations that are parts of the column's cells."""
        numerals, title = Numerals(cells, self.options.decimal, self.grid.usual), self.title(name)
        return lambda cell: self._duration(cell, numerals, title, self.bare_factor(title))

    def _duration(self, cell: Any, numerals: Numerals, title: Heading, factor: Number) -> Any:
        calendar = self.calendar
        if type(cell) is dict or (type(cell) is str and cell[0] == "{"):
            return loads(cell) if type(cell) is str else cell
        if calendar.measure in LENGTHS and (length := numerals.millimetres(cell)):
            return ratio(length[0], LENGTHS[calendar.measure])
        if (
            not calendar.measure
            and (seconds := numerals.seconds(cell, title.clock or title.unit or calendar.unit, calendar)) is not None
        ):
            self.spelt = True
            return ratio(seconds, calendar.unit or 1)
        if dates.is_date(cell) or (type(cell) is str and cell.endswith("%")):
            raise InputError(f"must be a duration, not {quote(as_text(cell))}")
        self.spelt, self.bare = self.spelt or bool(title.clock), self.bare or not title.clock
        return numerals.number(cell) if factor == 1 else simplest(numerals.number(cell) * factor)

    def durations(self, name: str) -> list[Any]:
        return self.checked(name, self.tried_durations(name))

    def note_unused(self, naming: Naming, known: Sequence[str] = ()) -> dict[int, str]:
        """Judge the columns that were not used, for the verdict. Returns their headings by place."""
        titles = {at: heading(self.grid.header[at]).text or f"column {at + 1}" for at in sorted(naming.unused)}
        judge = Judge(self.grid.columns, known, self.calendar.measure is not None)
        for at, title in titles.items():
            is_ignored = naming.unwanted.get(at) == IGNORED
            self.account.not_used[title] = None if is_ignored else judge.signs(at, heading(title))
        self.account.left_out[:0] = [f"columns not used: {listing(list(titles.values()), 30)}"] * bool(titles)
        return titles

    def describe(self, name: str) -> str:
        """Which column fed the field, and in what unit."""
        title, label = self.title(name), name.replace(ON, "time on ").replace(NEED, "")
        source = "" if self.grid.source == "list" or title.text == label else f" from {quote(title.text)}"
        if name in self.dated or name not in self._durations:
            return f"{label}{source}{' as dates' * (name in self.dated)}"
        seconds = (title.unit if title.measure == "time" else None) or self.calendar.unit
        unit = (
            {3_600: "h:mm", 60: "m:ss"}.get(int(title.clock or 0))
            or title.label
            or self.calendar.measure
            or UNIT_NAMES.get(seconds or 0)
        )
        return f"{label}{source}" + (f" in {unit}" if unit else "")
