"""How far each task has got: its status, its per cent complete, what remains, and its actual dates."""

import re

from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells import states
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.numerals import is_absent
from fptsched.trades.project.tables.columns import read_lengths, read_shares, yes_or_no
from fptsched.trades.project.tables.days import Days
from fptsched.trades.project.tables.lengths import Length
from fptsched.trades.project.tasks import Project, State, Task, ticks
from fptsched.trades.table import Table

# What trackers say that a shop does not, or that means something else there. None says nothing of progress.
_PHRASES = {
    None: "active, late, on schedule, on track, at risk, delayed, overdue, unresolved, verspätet, im zeitplan",
    State.OPEN: "to do, future task, selected for development, reopened, upcoming, not begun, tk notstart, "
    "zu erledigen, nouveau, por hacer, tareas por hacer, nuevo, sin empezar, por iniciar",
    State.RUNNING: "ongoing, underway, doing, in review, review, code review, testing, in testing, qa, "
    "in development, tk active",
    State.DONE: "resolved, fixed, tk complete, geschlossen, achevé, fermé, listo, ejecutado",
    State.CANCELLED: "rejected, won't do, won't fix, duplicate, denied, declined, refused, dropped, removed, "
    "inactive, obsolete, abgelehnt, refusé, denegado, entfällt, rejeté, abandonné, rechazado",
}
_OWN = {key_of(phrase): state for state, phrases in _PHRASES.items() for phrase in phrases.split(",")}
_COMMON = {
    states.State.WAITING: State.OPEN,
    states.State.BEGUN: State.OPEN,
    states.State.RUNNING: State.RUNNING,
    states.State.DONE: State.DONE,
    states.State.CANCELLED: State.CANCELLED,
}
_ORDER = list(State)


def _ungendered(cell: str) -> str:
    """As in "Terminé(e)" and "Cerrado/a"."""
    return re.sub(r"\([ea]s?\)|/a$", "", cell)


def is_status(cell: str) -> bool:
    return key_of(_ungendered(cell)) in _OWN or states.state_of(_ungendered(cell)) is not None


def is_called_off(cell: str) -> bool:
    text = _ungendered(cell)
    return _OWN.get(key_of(text)) is State.CANCELLED or states.state_of(text) is states.State.CANCELLED


def _state(cell: str, project: Project) -> State | None:
    if (key := key_of(_ungendered(cell))) in _OWN:
        return _OWN[key]
    if (common := states.state_of(_ungendered(cell))) is None or common not in _COMMON:
        project.caveats.add("A task is planned in spite of a status that is on hold, or not known here", cell)
        return None
    return _COMMON[common]


def _states(table: Table, project: Project) -> list[State | None]:
    """Of what several columns say, the furthest counts."""
    said: list[list[State | None]] = []
    for name in table.all_of("status"):
        known = {cell: _state(cell, project) for cell in dict.fromkeys(table.texts(name)) if not is_absent(cell)}
        said.append(list(map(known.get, table.texts(name))))
    if "active" in table:
        said.append([State.CANCELLED if yes_or_no(cell) is False else None for cell in table.cells("active")])
    return [max(filter(None, (own[row] for own in said)), key=_ORDER.index, default=None) for row in range(len(table))]


def _shares_done(table: Table) -> list[Number | None]:
    pairs = zip(read_shares(table, "percent"), read_shares(table, "percent_left"), strict=True)
    return [done if left is None else 1 - left for done, left in pairs]


def _work_left(task: Task, work: Length | None, left: Number) -> int:
    """As a duration."""
    return ticks(ratio(left * task.duration, work.seconds) if work and work.seconds else ratio(left, task.units))


def read_progress(table: Table, project: Project, days: Days, works: list[Length | None]) -> None:
    if "spent" in table and ("remaining_work" in table or "remaining" in table):
        table.release("spent")
    if "remaining" in table and "duration" not in table and "work" in table and "remaining_work" not in table:
        table.take("remaining_work", table.places.pop("remaining"))
    statuses, shares = _states(table, project), _shares_done(table)
    durations = read_lengths(table, "remaining", project, "duration")
    left = read_lengths(table, "remaining_work", project, "work")
    spent = read_lengths(table, "spent", project, "work" if "work" in table else "duration")
    started, finished = days.column(table, "actual_start"), days.column(table, "actual_finish")
    parents = {task.parent for task in project.tasks}
    for row, task in enumerate(project.tasks):
        state, remaining = statuses[row], None
        if duration := durations[row]:
            remaining, task.elapsed = duration.seconds, task.elapsed or duration.elapsed
        elif (rest := left[row]) and (rest.seconds or (works[row] or Length(0)).seconds):
            remaining = _work_left(task, works[row], rest.seconds)
        elif (used := spent[row]) and not shares[row]:  # a task that has overrun keeps its estimate
            whole = works[row] or Length(task.duration)
            remaining = _work_left(task, whole, whole.seconds - used.seconds) if used < whole else None
        if state is not State.CANCELLED and (finished[row] or (started[row] and state is not State.DONE)):
            state = State.DONE if finished[row] else State.RUNNING
        if state is None and not shares[row] and task.parent is not None and statuses[task.parent] is State.DONE:
            state = statuses[row] = State.DONE
        task.old_start, task.old_finish = started[row] or task.old_start, finished[row] or task.old_finish
        task.is_estimated = task.is_estimated or remaining is not None
        task.set_progress(state, shares[row], remaining)
        if (
            task.state is State.RUNNING
            and task.remaining
            and remaining is None
            and not shares[row]
            and row not in parents
        ):
            project.caveats.add(
                "With no per cent done or time remaining, work in progress is planned in full", task.name
            )
