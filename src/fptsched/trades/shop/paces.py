"""How long a row's lot takes: from a time for each piece, for so many, or for the lot, or from a rate."""

import re
from math import ceil
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, listing, quote
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.reading.cells.headings import heading, key_of, plain
from fptsched.reading.cells.numerals import as_text, is_absent
from fptsched.reading.cells.units import UNITS
from fptsched.reading.layout.naming import CHOSEN
from fptsched.reading.options import option
from fptsched.trades.headings import FURTHER
from fptsched.trades.shop.cells import Reader, amounts, filled_at, unit_of, values
from fptsched.trades.shop.lexicon import ideas_of
from fptsched.trades.table import Table

PIECE, RATE, LOT, UNSAID = RUN_FIELDS = ("piece_time", "rate", "lot_time", "time")  # the first that a row has counts
_OTHER_TIMES = ("setup", "teardown", "wait", "remaining", "worked")
_PER_MANY = re.compile(r"(?:/|\b(?:per|pro|je|pour|par|por)\b) ?(\d+(?:[,. ]000)?)")


class Pace(NamedTuple):
    """`time` is for `pieces` pieces, or for the whole lot if that is None. With `cycles`, each of those is whole."""

    time: Number
    pieces: Number | None = 1
    cycles: bool = False

    def of(self, left: Number | None, ordered: Number | None) -> Number:
        """The time for the pieces that are left of those ordered."""
        if self.pieces is None:
            return ratio(self.time * left, ordered) if ordered and left is not None else self.time
        if left is None:
            return self.time
        return simplest(self.time * (ceil(ratio(left, self.pieces)) if self.cycles else ratio(left, self.pieces)))


class Basis(NamedTuple):
    """What a cell in a column of units says: the seconds of the unit, and one of the `RUN_FIELDS`."""

    unit: Number
    kind: str = UNSAID


# The standard formats of Epicor and its like: hours or minutes a piece, pieces an hour or a minute, fixed hours.
_CODES = {
    "hp": Basis(3_600, PIECE),
    "mp": Basis(60, PIECE),
    "sp": Basis(1, PIECE),
    "ph": Basis(3_600, RATE),
    "pm": Basis(60, RATE),
}


def _basis(cell: Any, is_format: bool = False) -> Basis | None:
    text = as_text(cell)
    key, said = key_of(text), heading(f"time ({text})")
    if key in _CODES:
        return _CODES[key]
    if (is_format and key == "hr") or (key.startswith("fixed") and key[5:] in UNITS):
        return Basis(UNITS[key.removeprefix("fixed")], LOT)
    if said.unit is None or said.measure not in ("time", "rate"):
        return None
    whole = LOT if ideas_of(text) & {"lot", "total", "fixed", "order"} else UNSAID
    return Basis(said.unit, RATE if said.measure == "rate" else PIECE if said.per_piece else whole)


def _holds_units(table: Table, place: int) -> bool:
    """Of time. Quantities have units too, such as m for metres."""
    if ideas_of(table.heading_at(place)) & {"time", "run", "cycle", "setup", "wait", "move", "queue"}:
        return True
    cells = {as_text(cell) for cell in table.grid.columns[place] if not is_absent(cell)}
    return any(_basis(cell) and plain(cell) != "m" for cell in list(cells)[:50])


def units_in_cells(table: Table) -> list[Number]:
    """Those that a table's columns of units name."""
    places = [at for name in table.all_of("unit") if _holds_units(table, at := table.places[name])]
    bases = (_basis(cell) for at in places for cell in dict.fromkeys(map(as_text, filled_at(table, at))))
    return list(dict.fromkeys(basis.unit for basis in bases if basis and basis.kind == UNSAID))


class Times:
    """A table's columns of times, each with the column that gives its rows' units, if there is one."""

    def __init__(self, reader: Reader, table: Table) -> None:
        self.reader, self.table = reader, table
        self._bases: dict[str, list[Any]] = {}
        for name in table.all_of("unit"):
            if not _holds_units(table, table.places[name]):
                table.release(name)
        for name in table.all_of("unit"):
            bases = self._read_bases(name)
            self._bases |= {owner: bases for owner in self._owners(name) if owner not in self._bases}

    def _read_bases(self, name: str) -> list[Any]:
        is_format = any(key_of(as_text(cell)) in _CODES for cell in set(self.table.cells(name)))
        is_format = is_format or "format" in self.table.title(name).key

        def read(cell: Any) -> Basis:
            if (basis := _basis(cell, is_format)) is None:
                raise InputError(f"must be a unit of time, such as min, h, min/piece or pieces/h, not {quote(cell)}")
            return basis

        return values(self.table, name, read)

    def _owners(self, name: str) -> list[str]:
        """The times that it is named after. Else all without a unit if it is alone, and else the one to its left."""
        table = self.table
        timed = [own for field in (*RUN_FIELDS, *_OTHER_TIMES) for own in table.all_of(field)]
        bare = [own for own in timed if unit_of(table.title(own)) is None]
        about = ideas_of(table.title(name).text) & {"setup", "teardown", "wait", "move", "queue", "run", "cycle"}
        if about & {"run", "cycle"}:
            return [own for own in timed if own.partition(FURTHER)[0] in (*RUN_FIELDS, "remaining")]
        if about:
            return [own for own in timed if about & ideas_of(table.title(own).text)]
        if len(table.all_of("unit")) == 1:
            return bare
        left = [own for own in bare if table.places[own] < table.places[name]]
        return [max(left, key=table.places.__getitem__)] if left else []

    def seconds(self, name: str, elapsed: bool = False) -> list[Any]:
        units = [basis and basis.unit for basis in self._bases.get(name, ())]
        return self.reader.seconds(self.table, name, units, elapsed)

    def _rates(self, name: str, rows: list[int]) -> dict[int, Pace]:
        table, bases = self.table, self._bases.get(name)
        headed = unit_of(table.title(name)) or (3_600 if table.title(name).key in ("pph", "uph") else None)
        found, rates = {}, amounts(table, name) if rows else []
        for row in rows:
            unit = bases[row].unit if bases and bases[row] else headed
            if rates[row] and unit is None:
                raise table.fault(name, row, "does not say in what time; add that to the heading, as in (pieces/h)")
            if rates[row] and unit is not None:
                found[row] = Pace(self.reader.calendar.working(unit), rates[row])
        return found

    def _column(self, name: str, unsaid: str) -> list[Pace | None]:
        table, field = self.table, name.partition(FURTHER)[0]
        bases = self._bases.get(name) or [None] * len(table)
        kinds = [field if basis is None or basis.kind == UNSAID else basis.kind for basis in bases]
        rates = self._rates(name, [row for row, kind in enumerate(kinds) if kind == RATE])
        times = [None] * len(table) if field == RATE else self.seconds(name)
        many = _PER_MANY.search(plain(table.title(name).text))
        headed = int(re.sub(r"\D", "", many[1])) if many else None
        found: list[Pace | None] = []
        for row, (kind, time, base, cavities) in enumerate(
            zip(kinds, times, amounts(table, "base"), amounts(table, "cavities"), strict=True)
        ):
            if kind == RATE or time is None:
                found.append(rates.get(row))
            elif kind == LOT or (kind == UNSAID and unsaid == LOT and not (base or headed or cavities)):
                found.append(Pace(time, None))
            else:
                found.append(Pace(time, cavities or base or headed or 1, bool(cavities)))
        return found

    def _is_settled(self, name: str) -> bool:
        """Whether the file says what a time is for."""
        bases = filter(None, self._bases.get(name, ()))
        return (
            "base" in self.table
            or "cavities" in self.table
            or _PER_MANY.search(plain(self.table.title(name).text)) is not None
            or any(basis.kind != UNSAID for basis in bases)
        )

    def paces(self, name: str, counted: bool, unsaid: str = PIECE) -> list[Pace | None]:
        """Of one column. Where the lots are `counted`, what its heading leaves open is said."""
        table, field = self.table, name.partition(FURTHER)[0]
        found, title = self._column(name, unsaid), table.title(name).text
        chosen = table.naming.ranks.get(name) == CHOSEN
        if counted and field == UNSAID and not self._is_settled(name):
            field, other = (PIECE, LOT) if unsaid == PIECE else (LOT, PIECE)
            self._say(title, field, other)
        elif counted and field == LOT and not chosen and not ideas_of(title) & {"total", "lot"}:
            self._say(title, LOT, PIECE)
        elif not counted and (field == RATE or any(own and own.kind == RATE for own in self._bases.get(name, ()))):
            raise table.error(f"column {quote(title)} is a rate, but no column is headed 'quantity' or the like")
        elif not counted and field == PIECE:
            self.reader.assume(f"{quote(title)} is for each piece, but no quantity is given, so each lot is one piece.")
        if counted and field in (PIECE, LOT):
            what = "for each piece" if field == PIECE else "for the whole lot"
            table.remarks[name] = f"{table.remarks.get(name, '')} {what}".strip()
        return found

    def _say(self, title: str, field: str, other: str) -> None:
        what = {PIECE: "each piece", LOT: "the whole lot"}
        remedy = option("--column", f"{other}={title}")
        self.reader.assume(f"{quote(title)} is taken for {what[field]}; {remedy} takes it for {what[other]}.")

    def _run_columns(self) -> list[str]:
        """The surest of them, in the order in which they count."""
        table = self.table
        ranks = {name: table.naming.ranks.get(name, CHOSEN) for field in RUN_FIELDS for name in table.all_of(field)}
        surest = [name for name, rank in ranks.items() if rank == min(ranks.values())]
        if len(unsaid := [name for name in surest if name.partition(FURTHER)[0] == UNSAID]) > 1:
            titles = [table.title(name).text for name in unsaid]
            choices = " or ".join(option("--column", f"time={title}") for title in titles[:4])
            raise table.error(f"columns {listing(titles)} could each be the run time; choose with {choices}")
        for name in ranks.keys() - surest:
            table.release(name)
        return surest

    def _shown_by_total(self, name: str, quantities: list[Any], setups: list[Any]) -> str | None:
        """Whether a column of totals shows a time to be for each piece or for the lot, with or without the set-up."""
        rows = [
            (time, total, quantity or 1, setup or 0)
            for time, total, quantity, setup in zip(
                self.seconds(name), self.seconds(LOT), quantities, setups, strict=True
            )
            if time is not None and total is not None
        ]
        for kind in (PIECE, LOT) if rows else ():
            runs = ((time * (count if kind == PIECE else 1), total, setup) for time, total, count, setup in rows)
            if all(min(abs(total - run), abs(total - run - setup)) <= total / 50 for run, total, setup in runs):
                return kind
        return None

    def run(self, counted: bool, quantities: list[Any], setups: list[Any]) -> list[Pace | None]:
        """Each row's pace. A column that no row needs is given up, so that the verdict names it."""
        listed, unsaid = self._run_columns(), PIECE
        if listed[-2:-1] == [LOT] and (shown := self._shown_by_total(listed[-1], quantities, setups)):
            listed[-2:], unsaid = [listed[-1], LOT], shown
        found: list[Pace | None] = [None] * len(self.table)
        for name in listed:
            cells = self.table.cells(name)
            if name != listed[0] and all(pace or is_absent(cell) for pace, cell in zip(found, cells, strict=True)):
                self.table.release(name)
            else:
                found = [pace or own for pace, own in zip(found, self.paces(name, counted, unsaid), strict=True)]
        return found
