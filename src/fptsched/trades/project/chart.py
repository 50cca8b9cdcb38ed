"""A project's chart: the outline with its arrows, and each person's tasks."""

from collections.abc import Iterator
from functools import cache

from fptsched.model.numbers import ratio
from fptsched.reading.cells.hours import DAY
from fptsched.report import display
from fptsched.report.calendars import Calendars
from fptsched.report.display import Axis, Bar, Chart, Link, Mark, OutlineColumn, View, in_lanes, legend_of
from fptsched.report.timeline import Timeline
from fptsched.trades.project.dates import Dates, Row
from fptsched.trades.project.delays import Delays
from fptsched.trades.project.tasks import Limit, State
from fptsched.trades.project.words import Wording, counted, rounded, team_text

_MEANINGS = {
    "critical": "critical",
    "slack": "slack",
    "milestone": "milestone",
    "summary": "summary",
    "elapsed": "elapsed time",
    "running": "in progress",
    "done": "done",
    "pinned": "fixed or frozen",
    "late": "late",
    "due": "due",
    "deadline": "deadline",
    "off": "off time",
}
_MARKS = {Limit.DUE: "due", Limit.DEADLINE: "deadline"}


class ProjectChart:
    """`places` has the bar of each row that has one, and `waits` what it waited for; both by the row's index."""

    def __init__(self, dates: Dates, timeline: Timeline) -> None:
        self._dates, self._network, self._clock = dates, dates.network, dates.clock
        self.words = Wording(dates.clock, short=True)
        self._start_text, self._finish_text = cache(self.words.start), cache(self.words.finish)
        self._delays = Delays(dates, timeline)
        self._causes = {row.index: self._delays.wait(row) for row in dates.ahead}
        self.waits = {row.index: self._delays.of(row, self._causes[row.index]) for row in dates.ahead}
        self._late = {row.index for row, _ in dates.late}
        self.waits |= {row.index: self._delays.of_summary(row) for row, _ in dates.late if row.is_summary}
        self._began = self._beginnings()
        drawn = [row for row in dates.rows if row.index in self._began]
        self.places = {row.index: place for place, row in enumerate(drawn)}
        first = min(0, *self._began.values())
        self._begin = first if -first <= dates.finish else -dates.finish // 3  # a long past would crowd out the rest
        limits = [mark["time"] for row in drawn for mark in self._limits(row) if mark["time"] <= 1.1 * dates.finish]
        self._end = int(max(dates.finish, self._clock.opening(0) + 60, *limits))
        self._calendars = Calendars(self._begin, self._end)
        self._calendar = self._calendars.index(self._clock.off)
        self._bars = list(map(self._bar, drawn))

    def _beginnings(self) -> dict[int, int]:
        """Of the rows that are drawn, which leaves out those that were done at a time that is not known."""
        began: dict[int, int] = {}
        for row in reversed(self._dates.rows):
            if below := [began[own] for own in self._network.outline.children.get(row.index, ()) if own in began]:
                began[row.index] = min(below)
            elif row.is_ahead or (row.task.state is State.DONE and row.task.old_finish):
                began[row.index] = self._clock.moment(self._dates.started(row))
        return began

    def _limits(self, row: Row) -> list[Mark]:
        limits = row.task.limits.items() if row.is_ahead else ()
        return [Mark(style=_MARKS[own], time=self._clock.end_of(day)) for own, day in limits if own in _MARKS]

    def start(self, row: Row) -> str:
        return self._start_text(row.start) if row.finish > row.start else self.finish(row)

    def finish(self, row: Row) -> str:
        """A milestone at the beginning of a day's work is on that day."""
        is_morning = row.finish == row.start == self._clock.opening(row.start)
        return self._start_text(row.start) if is_morning else self._finish_text(row.finish)

    def days(self, row: Row) -> str:
        is_elapsed = row.task.elapsed and not row.is_summary
        return f"{rounded(ratio(row.time, DAY))}e" if is_elapsed else rounded(self._dates.days(row.time))

    def _facts(self, row: Row) -> Iterator[str]:
        dates, task = self._dates, row.task
        yield " to ".join(dict.fromkeys([self.start(row), self.finish(row)]))
        if row.slack is None:
            yield "Done"
            return
        if row.time:
            is_elapsed = task.elapsed and not row.is_summary
            days = counted(ratio(row.time, DAY), "elapsed day") if is_elapsed else counted(dates.days(row.time), "day")
            yield days + " left" * (task.state is State.RUNNING) + f", by {team_text(row.team)}" * bool(row.team)
        if not row.is_summary:
            yield (
                "Critical: it cannot slip"
                if row.is_critical
                else f"Can slip by {counted(dates.days(row.slack), 'day')}"
            )
        for limit, day in task.limits.items():
            yield f"{limit.value} {self.words.day(day)}" + ": missed" * (row.index in self._late and limit in _MARKS)
        if moved := dates.moved(row):
            way = "later" if moved > 0 else "earlier"
            yield f"{counted(max(moved, -moved), 'day')} {way} than in {dates.project.old_source}"

    def _flags(self, row: Row) -> list[str]:
        task, is_work = row.task, not row.is_summary
        flags = {
            "summary": row.is_summary,
            "milestone": is_work and row.start == row.finish,
            "done": not row.is_ahead,
            "critical": row.is_critical,
            "late": row.index in self._late,
            "elapsed": is_work and task.elapsed and row.start < row.finish,
            "running": is_work and task.state is State.RUNNING,
            "pinned": is_work and task.state is State.OPEN and self._delays.step(row).start is not None,
            "movable": is_work and task.state is State.OPEN,
        }
        return [flag for flag, holds in flags.items() if holds]

    @staticmethod
    def _ref(row: Row) -> dict[str, str]:
        return {"task": row.task.id, "name": row.task.name, "job": row.name}

    def _bar(self, row: Row) -> Bar:
        bar = Bar(
            id=row.name, start=self._began[row.index], end=row.finish, facts=list(self._facts(row)), ref=self._ref(row)
        )
        bar["flags"], clock = self._flags(row), self._network.clock_of(row.team)
        if beside := self.finish(row) if "milestone" in bar["flags"] else team_text(row.team):
            bar["beside"] = beside
        if row.index in self.waits:
            bar["waits"] = self.waits[row.index]
        if row.slack and not row.is_summary:
            bar["slack"] = min(self._end, clock.after(row.finish, row.slack))
        if not row.task.elapsed and not row.is_summary and (calendar := self._calendars.index(clock.off)) is not None:
            bar["calendar"] = calendar
        return bar

    def _cells(self, row: Row) -> list[str]:
        if row.slack is None:
            return ["", "", "", "done" if row.is_summary else row.task.state.value.lower()]
        slack = "" if row.is_summary else "critical" if row.is_critical else rounded(self._dates.days(row.slack))
        return [self.start(row), self.finish(row), self.days(row), slack]

    def _outline_row(self, row: Row) -> display.Row:
        own = display.Row(
            key=row.name,
            label=row.task.name,
            bars=[self.places[row.index]] if row.index in self.places else [],
            level=row.level,
            summary=row.is_summary,
            cells=self._cells(row),
            marks=[mark for mark in self._limits(row) if self._begin <= mark["time"] <= self._end],
            flags=["critical"] * row.is_critical + ["done"] * (not row.is_ahead),
            ref=self._ref(row),
        )
        if self._calendar is not None:
            own["calendar"] = self._calendar
        return own

    def _person_rows(self) -> Iterator[display.Row]:
        """A crew has as many as it has tasks at once."""
        for load in self._dates.loads:
            calendar = self._calendars.index(self._network.clock_of({load.name: 1}).off)
            for lane, bars in enumerate(in_lanes(self._bars, (self.places[row.index] for row in load.rows))):
                note = "at the same time" if lane else f"{round(100 * load.share)}% busy"
                row = display.Row(key=f"{load.name} {lane}", label=load.name, note=note, bars=bars)
                row["ref"] = {"person": load.name}
                if calendar is not None:
                    row["calendar"] = calendar
                yield row

    def _binding(self) -> Iterator[tuple[Row, Row, bool]]:
        """Each critical task that holds up another, and whether it does so by handing over a person."""
        rows = self._delays.rows
        for row in self._dates.critical:
            wait = self._causes[row.index]
            before = wait.ready.after if wait.handover is None else wait.handover.run
            if before is not None and before.job in rows and rows[before.job].is_critical and not wait.idle:
                yield rows[before.job], row, wait.handover is not None

    def _links(self) -> Iterator[Link]:
        places, work = self.places, self._clock.work
        binding = {(before.index, row.index): is_handover for before, row, is_handover in self._binding()}
        for row in (row for row in self._dates.rows if row.index in places):
            for link in (link for link in row.task.links if link.source in places):
                before = self._dates.by_index[link.source]
                is_tight = link.kind == "FS" and not link.lag and work(before.finish) == work(row.start)
                is_critical = binding.pop((link.source, row.index), None) is not None
                is_critical = is_critical or (is_tight and before.slack == row.slack == 0)
                flags = ["critical"] * is_critical
                yield Link(source=places[link.source], target=places[row.index], kind=link.kind, flags=flags)
        for before_index, index in (pair for pair, is_handover in binding.items() if is_handover):
            yield Link(source=places[before_index], target=places[index], kind="FS", flags=["critical", "handover"])

    def chart(self) -> Chart:
        bars, links = self._bars, list(self._links())
        tasks, people = list(map(self._outline_row, self._dates.rows)), list(self._person_rows())
        lines = [Mark(style="now", time=0)] * (self._begin < 0)
        start = {"now": "the plan's start"} if lines else {}
        legend = legend_of(_MEANINGS, bars, tasks) | start
        if any("handover" in link["flags"] for link in links):
            legend["handover"] = "waits for the same person"
        widths = [14 + 7 * max(5, *(len(row["cells"][at]) for row in tasks)) for at in range(4)]
        titles = ("Start", "Finish", "Days", "Slack")
        columns = [OutlineColumn(title=title, width=width) for title, width in zip(titles, widths, strict=True)]
        views = [View(title="Outline", heading="Task", rows=tasks, legend=legend, lines=lines, columns=columns)]
        if people:
            legend = legend_of({style: own for style, own in _MEANINGS.items() if style != "slack"}, bars, people)
            views.append(View(title="By person", heading="Who", rows=people, legend=legend | start, lines=lines))
        work = self._clock.work  # a wait that lies wholly in an off time would vanish with it
        hidden = [
            (row.start, row.finish) for row in self._dates.ahead if row.time and work(row.start) == work(row.finish)
        ]
        return Chart(
            axis=Axis(begin=self._begin, end=self._end, start=self._clock.start.isoformat()),
            bars=bars,
            views=views,
            groups=[],
            links=links,
            calendars=self._calendars.spans,
            folds=self._calendars.off_but_for(self._calendar, hidden),
            remark=self._calendars.remark,
        )
