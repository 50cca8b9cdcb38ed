"""What a task waited for, in a project manager's words."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.errors import quote
from fptsched.model.records import as_resource
from fptsched.model.results import Run
from fptsched.report.timeline import Timeline
from fptsched.report.waits import Wait, Waits
from fptsched.trades.project.dates import Dates, Row
from fptsched.trades.project.network import Step
from fptsched.trades.project.problem import HOUR
from fptsched.trades.project.tasks import State
from fptsched.trades.project.words import Wording, counted, length_text
from fptsched.verify.off_times import off_times_of


class Delays:
    def __init__(self, dates: Dates, timeline: Timeline) -> None:
        self._dates, self._words = dates, Wording(dates.clock, short=True)
        self._timeline, self._waits = timeline, Waits(timeline, has_machines=False)
        self._common, steps = off_times_of(timeline.problem), dates.network.steps
        self.rows = {steps[step].name: dates.by_index[row] for row, ends in dates.network.ends.items() for step in ends}

    def step(self, row: Row) -> Step:
        """That with which a task starts."""
        return self._dates.network.steps[self._dates.network.ends[row.index][0]]

    def wait(self, row: Row) -> Wait:
        return self._waits.of(self._waits.runs[self.step(row).name])

    def _link(self, wait: Wait) -> str:
        after, link = wait.ready.after, wait.ready.link
        assert after is not None
        while after.job not in self.rows and (inner := self._waits.of(after).ready.after):  # the end of a summary
            after = inner
        name = self.rows[after.job].name if after.job in self.rows else after.job
        if link.kind[0] == "S":
            event = f"{quote(name)} to start, {self._words.start(int(after.start * HOUR))}"
        else:
            event = f"{quote(name)} to finish, {self._words.finish(int(after.end * HOUR))}"
        if lag := int((link.lag or 0) * HOUR):
            event += f", {'plus' if lag > 0 else 'less'} {length_text(abs(lag), self._dates.project.day, link.elapsed)}"
        return event + ", before it can finish itself" * (link.kind[1] == "F") + "."

    def _lines(self, wait: Wait) -> Iterator[str]:
        ready, work = wait.ready, self._dates.clock.work
        if ready.after is not None and (ready.moment > 0 or ready.link):
            yield self._link(wait)
        elif work(int(ready.moment * HOUR)) > work(0):
            yield f"Its earliest start, {self._words.start(self._dates.clock.opening(int(ready.moment * HOUR)))}."
        if wait.handover is not None:
            person, holder = wait.handover
            yield f"{person}, busy with {quote(holder.job)} until {self._words.finish(int(holder.end * HOUR))}."
        if wait.away:
            yield f"{' and '.join(wait.away)} to be at work."

    def _pauses(self, run: Run) -> list[str]:
        """Those of its people, beyond everyone's."""
        problem: Any = self._timeline.problem
        mode, span = self._timeline.mode(run), (run.start, run.end)
        if not mode.needs or (lost := self._common.working(*span) - mode.time) <= 0:
            return []
        people = {name: as_resource(problem.resources[name]) for name in mode.needs}
        away = [name for name, own in people.items() if off_times_of(problem, own).working(*span) < mode.time + lost]
        days = counted(self._dates.days(lost * HOUR), "working day")
        return [f"Once begun, it pauses for {days}, for {' and '.join(away)} to be at work."]

    def of(self, row: Row, wait: Wait) -> list[str]:
        nothing = "Nothing: it is under way." if row.task.state is State.RUNNING else "Nothing: it starts at once."
        return [*self._before_start(row, wait), *self._pauses(wait.run)] or [nothing]

    def _before_start(self, row: Row, wait: Wait) -> list[str]:
        step = self.step(row)
        if step.start is not None and row.task.state is not State.RUNNING:
            return [f"Its {'frozen' if step.may_slip else 'fixed'} start, {self._words.start(step.start)}."]
        lines = list(self._lines(wait))
        if wait.idle:
            spare = counted(self._dates.days(wait.idle * HOUR), "working day")
            lines.append(f"It starts {spare} later than {'that' if lines else 'the plan'}.")
        return lines

    def of_summary(self, row: Row) -> list[str]:
        below = (self._dates.by_index[leaf] for leaf in self._dates.network.outline.leaves(row.index))
        last = max((own for own in below if own.is_ahead), key=lambda own: own.finish)
        return [f"Its last task, {quote(last.name)}, to finish."]
