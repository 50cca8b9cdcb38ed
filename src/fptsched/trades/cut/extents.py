"""What total lengths tell: which rows are subtotals, and which columns are quantities."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import isclose, prod
from typing import Any

from fptsched.model.errors import InputError, listing, quote
from fptsched.reading.cells.numerals import Numerals, as_text, is_absent, looks_numeric
from fptsched.trades.headings import FURTHER
from fptsched.trades.table import Table

_FACTORS = (1, 10, 100, 1_000, 12, 0.1, 0.01, 0.001, 1 / 12)  # between the units of a length and of a total
_SAMPLE, _MOST_COLUMNS = 50, 12


def amounts(table: Table, place: int, rows: int | None = None) -> list[float | None]:
    cells = table.grid.columns[place][:rows]
    numerals = Numerals(cells, table.options.decimal, table.grid.usual)

    def amount(cell: Any) -> float | None:
        try:
            return None if is_absent(cell) else float(numerals.number(cell))
        except (InputError, OverflowError):
            return None

    return list(map(amount, cells))


def _has_no_text(table: Table) -> list[bool]:
    """Whether a row has no name and no material, nor any other word."""
    fields = [name for name in table.places if table.role.fields[name.partition(FURTHER)[0]].holds != "numbers"]
    named = {table.places[name] for name in fields if name != "unit"}
    rows = set(range(len(table)))
    for place in sorted(range(len(table.grid.columns)), key=lambda at: at not in named):
        cells = table.grid.columns[place]
        rows = {row for row in rows if is_absent(cells[row]) or (place not in named and looks_numeric(cells[row]))}
    return [row in rows for row in range(len(table))]


def _is_sum(length: float | None, count: float | None, above: Sequence[tuple[float, float]]) -> bool:
    pieces, extent = sum(own for _, own in above), sum(map(prod, above))
    if not above or count not in (None, pieces):
        return False
    return length is None or any(isclose(length * factor, extent, rel_tol=0.002) for factor in (1, 1_000, 12))


def subtotals(table: Table, lengths: Sequence[float | None]) -> set[int]:
    """Rows without a word, among rows with words, that add up the pieces or the lengths of the rows above."""
    is_bare = _has_no_text(table)
    if "count" not in table or not any(is_bare) or 2 * sum(is_bare) > len(is_bare) + 1:
        return set()
    found, start, above = set(), 0, list[tuple[float, float]]()
    for row, (length, count) in enumerate(zip(lengths, amounts(table, table.places["count"]), strict=True)):
        may_be = is_bare[row] and (length is None or count is None or len(above) > 1)
        if may_be and (_is_sum(length, count, above[start:]) or _is_sum(length, count, above)):
            found.add(row)
            start = len(above)
        elif length is not None:
            above.append((length, 1 if count is None else count))
    return found


def _explains(extents: Sequence[float | None], columns: Sequence[Sequence[float | None]]) -> bool:
    """Whether each total is the product of its row's cells, as far as its rounding lets one tell."""
    rows = [(own, prod(cell or 1 for cell in cells)) for own, *cells in zip(extents, *columns, strict=True) if own]
    return len(rows) > 1 and any(all(isclose(a * factor, b, rel_tol=0.02) for a, b in rows) for factor in _FACTORS)


def _choices(table: Table, free: int) -> Iterator[tuple[int, ...]]:
    def counts(place: int) -> bool:
        texts = [as_text(cell) for cell in table.grid.columns[place][:_SAMPLE] if not is_absent(cell)]
        return bool(texts) and all(map(str.isdecimal, texts))

    places = [place for place in table.spare() if counts(place)][:_MOST_COLUMNS]
    return (choice for size in range(free + 1) for choice in combinations(places, size))


def take_quantities(table: Table, lengths: Sequence[float]) -> None:
    """Columns that make the total lengths come out are quantities, whatever their headings say."""
    if "extent" not in table:
        return
    place, title = table.places["extent"], quote(table.title("extent").text)
    table.release("extent")
    table.doubts[place] = "", ""
    if "total" in table:
        return
    extents, free = amounts(table, place, _SAMPLE), [name for name in ("count", "sets") if name not in table]
    known = [lengths[:_SAMPLE], *(amounts(table, table.places[n], _SAMPLE) for n in ("count", "sets") if n in table)]
    for choice in _choices(table, len(free)):
        if _explains(extents, [*known, *(amounts(table, at, _SAMPLE) for at in choice)]):
            for name, at in zip(free, choice, strict=False):
                table.take(name, at)
            titles = listing([table.heading_at(at) for at in choice])
            table.caveats += [f"Quantities are taken from {titles}, by which {title} comes out."] * bool(choice)
            return
    if "count" in free and len(set(extents) - {None}) > 1:
        table.caveats.append(f"There are no quantities, though {title} is not the length of one piece.")
