"""Signs that a table means something other than what was read. Each becomes a line of the verdict."""

from fptsched.model.errors import quote
from fptsched.reading.options import option
from fptsched.trades.project.clock import Clock, midnight
from fptsched.trades.project.tables.lengths import HOUR, Length
from fptsched.trades.project.tasks import Project, State, Task
from fptsched.trades.table import Table

_SAMPLE = 200


def _spans(task: Task, clock: Clock) -> tuple[int, int] | None:
    """The working time between a task's old dates, and the days on the wall, with the first and the last."""
    if not task.old_start or not task.old_finish or not task.duration or task.elapsed or task.shared:
        return None
    work = clock.work(clock.end_of(task.old_finish)) - clock.work(clock.start_of(task.old_start))
    return work, (midnight(task.old_finish) - midnight(task.old_start)).days + 1


def check_durations(table: Table, project: Project, clock: Clock) -> None:
    """Durations that the file's own dates contradict, in a way that another unit would explain."""
    if "duration" not in table:
        return
    spans = [(task.duration, *own) for task in project.tasks[:_SAMPLE] if (own := _spans(task, clock))]
    if len(spans) < 2 or all(length == work for length, work, _ in spans):
        return
    heading, day = table.title("duration").text, project.day
    title = quote(heading)
    if any(all(length == (days - less) * day for length, _, days in spans) for less in (0, 1)):
        if any(length > work for length, work, _ in spans):
            project.caveats.add(
                f"By the file's dates {title} counts weekends too, but is planned as working days; --hours sets a "
                f"longer week, and {option('--ignore-column', heading)} takes the lengths from the dates"
            )
    elif table.remarks.get("duration") == "in days":
        for word, flag, size in (("hours", "h", HOUR), ("weeks", "w", project.hours.week)):
            if all(work - max(size, day) < length // day * size <= work for length, work, _ in spans):
                project.caveats.add(f"By the file's dates {title} is in {word}, not days; --unit {flag} reads it so")


def check_starts(table: Table, project: Project) -> None:
    """A bar chart without links has its order only in its dates."""
    starts = {task.old_start for task in project.tasks if task.state is State.OPEN and task.old_start}
    if "start" in table and len(starts) > 1 and not any(task.links for task in project.tasks):
        if not any(name in table for name in ("not_before", "must_start", "constraint", "last_plan")):
            choice = table.words.choice("not_before", table.title("start").text)
            project.caveats.add(f"No links were read, so all may start at once; {choice} keeps their starts")


def check_estimates_of_parents(project: Project, works: list[Length | None]) -> None:
    """In a tracker, a story may have an estimate besides those of its subtasks."""
    below: dict[int | None, int] = {}
    for task, work in zip(project.tasks, works, strict=True):
        below[task.parent] = below.get(task.parent, 0) + (work.seconds if work else 0)
    for row, (task, work) in enumerate(zip(project.tasks, works, strict=True)):
        if row in below and task.shared and not task.is_over and work and work.seconds not in (0, below[row]):
            project.caveats.add("A row with others below it is no work, so its own estimate is not used", task.name)
