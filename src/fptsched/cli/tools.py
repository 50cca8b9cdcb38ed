"""The other verbs."""

from argparse import Namespace

from fptsched.cli import values
from fptsched.cli.console import NO_SCHEDULE, SUCCESS, say, show, status_line
from fptsched.cli.problem_files import read_problem
from fptsched.formats import atomic
from fptsched.formats.documents import parse_result
from fptsched.formats.sources import about, read_text
from fptsched.model.errors import InputError, InvalidSchedule
from fptsched.model.numbers import brief
from fptsched.model.problems import Problem
from fptsched.model.results import Result
from fptsched.report.labels import harmless
from fptsched.report.terminal import whole_schedule
from fptsched.report.timeline import Timeline
from fptsched.solving.explain import explain
from fptsched.verify import check


def verify_files(options: Namespace) -> int:
    if options.time_limit is not None and not options.recheck:
        raise InputError("--time-limit is for --recheck")
    seconds = values.time_limit(options.time_limit or "60")
    problem = read_problem(options)
    with about(options.result):
        result = parse_result(read_text(options.result))
    try:
        basis = "its certificate" if check(problem, result) else None
        if options.proof is not None:
            from fptsched.verify.proofs.replay import replay

            replay(problem, result, options.proof)
            basis = "the proof"
    except InvalidSchedule as fault:
        show(f"invalid: {harmless(str(fault))}\n")
        return NO_SCHEDULE
    show(f"{_what_was_checked(result, basis)}\n")
    return _second_opinion(problem, result, seconds) if options.recheck else SUCCESS


def _second_opinion(problem: Problem, result: Result, seconds: float | None) -> int:
    try:
        from fptsched.recheck.opinion import recheck
    except ImportError:
        raise InputError(
            '--recheck needs OR-Tools, which comes with the extra fptsched[cp]: pip install ".[cp]"'
        ) from None
    opinion = recheck(problem, result, seconds)
    if opinion.better is not None:
        timeline = Timeline(problem, opinion.better)
        show(f"refuted: this schedule holds, with value {brief(opinion.better.value or 0)}\n")
        show(whole_schedule(timeline))
        return NO_SCHEDULE
    claim = "there is no schedule" if result.bound is None else f"no schedule beats {brief(result.bound)}"
    show(f"{opinion.verdict}: {opinion.why or f'CP-SAT finds that {claim}'}\n")
    return SUCCESS


def _what_was_checked(result: Result, recomputed_from: str | None) -> str:
    """The first words are "valid" only if every claim of the result was recomputed."""
    schedule = (
        f"there is no schedule to check ({result.status})"
        if result.value is None
        else f"the schedule holds, with value {brief(result.value)}"
    )
    if result.proof is None or (result.bound is None and result.status != "infeasible"):
        return f"nothing checked: {schedule}"
    subject = "infeasibility" if result.bound is None else "bound"
    claim = subject if result.bound is None else f"the bound of {brief(result.bound)}"
    if recomputed_from:
        return f"valid: {schedule}; {claim} follows from {recomputed_from}"
    basis = "a certificate too large to recompute" if result.proof.kind == "certificate" else result.proof.kind
    return f"{subject} not rechecked: {schedule}; {claim} rests on {basis}"


def _explain(problem: Problem, options: Namespace) -> int:
    explanation = explain(problem)
    show(explanation.to_json() if options.json else f"{explanation}\n")
    return SUCCESS


def explain_file(options: Namespace) -> int:
    problem = read_problem(options)
    with about(options.problem):
        return _explain(problem, options)


def explain_table(options: Namespace) -> int:
    from fptsched.cli.moves import with_deadline
    from fptsched.cli.questions import problem_of

    return _explain(with_deadline(problem_of(options), {"time_limit": 3, "threads": 1})[0], options)


def generate_file(options: Namespace) -> int:
    from fptsched.generate.families import generate

    given = {
        key.removeprefix("family:"): value for key, value in vars(options).items() if ":" in key and value is not None
    }
    if options.output:
        atomic.check_writable(options.output, [])
    text = generate(options.family, values.count("--seed", options.seed) or 0, given).to_json()
    if options.output:
        atomic.write_text(options.output, text)
    else:
        show(text)
    return SUCCESS


def batch(options: Namespace) -> int:
    settings, workers = values.search_settings(options), values.count("--workers", options.workers, 1)
    try:
        from fptsched.batch.cluster import Tally, run_batch
    except ImportError:
        raise InputError(
            'batch needs Dask, which comes with the extra fptsched[batch]: pip install ".[batch]"'
        ) from None
    tally = Tally()
    with status_line(lambda seconds: f"{tally}, {seconds:.0f} s"):
        run_batch(options.paths, options.output, settings, workers, options.scheduler, tally, options.format)
    say(str(tally))
    return NO_SCHEDULE if tally.errors else SUCCESS


def compile_kernels(options: Namespace) -> int:
    from fptsched.runtime.kernels import NOT_COMPILED, are_compiled

    show("All solvers are compiled.\n" if are_compiled() else f"The solvers are interpreted: {NOT_COMPILED}.\n")
    return SUCCESS
