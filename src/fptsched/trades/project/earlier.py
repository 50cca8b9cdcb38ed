"""The plan of --from, in a workbook, XML, JSON or Python. Its dates and people become the project's old plan."""

import os
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from fptsched.formats.documents import parse_result
from fptsched.formats.sources import about, decode, is_workbook, read_bytes
from fptsched.model.errors import InputError, quote
from fptsched.model.results import Result
from fptsched.reading.cells import dates
from fptsched.reading.cells.numerals import as_text
from fptsched.trades.project.problem import HOUR
from fptsched.trades.project.tables.guesses import PLANNED_FOR
from fptsched.trades.project.tasks import Project, State, unique_names
from fptsched.trades.project.words import names_in_team


class _Slot(NamedTuple):
    start: date | None
    finish: date | None
    team: frozenset[str] = frozenset()


def _from_result(result: Result) -> dict[str, _Slot]:
    """Its summary has the date of the last end. It does not tell who was chosen."""
    summary = result.summary or {}
    if result.schedule is None or not {"finish", "working_days"} <= summary.keys():
        raise InputError("holds no plan of a project; give a file that `fptsched project` wrote")
    finish, last = dates.moment(summary["finish"], None), max((run.end for run in result.schedule), default=0)
    ends = {run.job: run.end for run in result.schedule}
    try:
        return {
            run.job: _Slot(*(finish + timedelta(seconds=round((own - last) * HOUR)) for own in (run.start, end)))  # type: ignore[arg-type]
            for run in result.schedule
            for end in [ends.get(f"{run.job} ends", run.end)]
        }
    except OverflowError:
        raise InputError("has times that are no dates") from None


def _from_workbook(data: bytes) -> dict[str, _Slot]:
    from fptsched.formats.tables.workbooks import Workbook

    book = Workbook(data)
    header, *rows = (book.sheet("Plan").rows if "Plan" in book.names else None) or [[]]
    if not {"ID", "Task", "Start", "Finish"} <= set(header):
        raise InputError("has no sheet 'Plan' as `fptsched project` writes it")
    names, slots = [], []
    for number, cells in enumerate((dict(zip(header, row, strict=False)) for row in rows), 2):
        moments: list[datetime | None] = []
        for title in ("Start", "Finish"):
            try:
                moments.append(dates.moment(cells[title], None).replace(microsecond=0) if cells.get(title) else None)
            except InputError as error:
                raise InputError(f"sheet 'Plan': row {number}, column {quote(title)}: {error}") from None
        names.append((as_text(cells.get("Task")).strip(), as_text(cells.get("Code") or cells.get("ID"))))
        slots.append(_Slot(moments[0], moments[1], names_in_team(as_text(cells.get(PLANNED_FOR)))))
    return dict(zip(unique_names(names), slots, strict=True))


def _from_xml(data: bytes, path: str) -> dict[str, _Slot]:
    from fptsched.trades.project.xml_reading import read_xml

    tasks = read_xml(data, path).tasks
    slots = [_Slot(task.old_start, task.old_finish, frozenset(task.teams[0])) for task in tasks]
    return dict(zip(unique_names([(task.name, task.id) for task in tasks]), slots, strict=True))


def _slots(given: Any) -> dict[str, _Slot]:
    if isinstance(result := getattr(given, "result", given), Result):
        with about("previous"):
            return _from_result(result)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"--from must be a plan, or the path of its workbook, XML or JSON, not {quote(given)}")
    with about(path := os.fspath(given)):
        if is_workbook(data := read_bytes(path)):
            return _from_workbook(data)
        if (text := decode(data, None, []).lstrip()).startswith("<"):
            return _from_xml(data, path)
        if not text.startswith("{"):
            raise InputError("--from takes the workbook, the XML or the JSON of an earlier plan")
        return _from_result(parse_result(text))


def take_as_old_plan(given: Any, project: Project) -> None:
    """Tasks are known by their names. One that has begun keeps the file's word on when it did."""
    slots, names = _slots(given), unique_names([(task.name, task.id) for task in project.tasks])
    if slots.keys().isdisjoint(names):
        project.caveats.add("The earlier plan has none of these tasks")
    project.old_source = "the earlier plan"
    for name, task in zip(names, project.tasks, strict=True):
        start, finish, team = slots.get(name, _Slot(None, None))
        if task.state is State.OPEN:
            task.old_start, task.old_team = start, team
        if not task.is_over:
            task.old_finish = finish
        if task.state is State.RUNNING:
            task.old_team = team
