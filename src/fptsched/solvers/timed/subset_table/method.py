"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed.instance import LISTED, Instance

_RULES = LISTED - {Rule.PRECEDENCES, Rule.RESOURCES} | {Rule.WINDOWS, Rule.GROUPS, Rule.MODES, Rule.SETUP_COSTS}
_MOST_JOBS, _MOST_CELLS = 22, 40_000_000
_SURE = 30_000_000  # steps, which take a few seconds at most


def _work(instance: Instance) -> Estimate:
    ties, jobs = instance.ties, instance.copies
    if (
        not 0 < jobs <= _MOST_JOBS
        or (units := sum(min(kind.count, jobs) for kind in instance.kinds)) << jobs > _MOST_CELLS
    ):
        return f"it needs at most {_MOST_JOBS} jobs, and fewer on many machines"
    if ties.supplies or any(instance.penalties[job] is not None for job in ties.groups):
        return "it handles neither supplies nor the rejection of a job in a group"
    if instance.rate and (
        ties.setup_rate or any(base or slope for curve in instance.curves for _, base, slope in curve)
    ):
        return "it handles no costs but penalties beside makespan or max-tardiness"
    states = sum(1 + instance.family_count // 2 * (kind.setups is not None) for kind in instance.kinds)
    splits = max(0, units - 1 - (instance.mandatory == jobs))
    return (1e3 + states * jobs * 2.0**jobs + splits * 3.0**jobs / 40) * (100 if instance.functions else 1)


def _is_sure(instance: Instance) -> bool:
    return not isinstance(work := _work(instance), str) and work <= _SURE


def _solver() -> Solver:
    from fptsched.solvers.timed.subset_table.driver import solve

    return solve


SUBSET_TABLE = Method(
    "subset-table",
    "search",
    "the best order of every set of jobs, and their best split over the machines",
    Instance,
    _RULES,
    _work,
    _solver,
    is_sure=_is_sure,
)
