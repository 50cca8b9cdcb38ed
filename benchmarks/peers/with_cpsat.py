"""OR-Tools CP-SAT: intervals where every job must run, and the linear models elsewhere."""

import time

from ortools.sat.python import cp_model

from benchmarks.peers import linked_model
from benchmarks.peers.linear_models import MODELS
from benchmarks.peers.programs import Program
from benchmarks.peers.shapes import Answer, NoModel, Problem, by_end, ends, shape


def _run(model: cp_model.CpModel, deadline: float, threads: int) -> tuple[bool, cp_model.CpSolver | None]:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = max(0.01, deadline - time.perf_counter())
    if (status := solver.solve(model)) == cp_model.MODEL_INVALID:  # its sums could overflow
        raise NoModel
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), solver if found else None


def _intervals(problem: Problem, deadline: float, threads: int) -> Answer:
    """No overlap, and Emmons's first rule: a shorter, heavier job that is due no later goes first."""
    model, jobs = cp_model.CpModel(), problem["jobs"]
    origin = "release" if problem["objective"] == "flow" else "due"
    finish = [model.new_int_var(possible[0], possible[-1], "") for possible in ends(problem)]
    model.add_no_overlap(
        [
            model.new_fixed_size_interval_var(end - job["time"], job["time"], "")
            for end, job in zip(finish, jobs, strict=True)
        ]
    )
    costs = []
    for end, job, possible in zip(finish, jobs, ends(problem), strict=True):
        model.add((past := model.new_int_var(0, possible[-1], "")) >= end - job.get(origin, 0))
        costs.append(job.get("weight", 1) * past)
        if "early_weight" in job:
            due = job.get("due", 0)
            model.add((early := model.new_int_var(0, max(0, due), "")) >= due - end)
            costs.append(job["early_weight"] * early)
    ranks = [(job["time"], -job.get("weight", 1), job.get(origin, 0)) for job in jobs]
    for i, first in enumerate(ranks if not any(job.get("release") or job.get("early_weight") for job in jobs) else ()):
        for j, second in enumerate(ranks):
            if (first, i) < (second, j) and all(a <= b for a, b in zip(first, second, strict=True)):
                model.add(finish[i] + jobs[j]["time"] <= finish[j])
    model.minimize(sum(costs))
    proved, solver = _run(model, deadline, threads)
    return (
        by_end(problem, proved, [(solver.value(end), j) for j, end in enumerate(finish)]) if solver else Answer(proved)
    )


def solve(problem: Problem, deadline: float, threads: int) -> Answer:
    def solver(program: Program) -> tuple[bool, list[int] | None]:
        model = cp_model.CpModel()
        variables = [model.new_int_var(low, high, "") for low, high, _ in program.variables]
        for terms, low, high in program.rows:
            total = cp_model.LinearExpr.weighted_sum([variables[x] for x, _ in terms], [a for _, a in terms])
            model.add_linear_constraint(total, -(2**62) if low is None else low, 2**62 if high is None else high)
        model.minimize(cp_model.LinearExpr.weighted_sum(variables, [cost for _, _, cost in program.variables]))
        ended, solved = _run(model, deadline, threads)
        return ended, solved and [solved.value(x) for x in variables]

    if shape(problem) == "linked":
        return linked_model.solve(problem, deadline, threads)
    if shape(problem) in ("sequencing", "early"):
        return _intervals(problem, deadline, threads)
    return MODELS[shape(problem)](problem, solver)
