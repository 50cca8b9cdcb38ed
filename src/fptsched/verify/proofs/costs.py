"""What one copy of a job costs in a sequencing or a selection. A profit counts as a negative cost."""

from typing import Any

from fptsched.model.errors import InvalidSchedule
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number
from fptsched.verify.one_machine import worth


def cost_at(problem: Any, job: Job, end: Number) -> Number | None:
    """None if it may not end so late. Earliness is left out, so this never falls as the end rises."""
    try:
        value = worth(problem, job, end, 0, 1)
    except InvalidSchedule:
        return None
    return -value if problem.kind == "selection" else value


def penalty_of(problem: Any, job: Job) -> Number | None:
    """None if it must run."""
    return 0 if problem.kind == "selection" else job.penalty


def fewest_and_most(problem: Any) -> tuple[int, int]:
    """How many copies may run."""
    copies, rejected = sum(job.count for job in problem.jobs), getattr(problem, "max_rejected", None)
    most = copies if problem.max_scheduled is None else min(copies, problem.max_scheduled)
    return 0 if rejected is None else max(0, copies - rejected), most
