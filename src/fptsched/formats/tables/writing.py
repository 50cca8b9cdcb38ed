"""Write rows as CSV or xlsx, so that a user's text stays text in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Context, Decimal
from fractions import Fraction
from itertools import zip_longest
from math import isfinite
from typing import Any, NamedTuple

from fptsched.formats.atomic import replacing
from fptsched.formats.jsontext import dumps
from fptsched.formats.tables.formulas import Unreadable
from fptsched.model.errors import InputError, listing
from fptsched.model.numbers import spell

Rows = Iterable[Sequence[Any]]
_SHEET_ROWS = 1_048_576
_WIDEST = 60  # characters; longer text is wrapped
_TRUNCATED = -2  # XlsxWriter's status for text that it has cut short
_DAY_ZERO, _DAY = datetime(1899, 12, 30), timedelta(1)  # of the numbers that stand for dates after 1900
_PLAIN_NUMBER = re.compile(r"[-+]?[\d.,]+")


class Sheet(NamedTuple):
    """A sheet of a workbook, fit to print. `title` stands above the header. The columns' `widths` follow their cells.

    A page begins at each row in `breaks`, counted from 0. `role` is that of a table which can be read again.
    """

    name: str
    header: Sequence[Any]
    rows: Rows
    title: str = ""
    widths: Sequence[int] = ()
    breaks: Sequence[int] = ()
    role: str | None = None
    hidden: bool = False
    printed: int | None = None  # how many of its columns go on paper, if not all


def _text(cell: Any) -> str:
    if type(cell) is int or isinstance(cell, Fraction):
        text = spell(cell)  # a spreadsheet would take 10/3 for a date
        return (
            format(Context(prec=len(text) + 15).divide(Decimal(cell.numerator), cell.denominator), "f")
            if "/" in text
            else text
        )
    if type(cell) is float and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, timedelta):  # 26:00:00, as a spreadsheet has it
        hours, rest = divmod(abs(cell), timedelta(hours=1))
        return f"{'-' * (cell < timedelta())}{hours}{str(rest)[1:]}"
    return "" if cell is None else dumps(cell) if isinstance(cell, list | dict) else str(cell)


def _defused(cell: Any) -> str:
    """An apostrophe in front keeps a spreadsheet from running text as a formula."""
    if type(cell) is not str:
        return _defused(str(cell)) if isinstance(cell, Unreadable) else _text(cell)
    risky = cell[:1] in ("\t", "\r") or (cell.lstrip()[:1] in ("=", "+", "-", "@") and cell != "-")
    return f"'{cell}" if risky and not _PLAIN_NUMBER.fullmatch(cell) else cell


def write_csv(path: str, header: Sequence[str], rows: Rows) -> None:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(_defused, header))
    writer.writerows(map(_defused, row) for row in rows)
    text = buffer.getvalue()
    with replacing(path) as stream:  # Excel needs the mark to recognise UTF-8
        stream.write(text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace"))


class _Workbook:
    """An XlsxWriter workbook in memory. Every status is read, and what does not fit Excel is put in `notes`."""

    def __init__(self, stamp: str = "yyyy-mm-dd hh:mm:ss") -> None:
        import xlsxwriter

        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True, "remove_timezone": True, "use_zip64": True})
        self.bold, self._day, self._stamp, self._span = (
            self._book.add_format(style)
            for style in (
                {"bold": True},
                {"num_format": "yyyy-mm-dd"},
                {"num_format": stamp},
                {"num_format": "[h]:mm:ss"},
            )
        )
        self.large = self._book.add_format({"bold": True, "font_size": 13})
        heading = {"bold": True, "bottom": 1, "bg_color": "#E8ECF0"}
        self.heading = self._book.add_format(heading)
        self.above_numbers = self._book.add_format(
            heading | {"align": "right", "indent": 1}
        )  # beside the filter's arrow
        self.wrapped = self._book.add_format({"text_wrap": True, "valign": "top"})
        self._cut: list[str] = []

    def sheet(self, name: str, widths: list[int]) -> Any:
        sheet = self._book.add_worksheet(name)
        for column, width in enumerate(widths):
            _require(sheet.set_column(column, column, width))
        return sheet

    def put(self, sheet: Any, row: int, cells: Sequence[Any], style: Any = None) -> None:
        for column, cell in enumerate(cells):
            if cell is None:
                continue
            status = self._write(sheet, row, column, cell, style)
            if status == _TRUNCATED:
                from xlsxwriter.utility import xl_rowcol_to_cell

                self._cut.append(f"{sheet.name}!{xl_rowcol_to_cell(row, column)}")
            else:
                _require(status)

    def _write(self, sheet: Any, row: int, column: int, cell: Any, style: Any) -> int:
        if type(cell) is str and cell.isascii() and not cell.startswith("<r>"):  # the commonest, for speed
            return sheet.write_string(row, column, cell, style) if cell else 0
        if type(cell) is int and -(10**15) < cell < 10**15:
            return sheet.write_number(row, column, cell)
        if type(cell) is datetime and cell.tzinfo is None and cell.year > 1900:
            return sheet.write_number(row, column, (cell - _DAY_ZERO) / _DAY, self._stamp)
        if isinstance(cell, date | time | timedelta) and getattr(cell, "year", 1900) >= 1900:  # Excel's first year
            return sheet.write_datetime(
                row,
                column,
                cell,
                self._day if type(cell) is date else self._stamp if isinstance(cell, date) else self._span,
            )
        if type(cell) is bool:
            return sheet.write_boolean(row, column, cell)
        short = isinstance(cell, int | Fraction) and -(10**15) < cell < 10**15  # longer ones would lose digits
        if short or (type(cell) is float and isfinite(cell)):
            return sheet.write_number(row, column, float(cell))
        text = _text(cell).encode("utf-8", "backslashreplace").decode()
        # XlsxWriter takes a string in <r> tags for markup.
        return sheet.write_string(row, column, f" {text}" if text.startswith("<r>") else text, style) if text else 0

    @property
    def notes(self) -> list[str]:
        cut = f"Excel holds 32,767 characters in a cell, so the text in {listing(self._cut)} is cut short"
        return [f"{cut}; a .csv or .json output has all of it"] if self._cut else []

    def finish(self) -> bytes:
        from xlsxwriter.exceptions import XlsxWriterException

        try:
            self._book.close()
        except XlsxWriterException as error:
            raise InputError(f"cannot be written: {error}") from None
        return self._buffer.getvalue()


def _require(status: int) -> None:
    if status:
        raise InputError("cannot be written: Excel holds 16,384 columns; a .csv output has no such limit")


@contextmanager
def _saving(book: _Workbook, path: str) -> Iterator[None]:
    """Around the filling of a book. An error names the file, and leaves what is there untouched."""
    try:
        yield
        content = book.finish()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    with replacing(path) as stream:
        stream.write(content)


def write_xlsx(path: str, header: Sequence[str], rows: Rows, summary: Rows) -> list[str]:
    """Returns notes on what a workbook cannot hold."""
    book = _Workbook()
    sheets = 0

    def new_sheet() -> Any:
        nonlocal sheets
        sheets += 1
        sheet = book.sheet("Schedule" + f" {sheets}" * (sheets > 1), [32] + [19] * (len(header) - 1))
        book.put(sheet, 0, header, book.bold)
        sheet.freeze_panes(1, 1)
        return sheet

    with _saving(book, path):
        sheet, at = new_sheet(), 1
        for cells in rows:
            if at == _SHEET_ROWS:
                sheet.autofilter(0, 0, at - 1, len(header) - 1)
                sheet, at = new_sheet(), 1
            book.put(sheet, at, cells)
            at += 1
        sheet.autofilter(0, 0, at - 1, len(header) - 1)
        sheet = book.sheet("Summary", [24, 20, 10, 10])
        for at, cells in enumerate(summary):
            book.put(sheet, at, cells)
    return book.notes


def distinct_names(sheets: Sequence[Sheet], taken: Sequence[str] = ()) -> list[Sheet]:
    """With names that Excel allows: short, distinct, and free of some signs."""
    seen, renamed = {name.casefold() for name in (*taken, "History")}, []
    for sheet in sheets:
        name = base = re.sub(r"[\[\]:*?/\\\0-\x1f]", " ", sheet.name)[:31].strip(" '") or "Sheet"
        number = 1
        while name.casefold() in seen:
            number += 1
            name = f"{base[:24]} {number}"
        seen.add(name.casefold())
        renamed.append(sheet._replace(name=name))
    return renamed


def _widths(header: Sequence[Any], rows: Sequence[Sequence[Any]]) -> list[int]:
    def width(cell: Any) -> int:
        return (
            20 if isinstance(cell, datetime) else len(_text(cell)) if type(cell) is str else min(12, len(_text(cell)))
        )

    columns = zip_longest([f"{_text(title)}  " for title in header], *rows[:500], fillvalue="")
    return [min(_WIDEST, max(6, *map(width, column)) + 2) for column in columns]


def _add(book: _Workbook, given: Sheet) -> None:
    rows, top = list(given.rows), 2 * bool(given.title)
    if len(rows) + top >= _SHEET_ROWS:
        raise InputError(f"cannot be written: Excel holds {_SHEET_ROWS:,} rows; a .csv output has no such limit")
    widths = list(given.widths) or _widths(given.header, rows)
    sheet = book.sheet(given.name, widths)
    book.put(sheet, 0, [given.title], book.large)
    if given.header:
        book.put(sheet, top, given.header, book.heading)
        for at, (title, cell) in enumerate(zip(given.header, rows[0] if rows else (), strict=False)):
            if type(cell) in (int, float, Fraction):
                book.put(sheet, top, [*[None] * at, title], book.above_numbers)
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(top)
        sheet.autofilter(top, 0, top + len(rows), len(given.header) - 1)
        top += 1
    for at, cells in enumerate(rows, top):
        is_long = any(type(cell) is str and len(cell) > width for cell, width in zip(cells, widths, strict=False))
        book.put(sheet, at, cells, book.wrapped if is_long else None)
        if is_long and not given.header:  # LibreOffice would print its lines on top of the next row's
            sheet.set_row(at, min(400, 15 * (1 + len(_text(cells[0])) // widths[0])))
    sheet.set_h_pagebreaks([top + at for at in given.breaks if at][:1_000])
    if given.printed:
        sheet.print_area(0, 0, top + len(rows) - 1, given.printed - 1)
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.hide_gridlines(0 if given.header else 2)
    sheet.set_footer("&L&A&R&P / &N")
    if sum(widths) > 90:
        sheet.set_landscape()
    if given.hidden:
        sheet.hide()


def write_workbook(path: str, sheets: Sequence[Sheet]) -> list[str]:
    """Returns notes on what a workbook cannot hold."""
    book = _Workbook("ddd yyyy-mm-dd hh:mm")
    with _saving(book, path):
        for sheet in distinct_names(sheets):
            _add(book, sheet)
    return book.notes
