"""Sequencing for the makespan, where no rule cares when a job runs: it is a balancing."""

from typing import Any

from fptsched.model.fields import Times
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.model.problems import Balancing, Problem, Sequencing, kinds_of, rules_of
from fptsched.model.results import Run
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import Found
from fptsched.solving.machines import ScaledMachines

_UNTIMED = frozenset({Rule.ORDERING, Rule.BOTTLENECK, Rule.MACHINES, Rule.SPEEDS, Rule.UNRELATED, Rule.CURVES})
_MOST_UNITS = 1_000_000  # each has entries of its own in a schedule


def is_balancing(problem: Problem) -> bool:
    """A balancing counts the start of a machine that stays idle, so all must be sure to have work."""
    if not isinstance(problem, Sequencing) or problem.objective != "makespan" or not rules_of(problem) <= _UNTIMED:
        return False
    if not problem.jobs or any(job.deadline is not None or job.time == {} for job in problem.jobs):
        return False
    machines = kinds_of(problem)
    if min(sum(machine.count for machine in machines), sum(job.count for job in problem.jobs)) > _MOST_UNITS:
        return False
    last = max(machine.ready for machine in machines)
    room = sum(machine.count * machine.speed * (last - machine.ready) for machine in machines)
    return not room or room < sum(
        job.count * (min(job.time.values()) if type(job.time) is Times else job.time) for job in problem.jobs
    )


class ScaledMakespan(ScaledMachines):
    def __init__(self, problem: Sequencing) -> None:
        self._listed = problem.machines is not None
        plain = all(len(vars(job)) <= 2 + ("count" in vars(job)) for job in problem.jobs)
        jobs = problem.jobs if plain else [Job(job.name, job.time, job.count) for job in problem.jobs]
        super().__init__(Balancing(jobs, kinds_of(problem)))

    def schedule(self, found: Found) -> tuple[Number, dict[str, Any]]:
        value, fields = super().schedule(found)
        times, runs = {job.name: job.time for job in self.problem.jobs}, []
        machines, used = {machine.name: machine for machine in kinds_of(self.problem)}, dict[str, int]()
        for load in fields["machines"]:
            machine, first = machines[load.name], used.get(load.name, 0) + 1
            used[load.name], clock = first + load.count - 1, machine.ready
            for name, copies in load.jobs.items():
                time = times[name][load.name] if type(times[name]) is Times else times[name]
                start, clock = clock, simplest(clock + ratio(time * copies, machine.speed))
                places = (
                    [(load.name, unit) for unit in range(first, first + load.count)] if self._listed else [(None, None)]
                )
                runs += [Run(name, start, clock, copies, *place) for place in places]
        return value, {"schedule": sorted(runs, key=lambda run: run.start), "rejected": {}}
