"""How text falls into cells: under which delimiter it has a header, or else what kind of list it is."""

import re
from collections.abc import Iterable
from itertools import islice

from fptsched.formats.tables.delimited import lines_alike, lines_of, rows_of, split
from fptsched.model.errors import InputError, quote
from fptsched.model.limits import MAX_ROWS, check_rows
from fptsched.reading.cells.numerals import looks_numeric
from fptsched.reading.layout.finding import SEARCHED, header_row
from fptsched.reading.layout.naming import Vocabulary

_FRACTION = r"(?:\d+[ -])?\d+/\d+|\d* ?[¼-¾⅐-⅞]"
_SUFFIX = r"(?: ?[a-zA-Z]{1,7}| ?[€%\"])?"


def _headed_delimiter(sample: list[str], vocabulary: Vocabulary) -> str | None:
    """The delimiter under which a header names most fields."""
    options = []
    for rank, delimiter in enumerate(["\t", ";", ",", "|", "", " "]):
        if delimiter.strip(" ") and not any(delimiter in line for line in sample):
            continue
        rows = list(split(sample, delimiter))
        score, index = header_row(rows, vocabulary)
        fits = delimiter != " " or all(len(row) in (0, len(rows[index])) for row in rows[index:])
        if delimiter == "" and score and re.search(r"\d", rows[index][0]):
            continue  # a line such as "test_time 3" is no header
        if score and fits and (not delimiter or len(rows[index]) > 1):
            options.append((score, delimiter != " ", -rank, delimiter))
    return max(options)[-1] if options else None


def _pasted(lines: list[str], decimal: str | None) -> list[str] | None:
    """The numbers of a list with several to a line. Lines of equal length would be the rows of a table."""
    if not lines or len(lines) > 10_000:
        return None
    spaced = re.search(r"[;\s]", lines[0]) or decimal == ","
    marks = r"\s*;\s*|,\s+" if re.search(r";|,\s", lines[0]) else r"\s+" if spaced else ","
    rows = [re.split(marks, line.strip("[](),;. ")) for line in lines]
    if not all(map(looks_numeric, cells := [cell for row in rows for cell in row])):
        return None
    if len(lines) > 1:
        wrapped = len(set(map(len, rows))) > 1 or lines[0].endswith(",")
        return cells if wrapped and len(rows[0]) > 2 and (spaced or "," in lines[0]) else None
    if len(cells) <= (1 if spaced else 2) or re.fullmatch(_FRACTION, lines[0]):
        return None
    if re.fullmatch(r"\d{1,3}(,\d{3})+", lines[0]):
        raise InputError(f"row 1: {quote(lines[0])} could be one number or several; put each on its own line")
    return cells


def _listed(text: str, decimal: str | None) -> tuple[list[list[str]], str]:
    """A file with no known header: numbers, `name time` lines, or delimited pairs. Also its delimiter."""
    lines = ["" if line.lstrip().startswith("#") else line.strip() for line in text.split("\n")]
    full = [line for line in lines if line]
    sample = full[:200]
    if (cells := _pasted(full, decimal)) is not None:
        return [[cell] for cell in cells], ""
    for delimiter in "\t;,|":
        if all(delimiter in line for line in sample[1:] or sample):
            rows = list(split(lines, delimiter))
            if delimiter == "," and all(re.fullmatch(r"(.*\s)?-?[\d.]+,\d[\d,.]*", line) for line in sample):
                if decimal or not all(re.search(r"\s", line) is None and line.count(",") == 1 for line in full):
                    break
                if any(line.startswith("0,") for line in full[1:]) or len({row[0] for row in rows if row}) < len(full):
                    break  # the first parts are no names
                raise InputError(
                    f"row {lines.index(full[0]) + 1}: {quote(full[0])} could be one number, or a name and a time; "
                    "settle it with --decimal comma or --decimal point or --delimiter ,"
                )
            return rows, delimiter
    last_word = re.compile(rf"(.*?)[\s:=]*\s((?:{_FRACTION}){_SUFFIX}|\S+(?: [a-zA-Z]{{1,7}}| €)?)")
    rows = []
    for line in lines:
        grouped = re.fullmatch(r"\d{1,3}( \d{3})+(,\d+)?", line) and not all(" " in other for other in sample)
        whole = grouped or re.fullmatch(r"\S*|[\d.,]+ ?[a-zA-Z]+( ?[\d.,]+ ?[a-zA-Z]+)*", line) or len(line) > 3_000
        match = None if whole or re.fullmatch(f"(?:{_FRACTION}){_SUFFIX}", line) else last_word.fullmatch(line)
        rows.append([line] if match is None else [match[1], match[2]])
    return [["", *row] if len(row) == 1 else row for row in rows], ""


def _count_rows(text: str, delimiter: str | None, vocabulary: Vocabulary) -> None:
    """Apply the limit on rows before memory is spent on them."""
    rows = filter(any, split(lines_of(text), " " if delimiter is None else delimiter))
    top = list(islice(rows, SEARCHED))
    score, index = header_row(top, vocabulary)
    check_rows(len(top) - (index + 1 if score else 0) + sum(1 for _ in rows))


def usual_decimal(delimiter: str) -> str | None:
    """Semicolons go with decimal commas, though not surely."""
    return None if delimiter == ";" else "."


def text_rows(
    text: str, vocabulary: Vocabulary, delimiter: str | None, decimal: str | None
) -> tuple[Iterable[list[str]], str]:
    """The rows of delimited text, numbered as a spreadsheet would, and the delimiter."""
    text, declared = lines_alike(text)
    if (delimiter := delimiter or declared) is None:
        delimiter = _headed_delimiter(list(islice(lines_of(text[:2_000_000]), SEARCHED + 20)), vocabulary)
    if text.count("\n") >= MAX_ROWS:
        _count_rows(text, delimiter, vocabulary)
    return _listed(text, decimal) if delimiter is None else (rows_of(text, delimiter), delimiter)
