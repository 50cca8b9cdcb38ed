"""A plan in a project manager's words: the finish, what changed, the outline and the people."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fptsched.formats import atomic
from fptsched.formats.tables.writing import Sheet
from fptsched.model.errors import listing, quote
from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells.hours import DAY
from fptsched.report.display import Display
from fptsched.report.labels import columns, harmless
from fptsched.report.terminal import aligned
from fptsched.report.timeline import Timeline
from fptsched.trades.answers import Answer
from fptsched.trades.project.dates import Dates, Row
from fptsched.trades.project.sheets import sheets_of
from fptsched.trades.project.tasks import State
from fptsched.trades.project.words import Wording, counted, rounded, team_text, to_places
from fptsched.trades.table import Table

_MOST_ROWS, _MOST_PEOPLE, _MOST_REMARKS = 60, 30, 5


def _cut(text: str, room: int) -> str:
    text = harmless(text[: room + 1])
    while columns(text) > room:
        text = text[:-4] + "..."
    return text


def _signed(days: Number | None) -> str:
    return f"{'+' * (days > 0)}{rounded(days)}" if days else ""


class ProjectAnswer(Answer):
    """`table` is the user's table of tasks, whose other columns go into the workbook."""

    def __init__(self, dates: Dates, objective: str, table: Table | None) -> None:
        self.dates, self._objective, self._table = dates, objective, table
        self._words, self._short = Wording(dates.clock), Wording(dates.clock, short=True)

    def summary(self) -> dict[str, Any]:
        finish = self.dates.when(self.dates.finish)
        return {
            "finish": finish.isoformat(timespec="seconds" if finish.second else "minutes"),
            "working_days": to_places(self.dates.working_days, 6),
            "critical": [row.name for row in self.dates.critical],
        }

    def headline(self) -> str:
        dates, source = self.dates, self.dates.project.old_source
        if not dates.ahead:
            return "Nothing is left to do."
        text = f"Finishes {self._words.finish(dates.finish)}, after {counted(dates.working_days, 'working day')}"
        if (old := dates.old_finish) and (moved := dates.finish_moved):
            way = "later" if moved > 0 else "earlier"
            text += f": {counted(max(moved, -moved), 'working day')} {way} than {source}'s {self._words.day(old)}"
        elif old:
            text += f", as in {source}"
        late = len(dates.late)
        return f"{text}." + f" {counted(late, 'task')} {'is' if late == 1 else 'are'} late." * bool(late)

    def _progress(self) -> str:
        dates = self.dates
        counts = [(dates.count(state), state) for state in (State.RUNNING, State.DONE, State.CANCELLED)]
        others = "".join(f", {count:,} {state.value.lower()}" for count, state in counts if count)
        start = self._words.start(dates.clock.opening(0), year=True)
        critical = f" {len(dates.critical):,} cannot slip." * bool(dates.ahead)
        return f"From {start}: {counted(dates.count(State.OPEN), 'task')} to start{others}.{critical}"

    def _remarks(self) -> Iterator[str]:
        dates, words, source = self.dates, self._words, self.dates.project.old_source.capitalize()
        for name, moment, rows in dates.overbookings()[:_MOST_REMARKS]:
            tasks = listing([row.name for row in rows], 4)
            yield f"{source}'s dates overbook {name} on {words.day(dates.when(moment))}, with {tasks}."
        for row, day in dates.late[:_MOST_REMARKS]:
            yield f"{quote(row.name)} is due on {words.day(day)}, and finishes {words.finish(row.finish)}."
        if len(dates.late) > _MOST_REMARKS:
            yield f"{len(dates.late) - _MOST_REMARKS:,} more are late."
        if dates.late and self._objective == "makespan":
            yield "Due dates did not steer this plan; --objective tardiness misses them by as little as can be."

    def _cells(self, row: Row, room: int) -> list[str]:
        dates, task = self.dates, row.task
        name = _cut("  " * (row.level - 1) + task.name, room)
        if row.slack is None:
            return [_cut(task.id, 12), name, "", "", "", "done" if row.is_summary else task.state.value.lower(), "", ""]
        days = (
            f"{rounded(ratio(row.time, DAY))}e"
            if task.elapsed and not row.is_summary
            else rounded(dates.days(row.time))
        )
        slack = "" if row.is_summary else "critical" if row.is_critical else rounded(dates.days(row.slack))
        start = self._short.start(row.start) if row.finish > row.start else ""
        finish = (
            self._short.finish(row.finish)
            if start or row.start != dates.clock.opening(row.start)
            else self._short.start(row.start)
        )
        who = _cut(team_text(row.team), room * 2 // 3)
        return [_cut(task.id, 12), name, start, finish, days, slack, _signed(dates.moved(row)), who]

    def _outline(self, width: int) -> Iterator[str]:
        rows = self.dates.rows
        shown = (rows if len(rows) <= _MOST_ROWS else [row for row in rows if row.is_ahead])[:_MOST_ROWS]
        table = [["ID", "Task", "Start", "Finish", "Days", "Slack", "Moved", "Who"]]
        table += [self._cells(row, max(16, (width - 56) * 3 // 5)) for row in shown]
        kept = [at for at in range(len(table[0])) if any(cells[at] for cells in table[1:])]
        right = {position for position, at in enumerate(kept) if table[0][at] in ("Days", "Slack", "Moved")}
        yield from aligned([[cells[at] for at in kept] for cells in table], right)
        if len(rows) > len(shown):
            yield f"... and {len(rows) - len(shown):,} more rows; -o plan.xlsx has them all"

    def _people(self, width: int) -> Iterator[str]:
        loads = [load for load in self.dates.loads if load.rows]
        table = [["Who", "Days", "Load", "Free after", "Tasks, in order"]]
        for load in loads[:_MOST_PEOPLE]:
            free = self._short.finish(max(row.finish for row in load.rows))
            tasks = _cut(", ".join(row.name for row in load.rows[:50]), max(16, width - 52))
            days = rounded(self.dates.days(load.work))
            table.append([_cut(load.name, 24), days, f"{round(100 * load.share)}%", free, tasks])
        yield from ["", *aligned(table, {1, 2})] if loads else ()
        if len(loads) > _MOST_PEOPLE:
            yield f"... and {len(loads) - _MOST_PEOPLE:,} more"

    def lines(self, width: int) -> Iterable[str]:
        return [self._progress(), *self._remarks(), "", *self._outline(width), *self._people(width)]

    def display(self, timeline: Timeline) -> Display:
        from fptsched.trades.project.page import display_of

        return display_of(self.dates, timeline)

    def sheets(self) -> Sequence[Sheet]:
        return sheets_of(self.dates, self._table)

    def write(self, path: str) -> None:
        from fptsched.trades.project.xml_writing import xml_text

        atomic.write_text(path, xml_text(self.dates))
