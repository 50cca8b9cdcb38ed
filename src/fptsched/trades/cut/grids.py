"""Tables with several lengths in a row. Each length makes a table of its own, whose cells stay where they are."""

import re
from collections.abc import Container
from itertools import pairwise
from typing import Any

from fptsched.reading.cells.headings import heading, plain
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.layout.finding import SEARCHED, filled
from fptsched.trades.cut.headings import PIECES, names_stock
from fptsched.trades.cut.lengths import heading_from
from fptsched.trades.headings import RoleWords
from fptsched.trades.trade import Part, Rows

_PIECE_WORDS = RoleWords(PIECES, {}, ())
_A_LENGTH = re.compile(r"(\d{1,5}(?:[.,]\d{1,3})?) ?(m|mm|cm|ft|')", re.I)
_PRICE = re.compile("price|cost|preis|prix|tarif|precio|[$€£]")
_SHORTEST_IN_MM = 200  # a heading of less is a diameter
_MOST = 20  # lengths in a row


def with_column(rows: Rows, top: int, title: str, cells: list[Any]) -> Rows:
    """`cells` has one for each row."""
    width = max(map(len, rows[top:]))
    ends = [title, *cells[top + 1 :]]
    below = zip(rows[top:], ends, strict=True)
    return rows[:top] + [[*row, *[""] * (width - len(row)), end] if filled(row) else row for row, end in below]


def _only(rows: Rows, top: int, own: dict[int, str], others: Container[int]) -> Rows:
    """Without the `others` of its columns, and the rows that leave its `own` empty. Those get new headings."""
    header = [own.get(at, "" if at in others else cell) for at, cell in enumerate(rows[top])]
    body = [
        ["" if at in others and at not in own else cell for at, cell in enumerate(row)]
        if any(at < len(row) and not is_absent(row[at]) for at in own)
        else []
        for row in rows[top + 1 :]
    ]
    return [*rows[:top], header, *body]


def _field(cell: Any) -> str:
    """Whatever the letter or digit that tells it from its like, as in "Qty H" and "L2"."""
    matches = _PIECE_WORDS.matches(re.sub(r"(?<=\w) \w$|(?<=[a-zA-Z])\d$", "", as_text(cell).strip()))
    return matches[0].field if matches else ""


def by_pairs(rows: Rows, top: int, name: str) -> list[Part]:
    """Of a table with several lengths that each have a quantity: Width, Qty, Height, Qty."""
    fields = [*map(_field, rows[top]), ""]
    counts = [at for at, own in enumerate(fields) if own == "count"]
    for step in (-1, 1) if 1 < len(counts) <= _MOST else ():
        places = [at + step for at in counts]
        if sorted(fields[at] for at in places) in (["length"] * len(places), ["length", "width"]) or (
            "length" not in fields and {fields[at] for at in places} == {"width", "height"}
        ):
            titles = [{at: heading_from(rows[top][at]), count: "Qty"} for at, count in zip(places, counts, strict=True)]
            tables = [_only(rows, top, own, {*places, *counts}) for own in titles]
            return [Part(name if names_stock(name) else "Pieces", own) for own in tables if any(own[top + 1 :])]
    return []


def _lengths_in(row: list[Any]) -> list[int]:
    """The places of the lengths, if the row is some other headings, and lengths that rise."""
    found = {at: match for at, cell in enumerate(row) if (match := _A_LENGTH.fullmatch(as_text(cell).strip()))}
    others = filled([cell for at, cell in enumerate(row) if at not in found])
    if not 1 < len(found) <= _MOST or not others or any(map(looks_numeric, others)):
        return []
    if any(_field(cell) in ("length", "stock") and heading(cell).key != "size" for cell in others):
        return []
    amounts = [float(match[1].replace(",", ".")) for match in found.values()]
    are_diameters = any(match[2].lower() == "mm" for match in found.values()) and amounts[0] < _SHORTEST_IN_MM
    return [] if are_diameters or any(a >= b for a, b in pairwise(amounts)) else list(found)


def by_lengths_across(rows: Rows, name: str) -> list[Part]:
    """Of a table with a column of prices, or of quantities, for each length."""
    top = next((at for at, row in enumerate(rows[:SEARCHED]) if len(filled(row)) > 1), 0)
    places = _lengths_in(rows[top]) if rows else []
    cells = [as_text(row[at]).strip() for at in places for row in rows[top + 1 :] if at < len(row)]
    cells = [cell for cell in cells if not is_absent(cell)]
    if not cells or not all(map(looks_numeric, cells)) or any(map(_A_LENGTH.fullmatch, cells)):
        return []
    said = plain(" ".join([name, *(as_text(cell) for row in rows[: top + 1] for cell in row)]))
    has_prices = bool(_PRICE.search(said)) or not all(map(str.isdecimal, cells))
    title, parts = "Stock" if has_prices or names_stock(name) else "Pieces", []
    for place in places:
        own = _only(rows, top, {place: "Price" if has_prices else "Qty"}, places)
        if any(own[top + 1 :]):
            parts.append(Part(title, with_column(own, top, "Length", [rows[top][place]] * len(own))))
    return parts
