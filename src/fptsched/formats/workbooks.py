"""The cells of one sheet of an xlsx workbook, read only after its size has been checked."""

import html
import io
import re
import zipfile
from collections.abc import Callable
from typing import Any

from fptsched.model.errors import InputError, listing, unknown
from fptsched.model.limits import check_bytes, check_rows

_MOST_CELLS = 30_000_000  # in the rectangle from A1 to the last cell, which the reader holds whole
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?r=["']([A-Za-z]+)(\d+)["']""")
_FAULT = re.compile(rb"""<c\s([^>]*?t="e"[^>]*)>|<c\s([^>]*)><f[^>]*?(?:/>|>[^<]*</f>)(?:<v\s*/>|<v></v>)?</c>""")


def _column(letters: bytes) -> int:
    index = 0
    for letter in letters.upper()[:8]:
        index = 26 * index + letter - 64
    return index - 1


def _attribute(tag: str, name: str) -> str:
    match = re.search(rf"""[\s:]{name}=(["'])(.*?)\1""", tag)
    return html.unescape(match[2]) if match else ""


def _member(archive: zipfile.ZipFile, sheet: str) -> str:
    book, links = (archive.read(name).decode() for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"))
    link = next(
        _attribute(tag, "id")
        for tag in re.findall(r"<(?:\w+:)?sheet\s[^>]*>", book)
        if _attribute(tag, "name") == sheet
    )
    target = next(_attribute(tag, "Target") for tag in re.findall(r"<[^>]*>", links) if _attribute(tag, "Id") == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _faults(archive: zipfile.ZipFile, sheet: str) -> list[tuple[int, int]]:
    """Check the sheet's extent. Returns the cells that hold an error, or a formula without a saved value."""
    faults, rows, width, tail = [], 0, 0, b""
    with archive.open(_member(archive, sheet)) as stream:
        while chunk := stream.read(1 << 22):
            text, tail = tail + chunk, chunk[-300:]
            if cells := _CELL.findall(text):
                rows = max(rows, max(int(row[:12]) for row in {row for _, row in cells}))
                width = max(width, 1 + max(map(_column, {letters for letters, _ in cells})))
            check_rows(rows - 50)
            if rows * width > _MOST_CELLS:
                raise InputError(
                    f"its cells span {rows:,} rows by {width:,} columns, over the limit of {_MOST_CELLS:,} cells"
                )
            for error, unsaved in _FAULT.findall(text) if b't="e"' in text or b"<f" in text else ():
                if b't="str"' not in unsaved and (place := _CELL.match(b"<c " + error + unsaved)):
                    faults.append((int(place[2]) - 1, _column(place[1])))
    return faults


def read_sheet(data: bytes, wanted: str | None, usable: Callable[[list[Any]], bool], notes: list[str]) -> list[Any]:
    """The rows of the sheet with that name or number; by default, of the first that is `usable`."""
    from python_calamine import CalamineWorkbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_bytes(sum(member.file_size for member in archive.infolist()))
        if archive.testzip() is not None:  # also catches a member that is larger than it declares
            raise zipfile.BadZipFile
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = sheets = list(book.sheet_names)
        if wanted is not None:
            names = [name for name in sheets if name.casefold() == wanted.casefold()]
            names = names or [name for number, name in enumerate(sheets, 1) if str(number) == wanted]
            if not names:
                raise unknown("sheet", wanted, sheets)
        read = []
        for name in names:
            faults = _faults(archive, name)
            rows: list[Any] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for row, column in faults:
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = "#ERROR (or a formula without a saved value)"
            read.append((name, rows))
            if usable(rows):
                break
        else:
            name, rows = next((sheet for sheet in read if sheet[1]), read[0])
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the Rust reader reports some damage by a panic, which is no Exception
        raise InputError(f"is not a readable xlsx workbook ({type(error).__name__}: {error})") from None
    if wanted is None and len(sheets) > 1:
        notes.append(f"read sheet {name!r} of {listing(sheets)}; --sheet picks another")
    return rows
