"""Sequencing for the makespan, where no rule cares when a job runs: it is a balancing."""

from typing import Any

from fptsched.model.fields import Times
from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import ratio, simplest
from fptsched.model.problems import Balancing, Sequencing, kinds_of, rules_of
from fptsched.model.results import MachineLoad, Result, Run
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import Found
from fptsched.solvers.step import PER_ENTRY, Restatement

_UNTIMED = frozenset({Rule.ORDERING, Rule.BOTTLENECK, Rule.MACHINES, Rule.SPEEDS, Rule.UNRELATED, Rule.CURVES})
_MOST_UNITS = 1_000_000  # each has entries of its own in a schedule


def _units(problem: Sequencing) -> int:
    return sum(machine.count for machine in kinds_of(problem))


class MakespanAsBalancing(Restatement):
    @staticmethod
    def applies(given: Any) -> bool:
        """A balancing counts the start of a machine that stays idle, so all must be sure to have work."""
        if not isinstance(given, Sequencing) or given.objective != "makespan" or not rules_of(given) <= _UNTIMED:
            return False
        if not given.jobs or any(job.deadline is not None or job.time == {} for job in given.jobs):
            return False
        machines = kinds_of(given)
        if min(_units(given), sum(job.count for job in given.jobs)) > _MOST_UNITS:
            return False
        last = max(machine.ready for machine in machines)
        room = sum(machine.count * machine.speed * (last - machine.ready) for machine in machines)
        return not room or room < sum(
            job.count * (min(job.time.values()) if type(job.time) is Times else job.time) for job in given.jobs
        )

    def __init__(self, problem: Sequencing) -> None:
        self._listed = problem.machines is not None
        plain = all(len(vars(job)) <= 2 + ("count" in vars(job)) for job in problem.jobs)
        jobs = problem.jobs if plain else [Job(job.name, job.time, job.count) for job in problem.jobs]
        self._balancing = Balancing(
            jobs, [Machine(own.name, own.count, own.speed, own.ready) for own in kinds_of(problem)]
        )
        self.simpler = [self._balancing]
        self.finishing = PER_ENTRY * min(sum(job.count for job in jobs), len(jobs) + _units(problem))

    def hint(self, hint: Result) -> Result:
        loads: dict[Any, MachineLoad] = {}
        for run in hint.schedule or ():
            jobs = loads.setdefault((run.machine, run.unit), MachineLoad(run.machine or "machine", 1, 0, {})).jobs
            jobs[run.job] = jobs.get(run.job, 0) + run.count
        return Result("balancing", hint.status, machines=list(loads.values()))

    def schedule(self, found: Found) -> Found:
        jobs, runs = {job.name: job for job in self._balancing.jobs}, []
        machines, used = {machine.name: machine for machine in self._balancing.machines}, dict[str, int]()
        for load in found.solution["machines"]:
            machine, first = machines[load.name], used.get(load.name, 0) + 1
            used[load.name], clock = first + load.count - 1, machine.ready
            for name, copies in load.jobs.items():
                time = time_on(jobs[name], machine) or 0
                start, clock = clock, simplest(clock + ratio(time * copies, machine.speed))
                places = (
                    [(load.name, unit) for unit in range(first, first + load.count)] if self._listed else [(None, None)]
                )
                runs += [Run(name, start, clock, copies, *place) for place in places]
        return Found(found.value, {"schedule": sorted(runs, key=lambda run: run.start), "rejected": {}})
