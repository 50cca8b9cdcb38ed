"""The user's tables as the page shows them, and the cell that an error is about."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fptsched.app.desk import Desk
from fptsched.app.messages import Json, Layout
from fptsched.app.work.remarks import Remarker
from fptsched.app.work.sheets import Sheet, cell_text
from fptsched.model.errors import quote

_MOST_CELLS = 150_000  # of one table, that the page is sent
_LONGEST = 500  # characters of a cell; a longer one is cut short, and cannot be edited


class Fault(NamedTuple):
    table: str
    row: int | None = None
    place: int | None = None


def fault_of(message: str, sheets: Sequence[Sheet]) -> Fault | None:
    """The readers begin with the file, the sheet, the row, and then the column or else its field."""
    named = [sheet for sheet in sheets if message.startswith(f"{sheet.where}: ")]
    named = named or [sheet for sheet in sheets if message.startswith(f"{sheet.account.name}: ")]
    row = re.search(r": row (\d+)(, column |: )", message)
    for sheet in (sheet for sheet in named if row and int(row[1]) in sheet.grid.numbers):
        assert row is not None
        rest = re.sub(r"^job '[^']*': ", "", message[row.end() :])
        if row[2] == ": ":
            names = [title.casefold() for title in sheet.headings]
            names = [sheet.meanings.get(at, name).rpartition(".")[2] + " " for at, name in enumerate(names)]
        else:
            names = [quote(title or f"column {at + 1}") for at, title in enumerate(sheet.headings)]
        return Fault(sheet.key, int(row[1]), next((at for at, own in enumerate(names) if rest.startswith(own)), None))
    return Fault(named[0].key) if named else None


def layout_of(sheet: Sheet, shared: Sequence[str], roles: Sequence[str]) -> Layout:
    meanings = [meaning for own in sheet.choices.values() for meaning in own]
    columns = dict(zip(sheet.columns, sheet.headings, strict=True))
    return Layout(sheet.title, columns, sheet.last_row, meanings, list(shared), list(roles))


def shown_table(sheet: Sheet, desk: Desk, fault: Fault | None, remark: Remarker) -> Json:
    """A row is its number and its cells. Of a long table there are the first rows, and that of the fault."""
    grid = sheet.grid
    places = list(range(min(len(grid.numbers), _MOST_CELLS // max(1, len(grid.header)))))
    if fault and fault.table == sheet.key and fault.row and grid.numbers.index(fault.row) >= len(places):
        places.append(grid.numbers.index(fault.row))
    columns = [
        {
            "key": key,
            "heading": title,
            "meaning": sheet.meanings.get(at, ""),
            "remark": sheet.remarks.get(at, ""),
            "doubt": remark(sheet.doubts[at]) if at in sheet.doubts else None,
        }
        for at, (key, title) in enumerate(zip(sheet.columns, sheet.headings, strict=True))
    ]
    return {
        "key": sheet.key,
        "title": sheet.title,
        "role": sheet.role,
        "choices": sheet.choices,
        "columns": columns,
        "rows": [[grid.numbers[at], *(cell_text(own[at])[:_LONGEST] for own in grid.columns)] for at in places],
        "count": len(grid.numbers),
        "longest": _LONGEST,
        "edited": [[cell.row, cell.column] for cell in desk.cells if cell.table == sheet.key],
    }
