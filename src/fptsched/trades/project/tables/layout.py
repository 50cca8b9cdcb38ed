"""What a sheet holds beside one plain table: the project's start above it, and people or holidays beside or below it.

Cells keep their rows and columns, so that an error names the place that the user sees.
"""

from itertools import groupby, pairwise
from typing import Any

from fptsched.reading.cells.dates import is_date
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.numerals import as_text, looks_numeric
from fptsched.reading.layout.finding import SEARCHED, filled
from fptsched.reading.layout.naming import LAST_RESORT
from fptsched.trades.headings import RoleWords, keys_of
from fptsched.trades.project.tables.levels import with_indents
from fptsched.trades.project.tables.roles import HOLIDAYS, PEOPLE, TASKS, names_holidays
from fptsched.trades.trade import Part, Rows

_WORDS = {role.name: RoleWords(role, {}, ()) for role in (TASKS, PEOPLE, HOLIDAYS)}
_STARTS = keys_of(
    "project start, project start date, start date, start, projektstart, projektbeginn, startdatum, beginn, baubeginn, "
    "date de début, début du projet, début, fecha de inicio, inicio del proyecto, inicio"
)
_MARKS_OF_LEAVE = frozenset("x 1 a al h v l u k c cp off pto leave holiday vacation urlaub conge vacaciones".split())
_MOST_TABLES = 20  # on one sheet


def _fields(role: str, cells: list[Any]) -> set[str]:
    """Those that the cells name by their whole heading."""
    texts = (cell for cell in cells if type(cell) is str)
    return {own.field for cell in texts for own in _WORDS[role].matches(cell) if own.rank < LAST_RESORT}


def _top_of_tasks(rows: Rows) -> int | None:
    for at, row in enumerate(rows[:SEARCHED]):
        if sum(bool(_fields("tasks", [cell])) for cell in filled(row)) > 1:
            return None if _WORDS["tasks"].fields_in(row).isdisjoint(("duration", "work", "finish")) else at
    return None


def _other_table(cells: list[Any]) -> str | None:
    """The title of the table that these headings begin, if that is one of people, holidays or links."""
    if not cells or any(type(cell) is not str or looks_numeric(cell) for cell in cells):
        return None
    people, holidays = _fields("people", cells), _fields("holidays", cells)
    if _fields("tasks", cells) & {"duration", "work"} and "working_time" not in people:
        return None
    if (
        "name" in people
        and people & {"units", "away", "working_time"}
        and not _fields("tasks", cells) & {"predecessors"}
    ):
        return "People"
    if "from" in holidays and ("away" in people or holidays >= {"person", "to"}):
        return "Holidays"
    return "Links" if len(cells) > 1 and _fields("tasks", cells) >= {"predecessors", "successors"} else None


def _start_above(rows: Rows, top: int) -> Any:
    for row in rows[:top]:
        cells = [own for cell in filled(row) for own in (cell.split(": ", 1) if type(cell) is str else [cell])]
        for label, value in pairwise(cells):
            if key_of(as_text(label)) in _STARTS and is_date(value):
                return value
    return None


def _without_facts(rows: Rows, top: int) -> Rows:
    """A label with its value, such as "Duration, 5 days", might be taken for the header."""
    if len(filled(rows[top])) <= 2:
        return rows
    return [[] if at < top - 1 and len(filled(row)) <= 2 else row for at, row in enumerate(rows[:top])] + rows[top:]


def _beside(rows: Rows, top: int) -> list[Part]:
    """The tasks, which have no title, and the tables that an empty column parts from them."""
    header, parts = rows[top], []
    is_used = [any(filled(row[at : at + 1]) for row in rows[top : top + SEARCHED]) for at in range(len(header))]
    spans = [list(run) for used, run in groupby(range(len(header)), key=is_used.__getitem__) if used]
    for first, end in ((span[0], span[-1] + 1) for span in spans[1:_MOST_TABLES]):
        if title := _other_table(filled(header[first:end])):
            parts.append(Part(title, [[]] * top + [[""] * first + row[first:end] for row in rows[top:]]))
            rows = [[*row[:first], *[""] * len(row[first:end]), *row[end:]] for row in rows]
    return [Part("", rows), *parts]


def _below(rows: Rows, top: int) -> list[Part]:
    """Each further table follows an empty row, and perhaps a title."""
    heads = [(0, "")]
    for at in range(top + 2, len(rows)):
        has_title = len(filled(rows[at - 1])) == 1 and not filled(rows[at - 2])
        if (has_title or not filled(rows[at - 1])) and len(heads) < _MOST_TABLES:
            if filled(rows[at]) != filled(rows[top]) and (title := _other_table(filled(rows[at]))):
                if at + 1 < len(rows) and not _other_table(filled(rows[at + 1])) and _begins(title, rows[at + 1]):
                    heads.append((at - has_title, title))
    ends = [*(at for at, _ in heads[1:]), len(rows)]
    return [Part(title, [[]] * at + rows[at:end]) for (at, title), end in zip(heads, ends, strict=True)]


def _begins(title: str, row: list[Any]) -> bool:
    """A phase of the plan may be called "Holidays" too."""
    return title != "Holidays" or (len(filled(row)) <= 4 and any(map(is_date, row)))


def _listed_leave(rows: Rows) -> Rows | None:
    """Of a grid with a row for each person, a column for each day, and a mark on each day off."""
    top = next((at for at, row in enumerate(rows[:SEARCHED]) if sum(map(is_date, row)) > 2), None)
    if top is None or any(map(is_date, rows[top][:1])):
        return None
    days, listed = {at: cell for at, cell in enumerate(rows[top]) if is_date(cell)}, []
    for row in rows[top + 1 :]:
        marked = [at for at in days if filled(row[at : at + 1])]
        if any(key_of(as_text(row[at])) not in _MARKS_OF_LEAVE for at in marked):
            return None
        listed.append([row[0], "; ".join(f"{days[at]}..{days[at]}" for at in marked)] if marked else [])
    return [*[[]] * top, ["Person", "Date"], *listed]


def _without_field_names(rows: Rows) -> Rows:
    """Primavera puts the names of its database above the headings."""
    first, second = ([*map(as_text, row)] for row in [*rows[:2], [], []][:2])
    is_doubled = {"task_code", "task_id"}.intersection(first) and {"Activity ID", "Predecessor"}.intersection(second)
    return [[], *rows[1:]] if is_doubled else rows


def _parts(rows: Rows, name: str) -> list[Part]:
    if names_holidays(name) and (leave := _listed_leave(rows)):
        return [Part(name, leave)]
    if (top := _top_of_tasks(rows)) is None:
        return [Part(name, rows)]
    start = _start_above(rows, top)
    tasks, *beside = _beside(_without_facts(rows, top), top)
    tasks, *below = _below(tasks.rows, top)
    return [Part(name, tasks.rows), *beside, *below, *[Part("Calendar", [["Project start"], [start]])] * bool(start)]


def divided(rows: Rows, name: str) -> list[Part]:
    return [Part(title, with_indents(own)) for title, own in _parts(_without_field_names(rows), name)]
