"""Solve each changed problem from the present schedule, within one limit for all."""

from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter

from fptsched.model.advice import Gain
from fptsched.model.errors import InputError
from fptsched.model.numbers import Number, simplest
from fptsched.model.problems import Problem, Selection
from fptsched.model.results import Result
from fptsched.reading.origin import origin_of
from fptsched.solving.solve import seconds_of, solve_plainly
from fptsched.solving.voice import Voice
from fptsched.solving.what_if.cases import Case, Cases
from fptsched.verify import check

SECONDS = 30  # for all cases, unless another limit is given
_SHORTEST = 0.2  # seconds that a case gets, even if others then go untried
_PROVED = ("optimal", "infeasible")
_NO_VALUE = {"infeasible": "no plan exists", "unknown": "no plan found"}


def halved(time_limit: float | None) -> tuple[float | None, float]:
    """One limit as two: for the search itself, and for the cases."""
    seconds = seconds_of(time_limit)
    return (None, SECONDS) if seconds == float("inf") else (seconds / 2, seconds / 2)


def _gain(case: Case, present: Result, found: Result | None, voice: Voice) -> Gain:
    if found is None:
        return Gain(case.change, "untried", False, "", "")
    is_proved = present.status in _PROVED and found.status in _PROVED
    if found.value is None:
        saving = "worse" if present.value is not None and found.status == "infeasible" else "none"
        return Gain(case.change, found.status, is_proved, _NO_VALUE[found.status], saving, bound=found.bound)
    gain: Number | None = None
    if present.value is None:
        saving, is_proved = "a plan", present.status == "infeasible"
    else:
        gain = simplest(found.value - present.value) * (1 if isinstance(voice.problem, Selection) else -1)
        saving = voice.gain(present.value, found.value) if gain > 0 else "worse" if gain else "none"
    return Gain(case.change, found.status, is_proved, voice.value(found.value), saving, found.value, found.bound, gain)


def _worth(gain: Gain) -> tuple[bool, bool, Number]:
    return gain.status == "untried", gain.value is None, (gain.value or 0) if gain.gain is None else -gain.gain


def _found(
    cases: Sequence[Case], present: Result, seconds: float, threads: int | None
) -> tuple[dict[int, Result], bool]:
    """The result of each case that was tried, and whether Ctrl-C ended it. Unproved ones share what time is left."""
    deadline, found, overrun = perf_counter() + seconds, dict[int, Result](), 0.0
    try:
        for _ in range(2):
            waiting = [at for at in range(len(cases)) if at not in found or found[at].status not in _PROVED]
            for done, at in enumerate(waiting):
                began, earlier = perf_counter(), found.get(at)
                if (left := deadline - began - overrun) <= 0:
                    return found, False
                share = min(left, max(_SHORTEST, left / (len(waiting) - done)))
                if earlier is not None and share < 2 * earlier.seconds:  # it would get no further
                    continue
                hint = next((own for own in (earlier, present) if own and own.value is not None), None)
                try:
                    found[at] = solve_plainly(cases[at].problem(), share, threads, hint)
                except InputError:  # the change takes the problem beyond a limit
                    continue
                if found[at].stopped == "interrupt":
                    return found, True
                overrun = max(overrun, perf_counter() - began - share)
    except KeyboardInterrupt:
        return found, True
    return found, False


def with_gains(present: Result, cases: Sequence[Case], voice: Voice, seconds: float, threads: int | None) -> Result:
    """The present result with its `what_if`, the greatest gain first."""
    found, is_interrupted = ({}, True) if present.stopped == "interrupt" else _found(cases, present, seconds, threads)
    gains = sorted((_gain(case, present, found.get(at), voice) for at, case in enumerate(cases)), key=_worth)
    return replace(present, what_if=gains, stopped="interrupt" if is_interrupted else present.stopped)


def what_if(
    problem: Problem, result: Result, *, time_limit: float | None = SECONDS, threads: int | None = None
) -> Result:
    """The result with `what_if`: what one more machine, longer hours, a later due date and the like would each gain.

    Each change is solved from the result's schedule, and `time_limit` is for all of them together.
    """
    check(problem, result, 0)  # its schedule; recomputing a certificate could take seconds
    voice = Voice(problem, origin_of(problem).calendar)
    return with_gains(result, Cases(result, voice).all(), voice, seconds_of(time_limit), threads)
