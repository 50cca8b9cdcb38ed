"""From a trade's files and frames to tables of cells, whose roles are not known yet."""

import os
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from fptsched.formats.sources import about, decode, is_json, is_workbook, read_bytes, shown
from fptsched.formats.tables.delimited import with_hard_indents
from fptsched.formats.tables.frames import cells_of
from fptsched.model.errors import InputError, listing, quote, unknown
from fptsched.reading.cells.headings import heading
from fptsched.reading.layout.finding import filled, header_row, to_grid
from fptsched.reading.layout.frames import frame_grid
from fptsched.reading.layout.opening import read_grid
from fptsched.reading.layout.sheets import sheet_grid
from fptsched.reading.layout.text import text_rows, usual_decimal
from fptsched.reading.options import Account
from fptsched.reading.request import File
from fptsched.trades.asking import Asked
from fptsched.trades.files import Found
from fptsched.trades.headings import AnyRole, RoleWords
from fptsched.trades.trade import Part

# A hidden sheet of the workbooks that are written. Its rows are [PRINTED, sheet] for a sheet that is no input,
# [TABLE, sheet, role], [COLUMN, role.field, heading], [IGNORED, heading] and [OPTION, keyword, value].
NOTES_SHEET = "fptsched"
PRINTED, TABLE, COLUMN, IGNORED, OPTION = "printed", "table", "column", "ignored", "option"


@dataclass
class Opened:
    """`column`, `ignored` and `options` are what a workbook of ours has kept. `skipped` are sheets with no table."""

    found: list[Found] = field(default_factory=list)
    documents: list[Any] = field(default_factory=list)
    column: list[tuple[str, str]] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    options: list[tuple[str, str]] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def role_words(asked: Asked, opened: Opened) -> list[RoleWords]:
    """What the user says now beats what a workbook has kept."""
    chosen: dict[str, dict[str, list[str]]] = {role.name: {} for role in asked.trade.roles}
    for target, title in asked.column:
        for role, name in asked.meant_by(target):
            chosen[role.name].setdefault(name, []).append(title)
    for target, title in opened.column:
        table, _, name = target.rpartition(".")
        if any(role.name == table and name in role.fields for role in asked.trade.roles):
            chosen[table].setdefault(name, [title])
    ignored = [*asked.ignore_column, *(own for own in opened.ignored if own not in dict(asked.column).values())]
    return [RoleWords(role, chosen[role.name], ignored) for role in asked.trade.roles]


class _Opener:
    def __init__(self, asked: Asked) -> None:
        self.asked, self.options, self.opened = asked, asked.options, Opened()

    @property
    def words(self) -> AnyRole:
        return AnyRole(role_words(self.asked, self.opened))

    def _parts(self, given: Iterable[Any], title: str) -> list[Part]:
        trade = self.asked.trade
        rows = list(given) if trade.reshape is None else trade.reshape(list(given))
        return [Part(title, rows)] if trade.divide is None else trade.divide(rows, title)

    def _has_header(self, rows: list[Any]) -> bool:
        return bool(header_row([row for row in rows[:1_000] if filled(row)], self.words)[0])

    def _no_header(self, rows: list[Any]) -> InputError:
        first = next((cells for row in rows if (cells := filled(row))), None)
        if first is None:
            return InputError("is empty")
        role, titles = self.asked.trade.roles[0], [heading(cell).text for cell in first]
        return InputError(
            f"none of {listing(titles, 30)} is a heading that `{self.asked.trade.name}` knows; add a row of headings, "
            f"or name them with --column FIELD=HEADING, where FIELD is one of {', '.join(role.fields)}"
        )

    def _text(self, path: str, data: bytes) -> None:
        account, title = Account(shown(path)), os.path.splitext(os.path.basename(path))[0]
        text = decode(data, self.options.encoding, account.notes)
        if is_json(path, text):
            self.opened.found.append(Found(read_grid(path, data, self.words, self.options, account), account, title))
            return
        text = with_hard_indents(text) if self.asked.trade.indented and "  " in text else text
        rows, delimiter = text_rows(text, self.words, self.options.delimiter, self.options.decimal)
        for part in self._parts(rows, title):
            if not self._has_header(part.rows):
                raise self._no_header(part.rows)
            grid = to_grid(part.rows, self.words, own := deepcopy(account))
            grid.usual = usual_decimal(delimiter)
            self.opened.found.append(Found(grid, own, part.title))

    def _kept(self, rows: list[Any]) -> tuple[set[str], dict[str, str]]:
        """The printed sheets of a workbook of ours, and the role of each other one."""
        notes = [[str(cell) for cell in [*row, "", "", ""][:3]] for row in rows]
        self.opened.column += [(target, title) for kind, target, title in notes if kind == COLUMN]
        self.opened.ignored += [title for kind, title, _ in notes if kind == IGNORED]
        self.opened.options += [(keyword, value) for kind, keyword, value in notes if kind == OPTION]
        printed = {sheet for kind, sheet, _ in notes if kind == PRINTED}
        return printed | {NOTES_SHEET}, {sheet: role for kind, sheet, role in notes if kind == TABLE}

    def _workbook(self, path: str, data: bytes) -> None:
        from fptsched.formats.tables.workbooks import Workbook

        book, wanted = Workbook(data), self.options.sheet
        printed, roles = self._kept(book.sheet(NOTES_SHEET).rows) if NOTES_SHEET in book.names else (set(), {})
        names = [name for name in book.visible or book.names if name not in printed]
        if wanted is not None:
            names = [name for at, name in enumerate(book.names, 1) if wanted.casefold() in (name.casefold(), str(at))]
            if not names:
                raise unknown("sheet", wanted, book.names)
        before, unheaded = len(self.opened.found), []
        for name in names:
            sheet = book.sheet(name).without_hidden() if self.options.visible_only else book.sheet(name)
            sheet = book.indented(sheet) if self.asked.trade.indented else sheet
            for title, rows in self._parts(sheet.rows, name):
                part, account = sheet._replace(rows=rows), Account(shown(path), name)
                if self._has_header(rows):
                    grid = sheet_grid(part, self.words, self.options, account)
                    self.opened.found.append(Found(grid, account, title, roles.get(name)))
                elif any(map(filled, rows)):
                    unheaded.append(part)
        if len(self.opened.found) == before:
            raise self._no_header(unheaded[0].rows if unheaded else [])
        self.opened.skipped += [f"sheet {quote(sheet.name)}" for sheet in unheaded]

    def _frame(self, frame: Any, name: str) -> None:
        with about(name):
            grid = frame_grid(frame, cells_of(frame.head(1)).corner or "name")
        self.opened.found.append(Found(grid, Account(name), ""))

    def _file(self, path: str) -> None:
        with about(path):
            data, own_format = read_bytes(path), self.asked.trade.document
            if own_format is not None and (document := own_format(path, data)) is not None:
                self.opened.documents.append(document)
            elif is_workbook(data):
                self._workbook(path, data)
            else:
                self._text(path, data)

    def open(self) -> Opened:
        for number, source in enumerate(self.asked.sources, 1):
            if isinstance(source, File):
                self._file(source.path)
            else:
                self._frame(source, "frame" + f" {number}" * (len(self.asked.sources) > 1))
        return self.opened


def open_all(asked: Asked) -> Opened:
    return _Opener(asked).open()
