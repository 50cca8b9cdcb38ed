"""The textbook model of a balancing at least cost or least spread."""

from typing import Any

from benchmarks.peers.programs import Program, Solver
from benchmarks.peers.shapes import Answer, NoModel, Problem

_FIELDS = {"name", "time", "costs", "now", "move_cost", "needs"}
_PLAIN = {"count": 1, "speed": 1, "ready": 0}


def _is_plain(machine: dict[str, Any]) -> bool:
    return all(field in ("name", "deadline") or value == _PLAIN.get(field) for field, value in machine.items())


def _time(job: dict[str, Any], name: str) -> int | None:
    return job["time"].get(name) if isinstance(job["time"], dict) else job["time"]


def _add_range(program: Program, placed: list[dict[int, int]], amounts: list[int], weight: int) -> None:
    """The lowest machine is at or below the mean, and the highest at or above."""
    total, machines = sum(amounts), len(placed)
    low, high = program.variable(total // machines, -weight), program.variable(total, weight, -(-total // machines))
    for held in placed:
        terms = [(x, amounts[j]) for j, x in held.items()]
        program.row([*terms, (low, -1)], low=0)
        program.row([*terms, (high, -1)], high=0)


def assigned(problem: Problem, solver: Solver) -> Answer:
    """A 0 or 1 for each job and machine. On identical machines the k-th job uses the first k."""
    jobs, program, machines = problem["jobs"], Program(), problem["machines"]
    identical, spread = isinstance(machines, int), problem["objective"] == "spread"
    machines = [{"name": "machine"}] * machines if identical else machines
    further = any(job.keys() - _FIELDS for job in jobs) or not all(map(_is_plain, machines))
    if further or problem.keys() & {"capacity", "setups"} or (spread and not identical):
        raise NoModel
    placed: list[dict[int, int]] = [{} for _ in machines]
    for j, job in enumerate(jobs):
        for machine, held in list(zip(machines, placed, strict=True))[: j + 1 if identical else None]:
            if _time(job, name := machine["name"]) is not None:
                move = job.get("move_cost", 1) * (job.get("now", name) != name)
                held[j] = program.variable(1, job.get("costs", {}).get(name, 0) + move)
        program.row(((held[j], 1) for held in placed if j in held), 1, 1)
    sizes = problem.get("min_jobs_per_machine"), problem.get("max_jobs_per_machine")
    for machine, held in zip(machines, placed, strict=True):
        if (deadline := machine.get("deadline", problem.get("deadline"))) is not None:
            program.row(((x, _time(jobs[j], machine["name"]) or 0) for j, x in held.items()), high=deadline)
        if sizes != (None, None):
            program.row(((x, 1) for x in held.values()), *sizes)
    if spread:
        _add_range(program, placed, [job["time"] for job in jobs], 1)
        for name, weight in problem.get("even", {}).items():
            _add_range(program, placed, [job.get("needs", {}).get(name, 0) for job in jobs], weight)
    proved, point = solver(program)
    if point is None:
        return Answer(False)
    pairs = zip(machines, placed, strict=True)
    return Answer(proved, [(own["name"], 1, {j: 1 for j, x in held.items() if point[x]}) for own, held in pairs])
