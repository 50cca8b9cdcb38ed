"""Open a user's file of jobs or machines, whatever its format."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fptsched.formats.columns import Vocabulary
from fptsched.formats.grids import Grid, header_row, text_rows, to_grid
from fptsched.formats.jsontext import check_job_count, loads
from fptsched.formats.sources import decode, read_bytes
from fptsched.formats.tables import Options
from fptsched.model.errors import InputError, quote
from fptsched.model.limits import check_rows


def shown(path: str) -> str:
    return "standard input" if path == "-" else path


@contextmanager
def about(path: str) -> Iterator[None]:
    """Put the file's name in front of any complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{shown(path)}: {error}") from None


def read_text(path: str) -> str:
    return decode(read_bytes(path), None, [])


def _json_grid(value: Any, field: str) -> Grid:
    """A list of numbers, pairs or objects, or a mapping from name to `field` or to an object."""
    if isinstance(value, dict) and isinstance(value.get("jobs"), list):
        if "problem" in value:
            raise InputError("is a whole problem; run it with `fptsched solve`")
        if len(value) > 1:
            raise InputError("has fields beside 'jobs'; give the jobs alone, or a whole problem to `fptsched solve`")
        value = value["jobs"]
    check_rows(len(value))
    numbers = list(range(1, len(value) + 1))
    if isinstance(value, dict):
        if not any(type(inner) is dict and field in inner for inner in value.values()):
            return Grid(["name", field], [list(value), list(value.values())], numbers)
        value = [{"name": name, **(inner if type(inner) is dict else {field: inner})} for name, inner in value.items()]
    records = []
    for number, item in enumerate(value, 1):
        if type(item) is list and len(item) != 2:
            raise InputError(
                f"row {number}: must be a number, a pair of name and {field}, or an object, not {quote(item)}"
            )
        records.append(
            item if type(item) is dict else {"name": item[0], field: item[1]} if type(item) is list else {field: item}
        )
    header = list({key: None for record in records for key in record})
    if len(header) > 200:
        raise InputError(f"its objects have {len(header):,} different fields; they cannot all be jobs")
    return Grid(header, [[record.get(key) for record in records] for key in header], numbers)


def read_grid(path: str, vocabulary: Vocabulary, options: Options, notes: list[str]) -> Grid:
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel file; save it as xlsx without a password")
    if data.startswith(b"PK\3\4"):
        from fptsched.formats.workbooks import read_sheet

        rows = read_sheet(data, options.sheet, lambda rows: header_row(rows, vocabulary)[0] > 0, notes)
        grid = to_grid(rows, vocabulary, notes)
    else:
        text = decode(data, options.encoding, notes)
        del data
        if re.match(r'\s*(\{\s*["}]|\[\s*([\[\]{"]|[-\d.eE]+\s*(,|\]\s*\Z)))', text) or (
            path.lower().endswith(".json") and text.strip()
        ):
            check_job_count(text)
            if not isinstance(value := loads(text), list | dict):
                raise InputError(f"must be a JSON list or object, not {quote(value)}")
            grid = _json_grid(value, "time" if "time" in vocabulary.wanted else "count")
        else:
            rows, delimiter = text_rows(text, vocabulary, options.delimiter, options.decimal)
            grid = to_grid(rows, vocabulary, notes)
            grid.usual = None if delimiter == ";" else "."  # semicolons go with decimal commas
    if not grid.numbers:
        raise InputError("has no rows of data")
    return grid
