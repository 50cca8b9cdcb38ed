"""The verbs that solve: read, solve, show and write."""

import os
import sys
from argparse import Namespace
from typing import Any

from fptsched.cli import values
from fptsched.cli.console import INTERRUPTED, NO_SCHEDULE, SUCCESS, USAGE, say, show, status_line
from fptsched.cli.questions import QUESTIONS
from fptsched.cli.reading import input_files
from fptsched.formats import atomic
from fptsched.formats.documents import parse_problem
from fptsched.formats.sources import about, read_text, shown
from fptsched.model.collect import bulk
from fptsched.model.errors import InputError
from fptsched.model.numbers import brief
from fptsched.model.problems import Problem
from fptsched.model.results import Progress
from fptsched.report import terminal
from fptsched.report.timeline import Timeline
from fptsched.solving.explain import explain
from fptsched.solving.solve import solve

_EXTENSIONS = (".json", ".csv", ".xlsx", ".html")


def _prepare(options: Namespace, *inputs: str) -> dict[str, Any]:
    """Check the options that could otherwise fail only after the search."""
    taken = list(inputs)
    for path in options.output:
        if not path.lower().endswith(_EXTENSIONS):
            raise InputError(f"{path}: -o writes {', '.join(_EXTENSIONS)}, chosen by the extension")
    for path in filter(None, [*dict.fromkeys(options.output), options.save_problem]):
        atomic.check_writable(path, taken)
        taken.append(path)
    return values.search_settings(options)


def _say_notes(path: str, notes: list[str]) -> None:
    for note in notes:
        say(f"note: {shown(path)}: {note}")


def _write(path: str, timeline: Timeline) -> None:
    from fptsched.formats import sheets
    from fptsched.report import page
    from fptsched.report.rows import result_rows

    result, extension = timeline.result, os.path.splitext("x" + os.path.basename(path))[1].lower()
    if extension in (".json", ".html"):
        atomic.write_text(path, result.to_json() if extension == ".json" else page.render(timeline))
        return
    header, rows = result_rows(timeline.problem, result)
    if extension == ".csv":
        sheets.write_csv(path, header, rows)
    else:
        summary = {"status": result.status, timeline.goal: result.value, "bound": result.bound, "reason": result.reason}
        _say_notes(path, sheets.write_xlsx(path, header, rows, summary.items()))


def _solve(options: Namespace, settings: dict[str, Any], problem: Problem) -> int:
    if options.save_problem:
        atomic.write_text(options.save_problem, problem.to_json())
    if options.explain:
        print(explain(problem), end="\n\n", file=sys.stderr if options.json else sys.stdout, flush=True)
    latest = [Progress(None, None, 0)]

    def describe(seconds: float) -> str:
        best, bound = ("none yet" if value is None else brief(value) for value in (latest[0].value, latest[0].bound))
        limit = settings["time_limit"]
        return f"best {best}, bound {bound}, " + (
            f"{seconds:.0f} s so far" if limit is None else f"{max(0, limit - seconds):.0f} s left"
        )

    with status_line(describe):
        result = solve(problem, **settings, progress=lambda news: latest.__setitem__(0, news))
    timeline = Timeline(problem, result)
    code = INTERRUPTED if result.stopped == "interrupt" else NO_SCHEDULE if result.value is None else SUCCESS
    for path in options.output:
        try:
            with bulk(len(problem.jobs)):
                _write(path, timeline)
        except InputError as error:  # the other outputs still get the result
            say(f"error: {error}")
            code = USAGE
    block = "█" if (sys.stdout.encoding or "").lower().startswith("utf") else "#"
    show(result.to_json() if options.json else terminal.render(timeline, block))
    return code


def solve_table(options: Namespace) -> int:
    settings = _prepare(options, *input_files(options))
    return _solve(options, settings, QUESTIONS[options.verb](options))


def solve_file(options: Namespace) -> int:
    settings = _prepare(options, options.problem)
    with about(options.problem):
        problem = parse_problem(read_text(options.problem))
    return _solve(options, settings, problem)
