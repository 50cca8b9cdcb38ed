"""Check a balancing or packing schedule, and recompute its value."""

from collections import Counter
from typing import Any

from fptsched.model.errors import InvalidSchedule, quote
from fptsched.model.fields import Times
from fptsched.model.jobs import Job, Machine
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Packing, kinds_of
from fptsched.model.results import MachineLoad, Result
from fptsched.verify.faults import miscounted, misplaced, no_strangers, require, same


def time_on(job: Job, machine: Machine) -> Number | None:
    return job.time.get(machine.name) if type(job.time) is Times else job.time


def _places(loads: list[MachineLoad]) -> tuple[dict[str, int], dict[str, list[int]]]:
    """For each name, the first entry that holds it, and any others. Jobs can then be checked in their own order."""
    first: dict[str, int] = {}
    others: dict[str, list[int]] = {}
    for position, load in enumerate(loads):
        for name in load.jobs:
            if first.setdefault(name, position) != position:
                others.setdefault(name, []).append(position)
    return first, others


def _work(problem: Any, loads: list[MachineLoad], machines: list[Machine]) -> list[Number]:
    """The time of each entry's jobs, once every job is known to be placed whole and where it can run."""
    first, others = _places(loads)
    sums: list[dict[int, int]] = [{} for _ in loads]  # numerators by denominator, which avoids a gcd for each job
    homes: dict[str, int] = {}
    for job in problem.jobs:
        name, placed = job.name, 0
        if (home := first.pop(name, None)) is None:
            raise misplaced(job, 0)
        for position in [home, *others[name]] if name in others else (home,):
            load, total = loads[position], sums[position]
            if type(copies := load.jobs[name]) is not int or copies < 1:
                raise miscounted(name, copies)
            if (time := time_on(job, machines[position])) is None:
                raise InvalidSchedule(f"job {quote(name)} cannot run on {quote(load.name)}")
            if job.group is not None and (load.count > 1 or homes.setdefault(job.group, position) != position):
                raise InvalidSchedule(f"group {quote(job.group)} is split over several machines")
            top, bottom = time.as_integer_ratio()
            total[bottom] = total.get(bottom, 0) + top * copies
            placed += copies * load.count
        if placed != job.count:
            raise misplaced(job, placed)
    no_strangers(first)
    return [sum(ratio(top, bottom) for bottom, top in total.items()) for total in sums]


def value_of(problem: Any, result: Result) -> Number:
    require(result.machines is not None, "the result lists no machines")
    loads, limit = result.machines or [], problem.max_jobs_per_machine
    kinds = {machine.name: machine for machine in kinds_of(problem)}
    used: Counter[str] = Counter()
    for position, load in enumerate(loads, 1):
        if load.name not in kinds or type(load.count) is not int or load.count < 1:
            raise InvalidSchedule(
                f"entry {position} of machines is for {quote(load.count)} of {quote(load.name)}, which there are not"
            )
        used[load.name] += load.count
    machines = [kinds[load.name] for load in loads]
    for position, (load, machine, work) in enumerate(
        zip(loads, machines, _work(problem, loads, machines), strict=True), 1
    ):
        where = f"entry {position} of machines"
        same(f"the finish of {where}", load.finish, machine.ready + ratio(work, machine.speed))
        require(limit is None or sum(load.jobs.values()) <= limit, f"{where} has more than {limit} jobs")
        require(
            not isinstance(problem, Packing) or load.finish <= problem.deadline, f"{where} finishes after the deadline"
        )
    if isinstance(problem, Packing):
        return used.total()
    for name, machine in kinds.items():
        require(used[name] <= machine.count, f"more than {machine.count} of {quote(name)} are used")
    return max([machine.ready for machine in kinds.values()] + [load.finish for load in loads])
