"""The rows of the tables of pieces and of stock."""

import re
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, brief, non_negative, ratio, simplest, whole
from fptsched.reading.cells.headings import key_of, plain, words_of
from fptsched.reading.cells.numerals import as_text, is_absent
from fptsched.reading.cells.states import State, state_of
from fptsched.reading.cells.units import LENGTH_NAMES, LENGTHS
from fptsched.reading.columns.links import yes_or_no
from fptsched.reading.options import option
from fptsched.trades.cut.headings import FOR
from fptsched.trades.cut.lengths import FOOT, Length, Lengths, M
from fptsched.trades.cut.measuring import read_lengths
from fptsched.trades.cut.sections import REBAR, is_material
from fptsched.trades.cut.wording import is_open
from fptsched.trades.headings import FURTHER
from fptsched.trades.table import Table

_OFFCUT = re.compile(
    r"\b(?:off ?-?cuts?|remnants?|drops?|left ?-?overs?|scraps?|reste?|restst\w+|"
    r"restlange|abschnitte?|chutes?|retal(?:es)?|"
    r"sobrantes?|recortes?|retazos?)(?![a-z])"
)
_ENDLESS = frozenset("unlimited inf infinite any unbegrenzt beliebig illimite ilimitado ∞ *".split())
_CUT = frozenset("cut sawn gesagt geschnitten zugeschnitten coupe coupee debite cortado cortada".split())
_DONE = frozenset("done complete completed finished erledigt fertig fait termine hecho".split())
_TICKS = frozenset("x ✓ ✔ ☑ √ ok y yes ja j oui si sí true".split())
_TO_CUT = frozenset("tocut tobecut notcut uncut zuschneiden acouper porcortar".split())
_PER = re.compile(
    r"(?:/|\b(?:per|pro|je|par|por|au|le|el)\b) *(\d*) *(?:lin\w* |running |lfd\.? ?)?([a-z]+)|\b(meterpreis)\b"
)
_PER_LENGTH: dict[str, Number] = {**LENGTHS, "ml": M, "lm": M, "lfm": M, "lfdm": M, "lf": FOOT, "meterpreis": M}
_PER_WEIGHT = {"kg": 1, "kilo": 1, "t": 1_000, "tonne": 1_000, "to": 1_000}
_PER_BAR = frozenset(
    "bar length piece pc pcs unit each ea stick board item stuck stk st stange barre unite u barra pieza unidad "
    "ud".split()
)
_MONEY = re.compile(r"[$€£] ?\d[\d., ]*(?:/ ?\w+)?|\d[\d., ]*[$€£](?: ?/ ?\w+)?")
_NO_PRICE = re.compile("tot|sum|gesamt|val|wert|sale|sell|vente|venta|verkauf")
_IS_NET = re.compile("avail|free|frei|verfugbar|disponible|unrestricted")  # of what is reserved
_IN_LENGTH = re.compile(r"([\d.,]+) ?(mm|cm|m|in|ft)")
_TIMES = re.compile(r"^x ?| ?(?:x|×|pcs?\.?|off|nos?\.?|ea|stk\.?|st\.?|stück|uds?\.?|u)$", re.I)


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


def _amounts(table: Table, name: str) -> list[Any]:
    if name not in table:
        return [None] * len(table)
    numerals = table.numerals(name)

    def read(cell: Any) -> Number | None:
        if table.role.name != "pieces" and as_text(cell).lower() in _ENDLESS:
            return None
        return non_negative(numerals.number(_TIMES.sub("", cell) if type(cell) is str else cell))

    return table.each(name, read)


def _counts(table: Table, name: str, lengths: list[Length], per: list[Number | None]) -> list[Any]:
    """A quantity in metres is so many lengths."""
    if name == "count" and name in table:
        found = [_IN_LENGTH.fullmatch(text) for text in table.texts(name)]
        per = [LENGTHS[own[2]] if own else unit for own, unit in zip(found, per, strict=True)]
        pairs = zip(found, table.cells(name), strict=True)
        table.grid.rewrite(table.places[name], [own[1] if own else cell for own, cell in pairs])
    counts = _amounts(table, name)
    for row, (count, length, unit) in enumerate(zip(counts, lengths, per, strict=True)):
        if count is not None and unit is not None:
            counts[row] = ratio(count * unit, length.millimetres(1))
            if type(counts[row]) is not int:
                fault = f"is {brief(count)} {LENGTH_NAMES[unit]}, which is no whole number of lengths"
                if "unit" in table:
                    fault += f"; if it counts pieces, use {option('--ignore-column', table.title('unit').text)}"
                raise table.fault(name, row, fault)
        elif count is not None and type(count) is not int:
            raise table.fault(name, row, f"must be a whole number, not {brief(count)}")
    if any(per) and name in table:
        table.remarks[name] = "as a total length"
    return counts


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


def _piece_counts(table: Table, lengths: list[Length], per: list[Number | None]) -> list[int]:
    if "done" in table and "count" in table and is_open(table.title("count")):
        table.release("done")
    each, totals = _counts(table, "count", lengths, per), _counts(table, "total", lengths, [None] * len(per))
    sets, done = (_counts(table, name, lengths, [None] * len(per)) for name in ("sets", "done"))
    if "count" in table and (blank := sum(pair == (None, None) for pair in zip(each, totals, strict=True))):
        table.caveats.append(f"A row with no quantity is taken for one piece ({blank:,} such).")
    if "count" in table and any(
        total is None and own not in (None, 1) for own, total in zip(sets, totals, strict=True)
    ):
        titles = [quote(table.title(name).text) for name in ("count", "sets")]
        table.caveats += [f"Each quantity is {' times '.join(titles)}."] * (titles[0] != titles[1])
    counts = [
        total if total is not None else (1 if own is None else own) * (1 if times is None else times)
        for own, times, total in zip(each, sets, totals, strict=True)
    ]
    return [max(0, whole(count - (made or 0), -(10**100))) for count, made in zip(counts, done, strict=True)]


def _left_out(table: Table, count: int, why: str) -> None:
    table.account.left_out += [f"{count:,} row{'s' * (count > 1)} left out: {why}"] * bool(count)


def _by_materials_across(table: Table, lengths: list[Length]) -> list[Piece]:
    """Of a table with a column of quantities for each material."""
    titles = {at: table.heading_at(at).removeprefix(FOR) for at in table.spare()}
    places = [at for at, title in titles.items() if is_material(title) or REBAR.fullmatch(title)]
    names, wanted, pieces = _names(table), _wanted(table), []
    for place in places if "count" not in table and "total" not in table else ():
        table.take(column := f"count{FURTHER}{place}", place)
        for at, count in enumerate(_counts(table, column, lengths, [None] * len(table))):
            if count and wanted[at]:
                pieces.append(Piece(table, at, names[at], lengths[at], {"profile": titles[place]}, count))
    return pieces


def read_pieces(table: Table) -> list[Piece]:
    _take_ticks(table)
    lengths, per = read_lengths(table)
    if across := _by_materials_across(table, lengths):
        return across
    rows = zip(_names(table), lengths, _piece_counts(table, lengths, per), _wanted(table), strict=True)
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


def _basis(text: str) -> tuple[int, str] | None:
    """What a price is for: (100, "m") in "EUR per 100 m". None for one bar."""
    for found in _PER.finditer(plain(text)):
        word = found[2] or found[3]
        if word in _PER_LENGTH or word in _PER_WEIGHT:
            return int(found[1] or 1), word
        if word not in _PER_BAR or found[1] not in ("", "1"):
            raise InputError(f"is for {quote(found[0].strip('/ '))}, but must be for a bar, a length or a weight")
    return None


def _price_unit(cell: Any) -> tuple[int, tuple[int, str] | None]:
    """Of a cell such as "100 m": how many the price is for, and of what."""
    if not (found := re.fullmatch(r"(?:per |/)?([1-9]\d{0,6})? *(\D*)", as_text(cell))):
        raise InputError(f"must be such as m, 100 m or piece, not {quote(cell)}")
    return int(found[1] or 1), _basis(f"/{found[2]}")


def _prices(table: Table, per: list[Number | None]) -> list[tuple[Number | None, Number | None]]:
    """Each row's price, and the millimetres that it is for unless that is the whole bar."""
    if "price" not in table:
        return [(None, None)] * len(table)
    numerals, title, weights = table.numerals("price"), table.title("price").text, _amounts(table, "weight")

    def read(cell: Any) -> tuple[Number, tuple[int, str] | None]:
        if type(cell) is not str:
            return non_negative(numerals.number(cell)), _basis(title)
        is_free = words_of(cell) in (["free"], ["gratis"], ["gratuit"], ["kostenlos"])
        amount = re.split(r" ?/ ?(?=\D)| (?:per|pro|je|par|por) ", cell)[0]
        return 0 if is_free else non_negative(numerals.number(amount)), _basis(cell[len(amount) :]) or _basis(title)

    units = table.each("per", _price_unit) if "per" in table else [None] * len(table)
    prices: list[tuple[Number | None, Number | None]] = []
    by_weight = False
    for row, own in enumerate(table.each("price", read)):
        price, basis = own or (None, None)
        lot, unit = units[row] or (1, None)
        price, basis = price and ratio(price, lot), basis or unit
        if basis is None or not price:
            prices.append((price, per[row]))
        elif basis[1] in _PER_LENGTH:
            prices.append((price, basis[0] * _PER_LENGTH[basis[1]]))
        elif not weights[row]:
            raise table.fault("price", row, "is by weight, so the row needs its weight in a column 'kg/m'")
        else:
            prices.append((simplest(ratio(price * weights[row], basis[0] * _PER_WEIGHT[basis[1]])), M))
            by_weight = True
    if any(basis for _, basis in prices):
        table.remarks["price"] = "by weight" if by_weight else "by length"
    if "weight" in table and not by_weight:
        table.release("weight")
    return prices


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
    return marked if any(marked) or "stock" in title or not _OFFCUT.search(title) else [True] * len(table)


def _take_prices(table: Table) -> None:
    """The only column of sums of money, under whatever heading."""
    cells = {
        at: [as_text(cell) for cell in table.grid.columns[at][:200] if not is_absent(cell)] for at in table.spare()
    }
    places = [at for at, texts in cells.items() if texts and all(map(_MONEY.fullmatch, texts))]
    if "price" not in table and len(places) == 1 and not _NO_PRICE.search(plain(table.heading_at(places[0]))):
        table.take("price", places[0])


def read_stock(table: Table) -> list[Bar]:
    lengths, per = read_lengths(table)
    _take_prices(table)
    counts, prices, offcuts = _counts(table, "count", lengths, per), _prices(table, per), _offcuts(table)
    if "reserved" in table and ("count" not in table or _IS_NET.search(table.title("count").key)):
        table.release("reserved")
    reserved = _counts(table, "reserved", lengths, per)
    bars = []
    for at, (name, wanted) in enumerate(zip(_names(table), _wanted(table), strict=True)):
        (price, basis), count = prices[at], counts[at]
        is_single = count is None and (offcuts[at] or price == 0)
        if is_single and not ("count" in table and as_text(table.cells("count")[at]).lower() in _ENDLESS):
            count = 1
        count = count and max(0, count - (reserved[at] or 0))
        if basis is None and price and at and table.grid.numbers[at] == table.grid.numbers[at - 1]:
            raise table.fault("price", at, "is one for several lengths; give each a row, or a price by length")
        bars.append(Bar(table, at, name, lengths[at], {}, count if wanted else 0, price, basis, offcuts[at]))
    return bars
