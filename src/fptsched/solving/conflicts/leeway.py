"""A problem with some leeway for one fixed start or one link: up to an amount, or for None all there is."""

from typing import Any

from fptsched.model.jobs import Job, Machine
from fptsched.model.numbers import Number
from fptsched.model.problems import Problem, Sequencing, changed, kinds_of
from fptsched.model.records import Link, Mode


def has_lag(job: Job, other: str | None) -> bool:
    """Whether it has just one link to the other job, and that has a wait to shorten or a greatest lag to lengthen."""
    links = [link for link in job.links if link.to == other]
    return len(links) == 1 and ((links[0].lag or 0) > 0 or links[0].max_lag is not None)


def _looser(link: Link, by: Number | None) -> Link:
    """A wait is shortened, but never turned into an overlap."""
    lag = link.lag if (link.lag or 0) <= 0 else 0 if by is None else max(0, (link.lag or 0) - by)
    max_lag = None if by is None or link.max_lag is None else link.max_lag + by
    return Link(**{**link, "lag": lag, "max_lag": max_lag})


def with_looser_link(problem: Sequencing, name: str | None, other: str | None, by: Number | None) -> Problem:
    def loosened(job: Job) -> Job:
        return job.changed(links=[_looser(link, by) if link.to == other else link for link in job.links])

    return changed(problem, jobs=[loosened(job) if job.name == name else job for job in problem.jobs])


def with_later_start(problem: Sequencing, name: str | None, by: Number | None) -> Problem:
    """No field limits a start to a range. A link does, to a job of no length at time 0 on a machine of its own."""
    kinds = kinds_of(problem)
    origin = "0" * (1 + max(map(len, [*(job.name for job in problem.jobs), *(kind.name for kind in kinds)])))

    def times(time: Any) -> dict[str, Number]:
        return time if isinstance(time, dict) else {kind.name: time for kind in kinds}

    def placed(job: Job) -> Job:
        fields: dict[str, Any] = {"time": times(job.time)}
        if job.modes:
            fields = {"modes": [Mode(**{**mode, "time": times(mode.time)}) for mode in job.modes]}
        if job.name == name and job.start is not None:
            link = Link(
                to=origin, kind="SS", lag=job.start, max_lag=None if by is None else job.start + by, elapsed=True
            )
            fields |= {"start": None, "links": [*job.links, link]}
        return job.changed(**fields | {"weight": None})

    return changed(
        problem,
        jobs=[*map(placed, problem.jobs), Job(origin, {origin: 0}, start=0)],
        objective="makespan",
        machines=[*kinds, Machine(origin, setups={origin: 0} if problem.setups else None)],
        max_scheduled=None if problem.max_scheduled is None else problem.max_scheduled + 1,
    )
