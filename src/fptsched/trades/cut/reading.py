"""From a cutter's files and options to lots of pieces with their stock, with every length in a known unit."""

from collections.abc import Sequence
from dataclasses import dataclass

from fptsched.model.errors import InputError, listing, unknown
from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells.units import LENGTH_NAMES, LENGTHS
from fptsched.trades.cut import measure
from fptsched.trades.cut.headings import LEFT_OVER, STOCK, is_plainly_stock
from fptsched.trades.cut.kinds import fill_down, kinds_by_cells, read_kinds
from fptsched.trades.cut.lengths import Length
from fptsched.trades.cut.materials import Lot, lots_of
from fptsched.trades.cut.measure import Guess, Scale
from fptsched.trades.cut.rows import Bar, Piece, Row, bars_beside, read_pieces, read_stock
from fptsched.trades.cut.settings import length_given, listed_stock, take_from_files
from fptsched.trades.files import Files
from fptsched.trades.table import Table

_SPELT_OUT = {"m": "metres", "in": "inches", "ft": "feet"}
_LARGEST = {"kerf": 25, "trim": 300, "keep": 12_000}  # millimetres; a bare number beyond this is in a finer unit


@dataclass
class Order:
    """What is to be cut. `kerf`, `trim` and `keep` are in the unit of the `scale`. `caveats` are for the verdict."""

    lots: list[Lot]
    bars: list[Bar]
    scale: Scale
    kerf: Number
    trim: Number
    keep: Number | None
    priced: bool
    caveats: list[str]


def _choose_stock(files: Files) -> None:
    """Beside new pieces, an earlier plan's workbook gives the stock that it has left. Alone, it is planned again."""
    for left in files.all("afterwards"):
        own = [table for table in files.tables if table.account.name == left.account.name and table is not left]
        if any(table not in own for table in files.all("pieces")):
            for table in own:
                files.drop(table)
            left.role = STOCK
            if "unit" in files.kept:  # it was that of the old pieces
                files.given["unit"] = None
        elif files.given["stock"] or files.all("stock") or any("stock" in table for table in own):
            files.drop(left)
            files.account.notes.append(f"sheet {LEFT_OVER!r} is the stock once new pieces are given beside this file")
        else:
            left.role = STOCK


def _longest(rows: Sequence[Row]) -> Length:
    return max((row.length for row in rows), key=lambda length: length.millimetres(1))


def _settle(rows: Sequence[Row], unit: Number) -> None:
    for row in rows:
        row.length = Length(row.length.amount, unit)


def _spelt(unit: Number) -> str:
    return _SPELT_OUT.get(LENGTH_NAMES[unit], LENGTH_NAMES[unit])


def _said(what: str, guess: Guess, remedy: str) -> str:
    rival = "" if guess.rival is None else f"; {remedy.format(LENGTH_NAMES[guess.rival])}"
    return f"{what} without a unit are taken to be in {_spelt(guess.unit)}{rival}."


def _by_table(rows: Sequence[Row]) -> list[list[Row]]:
    """The rows with a bare length, of each table."""
    found: dict[int, list[Row]] = {}
    for row in (row for row in rows if row.length.unit is None):
        found.setdefault(id(row.table), []).append(row)
    return list(found.values())


def _settle_units(pieces: list[Piece], bars: list[Bar], hint: Number | None) -> list[str]:
    """Give each bare length the unit in which it makes sense beside the others. Returns what was assumed."""
    said = []
    if not any(row.length.unit for row in [*pieces, *bars]):
        first = max(_by_table(bars), key=lambda rows: _longest(rows).amount)
        if (unit := measure.unit_of_bars_alone(_longest(pieces).amount, _longest(first).amount, hint)) is None:
            return []
        _settle(first, unit)
        said.append(_said("Stock lengths", Guess(unit), ""))
    for rows in _by_table(bars) if not any(bar.length.unit for bar in bars) else ():
        guess = measure.unit_of_bars(_longest(rows).amount, _longest([own for own in pieces if own.length.unit]))
        _settle(rows, guess.unit)
        said.append(_said("Stock lengths", guess, "write {} after them if that is meant"))
    for rows in _by_table(pieces):
        guess = measure.unit_of_pieces(_longest(rows).amount, _longest([own for own in bars if own.length.unit]))
        _settle(rows, guess.unit)
        said.append(_said("Lengths", guess, "--unit {} if that is meant"))
    for rows in _by_table(bars):
        guess = measure.unit_of_pieces(_longest(rows).amount, _longest([own for own in bars if own.length.unit]))
        if _longest(rows).amount * guess.unit < min(piece.length.millimetres(1) for piece in pieces):
            guess = measure.unit_of_bars(_longest(rows).amount, _longest(pieces))
        _settle(rows, guess.unit)
        said.append(_said("Stock lengths", guess, "write {} after them if that is meant"))
    return [line for line in dict.fromkeys(said) if line.replace("Stock l", "L") not in set(said) - {line}]


def _check_roles(files: Files, pieces: list[Piece], bars: list[Bar]) -> None:
    """A table that only its lengths made stock must have lengths that stock would."""
    piece = _longest(pieces).millimetres(1)
    for table in (own for own in files.all("stock") if not is_plainly_stock(own) and "price" not in own and len(own)):
        longest = _longest([bar for bar in bars if bar.table is table]).millimetres(1)
        if not piece <= longest <= 100 * piece or files.given["stock"]:
            raise table.error(
                "could be pieces or stock; head its first column 'Part' or 'Stock', or put one of those in its name"
            )


def _settle_prices(bars: list[Bar]) -> bool:
    """Returns whether there are any. An offcut without one is free."""
    for bar in (bar for bar in bars if bar.price is not None and bar.per is not None):
        bar.price, bar.per = ratio((bar.price or 0) * bar.length.millimetres(1), bar.per or 1), None
    if not any(bar.price for bar in bars):
        return all(bar.price == 0 for bar in bars)
    for bar in (bar for bar in bars if bar.price is None and not bar.is_offcut and bar.count != 0):
        if bar.table is None:
            raise InputError("--stock has no prices, though the table of stock has; add its lengths to the table")
        raise bar.table.fault("price", bar.at, "is missing, though other stock has one; 0 makes it free")
    return True


def _mixed_tables(pieces: list[Piece]) -> list[str]:
    """The sheets of one workbook may each be for a material, or be versions of one list."""
    tables = {id(piece.table): piece.table for piece in pieces if piece.table is not None}
    plain = {id(piece.table) for piece in pieces if not piece.kind}
    titles = list(dict.fromkeys(own.title_of_sheet for at, own in tables.items() if at in plain and own.title_of_sheet))
    if len(titles) > 1:
        remedy = "a column 'Material' would keep them apart"
        return [f"The pieces of {listing(titles)} name no material, and share bars; {remedy}."]
    sheets = list(dict.fromkeys(table.account.sheet for table in tables.values() if table.account.sheet))
    return [f"The pieces of the sheets {listing(sheets)} are all cut."] * (len(sheets) > 1)


def _uncounted(table: Table, bars: list[Bar]) -> list[str]:
    """A list of what is on the rack may have a row for each bar. It does if two rows are alike."""
    if "count" in table or "price" in table:
        return []
    alike = [(bar.length, *(bar.kind.items() or [bar.name])) for bar in bars if bar.count is None]
    if len(set(alike)) < len(alike):
        for bar in bars:
            bar.count = 1 if bar.count is None else bar.count
        return ["The stock has no quantities and lists a length twice, so each of its rows is one bar."]
    return ["The stock has no quantities, so there is any number of each length but an offcut's."] * (len(bars) > 2)


def _read_rows(files: Files, caveats: list[str]) -> tuple[list[Piece], list[Bar]]:
    pieces, bars = [], []
    for table in files.all("stock"):
        read_kinds(table, stocked := read_stock(table))
        bars += stocked
    plain = {bar.length.millimetres(1) for bar in bars if bar.count is None and not bar.kind}
    bars += [bar for bar in listed_stock(files) if bar.length.millimetres(1) not in plain]
    has_stock = bool(bars)
    for table in files.all("pieces"):
        read_kinds(table, own := read_pieces(table))
        caveats += table.caveats + fill_down(table, own)
        caveats += kinds_by_cells(table, own, bars)
        pieces += own
        if "stock" in table and has_stock:
            table.release("stock")
        elif "stock" in table:
            bars += bars_beside(table, own)
    caveats += _mixed_tables(pieces)
    for table in files.all("stock"):
        caveats += table.caveats + _uncounted(table, [bar for bar in bars if bar.table is table])
    if not pieces:
        raise files["pieces"].error("has nothing left to cut")
    if not bars:
        unread = f"; none was found in {', '.join(files.skipped)}" * bool(files.skipped)
        raise InputError(
            f"give the bars to cut from, as with --stock 6m, or in a table of stock with their lengths{unread}"
        )
    return pieces, bars


def _allowance(name: str, length: Length, scale: Scale, unit: Number | None, files: Files) -> Number:
    if length.unit is None and unit is not None and length.amount:
        length = Length(length.amount, measure.unit_of_allowance(length.amount, unit, _LARGEST[name]))
        files.account.notes.append(f"--{name} is taken to be in {_spelt(length.unit or 1)}")
    return scale.count(length)


def read_order(files: Files) -> Order:
    _choose_stock(files)
    caveats = take_from_files(files)
    pieces, bars = _read_rows(files, caveats)
    given = {name: length_given(f"--{name}", own, files) for name in _LARGEST if (own := files.given[name]) is not None}
    if (unit := files.given["unit"]) is not None:
        if str(unit).lower() not in LENGTHS:
            raise unknown("--unit", unit, ["mm", "cm", "m", "in", "ft"])
        _settle([piece for piece in pieces if piece.length.unit is None], LENGTHS[unit.lower()])
    if not any(row.length.unit for row in [*pieces, *bars]):
        _check_roles(files, pieces, bars)  # with the right units, either way round might make sense
    hints = [*(own.unit for own in given.values()), *(bar.per for bar in bars)]
    caveats += _settle_units(pieces, bars, next(filter(None, hints), None))
    _check_roles(files, pieces, bars)
    priced, scale = _settle_prices(bars), Scale.of([piece.length.unit for piece in pieces])
    sizes = {name: _allowance(name, own, scale, pieces[0].length.unit, files) for name, own in given.items()}
    lots, more = lots_of(pieces, bars)
    if _longest(bars).millimetres(1) > 300 * _longest(pieces).millimetres(1):
        more.append(f"The longest stock is {scale.total(scale.count(_longest(bars)))}; check its unit.")
    return Order(
        lots,
        bars,
        scale,
        sizes.get("kerf", 0),
        sizes.get("trim", 0),
        sizes.get("keep"),
        priced,
        list(dict.fromkeys(caveats + more)),
    )
