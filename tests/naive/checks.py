"""Ways to run a method so that its own search decides the answer, and the check of that answer."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from fptsched import InputError, parse_result, solve, verify
from fptsched.runtime import kernels
from fptsched.runtime.budget import Budget, Stopped
from fptsched.solving.methods import METHODS

NAMES = ["auto", *dict.fromkeys(method.name for method in METHODS)]


def _idle(*_, **__):
    while True:
        yield 1_000


def _nothing(*_, **__):
    return iter(())


@contextmanager
def compiled():
    """Compiled kernels, even where a problem is small enough for Python."""
    with patch.object(kernels, "TINY", -1):
        yield


@contextmanager
def unaided():
    """No local search, dives or LP rounding, and prices even on small problems, so the exact searches do the work."""
    with ExitStack() as stack:
        for target, stand_in in {
            "makespan.quick.repair_lane": _idle,
            "makespan.lagrangian.anneal_lane": _idle,
            "makespan.assignment_lp._rounded": lambda *_: None,
            "makespan.configurations.sweep": _nothing,
            "sequencing.local_search.LocalSearch.lane": _idle,
            "sequencing.local_search.LocalSearch.polish": _nothing,
            "sequencing.quick.solve": lambda *_: None,
            "sequencing.set_search._sets": lambda _: 10**6,
        }.items():
            stack.enter_context(patch(f"fptsched.{target}", stand_in))
        yield


@contextmanager
def hurried():
    """Multipliers barely optimised, so that sublimation has to track jobs, under trial cutoffs too."""
    with patch("fptsched.sequencing.sublimation._MOST_STEPS", 2), patch("fptsched.sequencing.sublimation._LARGE", 10):
        yield


@contextmanager
def stopped_after(checks):
    """The budget ends at its so-manieth check: a stop at an arbitrary moment, without a clock."""
    left = [checks]

    def check(budget):
        left[0] -= 1
        if left[0] < 0 or budget.flag[0]:
            budget.stop()
            raise Stopped

    with patch.object(Budget, "check", check):
        yield


def check(problem, best, method="auto", proved=True, **settings):
    """Solve, and compare with the true optimum. Returns the result, or None if the method does not apply."""
    try:
        result = solve(problem, method=method, **{"gap": 0, "threads": 1, "time_limit": None, **settings})
    except InputError as error:
        assert "does not apply" in str(error) and method != "auto"
        return None
    verify(problem, parse_result(result.to_json()))
    sign = -1 if problem.kind == "selection" else 1
    if best is None:
        assert result.value is None
    else:
        assert result.status != "infeasible"
        assert sign * result.bound <= sign * best, (result.bound, best)
        assert result.value is None or sign * result.value >= sign * best
    if proved and method != "quick" and not (method != "auto" and str(result.stopped).startswith("memory")):
        assert (result.status, result.value) == ("infeasible" if best is None else "optimal", best)
    return result
