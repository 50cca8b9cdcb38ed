"""The chart of any problem's result: a row for each machine, and one for each job."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, ratio
from fptsched.model.periods import gaps, merged
from fptsched.model.results import Run
from fptsched.report.calendars import Calendars
from fptsched.report.display import HUES, Axis, Bar, Chart, Group, Link, Mark, Row, View, in_lanes, legend_of
from fptsched.report.labels import telling, with_copies
from fptsched.report.timeline import Timeline
from fptsched.verify.off_times import OffTimes

MOST_BARS = 60_000
_MOST_ROWS = 15_000
_MOST_WINDOWS = 1_000  # of one job
_MOST_LINKS = 100_000
_FEW_ROWS = 40  # jobs up to which each has a row at first
_NO_OFF_TIMES = OffTimes([])
_MEANINGS = {"late": "ends late", "pinned": "fixed start", "setup": "set-up", "due": "due date", "deadline": "deadline"}


def _axis(timeline: Timeline, span: Number) -> tuple[Axis, Number]:
    """And what a unit of the problem's time comes to on it."""
    calendar = timeline.calendar
    last = calendar.date_of(span)
    if calendar.start and calendar.unit and last and last.year < 9_900 and span * calendar.unit >= 1:
        start = calendar.start.replace(tzinfo=None).isoformat(timespec="milliseconds")
        return Axis(begin=0, end=float(span * calendar.unit), start=start), calendar.unit
    power = 0 if 1e-30 < span < 1e30 else round(0.30103 * (span.numerator.bit_length() - span.denominator.bit_length()))
    factor = ratio(1, 10**power) if power > 0 else 10**-power
    return Axis(begin=0, end=float(span * factor), unit=timeline.unit, power=power), factor


def _chains(jobs: Sequence[Job]) -> list[list[str]]:
    """The jobs in the order of their precedences, if those are mere chains, as in a job shop."""
    following = {before: job.name for job in jobs for before in job.after}
    if any(len(job.after) > 1 for job in jobs) or len(following) != sum(len(job.after) for job in jobs):
        return []
    chains = [[job.name] for job in jobs if not job.after and job.name in following]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return chains


class Drawing:
    """Makes the chart, after which `runs` has those that are drawn."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        problem, result = timeline.problem, timeline.result
        lengths = [timeline.kinds[load.name].deadline or 0 for load in result.machines or ()]
        is_makespan = timeline.goal == "makespan"
        self._line: Number | None = result.bound if is_makespan else getattr(problem, "deadline", None)
        self._span: Number = max([timeline.last_end, *lengths, self._line or 0]) or 1
        self._axis, self._factor = _axis(timeline, self._span)
        self._calendars = Calendars(0, self._span, self.place)
        self._omitted, self._telling = 0, telling(timeline.jobs)
        sizes = Counter(family for job in problem.jobs if (family := job.family or job.group))
        self._hues = {name: (at + 1) % HUES for at, (name, _) in enumerate(sizes.most_common())}
        self._chains = _chains(problem.jobs) if result.schedule else []
        self._groups = {name: place for place, chain in enumerate(self._chains) for name in chain}
        self.bars: list[Bar] = []
        self.runs: list[tuple[Run, str, int]] = []  # each with its machine and its bar

    def place(self, time: Number) -> float:
        """On the axis, and never far beyond it."""
        return float(max(-self._span, min(time, 10**6 * self._span)) * self._factor)

    def _facts(self, run: Run) -> Iterator[str]:
        job, timeline = self._timeline.jobs[run.job], self._timeline
        yield f"{timeline.moment(run.start)} to {timeline.moment(run.end)}"
        if run.count > 1:
            yield f"{run.count:,} copies"
        if job.group is not None:
            yield f"group {job.group}"
        if job.now is not None:
            yield f"now on {job.now}"
        if job.family is not None:
            yield f"family {job.family}"
        if run.mode:
            yield f"mode {run.mode} of {len(job.modes)}"
        if job.start is not None:
            yield "fixed start"
        if run.setup:
            yield f"after a set-up of {timeline.duration(run.setup)}"
        if (due := timeline.due(job)) is not None:
            yield f"due {timeline.due_date(due)}"
            if late := timeline.lateness(run):
                yield f"late by {timeline.duration(late)}"
            if early := timeline.earliness(run):
                yield f"early by {timeline.duration(early)}"
        if job.deadline is not None:
            yield f"deadline {timeline.moment(job.deadline)}"

    def _bar(self, run: Run, off: OffTimes) -> Bar:
        job, late = self._timeline.jobs[run.job], self._timeline.has_dues and self._timeline.lateness(run)
        bar = Bar(id=run.job, start=self.place(run.start), end=self.place(run.end), facts=list(self._facts(run)))
        if (caption := with_copies(self._telling(run.job), run.count)) != run.job:
            bar["captions"] = [caption]
        if flags := ["late"] * bool(late) + ["pinned"] * (job.start is not None):
            bar["flags"] = flags
        if family := job.family or job.group:
            bar["hue"] = self._hues[family]
        if (group := self._groups.get(run.job)) is not None:
            bar["group"] = group
            if not self._hues:
                bar["hue"] = group % HUES
        if run.setup:
            bar["setup"] = self.place(off.back(run.start, run.setup))
        if (calendar := self._calendars.index(off)) is not None:
            bar["calendar"] = calendar
        return bar

    def _add_bars(self, machine: str, runs: list[Run], off: OffTimes, most: int) -> list[int]:
        """The first so many, and one bar for the rest."""
        first = len(self.bars)
        self.bars += [self._bar(run, off) for run in runs[:most]]
        self.runs += [(run, machine, place) for place, run in enumerate(runs[:most], first)]
        if rest := runs[most:]:
            self._omitted += len(rest)
            start, end = self.place(rest[0].start), self.place(rest[-1].end)
            self.bars.append(Bar(id=f"{len(rest):,} more jobs", start=start, end=end, flags=["rest"]))
        return list(range(first, len(self.bars)))

    def _closed(self, spans: Sequence[tuple[Number, Number]]) -> list[Mark]:
        shown = (span for span in spans[:_MOST_WINDOWS] if span[0] < min(span[1], self._span))
        return [Mark(style="closed", time=self.place(begin), until=self.place(end)) for begin, end in shown]

    def _mark(self, style: str, time: Number | None) -> list[Mark]:
        return [] if time is None or not 0 <= time <= self._span else [Mark(style=style, time=self.place(time))]

    def _most_in_a_row(self, sizes: Sequence[int]) -> int:
        """Also counts the jobs of the rows that are left out."""
        self._omitted += sum(sizes[_MOST_ROWS:])
        return MOST_BARS if sum(sizes) <= MOST_BARS else 1 + MOST_BARS // min(len(sizes), _MOST_ROWS)

    def _loaded_rows(self) -> Iterator[Row]:
        timeline = self._timeline
        most = self._most_in_a_row([len(load.jobs) for load in timeline.result.machines or ()])
        for track, use in zip(islice(timeline.tracks(), _MOST_ROWS), timeline.uses(), strict=False):
            bars = self._add_bars(track.label, list(timeline.runs(track)), _NO_OFF_TIMES, most)
            marks = self._closed([(0, track.kind.ready)])
            if self._line is None or timeline.problem.kind == "balancing":
                marks += self._mark("deadline", track.kind.deadline)
            rest = f"ends {timeline.moment(use.end)}"
            if timeline.is_cutting:
                rest = f"offcut {timeline.duration(timeline.offcut(track.load))}"
            label = track.label if track.machines == 1 else f"{track.machines:,} × {track.label.rpartition(' ')[0]}"
            yield Row(key=track.label, label=label, note=f"{use.share:.0%}, {rest}", bars=bars, marks=marks)

    def _timed_rows(self) -> Iterator[Row]:
        timeline, units = self._timeline, self._timeline.units()
        most = self._most_in_a_row([len(runs) for _, runs in units])
        for (kind, runs), use in zip(units[:_MOST_ROWS], timeline.uses(), strict=False):
            off = timeline.off[kind.name]
            bars, marks = self._add_bars(use.label, runs, off, most), self._closed([(0, kind.ready)])
            row = Row(key=use.label, label=use.label, note=f"{use.share:.0%} used", bars=bars, marks=marks)
            if (calendar := self._calendars.index(off)) is not None:
                row["calendar"] = calendar
            yield row

    def _job_marks(self, job: Job) -> list[Mark]:
        closed = merged([(0, job.release), *(gaps(merged(job.windows), self._span) if job.windows else ())])
        return self._closed(closed) + self._mark("due", self._timeline.due(job)) + self._mark("deadline", job.deadline)

    def _job_rows(self, places: dict[str, list[int]]) -> Iterator[Row]:
        for name, own in sorted(places.items(), key=lambda pair: min(self.bars[at]["start"] for at in pair[1])):
            job, calendar = self._timeline.jobs[name], self.bars[own[0]].get("calendar")
            for lane, bars in enumerate(in_lanes(self.bars, own)):
                row = Row(key=f"{name} {lane}", label=self._telling(name), bars=bars, marks=self._job_marks(job))
                if job.count > 1:
                    row["note"] = f"{job.count:,} copies"
                if calendar is not None:
                    row["calendar"] = calendar
                yield row

    def _links(self, places: dict[str, list[int]]) -> Iterator[Link]:
        for name, own in places.items():
            job = self._timeline.jobs[name]
            for other, kind in [*((other, "FS") for other in job.after), *((own.to, own.kind) for own in job.links)]:
                if other in places:
                    yield Link(source=places[other][-1], target=own[0], kind=kind)

    def _view(self, heading: str, rows: list[Row], meanings: dict[str, str]) -> View:
        timeline = self._timeline
        legend = {f"hue{hue}": name for name, hue in self._hues.items()} if len(self._hues) < HUES else {}
        legend |= legend_of(_MEANINGS | {"off": "off time"} | meanings, self.bars, rows)
        if self._line is not None:
            meaning = "bound" if timeline.goal == "makespan" else "length" if timeline.noun == "bar" else "deadline"
            legend["bound"] = f"{meaning}, {timeline.moment(self._line)}"
        lines = self._mark("bound", self._line)
        return View(title=f"By {heading}", heading=heading.capitalize(), rows=rows, legend=legend, lines=lines)

    def chart(self) -> Chart:
        timeline, places = self._timeline, dict[str, list[int]]()
        is_timed = timeline.result.machines is None
        rows = list(self._timed_rows() if is_timed else self._loaded_rows())
        views = [
            self._view(
                timeline.noun,
                rows,
                {
                    "closed": "not yet ready",
                    "deadline": "its deadline" if timeline.problem.kind == "balancing" else "the end of the stock",
                },
            )
        ]
        for run, _, place in self.runs if is_timed else ():
            places.setdefault(run.job, []).append(place)
        if 0 < len(places) <= _MOST_ROWS:
            closed = "before its release" + ", or outside its windows" * any(j.windows for j in timeline.problem.jobs)
            by_job = self._view("job", list(self._job_rows(places)), {"closed": closed})
            views.insert(0 if len(places) <= _FEW_ROWS and not timeline.is_shop else 1, by_job)
        omitted = f"{self._omitted:,} jobs are not drawn one by one; the CSV output lists all." * bool(self._omitted)
        return Chart(
            axis=self._axis,
            bars=self.bars,
            views=views,
            groups=[
                Group(title=f"{chain[0]} to {chain[-1]}", facts=[f"{len(chain):,} jobs in turn"])
                for chain in self._chains
            ],
            links=list(islice(self._links(places), _MOST_LINKS)),
            calendars=self._calendars.spans,
            folds=self._calendars.folds(self.bars),
            remark=f"{omitted} {self._calendars.remark}".strip(),
            opens_whole=not is_timed,
        )
