"""A result as one row for each job, for spreadsheets and frames; and as a summary."""

from collections.abc import Callable, Iterator
from itertools import islice, zip_longest
from typing import Any

from fptsched.model.numbers import Number
from fptsched.model.problems import Problem, listed_jobs, rules_of
from fptsched.model.results import Result, Run
from fptsched.model.rules import Rule
from fptsched.report import assignment, what_if
from fptsched.report.timeline import Timeline, Track

_Column = Callable[[Run, Track | None], Any]
_SUMMARISED = 1_000  # machines


def _when(timeline: Timeline, time: Number | None) -> Any:
    return None if time is None else timeline.calendar.date_of(time) or time


def _due(timeline: Timeline, job: str, typed: bool) -> Any:
    """A workbook is for people, and has the day. Programs get the moment at which that ends."""
    due = timeline.due(timeline.jobs[job])
    return None if due is None else (typed and timeline.due_day(due)) or _when(timeline, due)


def _further_columns(timeline: Timeline, typed: bool) -> dict[str, _Column]:
    """Those that only some problems have. They come last, so that the others keep their places."""
    columns: dict[str, _Column] = {}
    if timeline.has_dues:
        columns["due"] = lambda run, _: _due(timeline, run.job, typed)
        columns["late by"] = lambda run, _: (
            None if timeline.due(timeline.jobs[run.job]) is None else timeline.lateness(run)
        )
    if Rule.SETUPS in rules_of(timeline.problem):
        columns["setup"] = lambda run, _: run.setup
    if Rule.EARLINESS in rules_of(timeline.problem):
        columns["early by"] = lambda run, _: timeline.earliness(run)
    if timeline.has_modes:
        columns["mode"] = lambda run, _: run.mode
    if timeline.is_cutting:
        columns["offcut"] = lambda _, track: track and timeline.offcut(track.load)
    if assignment.is_costed(timeline):
        if timeline.goal != "moves":
            columns[timeline.goal] = lambda run, track: (
                track and assignment.cost_of(timeline, run.job, run.count, track)
            )
        if "now" in listed_jobs(timeline.problem).fields:
            columns["moved from"] = lambda run, track: track and assignment.moved_from(timeline, run.job, track)
    return columns


def result_rows(problem: Problem, result: Result, typed: bool = False) -> tuple[list[str], Iterator[list[Any]]]:
    """The header and the rows, with the columns of the problem's own table; if `typed`, as numbers and dates."""
    timeline = Timeline(problem, result)
    header = [
        "job",
        "machine",
        "start",
        "end",
        "count",
        "machines" if problem.kind in ("balancing", "packing") else "status",
    ]
    carried, further = [], _further_columns(timeline, typed)
    for own in timeline.origin.carried:
        title = own.title
        if title == "due":
            further.pop(title, None)
        while title.casefold() in map(str.casefold, header) or title in further:
            title += " (input)"
        header.append(title)
        carried.append(own.typed() if typed else own.cells)
    places = {job.name: place for place, job in enumerate(problem.jobs)} if carried else {}

    def given(name: str, mode: int | None = None) -> Iterator[Any]:
        """The job's own cells; those of the row of its mode, if it has several rows."""
        rows = timeline.origin.rows
        return (column[rows[name][(mode or 1) - 1] if rows else places[name]] for column in carried)

    def row(run: Run, machine: str, last: Any, track: Track | None = None) -> list[Any]:
        cells = [run.job, machine, _when(timeline, run.start), _when(timeline, run.end), run.count, last]
        return [
            *cells,
            *given(run.job, run.mode),
            *(cell(run, track) for cell in further.values()),
        ]

    def rows() -> Iterator[list[Any]]:
        for track in timeline.tracks():
            yield from (row(run, track.label, track.machines, track) for run in timeline.runs(track))
        for run in result.schedule or ():
            yield row(run, timeline.machine_of(run), "scheduled")
        for name, copies in (result.rejected or {}).items():
            due = {"due": _due(timeline, name, typed)}
            yield [
                name,
                None,
                None,
                None,
                copies,
                "rejected",
                *given(name),
                *map(due.get, further),
            ]

    return [*header, *further], rows()


def summary_rows(timeline: Timeline) -> Iterator[Any]:
    result = timeline.result
    yield from (
        ["status", result.status],
        [timeline.goal, result.value and timeline.origin.sign * result.value],
        ["bound", result.bound and timeline.origin.sign * result.bound],
        ["reason", timeline.reason],
    )
    yield ["verdict", " ".join([timeline.verdict(), *timeline.origin.doubts])]
    yield ["jobs", sum(job.count for job in timeline.problem.jobs)]
    yield from [["rejected", sum((result.rejected or {}).values())]] * (result.rejected is not None)
    yield from [["late", timeline.late[0]], ["worst delay", timeline.late[1]]] * timeline.has_dues
    yield from [["unit", timeline.unit]] * bool(timeline.unit)
    if result.what_if is not None:
        yield from ([], [what_if.TITLE], what_if.HEADER, *what_if.rows_of(result), [what_if.note_of(result)])
    if uses := list(islice(timeline.uses(), _SUMMARISED)):
        yield from ([], ["machine", "ends", "jobs", "use, %", *assignment.measures(timeline)])
        for use, track in zip_longest(uses, islice(timeline.tracks(), _SUMMARISED)):
            totals = assignment.totals(timeline, track) if track else []
            yield [use.label, _when(timeline, use.end), use.jobs, round(100 * use.share, 1), *totals]
