"""Looks for a schedule that beats a result's bound, or for any schedule where it says that there is none."""

import threading
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from ortools.sat.python import cp_model

from fptsched.model.problems import Balancing, Packing, Problem, Selection
from fptsched.model.results import Result
from fptsched.recheck.assignment import AssignmentModel
from fptsched.recheck.loads import LoadsModel
from fptsched.recheck.plain import NoModel
from fptsched.recheck.timed.model import TimedModel
from fptsched.verify import value_of


class Opinion(NamedTuple):
    verdict: Literal["confirmed", "refuted", "undecided"]
    why: str = ""  # of one that is undecided
    better: Result | None = None  # which the checker has passed


def _status(solver: Any, model: Any) -> Any:
    """The solver runs on a thread of its own, so that Ctrl-C is heard."""
    found: list[Any] = []
    thread = threading.Thread(target=lambda: found.append(solver.solve(model)), daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(0.05)
    finally:
        while thread.is_alive():
            solver.stop_search()
            thread.join(0.01)
    return found[0] if found else cp_model.MODEL_INVALID


def _is_wide(model: Any) -> bool:
    """With ranges beyond 31 bits, CP-SAT's presolve can call a model infeasible that is not."""
    return any(abs(end) >> 31 for variable in model.proto.variables for end in variable.domain)


def recheck(problem: Problem, result: Result, seconds: float | None, threads: int = 0) -> Opinion:
    if result.bound is None and result.status != "infeasible":
        return Opinion("undecided", "the result claims no bound")
    model, solver, sign = cp_model.CpModel(), cp_model.CpSolver(), -1 if isinstance(problem, Selection) else 1
    below = None if result.status == "infeasible" or result.bound is None else sign * result.bound
    loads: Any = AssignmentModel if isinstance(problem, Balancing) else LoadsModel
    try:
        plain = (loads if isinstance(problem, Balancing | Packing) else TimedModel)(model, problem, below)
    except NoModel as reason:
        return Opinion("undecided", str(reason))
    except OverflowError:
        return Opinion("undecided", "its numbers do not fit CP-SAT's range")
    solver.parameters.catch_sigint_signal, solver.parameters.num_workers = False, threads
    solver.parameters.cp_model_presolve = not _is_wide(model)
    if seconds is not None:
        solver.parameters.max_time_in_seconds = seconds
    status = _status(solver, model)
    if status == cp_model.INFEASIBLE:
        return Opinion("confirmed")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        refused = status == cp_model.MODEL_INVALID
        return Opinion("undecided", "its numbers do not fit CP-SAT's range" if refused else "the time limit came first")
    better = plain.result(solver.value)
    value = value_of(problem, better)
    if below is not None and sign * value >= below:
        return Opinion("undecided", "the checker finds CP-SAT's schedule no better")
    return Opinion("refuted", better=replace(better, value=value, method="recheck", _source=problem))
