"""From the columns of a table to kinds of machine or of stock."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from fptsched.model.errors import InputError, listing, quote
from fptsched.model.jobs import Job, Machine
from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.hours import Hours, days_off
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.cells.units import Calendar
from fptsched.reading.columns.columns import Columns
from fptsched.reading.columns.links import labels
from fptsched.reading.columns.moments import read_moments
from fptsched.reading.columns.totals import drop_other_rows
from fptsched.reading.layout.finding import Grid, missing_column
from fptsched.reading.layout.naming import LOOSE, NEED, Vocabulary
from fptsched.reading.layout.words import MACHINE_WORDS
from fptsched.reading.options import Account, Options, option

PREFIX = "machines."  # of this table's fields in --column
_WANTED = {
    "balancing": ["name", "count", "speed", "ready", "deadline"],
    "packing": ["name", "count", "deadline", "price"],
    "sequencing": ["name", "count", "speed", "ready", "hours", "off", "family"],
}
_RULES = ("speed", "ready", "deadline", "hours", "off")


def machine_vocabulary(
    kind: str, chosen: Mapping[str, str], ignored: Sequence[str], resources: Sequence[str] = ()
) -> Vocabulary:
    """Of `chosen`, those count that begin with the prefix."""
    own = {name.removeprefix(PREFIX): title for name, title in chosen.items() if name.startswith(PREFIX)}
    wanted = _WANTED.get(kind, _WANTED["sequencing"])
    return Vocabulary(MACHINE_WORDS, wanted, own, ignored, resources=resources, prefix=PREFIX)


class Fleet:
    """Its names and working hours come first, since the table of jobs needs them before its units are known."""

    def __init__(self, grid: Grid, vocabulary: Vocabulary, options: Options, account: Account) -> None:
        self._grid, self._options, self._account = grid, options, account
        self._is_stock = "price" in vocabulary.wanted
        self._name_columns(vocabulary)
        columns = self._columns(options.calendar)
        sizing = ["deadline"] * self._is_stock + ["count"]
        if sized := next((name for name in sizing if name in columns.places), None):
            amounts = columns.tried_durations(sized) if sized == "deadline" else columns.tried_numbers(sized)
            blank = [
                1 if amount is None and name else amount
                for amount, name in zip(amounts, self._labels(columns), strict=True)
            ]
            drop_other_rows(columns, amounts if sized == "deadline" else blank)
        else:
            drop_other_rows(
                columns, [1 if label and len(label.split()) < 4 else None for label in self._labels(columns)]
            )
        for name in columns.places:
            columns.check_formulas(name)
        self.names = [label or f"m{row}" for row, label in enumerate(self._labels(columns), 1)]
        self.hours: list[Hours | None] = [None] * len(self.names)
        if "hours" in columns.places:
            self.hours = columns.each("hours", lambda cell: Hours.parse(as_text(cell)))

    def _name_columns(self, vocabulary: Vocabulary) -> None:
        self._naming = naming = vocabulary.locate(self._grid.header, self._grid.columns)
        places = naming.columns
        if naming.ranks.get("count") == LOOSE and self._are_ids(places["count"], places.get("name", -1)):
            naming.unused.append(places.pop("count"))
        self.is_timeless = self._is_stock and "deadline" not in places  # single machines, with resources alone
        if self.is_timeless and not self.spare_columns():
            complaint = missing_column("length", self._grid.header, (), vocabulary)
            raise InputError(complaint.replace("add a row of headings with one", "add one"))

    def _are_ids(self, place: int, name_place: int) -> bool:
        """A column such as "Number" identifies the machines if it comes before their names, or looks like serials."""
        numbers = [
            int(text) for cell in self._grid.columns[place] if (text := as_text(cell)).isdecimal() and len(text) < 30
        ]
        distinct = len(set(numbers)) == len(numbers)
        if distinct and (
            place < name_place
            or min(numbers, default=0) > 99
            or (len(numbers) > 2 and numbers == [*range(numbers[0], numbers[0] + len(numbers))])
        ):
            return True
        text = heading(self._grid.header[place]).text
        self._account.warnings.append(
            f"{quote(text)} is read as how many there are; {option('--ignore-column', text)} sets it aside"
        )
        return False

    def _columns(self, calendar: Calendar) -> Columns:
        return Columns(self._grid, self._naming, replace(self._options, calendar=calendar), self._account)

    def _labels(self, columns: Columns) -> list[str]:
        """Stock without names goes by its length."""
        if "name" in columns.places:
            return columns.texts("name")
        lengths = columns.texts("deadline") if "deadline" in columns.places and self._is_stock else []
        return (
            lengths
            if 0 < len(lengths) == len(set(lengths))
            else [f"m{row}" for row in range(1, len(self._grid.numbers) + 1)]
        )

    def spare_columns(self) -> list[str]:
        """The headings of the numeric columns that have no meaning, and so may be resources."""
        spare = [at for at in self._naming.unused if at not in self._naming.unwanted]
        numeric = [at for at in spare if all(is_absent(cell) or looks_numeric(cell) for cell in self._grid.columns[at])]
        return [heading(self._grid.header[at]).text for at in numeric if heading(self._grid.header[at]).key]

    def add_resources(self, vocabulary: Vocabulary) -> None:
        named = vocabulary.locate(self._grid.header, self._grid.columns).columns
        for name, place in named.items():
            if name[0] == NEED:
                for other in [other for other, at in self._naming.columns.items() if at == place]:
                    del self._naming.columns[other]
                self._naming.columns[name] = place
                self._naming.unused[:] = [at for at in self._naming.unused if at != place]
                self._naming.unwanted.pop(place, None)

    def check_families(self, jobs: Sequence[Job]) -> None:
        """A plain "Family" that names none of the jobs' is that of the machines themselves, such as CNC."""
        naming = self._naming
        if "family" in naming.columns and naming.ranks["family"] == LOOSE:
            named = set(map(as_text, self._grid.columns[naming.columns["family"]]))
            if not any((job.family or job.name) in named for job in jobs):
                naming.unused.append(naming.columns.pop("family"))

    def _speeds(self, columns: Columns) -> list[Any]:
        """Under "Speed (%)", 80 is 0.8; but a spreadsheet's 80% is 0.8 already."""
        speeds, cells = columns.numbers("speed"), columns.cells("speed")
        bare = [
            speed
            for speed, cell in zip(speeds, cells, strict=True)
            if isinstance(speed, Number) and "%" not in str(cell)
        ]
        if columns.title("speed").measure != "percent" or max(bare, default=0) <= 5:
            return speeds
        return [
            ratio(speed, 100) if isinstance(speed, Number) and "%" not in str(cell) else speed
            for speed, cell in zip(speeds, cells, strict=True)
        ]

    def machines(self, calendar: Calendar) -> tuple[list[Machine], Calendar]:
        """In the jobs' calendar, which this table may complete."""
        columns, values = self._columns(calendar), dict[str, list[Any]]()
        places = columns.places
        for name in (name for name in places if name[0] == NEED):
            columns.check_formulas(name)
        if "deadline" in places:
            values["deadline"] = columns.durations("deadline")
        values |= read_moments(columns, ["ready"] * ("ready" in places))
        values |= {name: columns.numbers(name) for name in places.keys() & {"count", "price"}}
        if None in (prices := values.get("price", [])) and prices.count(None) < len(prices):
            raise columns.fault("price", prices.index(None), "is missing, though other kinds have one")
        if "family" in places:
            values["family"] = labels(columns, "family")
        if "speed" in places:
            values["speed"] = self._speeds(columns)
        if "off" in places and not all(map(is_absent, columns.cells("off"))):
            if columns.calendar.start is None or columns.calendar.unit is None:
                raise InputError(
                    f"column {quote(columns.title('off').text)} needs dates, as with --start today --unit h"
                )
            values["off"] = columns.each("off", lambda cell: days_off(cell, columns.calendar, self._options.date_order))
        if capacity := {name[1:]: columns.numbers(name) for name in places if name[0] == NEED}:
            rows = zip(*capacity.values(), strict=True)
            values["capacity"] = [
                {name: n for name, n in zip(capacity, row, strict=True) if n is not None} for row in rows
            ]
        machines = []
        for row, name in enumerate(self.names):
            own = {field: column[row] for field, column in values.items() if column[row] is not None}
            own = {"count": 1, "price": 1, "deadline": 1} | own if self.is_timeless else own
            try:
                machines += [] if own.get("count") == 0 and "deadline" in own else [Machine(name, **own)]
            except InputError as error:
                raise InputError(f"row {self._grid.numbers[row]}: {error}") from None
        if free := [own.name for own in machines if own.count is None and own.price == 0]:
            self._account.doubts.append(f"Stock that is free and has no count is unlimited: {listing(free)}.")
        self._account_for(columns, len(machines))
        return machines, columns.calendar

    def _account_for(self, columns: Columns, kinds: int) -> None:
        account, naming = self._account, self._naming
        titles = columns.note_unused(naming)
        account.rows = f"{kinds:,} kind{'s' * (kinds != 1)} of machine"
        account.used = [columns.describe(name) for name in sorted(columns.places, key=columns.places.__getitem__)]
        account.left_out += [f"{len(self.names) - kinds:,} rows with a count of 0 are left out"] * (
            kinds < len(self.names)
        )
        for at, name in naming.unwanted.items():
            if name in _RULES and not all(map(is_absent, self._grid.columns[at])):
                account.unhonoured[titles[at]] = f"machine {name}"
