"""Plain HiGHS on the linear models."""

import time

import highspy
import numpy as np

from benchmarks.peers.linear_models import MODELS
from benchmarks.peers.programs import Program
from benchmarks.peers.shapes import Answer, Problem, shape


def solve(problem: Problem, deadline: float, threads: int) -> Answer:
    def solver(program: Program) -> tuple[bool, list[int] | None]:
        model, size = highspy.Highs(), len(program.variables)
        for name, value in {"output_flag": False, "threads": threads, "mip_rel_gap": 0.0}.items():
            model.setOptionValue(name, value)
        low, high, cost = np.array(program.variables, float).T.copy()
        none = np.zeros(0, np.int32)
        model.addCols(size, cost, low, high, 0, none, none, np.zeros(0))
        model.changeColsIntegrality(size, np.arange(size, dtype=np.int32), np.ones(size, np.uint8))
        starts = np.cumsum([0] + [len(terms) for terms, _, _ in program.rows[:-1]], dtype=np.int32)
        columns, values = np.array([term for terms, _, _ in program.rows for term in terms], float).T.copy()
        lower = np.array([-np.inf if low is None else low for _, low, _ in program.rows], float)
        upper = np.array([np.inf if high is None else high for _, _, high in program.rows], float)
        model.addRows(len(starts), lower, upper, len(values), starts, columns.astype(np.int32), values)
        model.setOptionValue("time_limit", max(0.01, deadline - time.perf_counter()))
        model.run()
        ended = model.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
        found = model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return ended, [round(x) for x in model.getSolution().col_value] if found else None

    return MODELS[shape(problem)](problem, solver)
