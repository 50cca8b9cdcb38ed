"""Whole columns of lengths, shares and units, read by what all their cells show."""

import re
from fractions import Fraction
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells.headings import key_of, plain
from fptsched.reading.cells.hours import DAY
from fptsched.reading.cells.numerals import as_text
from fptsched.trades.project.tables.lengths import HOUR, Length, Lengths, Unit, says_working, unit_in, unit_of
from fptsched.trades.project.tasks import Project
from fptsched.trades.table import Table

_YES = frozenset("yes y true x 1 ja j wahr oui vrai si verdadero done".split())
_NO = frozenset("no n false 0 nein falsch non faux falso".split())
_UNKNOWN = frozenset(["tbd", "tbc", "?"])
_LONGEST_LIKELY = 1_000  # working days
_ROUND_THE_CLOCK = re.compile(r"\bcur(e|ing)|dry|incubat|trockn|hart|abbind|sechage|secado|fraguado|curado")
_FRENCH_DAYS, _FRENCH_WEEKS = re.compile(r"[\d.,]+ ?j"), re.compile(r"(?<=\d) ?s\b")  # beside 2j, 1s is no second
_SAMPLE = 200
_OF_WORK = ("work", "remaining_work", "spent")
_IN_HOURS = frozenset(
    "work arbeit travail trabajo estimatedtime allocatedtime tempsestime tiempoestimado remainingwork".split()
)


def place_of(table: Table, row: int, name: str | None = None) -> str:
    column = "" if name is None else f", column {quote(table.heading_at(table.places[name]))}"
    return f"{table.where}: row {table.grid.numbers[row]}{column}"


def yes_or_no(cell: Any) -> bool | None:
    word = "x" if cell in ("✓", "✔", "☑") else key_of(as_text(cell))
    return True if word in _YES else False if word in _NO else None


def _unit_of_work(table: Table, name: str) -> tuple[Unit, bool]:
    """Jira exports seconds, ClickUp milliseconds and others minutes, hours or days, and none of them says so."""
    numbers = [own for own in table.tried_numbers(name) if isinstance(own, Number) and own]
    if numbers and all(own % 60_000 == 0 for own in numbers) and max(numbers) >= 1_800_000:
        return Unit(Fraction(1, 1_000)), True
    if numbers and all(own % 60 == 0 for own in numbers) and max(numbers) >= 1_800:
        if all(own % 900 == 0 for own in numbers) or min(numbers) >= 1_800 or "original" in table.title(name).key:
            return Unit(1), all(own % 300 == 0 for own in numbers)
    if numbers and all(own % 30 == 0 for own in numbers) and max(numbers) >= 480:
        return Unit(60), False
    beside = table.title("remaining_work").key if "remaining_work" in table else ""
    return Unit(HOUR if {table.title(name).key, beside} & _IN_HOURS else DAY), False


def bare_unit(table: Table, name: str, usual: Unit | None = None) -> tuple[Unit, bool]:
    """The unit of a column's bare numbers, and whether that is more than a guess. `usual` is a sister column's."""
    given = table.options.calendar.unit
    try:
        said = unit_of(table.title(name))
    except InputError as error:
        if not given:
            raise table.error(f"column {quote(table.title(name).text)} {error}") from None
        said = None
    if said or given or usual or name not in _OF_WORK:
        return said or (Unit(given) if given else usual or Unit(DAY)), True
    return _unit_of_work(table, name)


def _add_units(table: Table, name: str) -> None:
    """Write each row's unit behind its bare number."""

    def unit(cell: Any) -> str:
        if unit_in(cell) is None:
            raise InputError(f"must be such as hours, days or weeks, not {quote(cell)}")
        return cell

    pairs = zip(table.cells(name), table.each("unit", unit), strict=True)
    cells = [f"{as_text(cell)} {own}" if own and as_text(cell)[-1:].isdigit() else cell for cell, own in pairs]
    table.grid.rewrite(table.places[name], cells)


def read_lengths(table: Table, name: str, project: Project, sister: str = "") -> list[Length | None]:
    if name not in table:
        return [None] * len(table)
    if "unit" in table and name in ("duration", "work", "remaining") and not unit_of(table.title(name)):
        _add_units(table, name)
    if any(type(cell) is str and _FRENCH_DAYS.fullmatch(cell) for cell in table.cells(name)[:_SAMPLE]):
        cells = [_FRENCH_WEEKS.sub("sem", cell) if type(cell) is str else cell for cell in table.cells(name)]
        table.grid.rewrite(table.places[name], cells)
    unit, is_sure = bare_unit(table, name, bare_unit(table, sister)[0] if sister in table else None)
    lengths, title = Lengths(project, table.numerals(name), unit), quote(table.title(name).text)
    values = table.each(name, lambda cell: None if str(cell).lower() in _UNKNOWN else lengths.read(cell))
    if lengths.saw_bare:
        table.remarks[name] = f"in {unit}"
        if not is_sure or max(own.seconds for own in values if own) > _LONGEST_LIKELY * project.day:
            project.caveats.add(f"The numbers in {title} are taken for {unit}; --unit gives another unit")
    if lengths.ranges:
        project.caveats.add("A range is planned at its longer end", *lengths.ranges)
    if lengths.saw_short_m:
        project.caveats.add(f"In {title}, 'm' is taken for minutes; months are 'mo'")
    return values


def read_waits(table: Table, project: Project) -> list[Length | None]:
    """Curing and drying go on round the clock."""
    title = table.title("wait").text if "wait" in table else ""
    if not _ROUND_THE_CLOCK.search(plain(title)) or says_working(title):
        return read_lengths(table, "wait", project, "duration")
    unit = bare_unit(table, "wait", bare_unit(table, "duration")[0] if "duration" in table else None)[0]
    working, elapsed = (Lengths(project, table.numerals("wait"), unit, own) for own in (False, True))
    table.remarks["wait"] = "round the clock"
    return table.each("wait", lambda cell: (working if says_working(as_text(cell)) else elapsed).read(cell))


def _bare_numbers(table: Table, name: str) -> tuple[list[Any], list[Number]]:
    """Each cell's number with whether it is known to be a share, and the numbers that are not."""
    numerals = table.numerals(name)

    def read(cell: Any) -> tuple[Number, bool] | None:
        if name != "units" and not re.search(r"\d", str(cell)) and (ticked := yes_or_no(cell)) is not None:
            return int(ticked), True
        if table.role.name == "assignments" and re.search(r"\d ?[^\W\d]", str(cell)):  # an amount of material
            return None
        if (number := numerals.number(cell)) < 0:
            raise InputError(f"must be 0 or more, not {quote(as_text(cell))}")
        return number, type(cell) is str and cell.endswith("%")

    values = table.each(name, read)
    return values, [own[0] for own in values if own and not own[1]]


def read_shares(table: Table, name: str) -> list[Number | None]:
    """Of work done, or left. A spreadsheet holds 40% as 0.4, so numbers are per cent only if one of them is above 1."""
    if name not in table:
        return [None] * len(table)
    values, bare = _bare_numbers(table, name)
    scale = 100 if max(bare, default=0) > 1 else 1
    table.remarks[name] = f"with {scale} for all" if any(bare) else ""
    shares = [own and (own[0] if own[1] or 0 < own[0] < 1 else ratio(own[0], scale)) for own in values]
    for row in (row for row, share in enumerate(shares) if share and share > 1):
        raise table.fault(name, row, f"must be from 0 to 100%, not {quote(as_text(table.cells(name)[row]))}")
    return shares


def read_units(table: Table, name: str) -> list[Number | None]:
    """1 is all of one person. Bare numbers are per cent if they are large, and the heading or a 100 says so."""
    if name not in table:
        return [None] * len(table)
    values, bare = _bare_numbers(table, name)
    is_round = name == "units" and 100 in bare and all(own % 5 == 0 for own in bare)
    in_percent = min(filter(None, bare), default=0) >= 5 and (table.title(name).measure == "percent" or is_round)
    table.remarks[name] = "in per cent" * in_percent
    return [own and (ratio(own[0], 100) if in_percent and not own[1] else own[0]) for own in values]
