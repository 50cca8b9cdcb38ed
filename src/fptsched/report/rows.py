"""A result as one row for each job, for spreadsheets and frames."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.numbers import Number
from fptsched.model.problems import Problem
from fptsched.model.results import Result
from fptsched.report.timeline import Timeline


def result_rows(problem: Problem, result: Result) -> tuple[list[str], Iterator[list[Any]]]:
    """The header and the rows, with the columns of the table that the problem came from."""
    timeline = Timeline(problem, result)
    carried = timeline.origin.carried
    header = [
        "job",
        "machine",
        "start",
        "end",
        "count",
        "machines" if problem.kind in ("balancing", "packing") else "status",
    ]
    for title, _ in carried:
        while title.casefold() in map(str.casefold, header):
            title += " (input)"
        header.append(title)
    places = {job.name: place for place, job in enumerate(problem.jobs)} if carried else {}

    def row(name: str, *cells: Any) -> list[Any]:
        return [name, *cells, *(column[places[name]] for _, column in carried)]

    def when(time: Number) -> Any:
        return timeline.calendar.date_of(time) or time

    def rows() -> Iterator[list[Any]]:
        for track in timeline.tracks():
            for run in timeline.runs(track):
                yield row(run.job, track.label, when(run.start), when(run.end), run.count, track.machines)
        for run in result.schedule or ():
            yield row(run.job, "machine", when(run.start), when(run.end), run.count, "scheduled")
        for name, copies in (result.rejected or {}).items():
            yield row(name, None, None, None, copies, "rejected")

    return header, rows()
