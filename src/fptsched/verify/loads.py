"""Check a balancing or packing schedule, and recompute its value."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from fptsched.model.columns import JobList
from fptsched.model.errors import InvalidSchedule, quote
from fptsched.model.jobs import Job, Machine, cost_on, time_on
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.model.problems import Packing, deadline_of, kinds_of, listed_jobs, rules_of
from fptsched.model.results import MachineLoad, Result
from fptsched.model.rules import Rule
from fptsched.verify.faults import miscounted, misplaced, no_strangers, require, same

_FURTHER = {Rule.KERF, Rule.SETUPS, Rule.RESOURCES, Rule.APART}


def setups_of(problem: Any, machine: Machine) -> Mapping[str, Any]:
    return (problem.setups if machine.setups is None else machine.setups) or {}


def capacities(problem: Any, machine: Machine) -> dict[str, Number]:
    return {**problem.capacity, **machine.capacity}


def price_of(machine: Machine) -> Number:
    return (machine.deadline or 0) if machine.price is None else machine.price


def overhead(problem: Any, machine: Machine, held: list[tuple[Job, int]]) -> Number:
    """Kerf and set-ups."""
    table, cuts = setups_of(problem, machine), max(0, sum(copies for _, copies in held) - 1)
    families = {job.family or job.name for job, _ in held}
    return cuts * getattr(problem, "kerf", 0) + sum(table.get(family, 0) for family in families)


def finish_of(problem: Any, machine: Machine, held: list[tuple[Job, int]]) -> Number:
    work = sum((time_on(job, machine) or 0) * copies for job, copies in held)
    return simplest(machine.ready + ratio(work, machine.speed) + overhead(problem, machine, held))


def check_sharing(problem: Any, machine: Machine, held: list[tuple[Job, int]], where: str) -> None:
    for resource, amount in capacities(problem, machine).items():
        needed = sum(job.needs.get(resource, 0) * copies for job, copies in held)
        require(needed <= amount, f"{where} needs more of {quote(resource)} than it has")
    names = {job.name for job, _ in held}
    for job, copies in held:
        for other in job.apart:
            if other in names and (other != job.name or copies > 1):
                raise InvalidSchedule(f"{where} holds {quote(job.name)} and {quote(other)}, which must be apart")


def _check_order(problem: Any, loads: list[MachineLoad]) -> None:
    rows = {job.name: row for row, job in enumerate(problem.jobs)}
    kinds = {kind.name: 0 if isinstance(problem, Packing) else at for at, kind in enumerate(kinds_of(problem))}
    reached = 0
    for position, load in enumerate(loads, 1):
        own = sorted(rows[name] for name in load.jobs) or [reached]
        in_turn = own[0] >= reached and (load.count == 1 or len(own) == 1)
        require(in_turn, f"entry {position} of machines does not take the next rows in order")
        reached = own[-1]
    require(all(kinds[a.name] <= kinds[b.name] for a, b in pairwise(loads)), "the kinds do not follow as listed")


def _places(loads: list[MachineLoad]) -> tuple[dict[str, int], dict[str, list[int]]]:
    """For each name, the first entry that holds it, and any others. Jobs can then be checked in their own order."""
    first: dict[str, int] = {}
    others: dict[str, list[int]] = {}
    for position, load in enumerate(loads):
        for name in load.jobs:
            if first.setdefault(name, position) != position:
                others.setdefault(name, []).append(position)
    return first, others


def _work_in_bulk(jobs: JobList, loads: list[MachineLoad]) -> list[Number] | None:
    """The time of each entry's bare jobs. None if anything is amiss, which is left to be named job by job."""
    if (times := jobs.bare_times) is None:
        return None
    unplaced, totals = dict(zip(jobs.names, times.tops, strict=True)), []
    for load in loads:
        copies = load.jobs.values()
        if copies and (load.count != 1 or set(map(type, copies)) != {int} or set(copies) != {1}):
            return None
        try:
            totals.append(ratio(sum(map(unplaced.pop, load.jobs)), times.bottom))
        except KeyError:
            return None
    return None if unplaced else totals


def _work(problem: Any, loads: list[MachineLoad], machines: list[Machine], rejected: Mapping[str, int]) -> list[Number]:
    """The time of each entry's jobs, once every job is known to be placed whole and where it can run."""
    if not rejected and (work := _work_in_bulk(listed_jobs(problem), loads)):
        return work
    first, others = _places(loads)
    sums: list[dict[int, int]] = [{} for _ in loads]  # numerators by denominator, which avoids a gcd for each job
    homes: dict[str, int] = {}
    for job in problem.jobs:
        name, placed = job.name, rejected.get(job.name, 0)
        home = first.pop(name, None)
        for position in () if home is None else (home, *others.get(name, ())):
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


def _penalties(problem: Any, rejected: Mapping[str, int]) -> Number:
    prices = {job.name: job.penalty for job in problem.jobs} if rejected else {}
    no_strangers(name for name in rejected if name not in prices)
    for name, copies in rejected.items():
        if type(copies) is not int or copies < 1:
            raise miscounted(name, copies)
        require(prices[name] is not None, f"job {quote(name)} has no penalty, so it may not be left out")
    return sum(prices[name] * copies for name, copies in rejected.items())


def _cost(problem: Any, loads: list[MachineLoad]) -> Number:
    jobs = {job.name: job for job in problem.jobs}
    return sum(load.count * n * cost_on(jobs[name], load.name) for load in loads for name, n in load.jobs.items())


def _spread(problem: Any, loads: list[MachineLoad]) -> Number:
    needs = {job.name: job.needs for job in problem.jobs}
    value = max(load.finish for load in loads) - min(load.finish for load in loads)
    for resource, weight in problem.even.items():
        totals = [sum(needs[name].get(resource, 0) * n for name, n in load.jobs.items()) for load in loads]
        value += weight * (max(totals) - min(totals))
    return value


def _balanced(problem: Any, loads: list[MachineLoad], used: Counter[str]) -> Number:
    """The value of a balancing but for its penalties. Machines that are not listed are idle."""
    idle = [
        MachineLoad(m.name, m.count - used[m.name], m.ready, {}) for m in problem.machines if used[m.name] < m.count
    ]
    least = problem.min_jobs_per_machine
    for load in loads + idle if least else ():
        require(sum(load.jobs.values()) >= least, f"a machine of {quote(load.name)} has fewer than {least} jobs")
    if problem.objective == "makespan":
        return max(load.finish for load in loads + idle)
    return _cost(problem, loads) if problem.objective == "cost" else _spread(problem, loads + idle)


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
    jobs = {job.name: job for job in problem.jobs} if rules_of(problem) & _FURTHER else None
    penalties = _penalties(problem, rejected := result.rejected or {})
    for position, (load, machine, work) in enumerate(
        zip(loads, machines, _work(problem, loads, machines, rejected), strict=True), 1
    ):
        where = f"entry {position} of machines"
        finish = machine.ready + ratio(work, machine.speed)
        if jobs is not None:
            held = [(jobs[name], copies) for name, copies in load.jobs.items()]
            finish += overhead(problem, machine, held)
            check_sharing(problem, machine, held, where)
        same(f"the finish of {where}", load.finish, finish)
        require(limit is None or sum(load.jobs.values()) <= limit, f"{where} has more than {limit} jobs")
        deadline = deadline_of(problem, machine)
        require(deadline is None or finish <= deadline or not load.jobs, f"{where} finishes after the deadline")
    if problem.in_order:
        _check_order(problem, loads)
    for name, machine in kinds.items():
        within = machine.count is None or used[name] <= machine.count
        require(within, f"more than {machine.count} of {quote(name)} are used")
    if isinstance(problem, Packing):
        return simplest(sum(price_of(kinds[name]) * count for name, count in used.items()))
    return simplest(_balanced(problem, loads, used) + penalties)
