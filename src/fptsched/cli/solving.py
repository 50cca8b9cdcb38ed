"""The verbs that solve: read, solve, show and write."""

import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

from fptsched.cli import values
from fptsched.cli.console import INTERRUPTED, NO_SCHEDULE, SUCCESS, USAGE, say, show, status_line, width
from fptsched.cli.moves import with_deadline
from fptsched.cli.problem_files import read_problem
from fptsched.cli.questions import input_files, problem_of
from fptsched.formats import atomic
from fptsched.model.collect import bulk
from fptsched.model.errors import InputError, quote
from fptsched.model.limits import MAX_ROWS
from fptsched.model.numbers import brief
from fptsched.model.problems import Problem, listed_jobs
from fptsched.model.results import Progress, Result
from fptsched.reading.origin import origin_of
from fptsched.report import terminal
from fptsched.report.labels import harmless
from fptsched.report.saving import check_extension, save
from fptsched.report.timeline import Timeline
from fptsched.solving.explain import explain
from fptsched.solving.shards import names_on, split
from fptsched.solving.solve import solve
from fptsched.solving.what_if.trying import halved, what_if


def prepare(options: Namespace, inputs: Sequence[str], extensions: Sequence[str] = ()) -> dict[str, Any]:
    """Check the options that could otherwise fail only after the search. Returns the keywords of `solve`."""
    taken = list(inputs)
    for path in options.output:
        check_extension(path, extensions)
    for path in filter(None, [*dict.fromkeys(options.output), options.save_problem, options.proof]):
        atomic.check_writable(path, taken)
        taken.append(path)
    return values.search_settings(options)


def _part(options: Namespace, problem: Problem) -> int | None:
    if (part := values.count("--part", options.part, 1)) is None:
        return None
    is_searched = options.gap or options.what_if or (options.method, options.time_limit) != ("auto", "60")
    if options.json or options.explain or is_searched:
        raise InputError(
            "--part prints names after a fixed amount of work, and takes no --json, --explain or search options"
        )
    if origin_of(problem).within is not None:
        raise InputError("--part takes --deadline, since the least makespan may depend on the clock")
    if part > (machines := sum(machine.count for machine in problem.machines or ())):
        raise InputError(f"--part counts from 1 to the {machines:,} machines, and cannot be {part:,}")
    if sum(job.count for job in problem.jobs) > MAX_ROWS:
        raise InputError(f"--part prints a line for each copy, and takes at most {MAX_ROWS:,}")
    for job in (job for job in problem.jobs if "\n" in job.name or "\r" in job.name):
        raise InputError(f"--part prints a name a line, but {quote(job.name)} has a line break")
    return part


def search(
    options: Namespace,
    settings: dict[str, Any],
    problem: Any,
    solver: Callable[..., Result],
    figure: Callable[[Any], str] = brief,
) -> Result:
    if options.save_problem:
        atomic.write_text(options.save_problem, problem.to_json())
    if options.explain:
        print(explain(problem), end="\n\n", file=sys.stderr if options.json else sys.stdout, flush=True)
    latest = [Progress(None, None, 0)]

    def describe(seconds: float) -> str:
        best, bound = ("none yet" if value is None else figure(value) for value in (latest[0].value, latest[0].bound))
        limit = settings["time_limit"]
        return f"best {best}, bound {bound}, " + (
            f"{seconds:.0f} s so far" if limit is None else f"{max(0, limit - seconds):.0f} s left"
        )

    started = perf_counter()
    with status_line(describe):
        result = solver(**settings, progress=lambda news: latest.__setitem__(0, news))
    if not options.proof:
        return result
    from fptsched.solving.proofs import with_proof

    left = (inf if settings["time_limit"] is None else settings["time_limit"]) - (perf_counter() - started)
    with status_line(lambda seconds: f"writing the proof, {seconds:.0f} s so far"):
        proved = with_proof(problem, result, options.proof, left)
    if proved is not result:
        say(f"note: {options.proof}: {(proved.reason or '').removeprefix(result.reason or '').strip()}")
    return proved


def exit_code(result: Result) -> int:
    return INTERRUPTED if result.stopped == "interrupt" else NO_SCHEDULE if result.value is None else SUCCESS


def write_outputs(options: Namespace, problem: Problem, write: Callable[[str], list[str]]) -> int:
    """Returns an exit code. One output that fails does not keep the result from the others."""
    code = SUCCESS
    for path in options.output:
        try:
            with bulk(len(listed_jobs(problem))):
                for note in write(path):
                    say(f"note: {path}: {note}")
        except InputError as error:
            say(f"error: {error}")
            code = USAGE
    return code


def _solve_and_vary(problem: Problem, time_limit: float | None, **settings: Any) -> Result:
    first, second = halved(time_limit)
    return what_if(
        problem, solve(problem, time_limit=first, **settings), time_limit=second, threads=settings["threads"]
    )


def _solve(options: Namespace, settings: dict[str, Any], problem: Any) -> int:
    part = _part(options, problem)
    problem, hint, settings = with_deadline(problem, settings)
    sign = origin_of(problem).sign
    solver = partial(_solve_and_vary if options.what_if else solve, problem, hint=hint)
    result = search(
        options, settings, problem, (lambda **_: split(problem)) if part else solver, lambda value: brief(sign * value)
    )
    timeline = Timeline(problem, result)
    code = write_outputs(options, problem, lambda path: save(path, timeline)) or exit_code(result)
    block = "█" if (sys.stdout.encoding or "").lower().startswith("utf") else "#"
    if part:
        say(
            f"note: {terminal.headline(timeline)}"
            + f" {timeline.reason}" * (result.value is None or bool(timeline.origin.caveat))
        )
        for line in timeline.origin.doubts:
            say(f"note: {line}")
        names = names_on(problem, result, part) if code != INTERRUPTED else []
        show("".join(f"{harmless(name) if sys.stdout.isatty() else name}\n" for name in names))
    else:
        for line in timeline.origin.doubts if options.json else ():
            say(f"note: {line}")
        show(result.to_json() if options.json else terminal.render(timeline, block, width()))
    return code


def solve_table(options: Namespace) -> int:
    settings = prepare(options, input_files(options))
    return _solve(options, settings, problem_of(options))


def solve_file(options: Namespace) -> int:
    settings = prepare(options, [options.problem])
    return _solve(options, settings, read_problem(options))
