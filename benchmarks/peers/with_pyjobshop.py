"""PyJobShop on CP-SAT, for shops with no rejection and no repeating shifts."""

import json
import time
from math import lcm
from typing import Any

from pyjobshop import Model, SolveStatus

from benchmarks.peers.shapes import Answer, Problem
from fptsched import parse_problem
from fptsched.model.jobs import time_on
from fptsched.model.problems import kinds_of
from fptsched.model.results import Result, Run
from fptsched.verify import value_of
from fptsched.verify.loads import setups_of
from fptsched.verify.off_times import OffTimes
from fptsched.verify.timed import setup_between

_GOALS = {
    "makespan": "makespan",
    "max-tardiness": "max_tardiness",
    "tardiness": "total_tardiness",
    "completion": "total_flow_time",
}


def _machines(model: Model, problem: Any) -> list[tuple[Any, Any, int | None]]:
    """Identical machines without set-ups are one renewable resource, which is PyJobShop's best model of them."""
    found: list[tuple[Any, Any, int | None]] = []
    for kind in kinds_of(problem):
        has_setups = bool(setups_of(problem, kind))
        earliest = int(has_setups)  # the task that carries the first set-up is at 0, and none may start in a break
        spans = OffTimes([*problem.off, *kind.off]).spans
        breaks = [(max(begin, earliest), end) for begin, end in spans if end > earliest]
        if kind.count > 1 and not has_setups:
            found.append((model.add_renewable(kind.count, breaks), kind, None))
        else:
            found += [(model.add_machine(breaks), kind, unit) for unit in range(1, kind.count + 1)]
    return found


def _has_off(problem: Any) -> bool:
    return any(owner.off for owner in (problem, *kinds_of(problem)))


def _model(problem: Any) -> tuple[Model, list[Any]]:
    model, tasks, modes = Model(), {}, []
    machines, resources = _machines(model, problem), {n: model.add_renewable(s) for n, s in problem.resources.items()}
    # Only task graphs have fractional times here, and only a lone machine has due dates before 0.
    scale = lcm(*(job.time.denominator for job in problem.jobs if not isinstance(job.time, dict)))
    shift, has_off = -min(0, *(job.due for job in problem.jobs)), _has_off(problem)
    for job in problem.jobs:
        weight, release = 1 if job.weight is None else job.weight, job.release + shift
        owner = None if problem.objective == "makespan" else model.add_job(weight, due_date=job.due + shift)
        tasks[job.name] = task = model.add_task(owner, release, allow_breaks=job.pausable and has_off)
        for machine, kind, unit in machines:
            if (length := time_on(job, kind)) is not None:
                used = [machine, *(resources[name] for name in job.needs)]
                model.add_mode(task, used, int(length * scale), [int(unit is None), *job.needs.values()])
                modes.append((kind, unit))
    for job in problem.jobs:
        for name in job.after:
            model.add_end_before_start(tasks[name], tasks[job.name])
    for machine, kind, _ in machines:
        if table := setups_of(problem, kind):
            model.add_mode(first := model.add_task(latest_end=0), machine, 0)  # it carries the first set-up
            runnable = [job for job in problem.jobs if time_on(job, kind) is not None]
            for one, task in [(kind, first), *((job, tasks[job.name]) for job in runnable)]:
                for other in runnable:
                    if one is not other and (setup := setup_between(table, one, other)):
                        model.add_setup_time(machine, task, tasks[other.name], setup)
    model.set_objective(**{f"weight_{_GOALS[problem.objective]}": 1})
    return model, modes


def _retimed(problem: Any, rows: list[tuple[Any, ...]]) -> list[Run]:
    """Its order, under our rules: PyJobShop lets a set-up run through an off time."""
    runs, last, ends = [], dict[Any, tuple[Any, Any]](), dict[str, Any]()
    for start, _, job, kind, unit in rows:
        units = [unit] if unit else range(1, kind.count + 1)
        unit = min(units, key=lambda own: last.get((kind.name, own), (0, kind))[0])
        free, before = last.get((kind.name, unit), (0, kind))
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


def solve(document: Problem, deadline: float, threads: int) -> Answer:
    """The value is left for the checker to work out."""
    model, modes = _model(problem := parse_problem(json.dumps(document)))
    answer = model.solve(time_limit=max(0.01, deadline - time.perf_counter()), display=False, num_workers=threads)
    if answer.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return Answer(answer.status == SolveStatus.INFEASIBLE)
    placed = zip(problem.jobs, answer.best.tasks, strict=False)
    rows = sorted(((task.start, task.end, job, *modes[task.mode]) for job, task in placed), key=lambda row: row[:2])
    result = Result(problem.kind, "feasible", schedule=_retimed(problem, rows), rejected={})
    # Its optimum is only a bound where a set-up has had to wait for the end of an off time.
    is_exact = not _has_off(problem) or value_of(problem, result) == answer.objective
    return Answer(answer.status == SolveStatus.OPTIMAL and is_exact, result=result.to_json())
