"""Cutting lists that are no table with a row of headings."""

import re
from itertools import zip_longest
from typing import Any

from fptsched.model.errors import InputError
from fptsched.reading.cells.numerals import as_text, looks_numeric
from fptsched.reading.layout.finding import filled
from fptsched.trades.cut.headings import PIECES, SAW, STOCK
from fptsched.trades.headings import RoleWords
from fptsched.trades.trade import Part, Rows

_MOST_ROWS_ACROSS = 12
_AMOUNT = r"\d[\d.,/ '\"-]*?(?:(?:mm|cm|m|ft|in)\b[\d./ ]*?(?:in\b)?)?"
_PAIR = re.compile(
    rf"({_AMOUNT}) ?([x×@*]|off|pcs\.?(?: of| @| x)?|stk\.?(?: à)?|à|de|\t) ?({_AMOUNT})(?: ?pcs)?", re.I
)


def runs_across(rows: Rows) -> bool:
    """Of rows without their empty cells."""
    words = [RoleWords(role, {}, ()) for role in (PIECES, STOCK)]
    if len(rows) > _MOST_ROWS_ACROSS or any(own.score(cells) > 1 for own in words for cells in rows):
        return False
    lengths = [cells[1:] for cells in rows if any("length" in own.fields_in(cells[:1]) for own in words)]
    return any(own and all(map(looks_numeric, own)) for own in lengths)


def _line(row: list[Any]) -> str:
    return "\t".join(as_text(cell).strip() for cell in filled(row))[:100]


def _pair(row: list[Any]) -> re.Match[str] | None:
    return _PAIR.fullmatch(_line(row)) or _PAIR.fullmatch(_line(row).replace("\t", " "))


def _headings_of_pairs(pairs: list[re.Match[str]]) -> list[str] | None:
    """In "4 x 1200" and "1200 x 4", the quantity is a whole number, and beside another it is the smaller."""
    firsts, lasts = ([pair[group].strip() for pair in pairs] for group in (1, 3))
    first_counts, last_counts = (all(map(str.isdecimal, texts)) for texts in (firsts, lasts))
    if first_counts and last_counts and all(pair[2] in "xX×*\t" for pair in pairs):
        ordered = [(int(first), int(last)) for first, last in zip(firsts, lasts, strict=True)]
        first_counts, last_counts = all(a < b for a, b in ordered), all(a > b for a, b in ordered)
    return ["Qty", "Length"] if first_counts else ["Length", "Qty"] if last_counts else None


def _as_pairs(rows: Rows) -> Rows | None:
    """Each line has a quantity and a length, perhaps after a name. The first may be a title."""
    top = next(at for at, row in enumerate(rows) if filled(row))
    has_title = not re.search(r"\d", _line(rows[top])) and len(filled(rows[top])) <= 2
    body = [filled(row) for row in rows[top + has_title :]]
    is_named = all(len(cells) == 3 and not looks_numeric(cells[0]) for cells in body if cells)
    pairs = [_pair(cells[is_named:]) for cells in body]
    found = [pair for pair in pairs if pair]
    if len(found) < sum(map(bool, body)) or not found or (has_title and any(pair[2] == "\t" for pair in found)):
        return None
    if (header := _headings_of_pairs(found)) is None:
        return None
    lines = ([*cells[:is_named], own[1], own[3]] if own else [] for cells, own in zip(body, pairs, strict=True))
    return [["Part"] * is_named + header, *lines]


def by_keys(rows: Rows) -> list[Part]:
    """The import format of optiCutter, in which each row begins with a letter that says what it is."""
    keys = [as_text(row[0]).strip() if filled(row) else "@" for row in rows]
    if not {"S", "P"} <= set(keys) <= {"S", "P", "N", "M", "K", "LT", "RT", "O", "@"}:
        return []

    def table(title: str, key: str, header: list[str]) -> Part:
        own = [["", *row[1:]] if found == key else [] for found, row in zip(keys, rows, strict=True)]
        return Part(title, [["", *header[: max(map(len, own)) - 1]], *own[keys[0] != key :]])

    values = {key: row[1] for key, row in zip(keys, rows, strict=True) if key in ("K", "LT", "RT") and filled(row[1:])}
    if values.get("LT") != values.get("RT"):
        raise InputError("trims the two ends of a bar differently; make LT and RT equal, or remove them and use --trim")
    settings = {title: values[key] for key, title in (("K", "Kerf"), ("LT", "Trim")) if key in values}
    return [
        table("Pieces", "P", ["Length", "Qty", "Label", "Kind"]),
        table("Stock", "S", ["Length", "Qty", "Kind", "Price", "Priority"]),
        *[Part(SAW, [list(settings), list(settings.values())])] * bool(settings),
    ]


def reshaped(rows: Rows) -> Rows:
    """A table that runs across is turned. A plain list of lengths, or of lines such as "4 x 1200", gets headings."""
    given = [cells for row in rows[:1_000] if (cells := filled(row))]
    if not given:
        return rows
    if runs_across(given):
        return [list(row) for row in zip_longest(*(row for row in rows if filled(row)), fillvalue="")]
    is_list = all(len(cells) == 1 and looks_numeric(cells[0]) for cells in given)
    return _as_pairs(rows) or ([["Length"], *map(filled, rows)] if is_list else rows)
