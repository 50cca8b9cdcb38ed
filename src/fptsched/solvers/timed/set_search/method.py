"""What this method handles, and its work."""

from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import LISTED, Instance

_MOST_JOBS, _FEW, _VERY_FEW = 60, 24, 18


def _work(instance: Instance) -> Estimate:
    """Nothing foretells how much its bounds will cut off."""
    if not 0 < instance.copies <= _MOST_JOBS:
        return f"it needs at most {_MOST_JOBS} jobs"
    return min(2e7, 1e3 * 2**instance.copies) if instance.copies <= _FEW else 2e16


def _patience(instance: Instance) -> int:
    return (3_000_000 if instance.copies <= _VERY_FEW else 500_000) * (10 if instance.functions else 1)


def _solver() -> Solver:
    from fptsched.solvers.timed.set_search.driver import solve

    return solve


SET_SEARCH = Method(
    "set-search",
    "search",
    "partial schedules in order of start, of which only the unbeaten are kept",
    Instance,
    LISTED,
    _work,
    _solver,
    patience=_patience,
)
