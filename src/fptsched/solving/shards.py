"""A balancing that comes out the same on every computer, since each shard of a test suite works it out alone.

Its work is counted, never timed. It calls no LP solver, and nothing whose work depends on being compiled.
"""

from collections.abc import Iterator
from typing import Any

from fptsched.model.problems import Balancing
from fptsched.model.results import Result
from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.local_search import method as assignment
from fptsched.solvers.loads.heuristics.method import QUICK
from fptsched.solvers.method import Solver
from fptsched.solving.solve import solve_with


def _counted(instance: Any, ledger: Ledger[Any], budget: Budget) -> None:
    if isinstance(instance, QUICK.family):
        return QUICK.run(instance, ledger, budget)
    if isinstance(instance, assignment.QUICK.family):
        return assignment.QUICK.run(instance, ledger, budget)
    from fptsched.solvers.bins.heuristics.quick import without_search

    return without_search(instance, ledger, budget)


def _solver() -> Solver:
    return _counted


def split(problem: Balancing) -> Result:
    return solve_with(problem, QUICK._replace(solver=_solver))


def _spans(problem: Balancing, result: Result) -> Iterator[tuple[int, dict[str, int]]]:
    for machine in problem.machines:
        loads = [load for load in result.machines or () if load.name == machine.name]
        yield from ((load.count, load.jobs) for load in loads)
        yield machine.count - sum(load.count for load in loads), {}


def names_on(problem: Balancing, result: Result, part: int) -> list[str]:
    """Of the machines as they are listed, from 1; in the order of the jobs, and once for each copy."""
    for count, jobs in _spans(problem, result):
        if (part := part - count) <= 0:
            return [job.name for job in problem.jobs for _ in range(jobs.get(job.name, 0))]
    return []
