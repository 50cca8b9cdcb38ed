"""What a sheet's markup says beyond its values: its extent, faulty and merged cells, hidden rows, and sums."""

import html
import re
import zipfile
from dataclasses import dataclass, field

from fptsched.model.errors import InputError
from fptsched.model.limits import check_rows

_MOST_CELLS = 30_000_000  # in the rectangle from A1 to the last cell, which the reader holds whole
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?r=["']([A-Za-z]+)(\d+)["']""")
_FAULT = re.compile(rb"""<c\s([^>]*?t="e"[^>]*)>|<c\s([^>]*)><f[^>]*?(?:/>|>[^<]*</f>)(?:<v\s*/>|<v></v>)?</c>""")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+)(\d{1,9}):([A-Z]+)(\d{1,9})["']""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)\s[^>]*?hidden=["'](?:1|true)["'][^>]*>""")
_SUM = re.compile(
    rb"""r="[A-Z]+(\d{1,9})"[^>]*><f[^>]*>(?:SUM\(|AVERAGE\(|SUBTOTAL\(\d+,)\$?([A-Z]+)\$?\d+:\$?\2\$?\d+\)<"""
)


@dataclass
class Markup:
    """Rows and columns count from 0."""

    faults: set[tuple[int, int]] = field(default_factory=set)  # an error, or a formula without a saved value
    merged: set[tuple[int, int, int, int]] = field(default_factory=set)  # top, left, bottom, right
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[range] = field(default_factory=set)
    summed: set[int] = field(default_factory=set)  # rows with a formula over a stretch of one column

    def hides(self, column: int) -> bool:
        return any(column in columns for columns in self.hidden_columns)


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


def _note(markup: Markup, text: bytes) -> None:
    for error, unsaved in _FAULT.findall(text) if b't="e"' in text or b"<f" in text else ():
        if b't="str"' not in unsaved and (place := _CELL.match(b"<c " + error + unsaved)):
            markup.faults.add((int(place[2]) - 1, _column(place[1])))
    for left, top, right, bottom in _MERGED.findall(text) if b"mergeCell" in text else ():
        markup.merged.add((int(top) - 1, _column(left), int(bottom) - 1, _column(right)))
    for match in _HIDDEN.finditer(text) if b"hidden=" in text else ():
        tag = match[0].decode()
        if match[1] == b"col":
            markup.hidden_columns.add(range(int(_attribute(tag, "min")) - 1, int(_attribute(tag, "max"))))
        elif number := _attribute(tag, "r"):
            markup.hidden_rows.add(int(number) - 1)
    markup.summed.update(int(row) - 1 for row, _ in (_SUM.findall(text) if b"<f" in text else ()))


def scan(archive: zipfile.ZipFile, sheet: str) -> Markup:
    """Refuses a sheet that is too large before its cells are in memory."""
    markup, rows, width, tail = Markup(), 0, 0, b""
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
            _note(markup, text)
    if (
        sum(
            (min(bottom, rows) - top + 1) * (min(right, width) - left + 1) for top, left, bottom, right in markup.merged
        )
        > _MOST_CELLS
    ):
        raise InputError(f"its merged cells span more than the limit of {_MOST_CELLS:,} cells")
    return markup
