"""`solve`: scale, search, map back, verify."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import gcd
from typing import Any

from fptsched.formats.origin import origin_of
from fptsched.model.collect import bulk
from fptsched.model.columns import JobColumns
from fptsched.model.errors import InputError, quote
from fptsched.model.fields import Times, checked
from fptsched.model.numbers import Number, decimal_places, non_negative, whole
from fptsched.model.problems import Problem, Selection, check_problem, listed_jobs
from fptsched.model.results import Progress, Proof, Result
from fptsched.runtime.budget import Budget, Declined, available_cores
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.cp_sat.method import NOT_INSTALLED, would_help
from fptsched.solvers.method import Method
from fptsched.solving import methods
from fptsched.solving.bundles import bundled
from fptsched.solving.scaling import Scaled, scale
from fptsched.solving.supervise import supervise
from fptsched.verify import check

_MEASURED_GAP = Fraction(1, 10_000)
_CHECKING = 60_000_000  # table cells that a certificate may add to a solve: about a tenth of a second
_FINISHING = 7e-6  # seconds a job that mapping back and verifying take, kept back from the time limit


def default_gap(problem: Problem) -> Number:
    """0, unless a time has more than six decimals, as measured durations do."""
    denominators: set[int] = set()
    if isinstance(jobs := listed_jobs(problem), JobColumns):
        denominators.add(jobs.times.bottom // gcd(jobs.times.bottom, *jobs.times.tops))
    for job in () if denominators else jobs:
        if type(job.time) is Times:
            denominators.update(time.denominator for time in job.time.values())
        else:
            denominators.add(job.time.denominator)
    return _MEASURED_GAP if any((decimal_places(d) or 0) > 6 for d in denominators) else 0


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float | Number | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """The proved best schedule, or the best one found and a true bound.

    `time_limit` is in seconds, and None removes it. `gap` is the relative distance between value
    and bound that is good enough. `threads` defaults to the available cores, and never changes the
    answer. `progress` is called on the calling thread with each better value or bound. Ctrl-C ends
    the search and returns what there is. Raises `InputError` for a bad argument, or a method that
    does not apply.
    """
    check_problem(problem)
    methods.check_name(method)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {quote(progress)}")
    seconds = None
    if time_limit is not None and time_limit != float("inf"):
        seconds = float(min(checked("time_limit", non_negative, time_limit), 10**9))
        seconds -= _FINISHING * len(listed_jobs(problem))
    cores = available_cores() if threads is None else checked("threads", lambda n: whole(n, 1), threads)
    budget = Budget(seconds, min(cores, 64))
    gap = default_gap(problem) if gap is None else checked("gap", non_negative, gap)
    with bulk(len(listed_jobs(problem))):
        if method == "auto" and (result := _in_bundles(problem, gap, budget)) is not None:
            if progress is not None:
                progress(Progress(result.value, result.bound, budget.elapsed()))
            return _checked(problem, result, budget)
        scaled, named = (scale(problem), None) if method == "auto" else methods.named(method, problem)
        result = _Run(problem, scaled, budget, gap, progress).result(named)
        helps = result.status in ("feasible", "unknown") and named is None and would_help(scaled.instance)
        del scaled
        return _checked(problem, result, budget, *[NOT_INSTALLED] * helps)


def _in_bundles(problem: Problem, gap: Number, budget: Budget) -> Result | None:
    """Finishing from bundles takes a third of the time that is kept back for it."""
    if (bundles := bundled(problem)) is None:
        return None
    seconds = budget.remaining() + _FINISHING * len(listed_jobs(problem)) * 2 / 3
    return bundles.untied(
        _Run(bundles.problem, scale(bundles.problem), Budget(seconds), gap, None).result(bundles.method)
    )


def solve_with(problem: Problem, method: Method) -> Result:
    """On one thread, with no time limit and no gap."""
    with bulk(len(problem.jobs)):
        budget = Budget()
        return _checked(problem, _Run(problem, scale(problem), budget, 0, None).result(method), budget)


def _checked(problem: Problem, result: Result, budget: Budget, *hints: str) -> Result:
    if not check(problem, result, _CHECKING) and result.proof and result.proof.kind == "certificate":
        # The search computed the bound in integers, so it stands without a certificate that nobody has checked.
        result = replace(result, proof=Proof(kind="search"), reason=_searched(problem, "search"))
    if remarks := [*hints, *filter(None, [origin_of(problem).caveat])]:
        result = replace(result, reason=" ".join([result.reason or "", *remarks]))
    return replace(result, seconds=round(budget.elapsed(), 6))


class _Run:
    def __init__(
        self,
        problem: Problem,
        scaled: Scaled,
        budget: Budget,
        gap: Number,
        progress: Callable[[Progress], object] | None,
    ) -> None:
        self.problem, self.scaled, self.budget, self.progress = problem, scaled, budget, progress
        self.news: deque[tuple[Any, Any, float]] = deque()
        self.wake = threading.Event()
        self.ledger: Ledger[Any] = Ledger(gap, self._note)
        self.method = "quick"

    def _note(self) -> None:
        if self.progress is not None:
            self.news.append((self.ledger.upper, self.ledger.lower, self.budget.elapsed()))
            self.wake.set()

    def _unscaled(self, value: Number | None) -> Number | None:
        return None if value is None else self.scaled.value(value)

    def _report(self) -> None:
        while self.news and self.progress is not None:
            value, bound, seconds = self.news.popleft()
            self.progress(Progress(self._unscaled(value), self._unscaled(bound), seconds))

    def _search(self, named: Method | None) -> None:
        """A method that declines, for lack of memory or precision, leaves its findings to the next."""
        instance, refusal = self.scaled.instance, None
        for method in [named] if named else methods.automatic(instance, self.ledger):
            self.method = method.name
            try:
                method.run(instance, self.ledger, self.budget)
            except Declined as error:
                refusal = error.with_traceback(None)
            self.scaled.conclude(self.ledger)
        if refusal is not None and not self.ledger.done:
            raise refusal

    def result(self, named: Method | None) -> Result:
        ledger = self.ledger
        self.method = named.name if named else "quick"
        if settled := None if named else methods.settled_at_once(self.scaled.instance, ledger):
            self.method = settled.name
        else:
            self.scaled.begin(ledger)
        first, stopped = ledger.best, None
        if named and named.role != "quick" and first and ledger.done and self.problem.jobs:
            ledger.withhold()  # or the named method would have nothing to do
        if ledger.impossible is None and self.problem.jobs and not settled:
            stopped = supervise(lambda: self._search(named), self.budget, self.wake, self._report)
        if first is not None:
            ledger.offer(*first)
        best, proved, impossible = ledger.best, ledger.proved, ledger.impossible
        self._report()
        base = Result(self.problem.kind, "unknown", method=self.method, gap=ledger.gap, _source=self.problem)
        if impossible is not None:
            proof, reason = self.scaled.proof(impossible, None)
            return replace(base, status="infeasible", proof=proof, reason=reason or self.scaled.infeasible_reason())
        assert proved is not None
        bound = self.scaled.value(proved.value)
        proof, reason = self.scaled.proof(proved.evidence, bound)
        base = replace(
            base, bound=bound, proof=proof, reason=reason or _searched(self.problem, proof.kind), stopped=stopped
        )
        if best is None:
            return base
        value, fields = self.scaled.schedule(best)
        close = ledger.close_enough(value, proved.value)
        status = "optimal" if value == proved.value else "within_gap" if close else "feasible"
        if close and stopped != "interrupt":
            fields["stopped"] = None
        return replace(base, status=status, value=self.scaled.value(value), **fields)


def _searched(problem: Problem, kind: str) -> str:
    others = {"mip": "HiGHS's floating-point branch and bound", "cp": "CP-SAT"}
    by = others.get(kind, "Exact reasoning over all schedules")
    side = "above" if isinstance(problem, Selection) else "below"
    return f"{by} ruled out every value {side} the bound."
