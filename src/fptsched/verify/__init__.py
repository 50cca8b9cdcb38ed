"""The independent checker. It shares no code with the solvers."""

from os import PathLike

from fptsched.model.errors import InputError, quote
from fptsched.model.fields import checked, file_path
from fptsched.model.numbers import Number, size_of
from fptsched.model.problems import Balancing, Packing, Problem, Selection, check_problem, rules_of
from fptsched.model.results import Proof, Result
from fptsched.verify import loads, one_machine, timed
from fptsched.verify.certificates import THOROUGH, certifies
from fptsched.verify.faults import require, same


def verify(problem: Problem, result: Result, *, proof: str | PathLike[str] | None = None) -> None:
    """Check a result in exact arithmetic, and raise `InvalidSchedule` at the first fault.

    The schedule, its value and its status are always checked, and so is a bound that comes with
    a certificate. A bound that rests on anything else, or on a certificate too large to recompute,
    is only checked against the value, unless `proof` names a file that `solve` wrote. That is
    replayed, and must prove the bound or the infeasibility.
    """
    check(problem, result)
    if proof is not None:
        from fptsched.verify.proofs.replay import replay

        replay(problem, result, checked("proof", file_path, proof))


def check(problem: Problem, result: Result, allowance: int = THOROUGH) -> bool:
    """As `verify`. Returns whether the bound or the infeasibility was recomputed too."""
    check_problem(problem)
    if not isinstance(result, Result):
        raise InputError(f"expected a Result, not {quote(result)}")
    require(result.problem == problem.kind, f"the result is for {result.problem}, not {problem.kind}")
    if result.status in ("infeasible", "unknown"):
        empty = result.value is None and not result.machines and not result.schedule
        require(empty, f"the status is {result.status}, yet there is a schedule or a value")
    else:
        same("the value", result.value, value_of(problem, result))
        _check_status(problem, result)
    if result.bound is None and result.status != "infeasible":
        return False
    return certifies(problem, result.status, result.bound, result.proof or Proof(), allowance)


def value_of(problem: Problem, result: Result) -> Number:
    """The value of the result's schedule, once that is known to keep every rule."""
    if isinstance(problem, Balancing | Packing):
        return loads.value_of(problem, result)
    return (one_machine if rules_of(problem) <= one_machine.RULES else timed).value_of(problem, result)


def _check_status(problem: Problem, result: Result) -> None:
    value, bound = result.value, result.bound
    require(bound is not None, "the bound is missing")
    assert value is not None and bound is not None
    shortfall = bound - value if isinstance(problem, Selection) else value - bound
    require(shortfall >= 0, "the schedule beats the bound, so the bound is false")
    if result.status == "optimal":
        require(shortfall == 0, "the status is optimal, but the bound differs from the value")
    elif result.status == "within_gap":
        close = shortfall <= result.gap * max(size_of(value), size_of(bound))
        require(close, "the status is within_gap, but the bound is further from the value than the gap")
    else:
        require(result.status == "feasible", f"unknown status {quote(result.status)}")
