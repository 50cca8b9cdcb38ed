"""How many pieces or bars a row stands for."""

import re
from typing import Any

from fptsched.model.errors import quote
from fptsched.model.numbers import Number, brief, non_negative, ratio, whole
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.numerals import as_text
from fptsched.reading.cells.units import LENGTH_NAMES, LENGTHS
from fptsched.reading.layout.naming import CHOSEN
from fptsched.reading.options import option
from fptsched.trades.cut import wording
from fptsched.trades.cut.lengths import Length
from fptsched.trades.table import Table

ENDLESS = frozenset("unlimited inf infinite any unbegrenzt beliebig illimite ilimitado ∞ *".split())
_IN_LENGTH = re.compile(r"([\d.,]+) ?(mm|cm|m|in|ft)")
_TIMES = re.compile(r"^x ?| ?(?:x|×|pcs?\.?|off|nos?\.?|ea|stk\.?|st\.?|stück|uds?\.?|u)$", re.I)


def read_amounts(table: Table, name: str) -> list[Any]:
    if name not in table:
        return [None] * len(table)
    numerals = table.numerals(name)

    def read(cell: Any) -> Number | None:
        if table.role.name != "pieces" and as_text(cell).lower() in ENDLESS:
            return None
        return non_negative(numerals.number(_TIMES.sub("", cell) if type(cell) is str else cell))

    return table.each(name, read)


def read_counts(table: Table, name: str, lengths: list[Length], per: list[Number | None]) -> list[Any]:
    """A quantity in metres is so many lengths."""
    if name == "count" and name in table:
        found = [_IN_LENGTH.fullmatch(text) for text in table.texts(name)]
        per = [LENGTHS[own[2]] if own else unit for own, unit in zip(found, per, strict=True)]
        pairs = zip(found, table.cells(name), strict=True)
        table.grid.rewrite(table.places[name], [own[1] if own else cell for own, cell in pairs])
    counts = read_amounts(table, name)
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


def _settle_columns(table: Table) -> None:
    """An open quantity needs no other. One for each panel, say, goes with the number of panels."""
    if "count" not in table:
        return
    if wording.is_open(table.title("count")):
        for name in (name for name in ("done", "total", "sets") if name in table):
            if table.naming.ranks.get(name) != CHOSEN:
                table.doubts[table.places[name]] = "", ""
                table.release(name)
    nouns = tuple(word for word in wording.for_each(table.title("count")) if len(word) > 2)
    for at in table.spare():
        words = heading(table.grid.header[at]).words
        if (
            "sets" not in table
            and table.naming.unwanted.get(at) == "count"
            and any(own.startswith(nouns) for own in words)
        ):
            table.take("sets", at)


def _say_how(table: Table, rows: list[tuple[int | None, int | None, int | None]]) -> None:
    """Each row has its quantity, its sets and its total."""
    titles = {name: quote(table.title(name).text) for name in ("count", "sets", "total") if name in table}
    if "count" in table and (blank := sum(own is None and total is None for own, _, total in rows)):
        table.caveats.append(f"A row with no quantity is taken for one piece ({blank:,} such).")
    if any(own and total is None and sets not in (None, 1) for own, sets, total in rows):
        table.caveats += [f"Each quantity is {titles['count']} times {titles['sets']}."] * (
            titles["count"] != titles["sets"]
        )
    if any(own and total and (total != own * sets if sets else total % own) for own, sets, total in rows):
        table.caveats.append(f"{titles['total']} does not agree with {titles['count']}, and is what is cut.")


def piece_counts(table: Table, lengths: list[Length], per: list[Number | None]) -> list[int]:
    _settle_columns(table)
    sets, totals, done = (read_counts(table, name, lengths, [None] * len(per)) for name in ("sets", "total", "done"))
    rows = list(zip(read_counts(table, "count", lengths, per), sets, totals, strict=True))
    _say_how(table, rows)
    counts = [
        total if total is not None else (1 if own is None else own) * (1 if times is None else times)
        for own, times, total in rows
    ]
    return [max(0, whole(count - (made or 0), -(10**100))) for count, made in zip(counts, done, strict=True)]
