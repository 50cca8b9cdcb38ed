"""A bound that needs no proof: each job as if it were alone."""

from itertools import product

from fptsched.model.errors import InvalidSchedule
from fptsched.model.jobs import Job, cost_on, modes_of, time_on
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.model.problems import Balancing, Packing, Problem, Selection, Sequencing, kinds_of
from fptsched.verify.one_machine import worth


def _alone(problem: Sequencing | Selection, job: Job) -> list[Number]:
    """What a copy is worth if it ends as soon as it can, and if it is rejected."""
    ways = product(modes_of(job), kinds_of(problem))
    times = [ratio(time, kind.speed) for mode, kind in ways if (time := time_on(mode, kind)) is not None]
    rejected: list[Number] = [0] if isinstance(problem, Selection) else [] if job.penalty is None else [job.penalty]
    try:
        return [worth(problem, job, job.release + min(times), 0, 1), *rejected] if times else rejected
    except InvalidSchedule:  # it cannot end in time
        return rejected


def _cheapest(problem: Balancing, job: Job) -> Number:
    return min([cost_on(job, kind.name) for kind in problem.machines] + ([] if job.penalty is None else [job.penalty]))


def plain_bound(problem: Problem) -> Number:
    if isinstance(problem, Packing):
        return 0
    if isinstance(problem, Balancing) and problem.objective == "cost":
        return simplest(sum(job.count * _cheapest(problem, job) for job in problem.jobs))
    if isinstance(problem, Balancing):
        return 0 if problem.objective == "spread" else max(machine.ready for machine in problem.machines)
    best = max if isinstance(problem, Selection) else min
    return simplest(sum(job.count * best(_alone(problem, job), default=0) for job in problem.jobs))
