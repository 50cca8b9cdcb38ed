"""A project's page: the figures, the chart, the critical chain, the late tasks and each person's load."""

from collections.abc import Iterator

from fptsched.model.errors import listing
from fptsched.report.display import Cell, Column, Display, Entry, Figure, Lines, Listing, Section, empty, lists
from fptsched.report.load import Stretch, Taken, load_section
from fptsched.report.timeline import Timeline
from fptsched.trades.project.chart import ProjectChart
from fptsched.trades.project.dates import Dates, Row
from fptsched.trades.project.tasks import State
from fptsched.trades.project.words import team_text

_BY_DAY_UP_TO = 62


def _figures(dates: Dates, chart: ProjectChart) -> Iterator[Figure]:
    counts = [(dates.count(state), state) for state in (State.RUNNING, State.DONE, State.CANCELLED)]
    note = ", ".join(f"{count:,} {state.value.lower()}" for count, state in counts if count)
    yield Figure(label="Starts", value=chart.words.start(dates.clock.opening(0), year=True))
    yield Figure(label="Tasks to start", value=f"{dates.count(State.OPEN):,}", note=note)
    yield Figure(label="Critical", value=f"{len(dates.critical):,}", note="cannot slip")
    if dates.late:
        yield Figure(label="Late", value=f"{len(dates.late):,}", tone="bad")
    if busiest := max((load for load in dates.loads if load.rows), key=lambda load: load.share, default=None):
        yield Figure(label="Busiest", value=busiest.name, note=f"{round(100 * busiest.share)}% of the time")


def _tasks(title: str, chart: ProjectChart, rows: list[tuple[Row, Cell]], note: str = "") -> Section:
    """Each with its due date, if it is late."""
    entries = []
    for row, due in rows:
        cells: list[Cell] = [row.name, (chart.start(row), row.start), (chart.finish(row), row.finish), due]
        cells += [(chart.days(row), row.time), team_text(row.team), Lines(lines=chart.waits.get(row.index, []))]
        entries.append(Entry(cells=cells, bar=chart.places[row.index], late=bool(due)))
    columns = [
        *(Column(title="Task", style="name", picks=True), Column(title="Start"), Column(title="Finish")),
        *(Column(title="Due", warns=True), Column(title="Days", style="number"), Column(title="Who", style="name")),
        Column(title="What it waited for", style="prose"),
    ]
    return lists(title, columns, [Listing(entries=entries)], f"{len(entries):,}", note)


def _load(dates: Dates) -> Section:
    clock_of, everyone = dates.network.clock_of, []
    for load in dates.loads:
        stretches = [Stretch(row.start, row.finish, row.team[load.name], clock_of(row.team).work) for row in load.rows]
        units = dates.project.people[load.name].units
        everyone.append(Taken(load.name, units, clock_of({load.name: 1}).work, stretches, load.share))
    return load_section(everyone, dates.clock.start, dates.finish, _BY_DAY_UP_TO)


def _overbookings(dates: Dates, chart: ProjectChart) -> Iterator[Section]:
    entries = [
        Entry(cells=[name, (chart.words.day(dates.when(moment)), moment), listing([row.name for row in rows], 4)])
        for name, moment, rows in dates.overbookings()
    ]
    columns = [Column(title="Who", style="name"), Column(title="First on"), Column(title="With", style="name")]
    if entries:
        yield lists(
            f"Overbooked in {dates.project.old_source}", columns, [Listing(entries=entries)], f"{len(entries):,}"
        )


def _sections(dates: Dates, chart: ProjectChart, objective: str) -> Iterator[Section]:
    if dates.late:
        late: list[tuple[Row, Cell]] = [(row, (chart.words.day(day), day.toordinal())) for row, day in dates.late]
        note = "Due dates did not steer this plan; --objective tardiness misses them by as little as can be."
        yield _tasks("Late tasks", chart, late, note * (objective == "makespan"))
    if dates.critical:
        note = "If one of these slips, so does the finish, a deadline or a fixed date."
        yield _tasks("Critical chain", chart, [(row, "") for row in dates.critical], note)
    if dates.loads:
        yield _load(dates)
    yield from _overbookings(dates, chart)


def display_of(dates: Dates, timeline: Timeline) -> Display:
    if not dates.ahead:
        return empty()
    chart = ProjectChart(dates, timeline)
    sections = _sections(dates, chart, getattr(timeline.problem, "objective", ""))
    return Display(figures=list(_figures(dates, chart)), chart=chart.chart(), sections=list(sections))
