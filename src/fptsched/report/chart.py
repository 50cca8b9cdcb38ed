"""The Gantt chart of the page: rows of SVG whose positions are percentages, so that they fit any width."""

from collections.abc import Iterator
from html import escape
from itertools import islice
from math import floor, log10

from fptsched.model.numbers import Number, brief, exact
from fptsched.model.results import Run
from fptsched.report.terminal import harmless
from fptsched.report.timeline import Timeline
from fptsched.verify.shops import OffTimes

MOST_BARS = 60_000
_MOST_ROWS = 15_000
_OWN_ROWS = 300  # jobs of a sequence that each get a row
_SECTION = 50  # rows that the browser lays out together, and only when they are in view


def text(value: str) -> str:
    return escape(harmless(value))


class Chart:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        problem, result = timeline.problem, timeline.result
        ends = [load.finish for load in result.machines or ()] + [run.end for run in result.schedule or ()]
        ends += [timeline.kinds[load.name].deadline or 0 for load in result.machines or ()]
        self.line: Number | None = getattr(problem, "deadline", result.bound if problem.kind == "balancing" else None)
        self.span: Number = max([*ends, self.line or 0]) or 1
        self.legend: dict[str, str] = {}
        self.omitted = 0
        self._labelled = len(result.machines or ()) <= 2_000  # beyond that, names inside bars slow the page down

    def _x(self, time: Number) -> str:
        return f"{float(100 * min(max(time, 0), self.span) / self.span):.4f}%"

    def _bar(self, run: Run, shade: int, labelled: bool) -> str:
        job, timeline = self.timeline.jobs[run.job], self.timeline
        facts = [
            f"{timeline.moment(run.start)} to {timeline.moment(run.end)}",
            *[f"{run.count:,} copies"] * (run.count > 1),
        ]
        due = timeline.due(job)
        style = "ab"[shade % 2]
        if job.group is not None:
            facts.append(f"group {job.group}")
        if job.family is not None:
            facts.append(f"family {job.family}")
        if run.setup:
            facts.append(f"after a set-up of {timeline.duration(run.setup)}")
        if due is not None:
            facts.append(f"due {timeline.moment(due)}")
            if late := timeline.lateness(run):
                style, self.legend["late"] = "cd"[shade % 2], "ends late"
                facts.append(f"late by {timeline.duration(late)}")
        if job.deadline is not None:
            facts.append(f"deadline {timeline.moment(job.deadline)}")
        width = run.end - run.start
        place = f'x="{self._x(run.start)}" width="{self._x(width) if width else 2}"'
        bar = f'<rect class="job {style}" {place} data-job="{text(run.job)}" data-facts="{text(", ".join(facts))}"/>'
        if labelled and 30 * width >= self.span:
            name = text(run.job[-80:]) + f" ×{run.count:,}" * (run.count > 1)
            bar += f'<svg class="name" {place}><text x="5" y="17">{name}</text></svg>'
        return bar

    def _bars(self, runs: list[Run], most: int) -> str:
        bars = "".join([self._bar(run, shade, self._labelled) for shade, run in enumerate(runs[:most])])
        if len(runs) > most:
            self.omitted += len(runs) - most
            place = f'x="{self._x(runs[most].start)}" width="{self._x(runs[-1].end - runs[most].start)}"'
            bars += f'<rect class="rest" {place} data-facts="{len(runs) - most:,} more jobs"/>'
        return bars

    def _mark(self, style: str, time: Number | None, meaning: str) -> str:
        if time is None or not 0 <= time <= self.span:
            return ""
        self.legend[style] = meaning
        return f'<line class="{style}" x1="{self._x(time)}" x2="{self._x(time)}" y2="26"/>'

    @staticmethod
    def _row(label: str, drawing: str, note: str = "") -> str:
        small = f"<small>{text(note)}</small>" if note else ""
        heading = f'<span class="label" title="{text(label)}">{text(label)}{small}</span>'
        return f'<div class="row">{heading}<svg>{drawing}</svg></div>'

    def _machine_rows(self) -> Iterator[str]:
        timeline, loads = self.timeline, self.timeline.result.machines or []
        few = sum(len(load.jobs) for load in loads) <= MOST_BARS
        line = self._mark(
            "bound",
            self.line,
            f"{'bound' if timeline.problem.kind == 'balancing' else 'deadline'}, {timeline.moment(self.line or 0)}",
        )
        self.omitted += sum(len(load.jobs) for load in loads[_MOST_ROWS:])
        for track in islice(timeline.tracks(), _MOST_ROWS):
            busy = f'<rect class="wait" width="{self._x(track.kind.ready)}"/>' if track.kind.ready else ""
            self.legend |= {"wait": "not yet ready"} if busy else {}
            runs, most = list(timeline.runs(track)), MOST_BARS if few else 1 + MOST_BARS // min(len(loads), _MOST_ROWS)
            bars = self._setups(runs[:most], OffTimes([])) + self._bars(runs, most)
            if self.line is None:
                line = self._mark("bound", track.kind.deadline, "the end of the stock")
            if track.machines > 1:
                yield self._row(f"{track.machines:,} ×", busy + bars + line, track.kind.name)
            else:
                yield self._row(track.label, busy + bars + line, f"ends {timeline.moment(track.load.finish)}")

    def _stretch(self, style: str, start: Number, end: Number, meaning: str) -> str:
        self.legend[style] = meaning
        return f'<rect class="{style}" x="{self._x(start)}" width="{self._x(end - start)}"/>'

    def _setups(self, runs: list[Run], off: OffTimes) -> str:
        """Each is drawn just before its job."""
        return "".join(
            self._stretch("setup", off.back(run.start, run.setup), run.start, "set-up") for run in runs if run.setup
        )

    def _shop_rows(self) -> Iterator[str]:
        timeline, units, off = self.timeline, self.timeline.units(), getattr(self.timeline.problem, "off", ())
        few = sum(len(runs) for _, runs in units) <= MOST_BARS
        most, share = (
            (MOST_BARS, 1 + MOST_BARS // min(len(units) or 1, _MOST_ROWS))[not few],
            MOST_BARS // (len(units) or 1),
        )
        calendars = {name: OffTimes([*off, *kind.off]) for name, kind in timeline.kinds.items()}
        self.omitted += sum(len(runs) for _, runs in units[_MOST_ROWS:])
        for kind, runs in units[:_MOST_ROWS]:
            drawing = self._stretch("wait", 0, kind.ready, "not yet ready") if kind.ready else ""
            drawing += self._setups(runs[:most], calendars[kind.name]) + self._bars(runs, most)
            for span in islice(calendars[kind.name].within(0, self.span), share):
                drawing += self._stretch("off", *span, "off time")
            yield self._row(timeline.machine_of(runs[0]), drawing, f"ends {timeline.moment(runs[-1].end)}")

    def _sequence_rows(self) -> Iterator[str]:
        runs = self.timeline.result.schedule or []
        pieces: dict[str, list[Run]] = {}
        for run in runs:
            pieces.setdefault(run.job, []).append(run)
        if len(pieces) > _OWN_ROWS:  # a staircase of batches keeps the page short, and each row readable
            self.omitted += max(0, len(runs) - MOST_BARS)
            size = 1 + min(len(runs), MOST_BARS) // 12
            for first in range(0, min(len(runs), MOST_BARS), size):
                batch = runs[first : min(first + size, MOST_BARS)]
                dues = {
                    self._mark("due", self.timeline.due(self.timeline.jobs[run.job]), "due date")
                    for run in batch[:: 1 + size // 100]
                }
                yield self._row(
                    f"{first + 1:,} to {first + len(batch):,}", "".join(sorted(dues)) + self._bars(batch, size)
                )
            return
        for name, own in pieces.items():
            job, wait = self.timeline.jobs[name], ""
            if job.release:
                wait, self.legend["wait"] = f'<rect class="wait" width="{self._x(job.release)}"/>', "before its release"
            marks = self._mark("due", self.timeline.due(job), "due date") + self._mark(
                "bound", job.deadline, "deadline"
            )
            copies = sum(run.count for run in own) if job.count > 1 else 1
            yield self._row(
                name,
                wait + "".join(self._bar(run, 0, labelled=False) for run in own) + marks,
                f"×{copies:,}" * (copies > 1),
            )

    def _axis(self) -> str:
        if not 1e-30 < self.span < 1e30:
            ticks: list[Number] = [0]
        else:
            power = exact(f"1e{floor(log10(self.span / 5))}")
            step = next(power * multiple for multiple in (1, 2, 5, 10, 20) if self.span <= 5 * power * multiple)
            ticks = [step * index for index in range(6) if step * index <= self.span * exact("0.92")]
        labels, dated = [], self.timeline.calendar.date_of(self.span) is not None
        for index, tick in enumerate(ticks):
            label = self.timeline.moment(tick)[5:16] if dated else brief(tick)
            label = f"{float(tick):.3g}" if not dated and not 1e-4 < self.span < 1e7 else label
            minor = index % 2 or (dated and index > 2)  # left out on a narrow screen
            x = self._x(tick)
            labels.append(
                f'<g class="{"minor" if minor else ""}"><line x1="{x}" x2="{x}" y1="8" y2="26"/>'
                f'<text x="{x}" dx="4" y="20">{label}</text></g>'
            )
        return f'<div class="row axis"><span class="label"></span><svg>{"".join(labels)}</svg></div>'

    def html(self) -> str:
        in_time = self._shop_rows if self.timeline.is_shop else self._sequence_rows
        rows = list(in_time() if self.timeline.result.machines is None else self._machine_rows())
        sections = ("".join(rows[first : first + _SECTION]) for first in range(0, len(rows), _SECTION))
        return self._axis() + "".join(
            f'<div class="rows{" later" * (at > 0)}">{section}</div>' for at, section in enumerate(sections)
        )
