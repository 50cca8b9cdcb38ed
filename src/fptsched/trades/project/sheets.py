"""A plan's workbook. The outline, the people and the calendar hold the whole project, so they can be read again."""

from datetime import date, datetime
from typing import Any

from fptsched.formats.tables.writing import Sheet
from fptsched.model.numbers import Number, ratio
from fptsched.reading.columns.carried import Carried, Spelling
from fptsched.trades.project.dates import Dates, Row
from fptsched.trades.project.tables.guesses import AS_GIVEN, WORKED_OUT
from fptsched.trades.project.tasks import Limit, State, Task
from fptsched.trades.project.words import (
    hours_text,
    length_text,
    link_text,
    needs_text,
    percent_text,
    period_text,
    team_text,
    to_places,
)
from fptsched.trades.table import Table

_SLACK, _CRITICAL, _PLANNED_FOR, _MOVED = WORKED_OUT
_ALWAYS = {_SLACK, _CRITICAL, "Predecessors", "Resource Names", "Status", "% Complete"}  # empty ones are to fill in


def _days(dates: Dates, work: Number | None) -> Number | None:
    return None if work is None else to_places(dates.days(work), 2)


def _share_done(task: Task) -> Number | None:
    """None unless a whole per cent says exactly what remains."""
    share = ratio(task.duration - task.remaining, task.duration or 1)
    return share if 100 * share % 1 == 0 else None


class _Outline:
    def __init__(self, dates: Dates) -> None:
        self._dates, self._day = dates, dates.project.day
        ids = [task.id for task in dates.project.tasks]
        are_plain = len(set(map(str.casefold, ids))) == len(ids) and all(
            own.replace("-", "").replace(".", "").isalnum() for own in ids
        )
        are_plain = are_plain and all(own[-1].isdigit() and own == own.lstrip("0") for own in ids)
        numbers = {row.index: str(number) for number, row in enumerate(dates.rows, 1)}
        self._ids = dict(enumerate(ids)) if are_plain else numbers
        self._own_ids = not are_plain and ids != [numbers[index] for index in range(len(ids))]

    def _lengths(self, row: Row) -> dict[str, Any]:
        task = row.task
        if row.is_summary:
            return {"Duration": length_text(row.time, self._day)}
        is_work = task.shared and len({sum(team.values()) for team in task.teams}) > 1
        scale = task.units if is_work else 1
        length = length_text(round(task.duration * scale), self._day, task.elapsed)
        cells: dict[str, Any] = {
            "Work" if is_work else "Duration": length if task.is_estimated or task.duration else None
        }
        if task.state is not State.OPEN or task.remaining != task.duration:  # less to do would else mean begun
            cells["Status"] = task.state.value
        if task.remaining != task.duration and not task.is_over:
            if task.state is State.RUNNING and (share := _share_done(task)):
                cells["% Complete"] = percent_text(share)
            else:
                cells["Remaining Duration"] = length_text(task.remaining, self._day, task.elapsed)
        return cells

    def cells(self, row: Row) -> dict[str, Any]:
        dates, task = self._dates, row.task
        is_dated = row.is_ahead or (task.state is State.DONE and task.old_finish)
        links = (link_text(self._ids[link.source], *link[1:4], self._day) for link in task.links)
        return {
            "ID": self._ids[row.index],
            "Task": "   " * (row.level - 1) + task.name,
            "Start": dates.started(row) if is_dated else None,
            "Finish": dates.when(row.finish) if is_dated else None,
            _SLACK: _days(dates, row.slack),
            _CRITICAL: "yes" if row.is_critical else None,
            _MOVED: to_places(moved, 2) if (moved := dates.moved(row)) else None,
            "Resource Names": needs_text(task.needs),
            _PLANNED_FOR: team_text(row.team) if any(len(choice) > 1 for choice in task.needs) else None,
            "Predecessors": ",".join(links),
            "Outline Level": row.level,
            "Code": task.id if self._own_ids else None,
            **self._lengths(row),
            **{limit.value: day for limit, day in task.limits.items()},
        }


_ORDER = [
    *("ID", "Task", "Duration", "Work", "Start", "Finish", _SLACK, _CRITICAL, _MOVED, "Resource Names", _PLANNED_FOR),
    *("Predecessors", "Status", "% Complete", "Remaining Duration", *(limit.value for limit in Limit)),
    *("Outline Level", "Code"),
]


def _carried(table: Table | None) -> list[tuple[str, Any]]:
    """The user's own columns that a plan has no use for. One that would now be read otherwise is renamed."""
    if table is None:
        return []
    grid, options, found = table.grid, table.options, []
    spelling = Spelling(options.decimal, grid.usual, options.date_order) if grid.source == "text" else None
    for at in table.unused():
        title = table.heading_at(at)
        is_read = bool(table.words.matches(title)) or title in _ORDER
        found.append((title, Carried("", grid.columns[at], spelling).typed(), is_read))
    if "phase" in table:
        found.insert(0, (table.title("phase").text, table.texts("phase"), False))
    if "wbs" in table:
        found.insert(0, (table.title("wbs").text, table.texts("wbs"), table.title("wbs").text != "WBS"))
    return [(title.removesuffix(AS_GIVEN) + AS_GIVEN if is_read else title, cells) for title, cells, is_read in found]


def _outline(dates: Dates, table: Table | None) -> Sheet:
    outline, carried = _Outline(dates), _carried(table)
    cells = list(map(outline.cells, dates.rows))
    header = [title for title in _ORDER if title in _ALWAYS or any(own.get(title) not in (None, "") for own in cells)]
    rows = [
        [*map(own.get, header), *(column[row.index] for _, column in carried)]
        for row, own in zip(dates.rows, cells, strict=True)
    ]
    printed = header.index("Predecessors")  # with all its columns, a page is too small to read
    return Sheet("Plan", [*header, *(title for title, _ in carried)], rows, role="tasks", printed=printed)


def _lists(dates: Dates) -> Sheet:
    """Each person's begins a page."""
    rows: list[list[Any]] = []
    breaks = []
    for load in (load for load in dates.loads if load.rows):
        breaks.append(len(rows))
        for row in load.rows:
            others = ", ".join(name for name in row.team if name != load.name)
            when: list[date | datetime] = [dates.when(row.start), dates.when(row.finish)]
            units, days = row.team[load.name], _days(dates, row.time)
            share = None if units == 1 else percent_text(units)
            rows.append([load.name, row.name, *when, days, share, _days(dates, row.slack), others])
    return Sheet("By person", ["Who", "Task", "Start", "Finish", "Days", "Share", _SLACK, "With"], rows, breaks=breaks)


def _loads(dates: Dates) -> Sheet:
    rows = [
        [
            load.name,
            len(load.rows),
            _days(dates, load.work),
            round(100 * load.share),
            dates.when(load.rows[0].start) if load.rows else None,
            dates.when(max(row.finish for row in load.rows)) if load.rows else None,
        ]
        for load in dates.loads
    ]
    return Sheet("Load", ["Who", "Tasks", "Days of work", "Load (%)", "First start", "Last finish"], rows)


def _people(dates: Dates) -> Sheet:
    start = dates.clock.start
    rows = [
        [
            person.name,
            percent_text(person.units),
            person.hours and hours_text(person.hours),
            "; ".join(period_text(span, start) for span in sorted(person.away) if span[1] > start),
        ]
        for person in dates.project.people.values()
    ]
    return Sheet("People", ["Name", "Max Units", "Working hours", "Holidays"], rows, role="people")


def _calendar(dates: Dates) -> Sheet:
    project, start = dates.project, dates.clock.start
    off = [period_text(span, start) for span in sorted(project.holidays) if span[1] > start]
    day = None if project.day == project.hours.day else f"{project.day // 60} mins"
    rows: list[list[Any]] = [
        [start, hours_text(project.hours), day, *off[:1]],
        *([None, None, None, own] for own in off[1:]),
    ]
    header = ["Project start", "Project hours", "Length of a day", "Project days off"]
    return Sheet("Calendar", header, rows, role="calendar")


def sheets_of(dates: Dates, table: Table | None) -> list[Sheet]:
    people = [_lists(dates), _loads(dates), _people(dates)] if dates.project.people else []
    return [_outline(dates, table), *people, _calendar(dates)]
