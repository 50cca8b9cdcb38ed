"""A solved project: the dates, people and slack of each row of the outline. Every output is drawn from this."""

from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from fptsched.model.numbers import Number, ratio
from fptsched.model.results import Result
from fptsched.trades.project.network import Network
from fptsched.trades.project.old_plan import places_of
from fptsched.trades.project.slack import slacks
from fptsched.trades.project.tasks import Limit, State, Task, Team


@dataclass(slots=True)
class Row:
    """Moments and lengths are in seconds, and `slack` is None for a row with nothing left to do."""

    index: int
    task: Task
    name: str  # unlike the task's, it is unique
    level: int
    code: str
    is_summary: bool
    start: int = 0  # of what is left of it; of a row that is over, when it started
    finish: int = 0
    slack: int | None = None
    team: Team = field(default_factory=dict)
    time: int = 0

    @property
    def is_ahead(self) -> bool:
        return self.slack is not None

    @property
    def is_critical(self) -> bool:
        return self.slack == 0 and not self.is_summary


class Load(NamedTuple):
    """A person's tasks in order, their work, and the share that this is of all that they could do until the finish."""

    name: str
    rows: list[Row]
    work: Number
    share: Number


class Dates:
    def __init__(self, network: Network, result: Result) -> None:
        self.network, self.project, self.clock = network, network.project, network.clock
        self.placed = places_of(network, result)
        self._slacks, outline = slacks(network, self.placed), network.outline
        self.by_index: dict[int, Row] = {}
        for index in reversed(outline.order):
            self.by_index[index] = self._row(index)
        self.rows = [self.by_index[index] for index in outline.order]
        self.ahead = [row for row in self.rows if row.is_ahead and not row.is_summary]
        self.finish = max((row.finish for row in self.ahead), default=0)

    def _row(self, index: int) -> Row:
        network, outline, task = self.network, self.network.outline, self.project.tasks[index]
        row = Row(
            index, task, network.names[index], outline.levels[index], outline.codes[index], outline.is_summary(index)
        )
        if row.is_summary:
            below = [self.by_index[child] for child in outline.children[index]]
            below = [child for child in below if child.is_ahead] or below
            row.start, row.finish = min(child.start for child in below), max(child.finish for child in below)
            row.slack = min((child.slack for child in below if child.slack is not None), default=None)
            row.time = self.clock.work(row.finish) - self.clock.work(row.start)
        elif index in network.ends:
            first, last = network.ends[index]
            row.start, row.finish = self.placed[first].start, self.placed[last].end
            row.slack, (row.team, row.time) = self._slacks[first], self.placed[first].way
            if task.elapsed and task.remaining:
                row.time = task.remaining
            elif not row.finish:  # a milestone that waits for nothing is reached when work begins
                row.start = row.finish = self.clock.opening(0)
        else:
            row.start, row.finish = network.past(task)
        return row

    def when(self, moment: int) -> datetime:
        return self.clock.when(moment)

    def started(self, row: Row) -> datetime:
        """Of a running task, when it began and not when it goes on."""
        is_running = row.task.state is State.RUNNING and not row.is_summary
        return self.when(self.network.past(row.task)[0] if is_running else row.start)

    def days(self, work: Number) -> Number:
        return ratio(work, self.project.day)

    @property
    def working_days(self) -> Number:
        return self.days(self.clock.work(self.finish))

    @property
    def critical(self) -> list[Row]:
        return sorted((row for row in self.ahead if row.is_critical), key=lambda row: (row.start, row.finish))

    def _days_since(self, day: date, finish: int) -> Number:
        """In working days, and in whole ones since a date without a time."""
        if not isinstance(day, datetime):
            finish = self.clock.end_of(self.when(finish - 1).date())
        return self.days(self.clock.work(finish) - self.clock.work(self.clock.end_of(day)))

    def moved(self, row: Row) -> Number | None:
        """By how many working days it finishes later than in the file."""
        old = row.task.old_finish
        return self._days_since(old, row.finish) if old and row.is_ahead else None

    @cached_property
    def old_finish(self) -> date | None:
        """The file's last, if it has dates for most of what is left."""
        known = [row.task.old_finish for row in self.ahead if row.task.old_finish]
        return max(known, key=self.clock.close_of) if 2 * len(known) > len(self.ahead) else None

    @property
    def finish_moved(self) -> Number | None:
        return self._days_since(self.old_finish, self.finish) if self.old_finish else None

    @cached_property
    def late(self) -> list[tuple[Row, date]]:
        """The rows that miss a due date or a deadline, with that date."""
        found = []
        for row in (row for row in self.rows if row.is_ahead and row.task.limits):
            days = [row.task.limits[limit] for limit in (Limit.DUE, Limit.DEADLINE) if limit in row.task.limits]
            found += [(row, day) for day in days if row.finish > self.clock.close_of(day)][:1]
        return found

    @cached_property
    def loads(self) -> list[Load]:
        rows: dict[str, list[Row]] = {name: [] for name in self.project.people}
        for row in sorted(self.ahead, key=lambda row: row.start):
            for name in row.team:
                rows[name].append(row)
        found = []
        for name, person in self.project.people.items():
            work = sum(row.time * row.team[name] for row in rows[name])
            there = person.units * self.network.clock_of({name: 1}).work(self.finish)
            found.append(Load(name, rows[name], work, ratio(work, there) if there else 0))
        return found

    def _old_bookings(self, load: Load) -> list[tuple[int, Number, int]]:
        """When the file takes and frees a person. A task that does not fill its dates may lie anywhere in them."""
        changes: list[tuple[int, Number, int]] = []
        for row in load.rows:
            task = row.task
            if task.old_start and task.old_finish and {load.name: row.team[load.name]} in task.needs:
                begin, end = self.clock.start_of(task.old_start), self.clock.end_of(task.old_finish)
                if 0 < self.clock.work(end) - self.clock.work(begin) <= task.duration and end > 0:
                    changes += [(max(0, begin), row.team[load.name], row.index), (end, -row.team[load.name], row.index)]
        return sorted(changes)

    def overbookings(self) -> list[tuple[str, int, list[Row]]]:
        """For each person whom the file's own dates book past their units, the first such moment and its tasks."""
        found = []
        for load in self.loads:
            held: dict[int, Number] = {}
            for moment, units, index in self._old_bookings(load):
                if held.pop(index, None) is None:
                    held[index] = units
                if sum(held.values()) > self.project.people[load.name].units:
                    found.append((load.name, moment, [self.by_index[index] for index in sorted(held)]))
                    break
        return found

    def count(self, state: State) -> int:
        return sum(row.task.state is state and not row.is_summary for row in self.rows)
