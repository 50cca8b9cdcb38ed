"""An earlier result as a start. Each step puts it in its own terms, and each family makes a schedule of it."""

from dataclasses import replace

from fptsched.model.errors import InputError, InvalidSchedule, quote
from fptsched.model.problems import Balancing, Packing, Problem, Selection
from fptsched.model.results import Result
from fptsched.runtime.ledger import Found
from fptsched.solvers.step import Outcome
from fptsched.verify import value_of


def checked(problem: Problem, hint: object) -> Result:
    """Only its shape is checked. It may be for other jobs, and for the other problem of the same pair."""
    if not isinstance(hint, Result):
        raise InputError(f"hint must be a Result, such as `parse_result` gives, not {quote(hint)}")
    if (hint.problem in ("balancing", "packing")) != isinstance(problem, Balancing | Packing):
        raise InputError(f"hint is a result for {hint.problem}, which says nothing about {problem.kind}")
    numbers = [number for load in hint.machines or () for number in (load.count, *load.jobs.values())]
    numbers += [own for run in hint.schedule or () for own in (run.count, run.unit, run.mode) if own is not None]
    for number in (number for number in numbers if type(number) is not int or number < 1):
        raise InputError(
            f"hint has {quote(number)} for a count, a unit or a mode, each of which is a whole number from 1"
        )
    return hint


def no_worse(problem: Problem, outcome: Outcome, hint: Result) -> Outcome:
    """The hint's own schedule, if that still holds and the search has ended behind it."""
    if outcome.status in ("optimal", "infeasible"):
        return outcome
    try:
        value, sign = value_of(problem, hint), -1 if isinstance(problem, Selection) else 1
    except InvalidSchedule:
        return outcome
    if outcome.best is not None and sign * outcome.best.value <= sign * value:
        return outcome
    names = ["machines", "rejected"] if isinstance(problem, Balancing | Packing) else ["schedule", "rejected"]
    return replace(outcome, best=Found(value, {name: getattr(hint, name) for name in names}))
