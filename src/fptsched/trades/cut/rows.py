"""The rows of the tables of pieces and of stock."""

import re
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number
from fptsched.reading.cells.headings import key_of, plain, words_of
from fptsched.reading.cells.numerals import as_text, is_absent
from fptsched.reading.cells.states import State, state_of
from fptsched.reading.columns.links import yes_or_no
from fptsched.trades.cut.headings import FOR
from fptsched.trades.cut.lengths import Length, Lengths
from fptsched.trades.cut.measuring import read_lengths
from fptsched.trades.cut.prices import read_prices
from fptsched.trades.cut.quantities import ENDLESS, piece_counts, read_counts
from fptsched.trades.cut.sections import REBAR, is_material
from fptsched.trades.headings import FURTHER
from fptsched.trades.table import Table

_OFFCUT = re.compile(
    r"\b(?:off ?-?cuts?|remnants?|drops?|left ?-?overs?|scraps?|reste?|restst\w+|"
    r"restlange|abschnitte?|chutes?|retal(?:es)?|"
    r"sobrantes?|recortes?|retazos?)(?![a-z])"
)
_CUT = frozenset("cut sawn gesagt geschnitten zugeschnitten coupe coupee debite cortado cortada".split())
_DONE = frozenset("done complete completed finished erledigt fertig fait termine hecho".split())
_TICKS = frozenset("x ✓ ✔ ☑ √ ok y yes ja j oui si sí true".split())
_TO_CUT = frozenset("tocut tobecut notcut uncut zuschneiden acouper porcortar".split())
_IS_NET = re.compile("avail|free|frei|verfugbar|disponible|unrestricted")  # of what is reserved


@dataclass
class Row:
    """`at` is its place in its `table`, which stock from an option has none of. `kind` is its material, by field."""

    table: Table | None
    at: int
    name: str
    length: Length
    kind: dict[str, str] = field(default_factory=dict)

    @property
    def number(self) -> int:
        """As its file counts rows."""
        return self.at + 1 if self.table is None else self.table.grid.numbers[self.at]


@dataclass
class Piece(Row):
    count: int = 1


@dataclass
class Bar(Row):
    """No `count` is no limit. With `per`, the price is for so many millimetres."""

    count: int | None = None
    price: Number | None = None
    per: Number | None = None
    is_offcut: bool = False


def _names(table: Table) -> list[str]:
    columns = [table.texts(name) for name in ("name", "description") if name in table]
    return [next(filter(None, own), "") for own in zip(*columns, strict=True)] if columns else [""] * len(table)


def _is_to_cut(cell: Any) -> bool:
    if key_of(as_text(cell)) in _CUT | _TO_CUT:
        return key_of(as_text(cell)) in _TO_CUT
    if (state := state_of(cell)) is None:
        raise InputError(f"must say whether the row is open or done, not {quote(as_text(cell))}")
    return state not in (State.DONE, State.CANCELLED, State.HELD)


def _is_ticked(cell: Any) -> bool:
    return as_text(cell).lower() in _TICKS or yes_or_no(cell)


def _take_ticks(table: Table) -> None:
    """A column such as "Cut?" or "Done", with ticks, or yes and no."""
    for place in [*table.spare(), *(table.places[name] for name in ("name", "done") if name in table)]:
        cells = {as_text(cell).lower() for cell in table.grid.columns[place] if not is_absent(cell)}
        if "ticked" not in table and key_of(table.heading_at(place)) in _CUT | _DONE and cells:
            if cells <= _TICKS | {"no", "n", "nein", "non", "false"}:
                table.places.pop(next((name for name, at in table.places.items() if at == place), ""), None)
                table.take("ticked", place)


def _spread_statuses(table: Table) -> None:
    """Where only an order's first row has its name and its status, that is the status of its other rows too."""
    cells = table.cells("status")
    is_first = [not is_absent(cell) for cell in table.grid.columns[0]]
    if table.places["status"] and any(is_first[:1]) and is_first == [not is_absent(cell) for cell in cells]:
        cells = [cells[row] for row in accumulate((row * own for row, own in enumerate(is_first)), max)]
    if "done" in (keys := [key_of(as_text(cell)) for cell in cells]):  # otherwise "confirmed" may mean that
        cells = ["open" if key == "confirmed" else cell for key, cell in zip(keys, cells, strict=True)]
    table.grid.rewrite(table.places["status"], cells)


def _wanted(table: Table) -> list[bool]:
    if "status" in table:
        _spread_statuses(table)
    wanted = [True] * len(table)
    for name, read in (("enabled", yes_or_no), ("status", _is_to_cut), ("ticked", lambda cell: not _is_ticked(cell))):
        if name in table:
            wanted = [before and own is not False for before, own in zip(wanted, table.each(name, read), strict=True)]
    return wanted


def _left_out(table: Table, count: int, why: str) -> None:
    table.account.left_out += [f"{count:,} row{'s' * (count > 1)} left out: {why}"] * bool(count)


def _by_materials_across(table: Table, lengths: list[Length]) -> list[Piece]:
    """Of a table with a column of quantities for each material."""
    titles = {at: table.heading_at(at).removeprefix(FOR) for at in table.spare()}
    places = [at for at, title in titles.items() if is_material(title) or REBAR.fullmatch(title)]
    names, wanted, pieces = _names(table), _wanted(table), []
    for place in places if "count" not in table and "total" not in table else ():
        table.take(column := f"count{FURTHER}{place}", place)
        for at, count in enumerate(read_counts(table, column, lengths, [None] * len(table))):
            if count and wanted[at]:
                pieces.append(Piece(table, at, names[at], lengths[at], {"profile": titles[place]}, count))
    return pieces


def read_pieces(table: Table) -> list[Piece]:
    _take_ticks(table)
    lengths, per = read_lengths(table)
    if across := _by_materials_across(table, lengths):
        return across
    rows = zip(_names(table), lengths, piece_counts(table, lengths, per), _wanted(table), strict=True)
    pieces = [Piece(table, at, name, length, count=n) for at, (name, length, n, on) in enumerate(rows) if n and on]
    _left_out(table, len(table) - len(pieces), "done, on hold, switched off, or with a quantity of 0")
    return pieces


def bars_beside(table: Table, pieces: list[Piece]) -> list[Bar]:
    """Of a table that gives each piece the length of its stock."""
    lengths, found = table.checked("stock", Lengths(table, "stock").tried()), {}
    for piece in (piece for piece in pieces if piece.table is table):
        if (length := lengths[piece.at]) is None or not length.amount:
            raise table.fault("stock", piece.at, "is missing")
        found[length, *piece.kind.items()] = Bar(None, piece.at, "", length, piece.kind)
    return list(found.values())


def _offcuts(table: Table) -> list[bool]:
    """By a column for that, by a word in any cell of the row, or failing those by a heading or the table's name."""
    rows = zip(*table.grid.columns, strict=True)
    marked = [any(type(cell) is str and _OFFCUT.search(plain(cell)) for cell in row) for row in rows]
    if "offcut" in table:
        return [
            word if said is None else said for said, word in zip(table.each("offcut", yes_or_no), marked, strict=True)
        ]
    if "length" in table and re.search(r"remain|^rest|restant", table.title("length").key):
        return [True] * len(table)
    title = " ".join(words_of(table.title_of_sheet))
    if any(marked) or "stock" in title or not _OFFCUT.search(title):
        return marked
    table.saved_as = "Offcuts"
    return [True] * len(table)


def read_stock(table: Table) -> list[Bar]:
    lengths, per = read_lengths(table)
    counts, prices, offcuts = read_counts(table, "count", lengths, per), read_prices(table, per), _offcuts(table)
    if "reserved" in table and ("count" not in table or _IS_NET.search(table.title("count").key)):
        table.release("reserved")
    reserved = read_counts(table, "reserved", lengths, per)
    bars = []
    for at, (name, wanted) in enumerate(zip(_names(table), _wanted(table), strict=True)):
        (price, basis), count = prices[at], counts[at]
        is_single = count is None and (offcuts[at] or price == 0)
        if is_single and not ("count" in table and as_text(table.cells("count")[at]).lower() in ENDLESS):
            count = 1
        count = count and max(0, count - (reserved[at] or 0))
        if basis is None and price and at and table.grid.numbers[at] == table.grid.numbers[at - 1]:
            raise table.fault("price", at, "is one for several lengths; give each a row, or a price by length")
        bars.append(Bar(table, at, name, lengths[at], {}, count if wanted else 0, price, basis, offcuts[at]))
    return bars
