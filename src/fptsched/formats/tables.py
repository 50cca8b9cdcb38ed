"""From the columns of a table to jobs or machines."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from fptsched.formats import dates
from fptsched.formats.cells import Numerals
from fptsched.formats.columns import Vocabulary, heading
from fptsched.formats.dates import Calendar
from fptsched.formats.grids import Grid
from fptsched.formats.jsontext import loads
from fptsched.model.errors import InputError, listing, quote
from fptsched.model.jobs import Job, Machine, checked
from fptsched.model.numbers import Number, exact, ratio, size_of, spell

_MOMENTS = ("release", "due", "deadline", "ready")
_ABSENT = frozenset(["", "-", "–", "—", "--", "n/a", "na", "none", "null"])
_ENDLESS = frozenset(["inf", "+inf", "infinity", "∞"])
_TOTAL = re.compile(
    r"(grand |sub)?(totals?|sum|summe|gesamt|gesamtsumme|totale|totaal|somme|suma|σ)( \(?\w+\)?)? ?[:=]?", re.I
)


@dataclass
class Options:
    """What the user has said about reading, beyond the names of columns."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    calendar: Calendar = field(default_factory=Calendar)


@dataclass
class Table:
    """Jobs as read, with the user's other columns ((heading, a cell for each job)) and notes for the user."""

    jobs: list[Job]
    carried: list[tuple[str, Sequence[Any]]] = field(default_factory=list)
    calendar: Calendar = field(default_factory=Calendar)
    notes: list[str] = field(default_factory=list)


def _text(cell: Any) -> str:
    if type(cell) is str or cell is None:
        return cell or ""
    return (
        spell(exact(cell))
        if isinstance(cell, Number | float) and not isinstance(cell, bool) and cell - cell == 0
        else str(cell)
    )


def distinct_names(names: list[str], notes: list[str]) -> list[str]:
    """Rows without a name get j1, j2, ...; rows that share one stay apart, as a, a (2), ..."""
    taken = set(names)
    if len(taken) == len(names) and "" not in taken:
        return names
    seen: dict[str, int] = {}
    distinct, shared = [], {}
    for position, given in enumerate(names, 1):
        name = base = given or f"j{position}"
        if base in seen or (not given and base in taken):
            while name in taken:
                seen[base] = seen.get(base, 1) + 1
                name = f"{base} ({seen[base]})"
            shared[base] = True
        seen.setdefault(base, 1)
        taken.add(name)
        distinct.append(name)
    if shared:
        notes.append(f"rows that share a name stay separate jobs, numbered (2), (3), ...: {listing(list(shared))}")
    return distinct


def _groups(cells: list[str], notes: list[str]) -> list[str | None]:
    groups = [None if cell.lower() in _ABSENT else normalize("NFC", cell) for cell in cells]
    alike: dict[str, list[str]] = {}
    for group in dict.fromkeys(filter(None, groups)):
        alike.setdefault(normalize("NFKC", group).casefold().strip("."), []).append(group)
    if twins := [group for spellings in alike.values() if len(spellings) > 1 for group in spellings]:
        notes.append(f"these groups look alike, but are kept apart: {listing(twins)}")
    return groups


class _Reader:
    def __init__(self, grid: Grid, vocabulary: Vocabulary, options: Options, notes: list[str]) -> None:
        self.grid, self.options, self.notes = grid, options, notes
        self.spelt = self.bare = False  # whether any duration named its own unit, and whether any did not
        self.titles = [heading(cell) for cell in grid.header]
        filled = [
            bool(title.text) or any(cell not in ("", None) for cell in column)
            for title, column in zip(self.titles, grid.columns, strict=True)
        ]
        self.columns, self.unused = vocabulary.locate(grid.header, filled)
        self.timed = [name for name in self.columns if name == "time" or name[0] == "@"]
        if "name" not in self.columns and self.unused[:1] == [min(self.unused + [*self.columns.values()])]:
            if all(type(cell) is str and not cell.replace(".", "").isdigit() for cell in grid.columns[self.unused[0]]):
                self.columns["name"] = self.unused.pop(0)
                notes.append(f"names are taken from column {self.title(self.columns['name'])!r}")
        if self.unused:
            notes.append(f"columns not used: {listing([self.title(index) for index in self.unused], 30)}")
        units = [self.titles[self.columns[name]].unit for name in [*self.timed, *_MOMENTS] if name in self.columns]
        self.calendar = Calendar(options.calendar.unit or next(filter(None, units), None), options.calendar.start)

    def title(self, index: int) -> str:
        return self.titles[index].text or f"column {index + 1}"

    def cells(self, name: str) -> list[Any]:
        return self.grid.columns[self.columns[name]]

    def each(self, name: str, read: Callable[[Any], Any]) -> list[Any]:
        """The column, read cell by cell; None for an empty cell. Equal cells are read once."""
        known: dict[str, Any] = dict.fromkeys(
            _ABSENT | _ENDLESS if name[0] == "@" or name in ("deadline", "penalty") else _ABSENT
        )
        values = []
        try:
            for cell in self.cells(name):
                if type(cell) is not str:
                    absent = cell is None or (cell == float("inf") and "inf" in known)
                    values.append(None if absent else read(cell))
                elif cell in known:
                    values.append(known[cell])
                else:
                    values.append(
                        value := None
                        if cell[0] > "9" and cell.lower() in known and known[cell.lower()] is None
                        else read(cell)
                    )
                    if len(known) < 50_000:
                        known[cell] = value
        except InputError as error:
            title, label = self.title(self.columns[name]), name.replace("@", "time on ")
            where = f"row {self.grid.numbers[len(values)]}" + f", column {quote(title)}" * (title.casefold() != name)
            raise InputError(f"{where}: {label} {error}") from None
        return values

    def numerals(self, name: str) -> Numerals:
        return Numerals(self.cells(name), self.options.decimal, self.grid.usual)

    def numbers(self, name: str) -> list[Any]:
        numerals = self.numerals(name)

        def read(cell: Any) -> Any:
            return (
                cell
                if type(cell) is list
                else loads(cell)
                if type(cell) is str and cell[0] == "["
                else numerals.number(cell)
            )

        return numerals.all_plain() or self.each(name, read)

    def durations(self, name: str) -> list[Any]:
        numerals, own = self.numerals(name), self.titles[self.columns[name]].unit
        given = self.calendar.unit
        spelt = bare = False

        def read(cell: Any) -> Any:
            nonlocal spelt, bare
            if type(cell) is dict or (type(cell) is str and cell[0] == "{"):
                return loads(cell) if type(cell) is str else cell
            if (seconds := numerals.seconds(cell, own or given)) is not None:
                spelt = True
                return ratio(seconds, given or 1)
            bare = True
            return numerals.number(cell) if own in (None, given) else ratio(numerals.number(cell) * own, given)  # type: ignore[arg-type]

        plain = numerals.all_plain() if own in (None, given) else None
        values = plain or self.each(name, read)
        self.spelt, self.bare = self.spelt or spelt, self.bare or bare or bool(plain)
        return values

    def moments(self, names: list[str]) -> dict[str, list[Any]]:
        """Columns of releases, due dates and the like, as times from the start."""
        dated = [name for name in names if any(map(dates.is_date, self.cells(name)))]
        values = {name: self.durations(name) for name in names if name not in dated}
        for name in values:
            self._check_serials(name, values[name])
        if self.spelt and self.calendar.unit is None and not (self.bare and dated):
            self.calendar = Calendar(1, self.calendar.start)
            self.notes += ["times without a unit are taken as seconds; --unit says otherwise"] * self.bare
        shared = dates.order_shown(cell for name in dated for cell in self.cells(name))
        for name in dated:
            order = self.options.date_order or dates.order_shown(self.cells(name)) or shared
            values[name] = self.each(name, lambda cell, order=order: dates.moment(cell, order))  # type: ignore[misc]
        if dated:
            self._anchor(dated[0], [when for when in values.get("release", ()) if when] if "release" in dated else [])
        for name in dated:
            known = {id(cell): when for cell, when in zip(self.cells(name), values[name], strict=True)}
            measured = self.each(name, lambda cell, known=known: self.calendar.time_of(known[id(cell)]))  # type: ignore[misc]
            values[name] = [time and max(0, time) for time in measured] if name in ("release", "ready") else measured
        return values

    def _check_serials(self, name: str, times: list[Any]) -> None:
        """A date that has lost its format in a spreadsheet is a count of days since 1900, and would pass for a time."""
        start, title = self.calendar.start, self.titles[self.columns[name]]
        numbers = [time for time in times if isinstance(time, Number)]
        if start is not None and title.unit is None and numbers:
            serial = start.toordinal() - 693_594
            if all(serial - 400 < number < serial + 2_000 for number in numbers):
                raise InputError(
                    f"column {quote(title.text)} looks like a spreadsheet's serial numbers for dates; "
                    "format it as dates, or put the unit of its times in its heading"
                )

    def _anchor(self, name: str, releases: list[Any]) -> None:
        unit, start, title = self.calendar.unit, self.calendar.start, quote(self.title(self.columns[name]))
        if start is None and releases and len({when.tzinfo is None for when in releases}) == 1:
            start = min(releases)
            self.notes.append(f"times are measured from the first release, {start}; --start says otherwise")
        missing = ["--start, the moment that is time 0"] * (start is None) + ["--unit, the unit of the durations"] * (
            unit is None
        )
        if missing:
            raise InputError(f"column {title} holds dates, so give {', and '.join(missing)}")
        self.calendar = Calendar(unit, start)

    def drop_total(self) -> None:
        """Leave out a last row that is labelled as a total, or that has no name and is the sum of the others."""
        grid, last = self.grid, len(self.grid.numbers) - 1
        if last < 1:
            return
        label = next((column[last] for column in grid.columns if column[last] not in ("", None)), "")
        labelled = type(label) is str and _TOTAL.fullmatch(label) is not None
        nameless = "name" in self.columns and self.cells("name")[last] in ("", None) and self.cells("name")[last - 1]
        if not (labelled or nameless):
            return
        state = self.spelt, self.bare
        try:
            *others, total = self.durations(self.timed[0]) if self.timed else [0, None]
            times = [time for time in others if isinstance(time, Number)]
            exact_sum = isinstance(total, Number) and size_of(total - sum(times)) * 200 <= total
            dropped = (
                labelled and (total is None or (" " not in label.rstrip(" :=") and total > max(times, default=0)))
            ) or (exact_sum and (labelled or last > 1))
        except (InputError, TypeError):
            dropped = labelled
        self.spelt, self.bare = state
        if dropped:
            self.notes.append(f"row {grid.numbers[last]} is a total, and is left out")
            grid.keep(range(last))
        elif labelled:
            self.notes.append(f"row {grid.numbers[last]} is named {quote(label)}, but is no sum, so it is kept")

    def fields(self) -> dict[str, list[Any]]:
        values = {name: self.durations(name) for name in self.timed}
        values |= self.moments([name for name in _MOMENTS if name in self.columns])
        for name in self.columns.keys() - values.keys() - {"name", "group"}:
            values[name] = self.numbers(name)
        for name in self.columns.keys() & {"name", "group"}:
            values[name] = [cell if type(cell) is str else checked(name, _text, cell) for cell in self.cells(name)]
        return {name: values[name] for name in self.columns}


@contextmanager
def _at_row(numbers: list[int], made: list[Any]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"row {numbers[len(made)]}: {error}") from None


def jobs_of(grid: Grid, vocabulary: Vocabulary, options: Options, notes: list[str]) -> Table:
    reader = _Reader(grid, vocabulary, options, notes)
    if not reader.timed:
        titles = listing([title.text for title in reader.titles if title.text], 30)
        raise InputError(f"no column is headed 'time' or the like, among {titles}; name it with --column time=HEADING")
    if "profit" in vocabulary.wanted and "profit" not in reader.columns:
        raise InputError("no column is headed 'profit' or the like; name it with --column profit=HEADING")
    kinds = [name[1:] for name in reader.timed if name != "time"]
    if (
        kinds
        and "time" not in reader.columns
        and (missing := [name for name in vocabulary.machines if name not in kinds])
    ):
        raise InputError(f"no column holds the times on {listing(missing)}; name it with --column {missing[0]}=HEADING")
    reader.drop_total()
    if "count" in reader.columns and 0 in (counts := reader.numbers("count")):
        notes.append(f"{counts.count(0):,} rows with a count of 0 are left out")
        grid.keep([row for row, count in enumerate(counts) if count != 0])
    values = reader.fields()
    names = distinct_names(values.pop("name", [""] * len(grid.numbers)), notes)
    times = values.pop("time", [None] * len(names))
    if kinds:
        others = [name for name in vocabulary.machines if name not in kinds]
        rows = zip(times, *(values.pop(f"@{name}") for name in kinds), strict=True)
        times = [
            time
            if time is not None and own.count(None) == len(own) and not others
            else dict.fromkeys(others, time) | dict(zip(kinds, own, strict=True))
            for time, *own in rows
        ]
    if "group" in values:
        values["group"] = _groups(values["group"], notes)
    jobs: list[Job] = []
    with _at_row(grid.numbers, jobs):
        if not values:
            jobs += map(Job, names, times)
        for name, time, *rest in zip(names, times, *values.values(), strict=True) if values else ():
            jobs.append(job := Job(name, time, **dict(zip(values, rest, strict=True))))
            if "profit" in values and job.profit is None:
                raise InputError(f"job {quote(jobs.pop().name)}: profit is missing")
    carried = [index for index in range(len(grid.header)) if index in reader.unused or index in reader.columns.values()]
    extras = [(reader.title(index), grid.columns[index]) for index in carried if index != reader.columns.get("name")]
    return Table(jobs, extras, reader.calendar, notes)  # type: ignore[arg-type]


def machines_of(
    grid: Grid, vocabulary: Vocabulary, options: Options, notes: list[str]
) -> tuple[list[Machine], Calendar]:
    reader = _Reader(grid, vocabulary, options, notes)
    reader.drop_total()
    values = {"name": [f"m{row}" for row in range(1, len(grid.numbers) + 1)]} | reader.fields()
    machines: list[Machine] = []
    with _at_row(grid.numbers, machines):
        for row in zip(*values.values(), strict=True):
            machines.append(
                Machine(**{name: value for name, value in zip(values, row, strict=True) if value is not None})
            )
    return machines, reader.calendar


def machine_names(grid: Grid, vocabulary: Vocabulary) -> list[str]:
    """The names alone, which the table of jobs needs before its units are known."""
    reader = _Reader(grid, vocabulary, Options(), [])
    reader.drop_total()
    rows = range(1, len(grid.numbers) + 1)
    return [_text(cell) for cell in reader.cells("name")] if "name" in reader.columns else [f"m{row}" for row in rows]
