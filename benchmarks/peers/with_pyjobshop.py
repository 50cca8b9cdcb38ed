"""PyJobShop on CP-SAT, for shops with whole numbers, no rejection and one off-time calendar."""

import time
from typing import Any

from pyjobshop import Model, SolveStatus

from fptsched.model.fields import START
from fptsched.model.problems import kinds_of
from fptsched.model.results import Result, Run
from fptsched.verify.machine_loads import setups_of, time_on
from fptsched.verify.shops import OffTimes, setup_between


def _machines(model: Model, problem: Any) -> list[tuple[Any, Any, int | None]]:
    """Identical machines without set-ups are one renewable resource, which is PyJobShop's best model of them."""
    found: list[tuple[Any, Any, int | None]] = []
    for kind in kinds_of(problem):
        breaks = [(begin, end) for begin, end in OffTimes([*problem.off, *kind.off]).spans]
        if kind.count > 1 and not setups_of(problem, kind):
            found.append((model.add_renewable(kind.count, breaks), kind, None))
        else:
            found += [(model.add_machine(breaks), kind, unit) for unit in range(1, kind.count + 1)]
    return found


def _model(problem: Any) -> tuple[Model, list[Any]]:
    model, tasks, modes = Model(), {}, []
    machines, resources = _machines(model, problem), {n: model.add_renewable(s) for n, s in problem.resources.items()}
    for job in problem.jobs:
        owner = None if problem.objective == "makespan" else model.add_job(job.weight or 1, due_date=job.due)
        tasks[job.name] = task = model.add_task(owner, job.release, allow_breaks=job.pausable and bool(problem.off))
        for machine, kind, unit in machines:
            if (length := time_on(job, kind)) is not None:
                used = [machine, *(resources[name] for name in job.needs)]
                model.add_mode(task, used, length, [int(unit is None), *job.needs.values()])
                modes.append((kind, unit))
    for job in problem.jobs:
        for name in job.after:
            model.add_end_before_start(tasks[name], tasks[job.name])
    for machine, kind, _ in machines:
        for one in problem.jobs if (table := setups_of(problem, kind)) else ():
            for other in problem.jobs:
                if setup := setup_between(table, one, other):
                    model.add_setup_time(machine, tasks[one.name], tasks[other.name], setup)
    goal = {"makespan": "makespan", "tardiness": "total_tardiness", "completion": "total_flow_time"}[problem.objective]
    model.set_objective(**{f"weight_{goal}": 1})
    return model, modes


def _retimed(problem: Any, rows: list[tuple[Any, ...]]) -> list[Run]:
    """Its order, under our rules: PyJobShop has no first set-up, and lets a set-up run through an off time."""
    runs, last, ends = [], dict[Any, tuple[Any, Any]](), dict[str, Any]()
    for start, _, job, kind, unit in rows:
        units = [unit] if unit else range(1, kind.count + 1)
        unit = min(units, key=lambda own: last.get((kind.name, own), (0, START))[0])
        free, before = last.get((kind.name, unit), (0, START))
        setup, off = setup_between(setups_of(problem, kind), before, job), OffTimes([*problem.off, *kind.off]).spans
        start = max(start * bool(job.needs), job.release, _after(off, free, setup), *(ends[n] for n in job.after))
        start = _after(off, start, 1) - 1 if time_on(job, kind) else start
        ends[job.name] = _after(off, start, time_on(job, kind))
        last[kind.name, unit] = ends[job.name], job
        runs.append(Run(job.name, start, ends[job.name], 1, kind.name, unit, setup or None))
    return sorted(runs, key=lambda run: run.start)


def _after(off: list[Any], moment: Any, work: Any) -> Any:
    for begin, end in off:
        if work and end > moment and moment + work > begin:
            moment, work = end, work - max(0, begin - moment)
    return moment + work


def solve(problem: Any, limit: float, threads: int) -> Result:
    """Building the model counts as time. The value is left for the checker to work out."""
    started = time.perf_counter()
    model, modes = _model(problem)
    left = max(0.01, started + limit - time.perf_counter())
    answer = model.solve(time_limit=left, display=False, num_workers=threads)
    if answer.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return Result(problem.kind, "unknown")
    placed = zip(problem.jobs, answer.best.tasks, strict=True)
    rows = sorted(((task.start, task.end, job, *modes[task.mode]) for job, task in placed), key=lambda row: row[:2])
    status = "optimal" if answer.status == SolveStatus.OPTIMAL else "feasible"
    return Result(problem.kind, status, schedule=_retimed(problem, rows), rejected={})
