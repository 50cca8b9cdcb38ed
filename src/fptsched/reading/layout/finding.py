"""From rows of cells to the header and the body of a table."""

from array import array
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from operator import itemgetter
from typing import Any

from fptsched.formats.tables.formulas import Place
from fptsched.model.errors import InputError, quote
from fptsched.model.limits import check_rows
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.numerals import looks_numeric
from fptsched.reading.layout.naming import LAST_RESORT, Vocabulary
from fptsched.reading.options import Account

SEARCHED = 40  # rows that may stand above the header
_MOST_CELLS = 100_000_000
_STRETCH = 5_000  # rows


@dataclass
class Grid:
    """A table by columns. `numbers` holds each row's number in its file; `usual` is its likely decimal mark."""

    header: Sequence[Any]
    columns: list[list[Any]]
    numbers: MutableSequence[int]
    usual: str | None = "."
    source: str = "text"  # or "workbook", "frame", "list", or "json", where a field that is left out takes its default
    overlong: set[int] = field(default_factory=set)  # the numbers of rows with more cells than the header
    summed: set[int] = field(default_factory=set)  # and of those with a formula that sums or averages other rows
    merged: set[int] = field(default_factory=set)  # the columns in which a cell spans several rows
    doubtful: dict[Place, str] = field(default_factory=dict)  # the formulas whose saved values may be wrong, and why
    given: dict[int, list[Any]] = field(default_factory=dict)  # the columns that were rewritten, as they were before

    def rewrite(self, place: int, cells: list[Any]) -> None:
        self.given.setdefault(place, self.columns[place])
        self.columns[place] = cells

    def keep(self, rows: Sequence[int]) -> None:
        self.columns = [[column[row] for row in rows] for column in self.columns]
        self.given = {place: [column[row] for row in rows] for place, column in self.given.items()}
        self.numbers = [self.numbers[row] for row in rows]


def filled(row: Sequence[Any]) -> list[Any]:
    return [cell for cell in row if cell is not None and (not isinstance(cell, str) or cell.strip())]


def _is_data(cells: list[Any]) -> bool:
    return any(looks_numeric(cell.strip() if type(cell) is str else cell) for cell in cells)


def header_row(rows: Sequence[Sequence[Any]], vocabulary: Vocabulary) -> tuple[int, int]:
    """The score and the index of the row that names most fields, before the first that looks like data."""
    best, seen_data = (0, 0), False
    for index, row in enumerate(rows[:SEARCHED]):
        cells = filled(row)
        data = _is_data(cells)
        if best[0] and data and len(cells) <= len(filled(rows[best[1]])):
            break
        score = vocabulary.score(row)
        if score > best[0] and (score > 1 or not data) and not (seen_data and score == len(cells) == 1 and index > 5):
            best = score, index
        seen_data = seen_data or data
    return best


def _stacked(upper: Sequence[Any], lower: Sequence[Any], vocabulary: Vocabulary) -> list[str]:
    """Two rows as one header. An upper cell also heads the empty ones to its right, as if they were merged."""
    header, above = [], ""
    for top, bottom in zip_longest(*([heading(cell).text for cell in row] for row in (upper, lower)), fillvalue=""):
        above = top or (above if bottom else "")
        unit = bottom if bottom.startswith(("(", "[")) else f"({bottom})"
        if not above or not bottom or above == bottom:
            header.append(above or bottom)
        elif (
            "(" in bottom[1:]
            or not heading(f"x {unit}").measure
            or (vocabulary.matches(bottom) and len(bottom) > 3 and not top)
        ):
            shared = heading(above)
            own = f"{bottom} ({shared.text})" if shared.measure else bottom
            both = f"{above} {bottom}"
            sure = [text for text in (both, own) if any(m.rank < LAST_RESORT for m in vocabulary.matches(text))]
            header.append(sure[0] if sure else both)
        else:
            header.append(f"{above} {unit}")
    return header


def _full_header(rows: list[Any], index: int, vocabulary: Vocabulary) -> tuple[list[Any], int]:
    """The header, with the row below or above it if that is part of it; and the index of its last row."""
    single, named = list(rows[index]), vocabulary.fields_in(rows[index])
    if index + 2 < len(rows) and not _is_data(filled(rows[index + 1])) and _is_data(filled(rows[index + 2])):
        header = _stacked(single, rows[index + 1], vocabulary)
        fields = vocabulary.fields_in(header)
        tells_more = fields - named or any(
            heading(a)[2:] != heading(b)[2:] for a, b in zip(header, single, strict=False)
        )
        if fields >= named - {"time"} and (tells_more or len(filled(rows[index + 1])) > 1):
            return header, index + 1
    if index and not _is_data(filled(rows[index - 1])) and filled(rows[index - 1][1:]):
        header = _stacked(rows[index - 1], single, vocabulary)
        fields = vocabulary.fields_in(header)
        if fields > named or (fields == named and any(heading(cell).measure for cell in rows[index - 1])):
            return header, index
    return single, index


def missing_column(name: str, titles: Sequence[Any], candidates: Sequence[Any], vocabulary: Vocabulary) -> str:
    """The complaint, with an option for each column that might serve."""
    shown = ", ".join(quote(heading(title).text) for title in filled(titles)[:30])
    choices = " or ".join(vocabulary.choice(name, heading(title).text) for title in filled(candidates)[:3])
    return f"no column is headed {quote(name)} or the like, among {shown}; " + (
        f"name it with {choices}" if choices else "add a row of headings with one"
    )


def _guessed_header(rows: list[Any], numbers: list[int], vocabulary: Vocabulary, account: Account) -> list[str]:
    """Rows without a known header are times, or names and times. A title above them is removed."""
    while len(rows) > 1 and len(filled(rows[0])) == 1 and not _is_data(filled(rows[0])) and len(filled(rows[1])) > 1:
        account.left_out.append(f"row {numbers[0]} is taken for a title")
        del rows[0], numbers[0]
    first = filled(rows[0])
    used = sorted({index for row in rows[:1_000] for index, cell in enumerate(row) if filled([cell])})
    timed = "time" in vocabulary.wanted
    if len(used) > 2 or not timed or (len(first) > 1 and len(rows) > 1 and not _is_data(first[-1:])):
        pairs = zip(rows[0], rows[min(1, len(rows) - 1)], strict=False)
        likely = [title for title, cell in pairs if _is_data(filled([cell])) == timed and not _is_data(filled([title]))]
        raise InputError(f"row {numbers[0]}: {missing_column('time' if timed else 'name', first, likely, vocabulary)}")
    return [{used[0]: "name", used[-1]: "time"}.get(index, "") for index in range(used[-1] + 1)]


def _drop_repeats(rows: list[Any], numbers: list[int], headers: list[Any]) -> int:
    """Returns how many comments and repeats of the header it has removed."""
    firsts, cells = {header[0] for header in headers if type(header[0]) is str}, list(map(itemgetter(0), rows))
    if set(map(type, cells)) == {str} and firsts.isdisjoint(cells) and "#" not in "".join(cells):
        return 0
    suspects = [at for at, cell in enumerate(cells) if type(cell) is str and (cell in firsts or "#" in cell)]
    odd = [at for at in suspects if rows[at] in headers or (rows[at][0][:2] == "# " and len(filled(rows[at])) == 1)]
    for at in reversed(odd):
        del rows[at], numbers[at]
    return len(odd)


def _stretches(source: Iterable[Any]) -> Iterator[tuple[list[Any], list[int]]]:
    """The rows that are not empty, some thousands at a time so that all are never held, and their numbers."""
    unread, seen = iter(source), 0
    rows: list[Any] = []
    numbers: list[int] = []
    while fresh := list(islice(unread, _STRETCH)):
        own = [
            n
            for n, row in enumerate(fresh, seen + 1)
            if (row and type(row[0]) is str and row[0].strip()) or filled(row)
        ]
        rows += fresh if len(own) == len(fresh) else [fresh[number - seen - 1] for number in own]
        numbers, seen = numbers + own, seen + len(fresh)
        if len(rows) >= _STRETCH:
            yield rows, numbers
            rows, numbers = [], []
    if rows:
        yield rows, numbers


def _append(grid: Grid, rows: list[Any], numbers: list[int]) -> None:
    width = len(grid.header)
    for number, row in zip(numbers, rows, strict=True) if max(map(len, rows), default=0) > width else ():
        if filled(row[width:]):
            grid.overlong.add(number)
        del row[width:]
    grid.numbers.extend(numbers)
    check_rows(len(grid.numbers))
    if len(grid.numbers) * width > _MOST_CELLS:
        raise InputError(f"has more cells than the limit of {_MOST_CELLS:,}")
    for column, cells in zip_longest(grid.columns, zip_longest(*rows, fillvalue="")):
        if cells and set(map(type, cells)) == {str}:
            column.extend(map(str.strip, cells))
        else:
            column += [cell.strip() if type(cell) is str else cell for cell in cells or [""] * len(rows)]


def to_grid(source: Iterable[Any], vocabulary: Vocabulary, account: Account) -> Grid:
    """Find the header, and leave out what stands above it, empty rows, comments and repeats of it."""
    stretches = _stretches(source)
    rows, numbers = next(stretches, ([], []))
    if not rows:
        raise InputError("is empty")
    score, index = header_row(rows, vocabulary)
    if score:
        header, last = _full_header(rows, index, vocabulary)
        headers, rows, numbers = rows[index : last + 1], rows[last + 1 :], numbers[last + 1 :]
    else:
        headers = [header := _guessed_header(rows, numbers, vocabulary, account)]
    grid, repeats = Grid(header, [[] for _ in header], array("q"), source="text" if score else "list"), 0
    for own_rows, own_numbers in chain([(rows, numbers)], stretches):
        repeats += _drop_repeats(own_rows, own_numbers, headers)
        _append(grid, own_rows, own_numbers)
    if repeats:
        account.left_out.append(f"{repeats:,} comment rows or repeats of the header are left out")
    return grid
