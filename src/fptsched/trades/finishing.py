"""Among the plans that meet the due dates equally well, one that finishes early."""

from dataclasses import replace
from typing import Any

from fptsched.model.jobs import Job
from fptsched.model.problems import Sequencing
from fptsched.model.results import Result
from fptsched.solving.solve import solve
from fptsched.verify import value_of

_SECONDS = 1  # that the second search may take, beside a tenth of what the first took
_SHORTEST = 0.05


def rebuilt(problem: Sequencing, jobs: list[Job], **changes: Any) -> Sequencing:
    """A trade's problem with other jobs, and perhaps another objective or other machines."""
    kept = ("objective", "machines", "resources", "setups", "early_setups", "off", "shifts")
    return Sequencing(jobs, **{field: getattr(problem, field) for field in kept} | changes)


def _no_later(problem: Sequencing, best: Result) -> Sequencing:
    """The finish as the objective, where no job may end after both its due date and its end in that plan."""
    ends = {run.job: run.end for run in best.schedule or ()}
    finish, jobs = max(ends.values()), []
    for job in problem.jobs:
        limits = [max(job.due, ends[job.name])] if job.due or job.weight else []  # the others cost nothing
        limits += [job.deadline] if job.deadline is not None else []
        limit = min(limits) if limits and min(limits) < finish else job.deadline
        jobs.append(job.changed(due=None, weight=1, deadline=limit))
    return rebuilt(problem, jobs, objective="makespan")


def with_finish_as_goal(
    problem: Sequencing, best: Result, seconds: float, threads: int | None
) -> tuple[Sequencing, Result]:
    """For a plan that is nowhere late: the problem of finishing early with nothing late, and the plan as its result."""
    punctual = _no_later(problem, best)
    found = solve(punctual, time_limit=seconds, threads=threads, hint=best)
    finish = max(run.end for run in best.schedule or ())
    status = found.status if found.value == finish else "feasible"
    return punctual, replace(found, status=status, value=finish, schedule=best.schedule)


def finished_early(problem: Sequencing, best: Result, settings: dict[str, Any]) -> Result:
    """`best` has the least lateness, and `settings` are those of its search, whose time limit holds for both."""
    limit = settings.get("time_limit", 60)
    seconds = min(_SECONDS + best.seconds / 10, float("inf") if limit is None else float(limit) - best.seconds)
    if seconds < _SHORTEST or not best.schedule:
        return best
    found = solve(_no_later(problem, best), time_limit=seconds, threads=settings.get("threads"), hint=best)
    if found.value is not None and found.value < max(run.end for run in best.schedule):
        earlier = replace(best, schedule=found.schedule)
        best = earlier if value_of(problem, earlier) == best.value else best
    return replace(best, seconds=round(best.seconds + found.seconds, 6))
