"""Check a balancing or packing schedule, and recompute its value."""

from collections import Counter
from fractions import Fraction
from typing import Any

from fptsched.model.errors import InvalidSchedule, quote
from fptsched.model.jobs import Job, Machine, Times
from fptsched.model.numbers import Number
from fptsched.model.problems import Balancing, Packing
from fptsched.model.results import Result
from fptsched.verify.faults import all_placed, copies_of, require, same, weighted_sum


def kinds_of(problem: Balancing | Packing) -> tuple[Machine, ...]:
    return problem.machines if isinstance(problem, Balancing) else (Machine("machine"),)


def time_on(job: Job, machine: Machine) -> Number | None:
    return job.time.get(machine.name) if type(job.time) is Times else job.time


def value_of(problem: Any, result: Result) -> Number:
    require(result.machines is not None, "the result lists no machines")
    jobs = {job.name: job for job in problem.jobs}
    kinds = {machine.name: machine for machine in kinds_of(problem)}
    placed: dict[str, int] = {}
    used: Counter[str] = Counter()
    homes: dict[str, int] = {}
    latest = max(machine.ready for machine in kinds.values())
    for position, load in enumerate(result.machines or (), 1):
        where = f"entry {position} of machines"
        require(load.name in kinds, f"{where} names the unknown machine {quote(load.name)}")
        require(type(load.count) is int and load.count > 0, f"{where} has a count of {quote(load.count)}")
        machine = kinds[load.name]
        used[load.name] += load.count
        terms = []
        for name, copies in load.jobs.items():
            job = copies_of(name, copies, jobs)
            if (time := time_on(job, machine)) is None:
                raise InvalidSchedule(f"job {quote(name)} cannot run on {quote(machine.name)}")
            if job.group is not None and (load.count > 1 or homes.setdefault(job.group, position) != position):
                raise InvalidSchedule(f"group {quote(job.group)} is split over several machines")
            placed[name] = placed.get(name, 0) + copies * load.count
            terms.append((time, copies))
        finish = machine.ready + Fraction(weighted_sum(terms), machine.speed)
        same(f"the finish of {where}", load.finish, finish)
        limit = problem.max_jobs_per_machine
        require(limit is None or sum(load.jobs.values()) <= limit, f"{where} has more than {limit} jobs")
        if isinstance(problem, Packing):
            require(finish <= problem.deadline, f"{where} finishes after the deadline")
        latest = max(latest, finish)
    all_placed(problem.jobs, placed)
    if isinstance(problem, Packing):
        return used.total()
    for name, machine in kinds.items():
        require(used[name] <= machine.count, f"more than {machine.count} of {quote(name)} are used")
    return latest
