"""The one place that talks to HiGHS: its options, its statuses and its clock."""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from fptsched.runtime.budget import Budget, Stopped

INFINITY = highspy.kHighsInf
_STATUS = highspy.HighsModelStatus
_VERDICTS = {
    _STATUS.kOptimal: "optimal",
    _STATUS.kInfeasible: "infeasible",
    _STATUS.kTimeLimit: "stopped",
    _STATUS.kInterrupt: "stopped",
}  # any other status decides nothing


def new_model(**options: Any) -> Any:
    model = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, **options}.items():
        model.setOptionValue(name, value)
    return model


def add_rows(model: Any, lower: Sequence[float] | Any, upper: Sequence[float] | Any) -> None:
    """Add empty rows, for columns to fill."""
    none = np.zeros(0, np.int32)
    starts = np.zeros(len(lower), np.int32)
    model.addRows(len(lower), np.asarray(lower, float), np.asarray(upper, float), 0, starts, none, np.zeros(0))


def add_columns(model: Any, cost: Any, lower: Any, upper: Any, starts: Any, rows: Any, values: Any) -> None:
    """Add columns in compressed form. A cost or bound may be one number for all."""
    size = len(starts)
    cost, lower, upper = (np.full(size, given, float) for given in (cost, lower, upper))
    index = np.asarray(starts, np.int32), np.asarray(rows, np.int32)
    model.addCols(size, cost, lower, upper, len(rows), *index, np.asarray(values, float))


def interruptible(model: Any, budget: Budget) -> None:
    """Let Ctrl-C reach a long run. The callbacks cost too much for the many short ones."""

    def poll(event: Any) -> None:
        if budget.flag[0]:
            event.interrupt()

    model.cbMipInterrupt.subscribe(poll)
    model.cbIpmInterrupt.subscribe(poll)
    model.cbSimplexInterrupt.subscribe(poll)


def run(model: Any, budget: Budget) -> str:
    """Solve, and return "optimal", "infeasible" or "undecided"."""
    budget.check()
    model.setOptionValue("time_limit", model.getRunTime() + max(budget.remaining(), 0.01))
    model.run()
    verdict = _VERDICTS.get(model.getModelStatus(), "undecided")
    if verdict == "stopped":
        raise Stopped
    return verdict
