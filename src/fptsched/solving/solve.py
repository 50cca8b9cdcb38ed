"""`solve`: step down to integers, search, map back, verify."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from os import PathLike
from time import perf_counter

from fptsched.formats import atomic
from fptsched.model.collect import bulk
from fptsched.model.errors import InputError, quote
from fptsched.model.fields import checked, file_path
from fptsched.model.numbers import Number, decimal_places, non_negative, whole
from fptsched.model.problems import Problem, check_problem, listed_jobs
from fptsched.model.results import Progress, Result
from fptsched.reading.origin import origin_of
from fptsched.runtime.budget import available_cores
from fptsched.solvers.cp_sat.method import NOT_INSTALLED
from fptsched.solvers.method import Method
from fptsched.solvers.step import Outcome
from fptsched.solving import hints, methods
from fptsched.solving.descent import along, automatically
from fptsched.solving.routes import first_route
from fptsched.solving.search import Glimpse, Listener, News, Terms
from fptsched.solving.self_check import verified

_MEASURED_GAP = Fraction(1, 10_000)


def default_gap(problem: Problem) -> Number:
    """0, unless a time has more than six decimals, as measured durations do."""
    denominators = listed_jobs(problem).denominators()
    return _MEASURED_GAP if any((decimal_places(d) or 0) > 6 for d in denominators) else 0


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float | Number | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    hint: Result | None = None,
    proof: str | PathLike[str] | None = None,
) -> Result:
    """The proved best schedule, or the best one found and a true bound.

    `time_limit` is in seconds, and None removes it. `gap` is the relative distance between value
    and bound that is good enough. `threads` defaults to the available cores, and never changes the
    answer. `progress` is called on the calling thread with each better value or bound. `hint` is an
    earlier result to start from, as far as it still fits. `proof` names a file for a proof of the bound,
    which is made in the time that is left; if none can be, the result's `reason` says so. Ctrl-C ends
    the search and returns what there is. Raises `InputError` for a bad argument, or a method that
    does not apply.
    """
    started = perf_counter()
    check_problem(problem)
    methods.check_name(method)
    if proof is not None:
        atomic.check_writable(proof := checked("proof", file_path, proof), ())
    terms = Terms(
        deadline=started + seconds_of(time_limit),
        threads=_threads(threads),
        gap=default_gap(problem) if gap is None else checked("gap", non_negative, gap),
        listener=_listener(problem, progress, started),
        hint=None if hint is None else hints.checked(problem, hint),
        seeks_conflict=method == "auto",
    )
    with bulk(len(listed_jobs(problem))):
        outcome = automatically(problem, terms) if method == "auto" else _by_name(problem, method, terms)
        outcome = outcome if hint is None else hints.no_worse(problem, outcome, hint)
        result = _finished(problem, outcome, terms if proof is None else _sparing(terms), started)
    if proof is None:
        return result
    from fptsched.solving.proofs import with_proof

    return with_proof(problem, result, proof, terms.deadline - perf_counter())


def _sparing(terms: Terms) -> Terms:
    """The search for a conflict leaves most of the time to the proof."""
    now = perf_counter()
    return replace(terms, deadline=min(terms.deadline, now + (terms.deadline - now) / 4))


def solve_plainly(problem: Problem, seconds: float, threads: int | None, hint: Result | None) -> Result:
    """As `solve`, but where there is no schedule it does not ask why."""
    started = perf_counter()
    terms = Terms(started + seconds, default_gap(problem), _threads(threads), hint=hint)
    with bulk(len(listed_jobs(problem))):
        outcome = automatically(problem, terms)
        return _finished(problem, outcome if hint is None else hints.no_worse(problem, outcome, hint), terms, started)


def _threads(threads: int | None) -> int:
    return min(64, available_cores() if threads is None else checked("threads", lambda n: whole(n, 1), threads))


def solve_with(problem: Problem, method: Method) -> Result:
    """On one thread, with no time limit and no gap."""
    started, terms = perf_counter(), Terms(method=method)
    with bulk(len(problem.jobs)):
        return _finished(problem, along(first_route(problem), terms), terms, started)


def seconds_of(time_limit: float | None) -> float:
    if time_limit is None or time_limit == float("inf"):
        return float("inf")
    return float(min(checked("time_limit", non_negative, time_limit), 10**9))


class Watcher(ABC):
    """A `progress` that can also look at the best schedule so far."""

    @abstractmethod
    def __call__(self, progress: Progress) -> None: ...

    @abstractmethod
    def offer(self, look: Callable[[], Result | None]) -> None:
        """`look` gives the checked result of a stop at this moment, if it has a schedule. It may run on any thread."""


def _so_far(problem: Problem, glimpse: Glimpse, started: float) -> Result | None:
    if (outcome := glimpse()) is None or outcome.best is None:
        return None
    return _finished(problem, outcome if outcome.closed else replace(outcome, stopped="interrupt"), Terms(), started)


def _listener(problem: Problem, progress: Callable[[Progress], object] | None, started: float) -> Listener | None:
    if progress is None:
        return None
    if not callable(progress):
        raise InputError(f"progress must be a function, not {quote(progress)}")

    def hear(news: News) -> None:
        if isinstance(progress, Watcher):
            progress.offer(partial(_so_far, problem, news.glimpse, started))
        if news.value is not None or news.bound is not None:
            progress(Progress(news.value, news.bound, news.moment - started))

    return hear


def _by_name(problem: Problem, name: str, terms: Terms) -> Outcome:
    route, method = methods.named(name, problem)
    return along(route, replace(terms, method=method))


def _finished(problem: Problem, outcome: Outcome, terms: Terms, started: float) -> Result:
    def first() -> Outcome:
        return along(first_route(problem), Terms(method=methods.NONE))

    result = verified(problem, outcome, first, terms.mishaps)
    if result.status == "infeasible" and terms.seeks_conflict:
        from fptsched.solving.conflicts.reason import with_conflict

        result = with_conflict(problem, result, perf_counter() - started, terms.deadline)
    advice = NOT_INSTALLED if outcome.wants_cp_sat and not outcome.closed else None
    remarks = [result.reason, advice, origin_of(problem).caveat, terms.mishaps.warning()]
    result = replace(result, reason=" ".join(filter(None, remarks)), not_used=origin_of(problem).not_used)
    return replace(result, seconds=round(perf_counter() - started, 6))
