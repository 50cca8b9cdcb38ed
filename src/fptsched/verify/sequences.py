"""Check a sequencing or selection schedule, and recompute its value."""

from typing import Any

from fptsched.model.errors import InvalidSchedule, quote
from fptsched.model.jobs import Job, Steps
from fptsched.model.numbers import Number
from fptsched.model.problems import Selection, Sequencing
from fptsched.model.results import Result, Run
from fptsched.verify.faults import all_placed, copies_of, require


def _ending_by(limit: Number, first: Number, time: Number, copies: int) -> int:
    """How many of the copies that end at first, first + time, ... end by `limit`."""
    if limit < first:
        return 0
    return copies if time == 0 else min(copies, (limit - first) // time + 1)


def _time_past(origin: Number, first: Number, time: Number, copies: int) -> Number:
    """The sum of max(0, end - origin) over those copies."""
    if copies == 1:
        return max(0, first - origin)
    early = _ending_by(origin, first, time, copies)
    late = copies - early
    return late * (first + early * time - origin) + time * (late * (late - 1) // 2)


def _stepped(job: Job, steps: Steps, first: Number, copies: int) -> Number:
    total: Number = 0
    counted = 0
    for until, level in steps:
        reached = copies if until is None else _ending_by(until, first, job.time, copies)
        total += (reached - counted) * level
        counted = reached
    require(counted == copies, f"job {quote(job.name)} ends after its last step")
    return total


def worth(problem: Sequencing | Selection, job: Job, first: Number, copies: int) -> Number:
    """The cost or profit of `copies` copies back to back, the first of which ends at `first`."""
    if job.deadline is not None and first + (copies - 1) * job.time > job.deadline:
        raise InvalidSchedule(f"job {quote(job.name)} ends after its deadline")
    own = job.profit if job.cost is None else job.cost
    if own is not None:
        if callable(own):
            if job.time == 0:
                return copies * job.evaluate(own, first)
            return sum(job.evaluate(own, first + copy * job.time) for copy in range(copies))
        if isinstance(own, tuple):
            return _stepped(job, own, first, copies)
        return own * copies - (job.weight or 0) * _time_past(job.due, first, job.time, copies)
    assert isinstance(problem, Sequencing)
    weight = 1 if job.weight is None else job.weight
    if problem.objective == "late":
        return weight * (copies - _ending_by(job.due, first, job.time, copies))
    origin = 0 if problem.objective == "completion" else job.release if problem.objective == "flow" else job.due
    return weight * _time_past(origin, first, job.time, copies)


def _finished_copies(job: Job, run: Run, begun: dict[str, Number], preemptive: bool) -> tuple[Number, int]:
    """The end of the first copy that finishes in this run, and how many do. `begun` holds unfinished work."""
    length = run.end - run.start
    if length == run.count * job.time and job.name not in begun:
        return run.start + job.time, run.count
    if not preemptive or run.count > 1 or length <= 0 or job.time == 0:
        raise InvalidSchedule(f"job {quote(job.name)} does not run for exactly its time")
    before = begun.pop(job.name, 0)
    copies, rest = divmod(before + length, job.time)
    if rest:
        begun[job.name] = rest
    return run.start + job.time - before, copies


def value_of(problem: Any, result: Result) -> Number:
    require(result.schedule is not None, "the result has no schedule")
    jobs = {job.name: job for job in problem.jobs}
    placed: dict[str, int] = {}
    begun: dict[str, Number] = {}
    value: Number = 0
    clock: Number = 0
    for run in result.schedule or ():
        job = copies_of(run.job, run.count, jobs)
        if run.start < clock or run.start < job.release:
            fault = "before its release" if run.start < job.release else "while the machine is busy"
            raise InvalidSchedule(f"job {quote(job.name)} starts {fault}")
        first, copies = _finished_copies(job, run, begun, problem.preemptive)
        if copies:
            value += worth(problem, job, first, copies)
            placed[job.name] = placed.get(job.name, 0) + copies
        clock = run.end
    for name in begun:
        raise InvalidSchedule(f"job {quote(name)} is left unfinished")
    most = problem.max_scheduled
    require(most is None or sum(placed.values()) <= most, f"more than {most} jobs are scheduled")
    rejected = result.rejected or {}
    for name, copies in rejected.items():
        job = copies_of(name, copies, jobs)
        placed[name] = placed.get(name, 0) + copies
        if isinstance(problem, Sequencing):
            if job.penalty is None:
                raise InvalidSchedule(f"job {quote(name)} has no penalty, so it may not be rejected")
            value += job.penalty * copies
    if isinstance(problem, Sequencing) and problem.max_rejected is not None:
        most = problem.max_rejected
        require(sum(rejected.values()) <= most, f"more than {most} jobs are rejected")
    all_placed(problem.jobs, placed)
    return value
