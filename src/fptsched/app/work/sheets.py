"""The user's tables, with the desk's edits laid over them."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from fptsched.app.desk import Cell, Desk
from fptsched.app.messages import Entry
from fptsched.formats.sources import decode, is_workbook, read_bytes
from fptsched.model.errors import InputError
from fptsched.model.numbers import parse
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.numerals import as_text
from fptsched.reading.layout.finding import SEARCHED, Grid, filled
from fptsched.reading.layout.naming import Vocabulary
from fptsched.reading.layout.text import text_rows
from fptsched.reading.options import Account, Options
from fptsched.trades.table import where_of


def cell_text(cell: Any) -> str:
    return cell.isoformat(" ").removesuffix(":00") if isinstance(cell, datetime) else as_text(cell)


def _typed(text: str) -> Any:
    """In a workbook, a number or a date that is typed in is one."""
    if re.fullmatch(r"(0|[1-9]\d{0,13})(\.\d{0,8}[1-9])?", text):
        return float(text) if "." in text else parse(text)
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?", text):
            return (datetime if " " in text else date).fromisoformat(text)
    return text


@dataclass
class Sheet:
    """One table. `columns` has the key of each, as in `Cell`; the rest is filled in as it is read.

    `meanings` are as --column has them, by place. `doubts` say what rule an unused column looks like.
    """

    key: str
    grid: Grid
    account: Account
    columns: list[int | str]
    last_row: int
    role: str | None = None
    choices: dict[str, list[str]] = field(default_factory=dict)  # the meanings that a column can have, by role
    meanings: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)

    @property
    def title(self) -> str:
        name, _, title = self.key.partition("/")
        return name if title == os.path.splitext(name)[0] else title

    @property
    def where(self) -> str:
        """As messages have it."""
        return where_of(self.account)

    @property
    def headings(self) -> list[str]:
        return [heading(cell).text for cell in self.grid.header]

    def entry(self, place: int, rows: Iterable[int], cell: Any, note: str = "") -> Entry:
        """For the cells of these rows, by their numbers."""
        cells = [Cell(self.key, row, self.columns[place]) for row in rows]
        return Entry(heading(self.grid.header[place]).text, cell_text(cell), cells, note=note)

    def new_entry(self, title: str, meaning: str, rows: Iterable[int]) -> Entry:
        """In a column that the table does not have yet."""
        while title in self.grid.header:
            title += " (new)"
        return Entry(title, "", [Cell(self.key, row, title) for row in rows], meaning)


class Sheets(list[Sheet]):
    def __init__(self, desk: Desk) -> None:
        self._desk = desk

    def add(self, key: str, grid: Grid, account: Account) -> Sheet:
        """Edits the grid."""
        while any(sheet.key == key for sheet in self):
            key += "'"
        sheet = Sheet(key, grid, account, list(range(len(grid.header))), max(grid.numbers, default=1))
        if cells := {cell: text for cell, text in self._desk.cells.items() if cell.table == key}:
            self._edit(sheet, cells)
        if removed := {row for table, row in self._desk.removed if table == key}:
            grid.keep([at for at, number in enumerate(grid.numbers) if number not in removed])
        self.append(sheet)
        return sheet

    @staticmethod
    def _edit(sheet: Sheet, cells: dict[Cell, str]) -> None:
        grid, places = sheet.grid, {number: at for at, number in enumerate(sheet.grid.numbers)}
        for (_, row, column), text in cells.items():
            if row not in places:
                places[row] = len(grid.numbers)
                grid.numbers.append(row)
                for own in grid.columns:
                    own.append("")
            if column not in sheet.columns:
                sheet.columns.append(column)
                grid.header = [*grid.header, column if isinstance(column, str) else ""]
                grid.columns.append([""] * len(grid.numbers))
            place = sheet.columns.index(column)
            grid.columns[place][places[row]] = _typed(text) if grid.source == "workbook" else text
            grid.doubtful.pop((row - 1, place), None)
        sheet.last_row = max(grid.numbers)

    def check_edits(self) -> None:
        """An edit that reaches no table would be dropped in silence."""
        edited = {cell.table for cell in self._desk.cells} | {table for table, _ in self._desk.removed}
        for key in edited - {sheet.key for sheet in self}:
            raise InputError(f"{key.replace('/', ': ')} has changes, but is not read now; undo what led to this")


def _plain_rows(path: str, options: Options) -> Iterator[tuple[Account, Sequence[Sequence[Any]]]]:
    if is_workbook(data := read_bytes(path)):
        from fptsched.formats.tables.workbooks import Workbook

        book = Workbook(data)
        yield from ((Account(path, name), book.sheet(name).rows) for name in book.visible)
    else:
        rows, _ = text_rows(decode(data, options.encoding, []), Vocabulary({}, []), options.delimiter, options.decimal)
        yield Account(path), list(rows)


def key_of(account: Account) -> str:
    return f"{account.name}/{account.sheet or os.path.splitext(account.name or '')[0]}"


def add_unknown(sheets: Sheets, path: str, options: Options) -> None:
    """The tables of a file in which no heading is known, so that the user can say what they are.

    The header is the first of the fullest rows.
    """
    with suppress(InputError):
        for account, rows in _plain_rows(path, options):
            if not (numbered := [(number, row) for number, row in enumerate(rows, 1) if filled(row)]):
                continue
            top = max(range(min(SEARCHED, len(numbered))), key=lambda at: len(filled(numbered[at][1])))
            header, body = numbered[top][1], numbered[top + 1 :]
            columns = [[row[at] if at < len(row) else "" for _, row in body] for at in range(len(header))]
            sheets.add(key_of(account), Grid(list(header), columns, [number for number, _ in body]), account)
