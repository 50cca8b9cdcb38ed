"""A result as one row for each job, for spreadsheets and frames."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.numbers import Number
from fptsched.model.problems import Problem, rules_of
from fptsched.model.results import Result
from fptsched.model.rules import Rule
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
    set_up = Rule.SETUPS in rules_of(problem)
    header += ["setup"] * set_up
    for title, _ in carried:
        while title.casefold() in map(str.casefold, header):
            title += " (input)"
        header.append(title)
    places = {job.name: place for place, job in enumerate(problem.jobs)} if carried else {}

    def row(name: str, *cells: Any, setup: Number | None = None) -> list[Any]:
        return [name, *cells, *[setup] * set_up, *(column[places[name]] for _, column in carried)]

    def when(time: Number) -> Any:
        return timeline.calendar.date_of(time) or time

    def rows() -> Iterator[list[Any]]:
        for track in timeline.tracks():
            for run in timeline.runs(track):
                yield row(
                    run.job, track.label, when(run.start), when(run.end), run.count, track.machines, setup=run.setup
                )
        for run in result.schedule or ():
            yield row(
                run.job,
                timeline.machine_of(run),
                when(run.start),
                when(run.end),
                run.count,
                "scheduled",
                setup=run.setup,
            )
        for name, copies in (result.rejected or {}).items():
            yield row(name, None, None, None, copies, "rejected")

    return header, rows()
