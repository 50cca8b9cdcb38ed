"""The display of any problem's result. The trades have their own."""

from collections.abc import Callable, Iterator
from itertools import islice

from fptsched.model.collect import bulk
from fptsched.model.numbers import Number, brief
from fptsched.model.results import Run
from fptsched.report import assignment
from fptsched.report.chart import MOST_BARS, Drawing
from fptsched.report.display import Cell, Column, Display, Entry, Figure, Listing, Section, empty, lists
from fptsched.report.labels import with_copies
from fptsched.report.timeline import Timeline

_MOST_LISTED = 10_000


def _figures(timeline: Timeline) -> Iterator[Figure]:
    result = timeline.result
    if result.bound is not None:
        yield Figure(label="Bound", value=timeline.amount(result.bound))
    noun = "Jobs" if timeline.noun == "machine" else "Pieces"
    yield Figure(label=noun, value=f"{sum(job.count for job in timeline.problem.jobs):,}")
    if timeline.has_dues:
        count, worst = timeline.late
        note = f"the worst by {timeline.duration(worst)}" * bool(count)
        yield Figure(label="Late", value=f"{count:,}", note=note, tone="bad" if count else "good")
    if result.rejected:
        yield Figure(label="Rejected", value=f"{sum(result.rejected.values()):,}")
    if result.schedule and timeline.goal != "makespan":
        yield Figure(label="Last end", value=timeline.moment(timeline.last_end))
    if (split := timeline.cost_split()) and result.value is not None:
        yield Figure(label="Cost", value=brief(result.value), note=split)


def _entry(timeline: Timeline, drawing: Drawing, run: Run, machine: str, place: int) -> Entry:
    def cell(time: Number | None, spelt: Callable[[Number], str]) -> Cell:
        return "" if time is None else (spelt(time), drawing.place(time))

    machine = "" if timeline.result.schedule and not timeline.problem.machines else machine
    late = timeline.lateness(run) if timeline.has_dues else 0
    cells = [
        *(with_copies(run.job, run.count), machine, cell(run.start, timeline.moment), cell(run.end, timeline.moment)),
        cell(timeline.due(timeline.jobs[run.job]) if timeline.has_dues else None, timeline.due_date),
        *(cell(late or None, timeline.duration), cell(timeline.earliness(run) or None, timeline.duration)),
        str(run.mode or ""),
    ]
    return Entry(cells=cells, bar=place, late=bool(late))


def _schedule(timeline: Timeline, drawing: Drawing) -> Section:
    columns = [
        Column(title="Job" if timeline.noun == "machine" else "Piece", style="name", picks=True),
        Column(title=timeline.noun.capitalize(), style="name"),
        *(Column(title=title, style="number") for title in ("Start", "End", "Due")),
        Column(title="Late by", style="number", warns=True),
        *(Column(title=title, style="number") for title in ("Early by", "Mode")),
    ]
    runs = sorted(drawing.runs, key=lambda own: own[0].start) if timeline.result.schedule else drawing.runs
    entries = [_entry(timeline, drawing, *own) for own in runs[:_MOST_LISTED]]
    note = f"These are the first {_MOST_LISTED:,}; the CSV output lists all." * (len(runs) > _MOST_LISTED)
    return lists("Schedule", columns, [Listing(entries=entries)], note=note)


def _rejected(timeline: Timeline) -> Section:
    rejected, entries = timeline.result.rejected or {}, []
    for name, copies in islice(rejected.items(), MOST_BARS):
        price = timeline.price(name)
        cell: Cell = "" if price is None else (brief(price), float(max(-1e300, min(price, 1e300))))
        entries.append(Entry(cells=[with_copies(name, copies), cell]))
    price_title = "Profit forgone" if timeline.goal == "profit" else "Penalty"
    columns = [Column(title="Job", style="name"), Column(title=price_title, style="number")]
    note = f"These are the first {MOST_BARS:,}; the CSV output lists all." * (len(rejected) > MOST_BARS)
    return lists("Rejected", columns, [Listing(entries=entries)], f"{sum(rejected.values()):,}", note)


def _moves(timeline: Timeline) -> Iterator[Section]:
    if moves := list(assignment.moves(timeline)):
        entries = [
            Entry(cells=[with_copies(own.job, own.copies), own.source, own.target]) for own in moves[:_MOST_LISTED]
        ]
        columns = [Column(title=title, style="name") for title in ("Job", "From", "To")]
        note = f"These are the first {_MOST_LISTED:,}; the CSV output lists all." * (len(moves) > _MOST_LISTED)
        yield lists("Moves", columns, [Listing(entries=entries)], f"{sum(own.copies for own in moves):,}", note)


def _totals(timeline: Timeline) -> Iterator[Section]:
    if (measures := assignment.measures(timeline)) or timeline.is_timeless:
        entries = []
        for track in islice(timeline.tracks(), _MOST_LISTED):
            totals = [sum(track.load.jobs.values()), track.load.finish, *assignment.totals(timeline, track)]
            entries.append(
                Entry(cells=[track.label, *((brief(own), float(max(-1e300, min(own, 1e300)))) for own in totals)])
            )
        columns = [Column(title=title.capitalize(), style="number") for title in ("jobs", "ends", *measures)]
        yield lists("Machines", [Column(title="Machine", style="name"), *columns], [Listing(entries=entries)])


def display_of(timeline: Timeline) -> Display:
    result = timeline.result
    if result.value is None:
        return empty()
    with bulk(10 * len(timeline.problem.jobs)):
        drawing = Drawing(timeline)
        chart = drawing.chart() if result.machines or result.schedule else None
        sections = [_rejected(timeline)] if result.rejected else []
        sections += [*_moves(timeline), *_totals(timeline)]
        sections += [_schedule(timeline, drawing)] if drawing.runs else []
        return Display(figures=list(_figures(timeline)), chart=chart, sections=sections)
