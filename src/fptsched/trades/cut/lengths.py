"""Lengths as cutters write them, in a cell or an option. Those that name no unit are settled by `measure`."""

import re
from itertools import accumulate
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, listing, quote
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.numerals import Numerals, as_text, is_absent, looks_numeric
from fptsched.reading.cells.units import LENGTHS
from fptsched.reading.columns.totals import is_word_for_a_total
from fptsched.reading.layout.finding import missing_column
from fptsched.trades.table import Table

MM, CM, M, INCH, FOOT = (LENGTHS[name] for name in ("mm", "cm", "m", "in", "ft"))
_OF_PIECES = frozenset(
    "pc pcs pce piece pieces ea each unit units nos no st stk stuck u un ud uds unite unites unidad unidades pza bar "
    "bars length lengths stange stg barre barra".split()
)
_MARKS = str.maketrans("’‘′”“″", "'''\"\"\"")
_THREE_SIDES = re.compile(r"(\d[^x×]{0,12}?) ?[x×*] ?(\d[^x×]{0,12}?) ?[x×*] ?(\d[^x×]*)", re.I)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?!\d)")


class Length(NamedTuple):
    """`amount` is in multiples of `unit` millimetres, which is None for a bare number."""

    amount: Number
    unit: Number | None

    def millimetres(self, bare: Number) -> Number:
        return simplest(self.amount * (self.unit or bare))


def _tidy(text: str) -> str:
    """Without a sign for "about", and with the last unit of 3' 4 and 2m40."""
    text = text.translate(_MARKS).replace("''", '"').lstrip("~≈ ")
    text = re.sub(r"(?<=\d)-(?=\d+/\d)", " ", re.sub(r"^L ?= ?", "", text))
    if re.fullmatch(r"\d+ ?(?:'|ft)[ -]*\d[\d ./]*", text):
        return text + '"'
    return text + "cm" if re.fullmatch(r"\d+m\d\d", text) else text


def length_of(cell: Any, numerals: Numerals, unit: Number | None = None) -> Length:
    text = _tidy(cell) if type(cell) is str else cell
    try:
        spelt = numerals.millimetres(text) if text != "" else None
        length = Length(ratio(*spelt), spelt[1]) if spelt else None
        length = length or Length(numerals.number(text), unit)
    except InputError as error:
        if "--decimal" in str(error):
            raise
        length = None
    if length is None or length.amount < 0 or (type(text) is str and text.endswith("%")):
        raise InputError(f"must be a length such as 2400, 2.4 m or 3' 4 1/2\", not {quote(as_text(cell))}")
    return length


def unit_named(cell: Any) -> Number | None:
    """In millimetres. None for a word such as "pcs", which is the unit of a quantity."""
    text = as_text(cell).translate(_MARKS)
    key = {'"': "in", "'": "ft", "lf": "ft", "lfm": "m", "ml": "m", "lm": "m"}.get(text.lower(), key_of(text))
    if key not in LENGTHS and key not in _OF_PIECES:
        raise InputError(f"must be one of length, such as mm, m, in or ft, not {quote(text)}")
    return LENGTHS.get(key)


class Lengths:
    """One column of them. `units` has what a column of units says of each row."""

    def __init__(self, table: Table, field: str) -> None:
        self.table, self.field = table, next(name for name in (field, "inches", "width") if name in table)
        title = table.title(self.field)
        self.unit = LENGTHS[title.label] if title.measure == "length" else LENGTHS.get(title.key)
        self.numerals = Numerals(table.cells(self.field), table.options.decimal or self._mark(), table.grid.usual)

    def _mark(self) -> str | None:
        """Nobody cuts to 2.400 mm or from a bar of 6,000 m, so the unit settles what such a number leaves open."""
        texts = [cell for cell in self.table.cells(self.field) if type(cell) is str]
        marked = [text for text in texts if "." in text or "," in text]
        found = [_THOUSANDS.match(text) for text in marked]
        if not found or not all(found) or len(marks := {match[1] for match in found if match}) > 1:
            return None
        mark, named = marks.pop(), set(map(key_of, self.table.texts("unit"))) if "unit" in self.table else set()
        usual = self.unit or (LENGTHS.get(named.pop()) if len(named) == 1 else None)
        units = {
            LENGTHS.get(text[match.end() :].strip(), usual) for text, match in zip(marked, found, strict=True) if match
        }
        if units == {None} and mark == self.table.grid.usual:
            return None
        hundreds = any(text.isdecimal() and len(text) > 2 for text in texts)
        in_thousands = units == {MM} or (units == {None} and (hundreds or self.table.grid.usual == "."))
        return None if len(units) > 1 else {".": ",", ",": "."}[mark] if in_thousands else mark

    def tried(self) -> list[Any]:
        """A `Length`, None or an error for each row."""
        return self.table.tried(self.field, lambda cell: length_of(cell, self.numerals, self.unit))

    def longest(self) -> Number:
        return max((own.millimetres(1) for own in self.tried() if isinstance(own, Length)), default=0)


class Measured(NamedTuple):
    """`per` has the unit of each row's quantity, where that is a length, as in "72 m on hand"."""

    lengths: list[Length]
    per: list[Number | None]


def _with_inches(table: Table, feet: list[Any]) -> list[Any]:
    """Feet in one column, and inches in the next."""
    if any(own and own.unit != FOOT for own in feet):
        table.release("inches")
        return feet
    pairs = zip(feet, table.checked("inches", Lengths(table, "inches").tried()), strict=True)
    return [Length(simplest(12 * (a.amount if a else 0) + b.amount), INCH) if b else a for a, b in pairs]


def _is_blank(table: Table, row: int) -> bool:
    """Of a row without a length: a total, or a spare row of a form, with at most its number and a quantity of 0."""
    if any(type(cells[row]) is str and is_word_for_a_total(cells[row]) for cells in table.grid.columns):
        return True
    cells = [table.cells(name)[row] for name in table.places if name != "unit"]
    given = [cell for cell in cells if not is_absent(cell) and cell not in (0, "0")]
    return not given or (
        len(given) == 1 and "name" in table and given == [table.cells("name")[row]] and looks_numeric(*given)
    )


def _given(table: Table, place: int) -> list[Any]:
    return [cell for cell in table.grid.columns[place][:200] if not is_absent(cell)]


def _add_column(table: Table, name: str, source: str, cells: list[Any]) -> None:
    """For a field that the column of another holds too."""
    table.grid.header = [*table.grid.header, table.grid.header[table.places[source]]]
    table.grid.columns.append(cells)
    table.take(name, len(table.grid.columns) - 1)


def _size_and_length(text: str) -> tuple[str, str] | None:
    """The length comes last, unless the first of the three is plainly it."""
    if not (found := _THREE_SIDES.fullmatch(text)):
        return None
    first, middle, last = (int(re.split(r"\D", side)[0]) for side in found.groups())
    if first > max(3 * last, 2 * middle) and not re.search(r"'|ft|(?<!m)m", found[3]):
        return f"{found[2]} x {found[3]}", found[1]
    return f"{found[1]} x {found[2]}", found[3]


def _split_sizes(table: Table) -> None:
    """A cell such as 45 x 95 x 2400 is a size and a length."""
    found = list(map(_size_and_length, table.texts("length")))
    if any(found) and "size" not in table:
        _add_column(table, "size", "length", [own[0] if own else "" for own in found])
        pairs = zip(found, table.cells("length"), strict=True)
        table.grid.rewrite(table.places["length"], [own[1] if own else cell for own, cell in pairs])


def _complete(table: Table) -> None:
    """Rolls are cut by width; and a column of units that follows the lengths is theirs, whatever its heading."""
    if "length" not in table and "inches" not in table:
        others = [at for at in table.spare() if any(map(looks_numeric, _given(table, at)))]
        if others := others + [table.places[name] for name in ("height",) if name in table]:
            titles = [table.grid.header[at] for at in (*others, table.places["width"])]
            raise table.error(missing_column("length", table.grid.header, titles, table.words))
        table.places["length"] = table.places.pop("width")
    if "length" in table:
        _split_sizes(table)
    if "length" in table and (place := table.places["length"] + 1) in table.spare():
        if (cells := _given(table, place)) and all(key_of(as_text(cell)) in LENGTHS for cell in cells):
            table.take("unit", place)


def _take_assemblies(table: Table, tried: list[Any]) -> None:
    """A row with a quantity and no length heads the parts of so many assemblies, if a column marks only such rows."""
    heads = [own is None for own in tried]
    if not any(heads[:1]) or all(heads) or "count" not in table or "sets" in table or table.role.name != "pieces":
        return
    marks = (at for at, cells in enumerate(table.grid.columns) if heads == [not is_absent(cell) for cell in cells])
    if (place := next(marks, None)) is not None:
        own_heads = accumulate((row * is_head for row, is_head in enumerate(heads)), max)
        counts = table.cells("count")
        _add_column(table, "sets", "count", [counts[row] for row in own_heads])
        table.keep([row for row, is_head in enumerate(heads) if not is_head])
        table.caveats.append(f"Quantities are taken to be for each one of their {quote(table.heading_at(place))}.")


def _drop_bought_parts(table: Table, tried: list[Any]) -> bool:
    """A bill of materials lists bolts and plates too. They have no length, and are of nothing that has one."""
    lacking = {row for row, own in enumerate(tried) if own is None or (isinstance(own, Length) and not own.amount)}
    fields = [name for name in ("profile", "size", "description", "material") if name in table]
    if not lacking or not fields or table.role.name != "pieces" or "inches" in table:
        return False
    texts = table.texts(fields[0])
    measured = {text for row, text in enumerate(texts) if row not in lacking}
    if not measured or any(not texts[row] or texts[row] in measured for row in lacking):
        return False
    table.caveats.append(f"These have no length, and are left out: {listing([texts[row] for row in sorted(lacking)])}.")
    table.keep([row for row in range(len(table)) if row not in lacking])
    return True


def read_lengths(table: Table) -> Measured:
    """Totals, footers and spare rows are taken out of the table."""
    _complete(table)
    column = Lengths(table, "length")
    tried = column.tried()
    if blank := {
        row for row, own in enumerate(tried) if (own is None or own == (0, column.unit)) and _is_blank(table, row)
    }:
        table.keep([row for row in range(len(table)) if row not in blank])
        tried = column.tried()
        table.account.left_out.append(f"rows left out as totals or spare rows, with no length: {len(blank):,}")
    table.drop_totals([own.amount if isinstance(own, Length) else own for own in tried])
    _take_assemblies(table, tried := tried if len(tried) == len(table) else column.tried())
    tried = tried if len(tried) == len(table) else column.tried()
    lengths = table.checked(column.field, column.tried() if _drop_bought_parts(table, tried) else tried)
    if "inches" in table and "length" in table:
        lengths = _with_inches(table, lengths)
    for row, own in enumerate(lengths):
        if own is None or not own.amount:
            raise table.fault(column.field, row, "is missing" if own is None else "must be more than 0")
    units = table.each("unit", unit_named) if "unit" in table else [None] * len(lengths)
    pairs = list(zip(lengths, units, strict=True))
    beside_count = "count" in table and table.places.get("unit") == table.places["count"] + 1
    for row, (own, unit) in enumerate(pairs):
        if own.unit and unit and own.unit != unit and not beside_count:
            raise table.fault("unit", row, "is not that of the length")
    return Measured(
        [own if own.unit else Length(own.amount, unit) for own, unit in pairs],
        [unit if own.unit and beside_count else None for own, unit in pairs],
    )
