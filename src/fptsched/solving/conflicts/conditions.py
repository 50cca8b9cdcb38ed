"""A problem as a list of conditions, and the easier problem that keeps only some of them."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping
from math import lcm
from typing import Any

from fptsched.model.advice import Condition
from fptsched.model.jobs import Job, modes_of
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Problem

Raised = Mapping[Condition, Number]  # by how much some limits are raised


def step_of(numbers: Iterable[Number]) -> Number:
    """All sums of these are multiples of it."""
    return ratio(1, lcm(*{number.denominator for number in numbers}))


def jobs_of(condition: Condition) -> tuple[str | None, ...]:
    """Those without which it means nothing."""
    if condition.rule in ("after", "links", "apart"):
        return condition.job, condition.name
    return () if condition.job is None else (condition.job,)


def least_time(job: Job) -> Number:
    """In its first mode."""
    time = modes_of(job)[0].time
    return min(time.values(), default=0) if isinstance(time, dict) else time


def _largest_first(job: Job) -> tuple[Number, str]:
    """The last are dropped first, and a conflict of large jobs has few."""
    return -job.count * least_time(job), job.name


class Conditions(ABC):
    """Leaving out a condition never takes a schedule away, so any set that cannot hold rules out the whole problem.

    What is no condition always holds: the jobs' times, the machines' speeds, and all calendars.
    """

    def __init__(self, problem: Any) -> None:
        self.problem = problem
        in_order = getattr(problem, "in_order", False)
        listed = problem.jobs if in_order else sorted(problem.jobs, key=_largest_first)
        self.jobs: dict[str, Job] = {job.name: job for job in listed}
        self.copies = sum(job.count for job in listed)

    def all(self) -> list[Condition]:
        own = (own for job in self.jobs.values() for own in (Condition("job", job.name), *self.of_job(job)))
        return list(dict.fromkeys([*own, *self.shared()]))

    def likeliest(self) -> list[str]:
        """The jobs that a conflict is likely to be among, the likeliest first."""
        return list(self.jobs)

    def knots(self) -> list[set[str]]:
        """Sets of jobs that may conflict by themselves, the likeliest first."""
        return []

    @abstractmethod
    def of_job(self, job: Job) -> Iterator[Condition]: ...

    @abstractmethod
    def shared(self) -> Iterator[Condition]:
        """Those of the machines and of the problem."""

    @abstractmethod
    def keeping(self, kept: Collection[Condition], raised: Raised) -> Problem:
        """It has a schedule exactly if those can hold together. Its objective is of no account."""

    def eased(self, kept: Collection[Condition], limits: Collection[Condition], by: Number | None) -> Problem:
        """With some limits eased by up to so much, or for None as far as they go. More never takes a schedule away."""
        if by is None:
            return self.keeping(set(kept) - set(limits), {})
        return self.keeping(set(kept), dict.fromkeys(limits, by))

    @abstractmethod
    def step(self, condition: Condition) -> Number | None:
        """The least that easing this limit by can matter. None if it has no amount to ease."""
