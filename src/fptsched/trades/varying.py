"""What would help a shop or a project most."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

from fptsched.model.problems import Sequencing
from fptsched.model.results import Result
from fptsched.solving.what_if.cases import BY_DUE_DATES, Cases
from fptsched.solving.what_if.trying import with_gains
from fptsched.trades.finishing import with_finish_as_goal


def varied(
    problem: Sequencing,
    result: Result,
    cases_of: Callable[[Sequencing, Result], Cases],
    seconds: float,
    threads: int | None,
) -> Result:
    """Where nothing is late, no lateness can be saved. The gains are then in the finish, with still nothing late."""
    is_punctual = result.value == 0 and problem.objective in BY_DUE_DATES and result.stopped != "interrupt"
    if not (is_punctual and result.schedule) or any(job.early_weight for job in problem.jobs):
        cases = cases_of(problem, result)
        return with_gains(result, cases.all(), cases.voice, seconds, threads)
    deadline = perf_counter() + seconds
    cases = cases_of(*with_finish_as_goal(problem, result, seconds / 4, threads))
    found = with_gains(cases.result, cases.without_dates(), cases.voice, deadline - perf_counter(), threads)
    return replace(result, what_if=found.what_if, stopped="interrupt" if found.stopped == "interrupt" else None)
