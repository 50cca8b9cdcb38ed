"""The verbs that solve: read, solve, show and write."""

import os
import re
import sys
from argparse import Namespace
from dataclasses import replace
from typing import Any

from fptsched.cli import values
from fptsched.cli.console import INTERRUPTED, NO_SCHEDULE, SUCCESS, USAGE, say, show, status_line
from fptsched.formats import atomic
from fptsched.formats.columns import JOB_WORDS, MACHINE_WORDS, Vocabulary
from fptsched.formats.documents import parse_problem
from fptsched.formats.inputs import about, read_grid, read_text, shown
from fptsched.formats.tables import Options, Table, jobs_of, machine_names, machines_of
from fptsched.model.collect import bulk, collect_machines
from fptsched.model.errors import InputError, quote
from fptsched.model.jobs import Machine, checked
from fptsched.model.numbers import brief
from fptsched.model.problems import PROBLEMS, Balancing, Packing, Problem, Selection, Sequencing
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


def _read_jobs(options: Namespace, kind: str, reading: Options, machines: list[str] | None = None) -> Table:
    chosen = dict(values.pairs("--column", options.column, "time=Dauer"))
    vocabulary = Vocabulary(JOB_WORDS, PROBLEMS[kind].job_fields, chosen, options.ignore_column, machines or ())
    notes: list[str] = []
    with about(options.jobs), bulk(sys.maxsize):
        table = jobs_of(read_grid(options.jobs, vocabulary, reading, notes), vocabulary, reading, notes)
    _say_notes(options.jobs, notes)
    return table


def _write(path: str, timeline: Timeline, table: Table) -> None:
    from fptsched.formats import sheets
    from fptsched.report import page
    from fptsched.report.rows import result_rows

    result, extension = timeline.result, os.path.splitext("x" + os.path.basename(path))[1].lower()
    if extension in (".json", ".html"):
        atomic.write_text(path, result.to_json() if extension == ".json" else page.render(timeline))
        return
    header, rows = result_rows(timeline.problem, result, table.calendar, table.carried)
    if extension == ".csv":
        sheets.write_csv(path, header, rows)
    else:
        summary = {"status": result.status, timeline.goal: result.value, "bound": result.bound, "reason": result.reason}
        _say_notes(path, sheets.write_xlsx(path, header, rows, summary.items()))


def _solve(options: Namespace, settings: dict[str, Any], problem: Problem, table: Table) -> int:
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
    timeline = Timeline(problem, result, table.calendar)
    code = INTERRUPTED if result.stopped == "interrupt" else NO_SCHEDULE if result.value is None else SUCCESS
    for path in options.output:
        try:
            with bulk(len(problem.jobs)):
                _write(path, timeline, table)
        except InputError as error:  # the other outputs still get the result
            say(f"error: {error}")
            code = USAGE
    block = "█" if (sys.stdout.encoding or "").lower().startswith("utf") else "#"
    show(result.to_json() if options.json else terminal.render(timeline, block))
    return code


def balance(options: Namespace) -> int:
    given, reading = options.machines.strip(), values.reading_options(options)
    numeric = re.fullmatch(r"[-+]?[\d.]+(e\d+)?", given, re.I)
    in_file = not numeric and (os.path.exists(given) or "=" not in given)
    settings = _prepare(options, options.jobs, *[given] * in_file)
    if in_file:
        if given == options.jobs == "-":
            raise InputError("standard input can hold the jobs or the machines, not both")
        if given != "-" and not os.path.exists(given):
            raise InputError(
                f"--machines {quote(given)} is not a number, a list such as a100=4,t4=8, or a file that exists"
            )
        vocabulary, notes = Vocabulary(MACHINE_WORDS, list(MACHINE_WORDS), ignored=options.ignore_column), list[str]()
        with about(given):
            grid = read_grid(given, vocabulary, replace(reading, sheet=None, delimiter=None), notes)
            names = machine_names(replace(grid), vocabulary)
        table = _read_jobs(options, "balancing", reading, names)
        with about(given):
            listed, calendar = machines_of(grid, vocabulary, replace(reading, calendar=table.calendar), notes)
            machines = collect_machines(listed)
        if calendar.unit != table.calendar.unit:
            notes.append("the jobs' times are taken to be in the unit of these start times; --unit says otherwise")
        table.calendar = calendar
        _say_notes(given, notes)
    else:
        kinds = (
            [] if numeric else [Machine(*pair) for pair in values.pairs("--machines", given.split(","), "a100=4,t4=8")]
        )
        machines = collect_machines(kinds or values.count("--machines", given, 1))
        table = _read_jobs(options, "balancing", reading, [kind.name for kind in kinds])
    cap = values.count("--max-jobs-per-machine", options.max_jobs_per_machine)
    with about(options.jobs):
        problem = Balancing(table.jobs, machines, max_jobs_per_machine=cap)
    return _solve(options, settings, problem, table)


def pack(options: Namespace) -> int:
    settings, reading = _prepare(options, options.jobs), values.reading_options(options)
    table = _read_jobs(options, "packing", reading)
    deadline, assumed = checked(
        "--deadline", lambda text: values.duration(text, reading, table.calendar), options.deadline
    )
    if assumed:
        say("note: the jobs' times are taken as seconds; --unit says otherwise")
    cap = values.count("--max-jobs-per-machine", options.max_jobs_per_machine)
    with about(options.jobs):
        problem = Packing(table.jobs, deadline, max_jobs_per_machine=cap)
    return _solve(options, settings, problem, table)


def sequence(options: Namespace) -> int:
    settings = _prepare(options, options.jobs)
    rejected, scheduled = (
        values.count("--max-rejected", options.max_rejected),
        values.count("--max-scheduled", options.max_scheduled),
    )
    table = _read_jobs(options, "sequencing", values.reading_options(options))
    if rejected and all(job.penalty is None for job in table.jobs):
        say("note: no job has a penalty, so none can be rejected; --column penalty=HEADING names that column")
    if (options.objective in ("tardiness", "late")) != any(job.due for job in table.jobs):
        dated = options.objective in ("tardiness", "late")
        say(
            "note: no job has a due date, so all are due at 0"
            if dated
            else "note: due dates count only with --objective tardiness or late"
        )
    problem = Sequencing(
        table.jobs, options.objective, max_rejected=rejected, max_scheduled=scheduled, preemptive=options.preemptive
    )
    return _solve(options, settings, problem, table)


def select(options: Namespace) -> int:
    settings, scheduled = _prepare(options, options.jobs), values.count("--max-scheduled", options.max_scheduled)
    table = _read_jobs(options, "selection", values.reading_options(options))
    return _solve(options, settings, Selection(table.jobs, scheduled, preemptive=options.preemptive), table)


def solve_file(options: Namespace) -> int:
    settings = _prepare(options, options.problem)
    with about(options.problem):
        problem = parse_problem(read_text(options.problem))
    return _solve(options, settings, problem, Table([]))
