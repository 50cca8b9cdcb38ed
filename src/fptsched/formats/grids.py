"""From text to rows of cells, and from rows to the header and the body of a table."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

from fptsched.formats.columns import Vocabulary
from fptsched.model.errors import InputError, quote
from fptsched.model.limits import MAX_ROWS, check_rows

_SEARCHED = 40  # rows that may stand above the header
_MOST_CELLS = 100_000_000
_NUMERIC = re.compile(
    r"[-+$€£(]*\.?\d[\d.,:' \u00a0\u202f/]*(?:e[-+]?\d+|[a-z]{0,7}(?: ?\d[\d.]*[a-z]{1,7})*| ?€)", re.I
)


@dataclass
class Grid:
    """A table by columns. `numbers` holds each row's number in its file; `usual` is its likely decimal mark."""

    header: Sequence[Any]
    columns: list[list[Any]]
    numbers: list[int]
    usual: str | None = "."

    def keep(self, rows: Sequence[int]) -> None:
        self.columns = [[column[row] for row in rows] for column in self.columns]
        self.numbers = [self.numbers[row] for row in rows]


def _numeric(cell: Any) -> bool:
    return (
        not isinstance(cell, str) or (len(cell) < 60 and _NUMERIC.fullmatch(cell.strip()) is not None) or cell.isdigit()
    )


def _filled(row: Sequence[Any]) -> list[Any]:
    return [cell for cell in row if cell is not None and (not isinstance(cell, str) or cell.strip())]


def header_row(rows: Sequence[Sequence[Any]], vocabulary: Vocabulary) -> tuple[int, int]:
    """The score and the index of the row that names most fields, before the first that looks like data."""
    best = (0, 0)
    for index, row in enumerate(rows[:_SEARCHED]):
        cells = _filled(row)
        if best[0] and any(map(_numeric, cells)) and len(cells) <= len(_filled(rows[best[1]])):
            break
        if (score := vocabulary.score(row)) > best[0] and (score > 1 or not any(map(_numeric, cells))):
            best = score, index
    return best


def _split(lines: Iterable[str], delimiter: str) -> Iterable[list[str]]:
    """A space stands for any white space, and "" for no delimiter at all."""
    if delimiter == " ":
        return (line.split() for line in lines)
    return csv.reader(lines, delimiter=delimiter or "\x1f", skipinitialspace=True)


def _headed_delimiter(sample: list[str], vocabulary: Vocabulary) -> str | None:
    """The delimiter under which a header names most fields."""
    options = []
    for rank, delimiter in enumerate(["\t", ";", ",", "|", "", " "]):
        rows = list(_split(sample, delimiter))
        score, index = header_row(rows, vocabulary)
        fits = delimiter != " " or all(len(row) in (0, len(rows[index])) for row in rows[index:])
        if score and fits and (not delimiter or len(rows[index]) > 1):
            options.append((score, delimiter != " ", -rank, delimiter))
    return max(options)[-1] if options else None


def _listed(text: str, decimal: str | None) -> tuple[list[list[str]], str]:
    """A file with no known header: numbers, `name time` lines, or delimited pairs. Also its delimiter."""
    lines = ["" if line.lstrip().startswith("#") else line.strip() for line in text.split("\n")]
    full = [line for line in lines if line]
    sample = full[:200]
    if len(full) == 1:
        cells = re.split(r"\s*;\s*|,\s+|\s+" if re.search(r"[;\s]", full[0]) or decimal == "," else ",", full[0])
        if len(cells) > 1 + ("," in full[0] and " " not in full[0]) and all(map(_numeric, cells)):
            if re.fullmatch(r"\d{1,3}(,\d{3})+", full[0]):
                raise InputError(f"row 1: {quote(full[0])} could be one number or several; put each on its own line")
            return [[cell] for cell in cells], ""
    for delimiter in "\t;,|":
        if all(delimiter in line for line in sample[1:] or sample):
            rows = list(_split(lines, delimiter))
            if delimiter == "," and all(re.fullmatch(r"(.*\s)?-?[\d.]+,\d[\d,.]*", line) for line in sample):
                if decimal or not all(re.search(r"\s", line) is None and line.count(",") == 1 for line in full):
                    break
                if any(line.startswith("0,") for line in full[1:]) or len({row[0] for row in rows if row}) < len(full):
                    break  # the first parts are no names
                raise InputError(
                    f"row {lines.index(full[0]) + 1}: {quote(full[0])} could be one number, or a name and a time; "
                    "settle it with --decimal comma, --decimal point or --delimiter ,"
                )
            return rows, delimiter
    last_word = re.compile(r"(.*?)[\s:=]*\s(\S+(?: [a-zA-Z]{1,7}| €)?)")
    rows = []
    for line in lines:
        grouped = re.fullmatch(r"\d{1,3}( \d{3})+(,\d+)?", line) and not all(" " in other for other in sample)
        whole = grouped or re.fullmatch(r"\S*|[\d.,]+ ?[a-zA-Z]+( ?[\d.,]+ ?[a-zA-Z]+)*", line) or len(line) > 3_000
        match = None if whole else last_word.fullmatch(line)
        rows.append([line] if match is None else [match[1], match[2]])
    return [["", *row] if len(row) == 1 else row for row in rows], ""


def _count_rows(text: str, delimiter: str | None, vocabulary: Vocabulary) -> None:
    """Apply the limit on rows before memory is spent on them."""
    lines = io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "replace")), "utf-8")
    rows = filter(any, _split(lines, " " if delimiter is None else delimiter))
    top = list(islice(rows, _SEARCHED))
    score, index = header_row(top, vocabulary)
    check_rows(len(top) - (index + 1 if score else 0) + sum(1 for _ in rows))


def text_rows(
    text: str, vocabulary: Vocabulary, delimiter: str | None, decimal: str | None
) -> tuple[list[list[str]], str]:
    """The rows of delimited text, numbered as a spreadsheet would, and the delimiter."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?[,; \t]*\n', text, re.I):
        text, delimiter = "\n" + text[declared.end() :], delimiter or declared[1]
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 24))
    try:
        if delimiter is None:
            delimiter = _headed_delimiter(list(islice(io.StringIO(text[:2_000_000]), _SEARCHED + 20)), vocabulary)
        if text.count("\n") >= MAX_ROWS:
            _count_rows(text, delimiter, vocabulary)
        if delimiter is None:
            return _listed(text, decimal)
        rows = list(_split(io.StringIO(text), delimiter))
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"is not a readable table: {error}") from None
    if text.count('"') % 2 and rows and any("\n" in cell for cell in rows[-1]):
        raise InputError(f"row {len(rows)}: a quotation mark is opened and never closed")
    return rows, delimiter


def _guessed_header(rows: list[Any], numbers: list[int], vocabulary: Vocabulary, notes: list[str]) -> list[str]:
    """Rows without a known header are times, or names and times. A title above them is removed."""
    while (
        len(rows) > 1 and len(_filled(rows[0])) == 1 and not _numeric(_filled(rows[0])[0]) and len(_filled(rows[1])) > 1
    ):
        notes.append(f"row {numbers[0]} is taken for a title")
        del rows[0], numbers[0]
    first = _filled(rows[0])
    used = sorted({index for row in rows[:1_000] for index, cell in enumerate(row) if _filled([cell])})
    if (
        len(used) > 2
        or "time" not in vocabulary.wanted
        or (len(first) > 1 and len(rows) > 1 and not _numeric(first[-1]))
    ):
        field = "time" if "time" in vocabulary.wanted else "name"
        raise InputError(
            f"row {numbers[0]}: no column is headed {quote(field)} or the like, among {quote(first)}; "
            f"name it with --column {field}=HEADING"
        )
    return [{used[0]: "name", used[-1]: "time"}.get(index, "") for index in range(used[-1] + 1)]


def to_grid(rows: list[Any], vocabulary: Vocabulary, notes: list[str]) -> Grid:
    """Find the header, and leave out what stands above it, empty rows, comments and repeats of it."""
    numbers = [
        number for number, row in enumerate(rows, 1) if (row and type(row[0]) is str and row[0].strip()) or _filled(row)
    ]
    rows = [rows[number - 1] for number in numbers]
    if not rows:
        raise InputError("is empty")
    score, index = header_row(rows, vocabulary)
    if score:
        header, rows, numbers = list(rows[index]), rows[index + 1 :], numbers[index + 1 :]
    else:
        header = _guessed_header(rows, numbers, vocabulary, notes)
    suspects = [at for at, row in enumerate(rows) if row[0] == header[0] or (type(row[0]) is str and "#" in row[0])]
    odd = [
        at for at in suspects if rows[at] == header or (str(rows[at][0])[:2] == "# " and len(_filled(rows[at])) == 1)
    ]
    for at in reversed(odd):
        del rows[at], numbers[at]
    if odd:
        notes.append(f"{len(odd):,} comment rows or repeats of the header are left out")
    check_rows(len(rows))
    for number, row in zip(numbers, rows, strict=True):
        if len(row) > len(header):
            if _filled(row[len(header) :]):
                raise InputError(
                    f"row {number}: has more cells than the header; put quotes around a value that holds the delimiter"
                )
            del row[len(header) :]
    if len(rows) * len(header) > _MOST_CELLS:
        raise InputError(f"has more cells than the limit of {_MOST_CELLS:,}")
    columns = [
        [cell.strip() if type(cell) is str else cell for cell in column] for column in zip_longest(*rows, fillvalue="")
    ]
    return Grid(header, columns + [[""] * len(rows) for _ in header[len(columns) :]], numbers)
