"""The dates of a table of tasks: those that bind, and those of the old plan."""

from datetime import date, datetime
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.reading.cells.headings import key_of
from fptsched.trades.project.clock import midnight
from fptsched.trades.project.tables.days import Days
from fptsched.trades.project.tasks import AS_LATE_AS_POSSIBLE, Limit, Project
from fptsched.trades.table import Table

LIMITS = {
    "not_before": Limit.NOT_BEFORE,
    "must_start": Limit.START_ON,
    "start_by": Limit.START_BY,
    "finish_not_before": Limit.FINISH_NOT_BEFORE,
    "must_finish": Limit.FINISH_ON,
    "deadline": Limit.DEADLINE,
    "due": Limit.DUE,
}
STARTS = ("start", "not_before", "must_start")  # from which a task without a duration lasts until its finish
_EARLY, _LATE = "early", "late"
_PHRASES: dict[Limit | str, str] = {
    _EARLY: "as soon as possible, asap, so früh wie möglich, dès que possible, lo antes posible",
    _LATE: "as late as possible, alap, cs alap, so spät wie möglich, le plus tard possible, lo más tarde posible",
    Limit.NOT_BEFORE: "start no earlier than, snet, start on or after, cs msoa, anfang nicht früher als, "
    "début au plus tôt le, no comenzar antes del",
    Limit.START_ON: "must start on, mso, start on, mandatory start, cs mso, cs mandstart, muss anfangen am, "
    "doit commencer le, debe comenzar el",
    Limit.START_BY: "start no later than, snlt, start on or before, cs msob, anfang nicht später als, "
    "début au plus tard le, no comenzar después del",
    Limit.FINISH_NOT_BEFORE: "finish no earlier than, fnet, finish on or after, cs meoa, ende nicht früher als, "
    "fin au plus tôt le, no finalizar antes del",
    Limit.FINISH_ON: "must finish on, mfo, finish on, mandatory finish, cs meo, cs mandfin, muss enden am, "
    "doit finir le, debe finalizar el",
    Limit.DEADLINE: "finish no later than, fnlt, finish on or before, cs meob, ende nicht später als, "
    "fin au plus tard le, no finalizar después del",
}
_CONSTRAINTS = {key_of(phrase): kind for kind, phrases in _PHRASES.items() for phrase in phrases.split(",")}


def _constraint(cell: Any) -> Limit | str:
    if (kind := _CONSTRAINTS.get(key_of(str(cell)))) is None:
        raise InputError(f"must be such as 'Start No Earlier Than' or 'Must Start On', not {quote(cell)}")
    return kind


def _read_old_dates(table: Table, name: str, project: Project, days: Days) -> None:
    if name == "timeline":
        for task, ends in zip(project.tasks, table.each(name, days.ends), strict=True):
            task.old_start, task.old_finish = ends or (None, None)
    else:
        for task, day in zip(project.tasks, days.column(table, name), strict=True):
            setattr(task, "old_finish" if name == "finish" else "old_start", day)


def read_old_plan(table: Table, project: Project, days: Days, is_needed: bool) -> None:
    """Dates that cannot be read stop nothing, unless the lengths or the start depend on them."""
    starts = next((name for name in STARTS if name in table), "start") if is_needed else "start"
    for name in (name for name in (starts, "finish", "timeline") if name in table):
        try:
            _read_old_dates(table, name, project, days)
        except InputError as error:
            if is_needed or ("ambiguous" in str(error) and not table.options.calendar.start):
                raise
            table.account.warnings.append(f"the old plan is left aside: {str(error).removeprefix(table.where + ': ')}")
            table.release(name)


def _as_day(day: date) -> date:
    return day.date() if isinstance(day, datetime) else day


def _stricter(kind: Limit, *days: date) -> date:
    """Of two dates for one limit. On the same day, a time says more than the day alone."""
    if len(set(map(_as_day, days))) == 1:
        days = tuple(day for day in days if isinstance(day, datetime)) or days
    return (max if kind in (Limit.NOT_BEFORE, Limit.FINISH_NOT_BEFORE) else min)(days, key=str)


def _read_constraints(table: Table, project: Project, days: Days) -> None:
    """Without a column of their dates, the old plan's serve."""
    dates = days.column(table, "constraint_date")
    for row, (task, kind) in enumerate(zip(project.tasks, table.each("constraint", _constraint), strict=True)):
        if kind == _LATE:
            project.caveats.add(AS_LATE_AS_POSSIBLE, task.name)
        elif isinstance(kind, Limit):
            if not (day := dates[row] or (task.old_finish if kind.is_of_finish else task.old_start)):
                raise table.fault("constraint", row, "needs a date, in a column 'Constraint Date'")
            if not dates[row]:
                project.caveats.add("A constraint without a date takes that of the old plan", task.name)
            other = task.limits.get(kind, day)
            if kind in (Limit.START_ON, Limit.FINISH_ON) and _as_day(other) != _as_day(day):
                raise table.fault("constraint", row, f"is for {day}, but {quote(kind.value)} says {other}; keep one")
            task.limits[kind] = _stricter(kind, day, other)


def read_limits(table: Table, project: Project, days: Days) -> None:
    due_at = table.options.due_at
    for name in (name for name in LIMITS if name in table):
        for task, day in zip(project.tasks, days.column(table, name), strict=True):
            if day and due_at is not None and name in ("due", "deadline") and not isinstance(day, datetime):
                day = midnight(day) + due_at
            if day:
                task.limits[LIMITS[name]] = day
    if "constraint" in table:
        _read_constraints(table, project, days)
    elif "constraint_date" in table:
        table.release("constraint_date")
