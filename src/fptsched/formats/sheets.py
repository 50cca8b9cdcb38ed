"""Write rows as CSV or xlsx, so that a user's text stays text in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, time, timedelta
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from fptsched.formats.atomic import replacing
from fptsched.formats.jsontext import dumps
from fptsched.model.numbers import spell

Rows = Iterable[Sequence[Any]]
_SHEET_ROWS = 1_048_576
_PLAIN_NUMBER = re.compile(r"[-+]?[\d.,]+")


def _text(cell: Any) -> str:
    if type(cell) is int or type(cell) is Fraction:
        text = spell(cell)  # a spreadsheet would take 10/3 for a date
        return (
            format(Context(prec=len(text) + 15).divide(Decimal(cell.numerator), cell.denominator), "f")
            if "/" in text
            else text
        )
    if type(cell) is float and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else dumps(cell) if isinstance(cell, list | dict) else str(cell)


def _defused(cell: Any) -> str:
    """An apostrophe in front keeps a spreadsheet from running text as a formula."""
    if type(cell) is not str:
        return _text(cell)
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


def write_xlsx(path: str, header: Sequence[str], rows: Rows, summary: Rows) -> None:
    import xlsxwriter

    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True, "remove_timezone": True, "use_zip64": True})
    bold, stamp, span = (
        book.add_format(style)
        for style in ({"bold": True}, {"num_format": "yyyy-mm-dd hh:mm:ss"}, {"num_format": "[h]:mm:ss"})
    )

    def put(sheet: Any, row: int, cells: Sequence[Any], style: Any = None) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, date | time | timedelta):
                sheet.write_datetime(row, column, cell, stamp if isinstance(cell, date) else span)
            elif type(cell) in (int, float, Fraction) and abs(cell) < 10**15:  # longer ones would lose digits
                sheet.write_number(row, column, float(cell))
            elif text := _text(cell).encode("utf-8", "backslashreplace").decode():
                # XlsxWriter takes a string in <r> tags for markup.
                sheet.write_string(row, column, f" {text}" if text.startswith("<r>") else text, style)

    def new_sheet() -> Any:
        sheet = book.add_worksheet(f"Schedule {len(book.worksheets()) + 1}" if book.worksheets() else "Schedule")
        put(sheet, 0, header, bold)
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, len(header), 19)
        return sheet

    sheet, at = new_sheet(), 1
    for cells in rows:
        sheet, at = (new_sheet(), 1) if at == _SHEET_ROWS else (sheet, at)
        put(sheet, at, cells)
        at += 1
    sheet = book.add_worksheet("Summary")
    sheet.set_column(0, 1, 20)
    for at, cells in enumerate(summary):
        put(sheet, at, cells)
    book.close()
    with replacing(path) as stream:
        stream.write(buffer.getbuffer())
