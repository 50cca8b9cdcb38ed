"""Lengths as cutters write them, in a cell or an option. Those that name no unit are settled by `measure`."""

import re
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.reading.cells.headings import heading, key_of
from fptsched.reading.cells.numerals import Numerals, as_text
from fptsched.reading.cells.units import LENGTHS
from fptsched.trades.table import Table

MM, CM, M, INCH, FOOT = (LENGTHS[name] for name in ("mm", "cm", "m", "in", "ft"))
_OF_PIECES = frozenset(
    "pc pcs pce piece pieces ea each unit units nos no st stk stuck u un ud uds unite unites unidad unidades pza bar "
    "bars length lengths stange stg barre barra".split()
)
_MARKS = str.maketrans("’‘′”“″", "'''\"\"\"")
_FEET_AND_INCHES = re.compile(r"(\d{1,2})-0?((?:\d|1[01])(?: \d{1,2}/\d{1,2})?)(?:-(0?\d|1[0-5]))?")
_NO_LENGTH = re.compile(r"%$|^\d+/(?!(?:2|4|8|16|32|64)$)\d+$")  # such as the angles 45/90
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
    if length is None or length.amount < 0 or (type(text) is str and _NO_LENGTH.search(text)):
        raise InputError(f"must be a length such as 2400, 2.4 m or 3' 4 1/2\", not {quote(as_text(cell))}")
    return length


def heading_from(source: Any) -> str:
    """For a column of lengths that is made from another. It keeps that one's unit, if it has one of length."""
    return title if heading(title := f"Length ({source})").measure in ("", "length") else "Length (derived)"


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
        if mark := table.options.decimal or self._mark():
            table.decimals[table.places[self.field]] = mark
        self.numerals = Numerals(table.cells(self.field), mark, table.grid.usual)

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

    def _read(self, cell: Any) -> Length:
        """Where no unit is metric, 12-06 is feet and inches, and 12-06-08 has sixteenths too."""
        if type(cell) is str and self.unit in (None, FOOT, INCH) and (found := _FEET_AND_INCHES.fullmatch(cell)):
            cell = f"{found[1]} ft {found[2]}{f' {int(found[3])}/16' if found[3] else ''} in"
        return length_of(cell, self.numerals, self.unit)

    def tried(self) -> list[Any]:
        """A `Length`, None or an error for each row."""
        return self.table.tried(self.field, self._read)

    def longest(self) -> Number:
        return max((own.millimetres(1) for own in self.tried() if isinstance(own, Length)), default=0)
