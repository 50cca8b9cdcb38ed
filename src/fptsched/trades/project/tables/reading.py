"""The tasks of a project, from its tables."""

import re
from datetime import datetime

from fptsched.model.errors import listing
from fptsched.model.numbers import non_negative, ratio
from fptsched.reading.cells.dates import is_date
from fptsched.reading.cells.headings import key_of, plain
from fptsched.reading.cells.numerals import is_absent, looks_numeric
from fptsched.reading.layout.finding import missing_column
from fptsched.reading.layout.naming import CHOSEN, LAST_RESORT
from fptsched.trades.files import Files
from fptsched.trades.project.clock import Clock, midnight
from fptsched.trades.project.tables.checks import check_durations, check_estimates_of_parents, check_starts
from fptsched.trades.project.tables.columns import place_of, read_lengths, read_units, yes_or_no
from fptsched.trades.project.tables.days import Days
from fptsched.trades.project.tables.doubts import note_doubts
from fptsched.trades.project.tables.guesses import LENGTH_FIELDS, PLANNED_FOR, sample
from fptsched.trades.project.tables.lengths import Length
from fptsched.trades.project.tables.levels import find_sections, find_summaries_by_dates, read_outline
from fptsched.trades.project.tables.limits import STARTS, read_limits, read_old_plan
from fptsched.trades.project.tables.links import Linker, rows_named
from fptsched.trades.project.tables.needs import Needs
from fptsched.trades.project.tables.people import Staff
from fptsched.trades.project.tables.progress import read_progress
from fptsched.trades.project.tables.references import Keys, keys_of
from fptsched.trades.project.tasks import Project, State, Task, ticks
from fptsched.trades.project.words import names_in_team
from fptsched.trades.table import Table

_SPANNING = frozenset("levelofeffort loe ttloe wbssummary ttwbs hammock".split())
_MILESTONE = re.compile("mile|meilenstein|jalon|hito")
_TOTAL = re.compile(
    r"(grand |sub ?)?(totals?|sum|summe|gesamt\w*|totaux|suma)( (days|hours|duration|effort|general))?:?"
)


def _check_columns(table: Table) -> None:
    header, spare = table.grid.header, table.spare()
    has_dates = "timeline" in table or ("finish" in table and any(name in table for name in STARTS))
    if not has_dates and not any(name in table for name in LENGTH_FIELDS):
        numbers = [
            header[at] for at in spare if all(looks_numeric(cell) and not is_date(cell) for cell in sample(table, at))
        ]
        raise table.error(missing_column("duration", header, numbers, table.words))
    if table.naming.ranks.get("duration") == LAST_RESORT:  # as under "Anna (days)" and "Ben (days)"
        gaps = [row for row, cell in enumerate(table.cells("duration")) if is_absent(cell)]
        rivals = [at for at in spare if table.naming.unwanted.get(at) == "duration"]
        if rivals := [at for at in rivals if not all(is_absent(table.grid.columns[at][row]) for row in gaps)]:
            titles = listing([table.heading_at(at) for at in (table.places["duration"], *rivals)])
            raise table.error(f"columns {titles} each have some tasks' times; put those into one column 'Duration'")
    if not any(name in table for name in ("name", "id", "wbs")):
        raise table.error(missing_column("name", header, [header[at] for at in spare], table.words))


def _drop_other_rows(table: Table, files: Files) -> None:
    """Totals, rows with nothing but a number, and the list of people with which GanttProject ends its file."""
    naming = [name for name in ("id", "wbs", "name") if name in table]
    titles = tuple(table.title(name).text for name in naming if name != "wbs")
    tying = [table.cells(name) for field in ("predecessors", "successors", "people") for name in table.all_of(field)]
    telling = [table.cells(name) for name in table.places if name not in ("id", "level")]
    kept, totals = [], []
    for row, names in enumerate(zip(*map(table.texts, naming), strict=True)):
        if len(titles) == 2 and (names[0], names[-1]) == titles:
            files.skipped.append(f"the second table from row {table.grid.numbers[row]} of {table.where}")
            break
        is_total = any(_TOTAL.fullmatch(plain(name)) for name in names) or (not any(names) and row + 1 == len(table))
        if is_total and not table.options.keep_totals and all(is_absent(cells[row]) for cells in tying):
            totals.append(str(table.grid.numbers[row]))
        elif not all(is_absent(cells[row]) for cells in telling):
            kept.append(row)
    if totals:
        table.account.left_out.append(f"row {', '.join(totals[:8])} is taken for a total; --keep-totals plans it")
    if not kept:
        raise table.error("has no tasks")
    if len(kept) < len(table):
        table.keep(kept)


def _tasks(table: Table) -> list[Task]:
    names, ids = (table.texts(name) if name in table else [""] * len(table) for name in ("name", "id"))
    if "id" not in table and "wbs" in table and len(set(table.texts("wbs")) - {""}) == len(table):
        ids = table.texts("wbs")
    first, tasks = table.grid.numbers[0], []
    for row, (name, own) in enumerate(zip(names, ids, strict=True)):
        number = own or str(table.grid.numbers[row] - first + 1)
        tasks.append(Task(name or (f"Task {number}" if number.isdigit() else number), number, place_of(table, row)))
    return tasks


def _read_needs(files: Files, staff: Staff, keys: list[Keys]) -> None:
    table, tasks, needs = files["tasks"], staff.project.tasks, Needs(staff)
    needs.find_column(table)
    for name in [*table.all_of("people"), *table.all_of("also")]:
        needs.read_names(table, name, [[task] for task in tasks])
    crews = table.places.get("units") if "people" not in table else None
    if crews is not None:
        table.release("units")
    needs.read_amounts(table, tasks)
    if crews is not None and crews in table.spare() and "work" in table and "duration" not in table:
        table.take("units", crews)  # people without names, among whom the work is divided
    for name in (name for name in table.all_of("last_plan") if table.title(name).text == PLANNED_FOR):
        for task, cell in zip(tasks, table.texts(name), strict=True):
            task.old_team = names_in_team(cell)
    if (assignments := files.get("assignments")) is not None:
        rows = rows_named(assignments, "task", keys)
        needs.read_names(assignments, "people", [[tasks[own.row] for own in found] for found in rows])


def _length_by_dates(table: Table, row: int, task: Task, clock: Clock) -> int | None:
    if not task.old_start or not task.old_finish:
        return None
    name = "timeline" if "timeline" in table else "finish"
    if clock.close_of(task.old_finish) < clock.moment(midnight(task.old_start)) + 1:
        raise table.fault(name, row, "is before the start")
    table.remarks[name] = "(a task without a duration takes as long as its dates span)"
    return max(0, clock.work(clock.end_of(task.old_finish)) - clock.work(clock.start_of(task.old_start)))


def _for_all_pieces(table: Table, name: str, lengths: list[Length | None]) -> list[Length | None]:
    """A quantity counts where the heading says that a time is for each, or the user names its column."""
    if name not in table or "quantity" not in table:
        return lengths
    if not table.title(name).per_piece and table.naming.ranks.get("quantity") != CHOSEN:
        return lengths
    table.remarks["quantity"] = "(a time is for each)"
    counts = table.each("quantity", lambda cell: non_negative(table.numerals("quantity").number(cell)))
    pairs = zip(lengths, counts, strict=True)
    return [
        own._replace(seconds=ticks(own.seconds * count)) if own and count is not None else own for own, count in pairs
    ]


def _read_durations(table: Table, project: Project) -> list[Length | None]:
    """Returns the work of each task."""
    if "work" in table and "duration" in table and not any(map(is_absent, table.cells("duration"))):
        if "remaining_work" not in table and "spent" not in table:
            table.release("work")
    durations, works = (
        _for_all_pieces(table, name, read_lengths(table, name, project)) for name in ("duration", "work")
    )
    if "quantity" in table and "quantity" not in table.remarks:
        table.release("quantity")
    marks = list(map(yes_or_no, table.cells("milestone"))) if "milestone" in table else [None] * len(table)
    kinds = table.texts("type") if "type" in table else [""] * len(table)
    crews = read_units(table, "units") if "people" not in table else [None] * len(table)
    summaries = {task.parent for task in project.tasks}
    first = min((midnight(task.old_start) for task in project.tasks if task.old_start), default=datetime.min)
    clock = Clock(first, [project.hours], project.holidays)
    for row, task in enumerate(project.tasks):
        if duration := durations[row]:
            task.duration, task.elapsed = duration
        elif work := works[row]:
            task.duration, task.shared = ticks(ratio(work.seconds, crews[row] or task.units)), True
        elif not marks[row] and row not in summaries and not _MILESTONE.search(key_of(kinds[row])):
            by_dates = _length_by_dates(table, row, task, clock)
            task.duration, task.is_estimated = by_dates or 0, by_dates is not None
    if "milestone" in table and all(mark is None for mark in marks):
        table.release("milestone")
    check_durations(table, project, clock)
    return works


def _read_types(table: Table, project: Project) -> None:
    """Only two types matter: a milestone, and a task that lasts as long as others do."""
    kinds = list(map(key_of, table.texts("type"))) if "type" in table else []
    for task, kind in zip(project.tasks, kinds, strict=False):
        if kind in _SPANNING:
            task.duration, task.remaining, task.needs, task.is_estimated = 0, 0, [], True
            project.caveats.add("A task that only spans others takes no time of its own, and holds nobody", task.name)
        elif _MILESTONE.search(kind):
            task.is_estimated = True
    if kinds and not any(kind in _SPANNING or _MILESTONE.search(kind) for kind in kinds):
        table.release("type")
        table.doubts[table.naming.unused[-1]] = "", ""


def _own_start(project: Project) -> datetime | None:
    """That of the first task that is not over."""
    summaries = {task.parent for task in project.tasks}
    days = [task.old_start for row, task in enumerate(project.tasks) if not task.is_over and row not in summaries]
    return min((day if isinstance(day, datetime) else midnight(day) for day in days if day), default=None)


def read_tasks(files: Files, staff: Staff, days: Days) -> None:
    table, project = files["tasks"], staff.project
    _check_columns(table)
    _drop_other_rows(table, files)
    project.tasks, keys = _tasks(table), keys_of(table)
    for task, parent in zip(project.tasks, read_outline(table, keys), strict=True):
        task.parent = parent
    _read_needs(files, staff, keys)
    read_old_plan(table, project, days, not any(name in table for name in LENGTH_FIELDS))
    works = _read_durations(table, project)
    read_progress(table, project, days, works)
    _read_types(table, project)
    read_limits(table, project, days)
    linker = Linker(table, keys, project)
    linker.read_columns()
    if (links := files.get("links")) is not None:
        linker.read_table(links)
    linker.finish()
    note_doubts(table, staff, keys)
    find_sections(table, project)
    find_summaries_by_dates(table, project)
    check_estimates_of_parents(project, works)
    check_starts(table, project)
    own, is_begun = _own_start(project), any(task.state is State.DONE for task in project.tasks)
    if own and (project.start is None or (is_begun and own > project.start)):
        project.start = own
