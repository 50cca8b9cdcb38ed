"""The one place that talks to HiGHS: its options, its statuses and its clock. No status goes unread."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fptsched.runtime.budget import Budget, Declined, Stopped, loading

with loading("HiGHS"):
    import highspy

INFINITY: float = highspy.kHighsInf
LARGEST = 10**15 - 1  # HiGHS refuses larger coefficients
_STATUS = highspy.HighsModelStatus
_VERDICTS = {
    _STATUS.kOptimal: "optimal",
    _STATUS.kInfeasible: "infeasible",
    _STATUS.kTimeLimit: "stopped",
    _STATUS.kInterrupt: "stopped",
}  # any other status decides nothing


class Refused(Declined):
    """HiGHS did not take a change, so its model is no longer the one that the caller has in mind."""


def _require(status: Any, what: str) -> None:
    """A warning is let through: it means that tiny entries were dropped, and floats only guide."""
    if status == highspy.HighsStatus.kError:
        raise Refused(f"HiGHS refused {what}")


class Model:
    """An LP, or a MIP once columns are made whole. It minimises, on one thread."""

    def __init__(self, budget: Budget, **options: Any) -> None:
        self._highs, self._budget = highspy.Highs(), budget
        for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, **options}.items():
            self.set(name, value)

    def set(self, option: str, value: Any) -> None:
        _require(self._highs.setOptionValue(option, value), f"the option {option}")

    def add_rows(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Add empty rows, for columns to fill."""
        lower, upper = np.asarray(lower, float), np.asarray(upper, float)
        starts, none = np.zeros(len(lower), np.int32), np.zeros(0, np.int32)
        _require(self._highs.addRows(len(lower), lower, upper, 0, starts, none, np.zeros(0)), "the bounds of a row")

    def add_columns(self, cost: Any, lower: Any, upper: Any, starts: Any, rows: Any, values: Any) -> None:
        """Add columns in compressed form. A cost or bound may be one number for all."""
        size = len(starts)
        cost, lower, upper = (np.full(size, given, float) for given in (cost, lower, upper))
        index = np.asarray(starts, np.int32), np.asarray(rows, np.int32)
        status = self._highs.addCols(size, cost, lower, upper, len(rows), *index, np.asarray(values, float))
        _require(status, "a column with numbers of this size")

    def delete_columns(self, columns: ArrayLike) -> None:
        columns = np.asarray(columns, np.int32)
        _require(self._highs.deleteCols(len(columns), columns), "to delete columns")

    def bound_columns(self, columns: ArrayLike, upper: ArrayLike) -> None:
        """Keep these columns between 0 and `upper`."""
        columns = np.asarray(columns, np.int32)
        status = self._highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), np.asarray(upper, float))
        _require(status, "the bounds of a column")

    def bound_rows(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Set the bounds of all rows."""
        lower, upper = np.asarray(lower, float), np.asarray(upper, float)
        status = self._highs.changeRowsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        _require(status, "the bounds of a row")

    def make_whole(self) -> None:
        size = self._highs.getNumCol()
        whole = np.full(size, int(highspy.HighsVarType.kInteger), np.uint8)
        _require(self._highs.changeColsIntegrality(size, np.arange(size, dtype=np.int32), whole), "whole columns")

    def interruptible(self) -> None:
        """Let Ctrl-C reach a long run. The callbacks cost too much for the many short ones."""
        flag = self._budget.flag

        def poll(event: Any) -> None:
            if flag[0]:
                event.interrupt()

        self._highs.cbMipInterrupt.subscribe(poll)
        self._highs.cbIpmInterrupt.subscribe(poll)
        self._highs.cbSimplexInterrupt.subscribe(poll)

    def watch(self, on_solution: Callable[[list[float]], object], on_bound: Callable[[float], object]) -> None:
        """Hear of a MIP's better solutions and of its bound while it runs, so that a stop loses neither."""

        def bound(event: Any) -> None:
            if abs(value := event.data_out.mip_dual_bound) < LARGEST:
                on_bound(value)

        self._highs.cbMipImprovingSolution.subscribe(lambda event: on_solution(list(event.data_out.mip_solution)))
        self._highs.cbMipInterrupt.subscribe(bound)

    def run(self) -> str:
        """Solve, and return "optimal", "infeasible" or "undecided"."""
        self._budget.check()
        self.set("time_limit", self._highs.getRunTime() + max(self._budget.remaining(), 0.01))
        failed = self._highs.run() == highspy.HighsStatus.kError
        verdict = _VERDICTS.get(self._highs.getModelStatus(), "undecided")
        if verdict == "stopped":
            raise Stopped
        return "undecided" if failed else verdict

    def forget_basis(self) -> None:
        _require(self._highs.clearSolver(), "to start afresh")

    def objective(self) -> float:
        return float(self._highs.getObjectiveValue())

    def pivots(self) -> int:
        status, pivots = self._highs.getInfoValue("simplex_iteration_count")
        _require(status, "to count its pivots")
        return int(pivots)

    def basic_columns(self) -> NDArray[np.int32]:
        status, basic = self._highs.getBasicVariables()
        _require(status, "to name its basis")
        basic = np.asarray(basic)
        return basic[basic >= 0]

    def _solution(self, part: str, valid: str) -> NDArray[np.float64]:
        solution = self._highs.getSolution()
        if not getattr(solution, valid):
            raise Refused("HiGHS has no solution to give")
        return np.array(getattr(solution, part))

    def values(self) -> NDArray[np.float64]:
        return self._solution("col_value", "value_valid")

    def duals(self) -> NDArray[np.float64]:
        return self._solution("row_dual", "dual_valid")

    def reduced_costs(self) -> NDArray[np.float64]:
        return self._solution("col_dual", "dual_valid")
