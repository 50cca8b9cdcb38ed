"""The view for a sum of costs in a shop or a project. Its variables are those of `shops`."""

from functools import lru_cache

from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import BOTTLENECKS, Problem
from fptsched.runtime.budget import Budget
from fptsched.verify.proofs.costs import cost_at
from fptsched.verify.proofs.entries import least, times_of
from fptsched.verify.proofs.shops import Shops
from fptsched.verify.proofs.view import Box, needs

_ROUNDS, _REMEMBERED = 20, 1 << 18


class Sums(Shops):
    """Each task costs at least what it does at its earliest start. None can start where that would spoil the sum.

    Earliness and set-ups only add to the cost. A job that may be rejected costs at least its penalty, or what it
    does if it starts at its release.
    """

    name = "sums"

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        self.costly = [task for task, job in enumerate(self.tasks) if job.weight != 0 or job.cost is not None]
        self.optional = sum(job.count * self._alone(job) for job in problem.jobs if job.penalty is not None)
        self.cost = lru_cache(_REMEMBERED)(self._cost)
        self.last_start = lru_cache(_REMEMBERED)(self._last_start)

    def check_claim(self) -> None:
        needs(self.cutoff is not None and self.problem.objective not in BOTTLENECKS, "it is for a sum of costs")

    def _alone(self, job: Job) -> Number:
        cost = cost_at(self.problem, job, job.release + min(times_of(self.problem, job), default=0))
        return min(own for own in (cost, job.penalty) if own is not None)

    def _cost(self, task: int, start: int) -> Number | None:
        """At the first moment by which so much has been worked."""
        job, end = self.tasks[task], start + self.times[task]
        if self.off:
            worked = end
            end = least(worked, self.horizon, lambda tick: self.worked(ratio(tick, self.grid)) >= worked)
        return cost_at(self.problem, job, max(job.release, ratio(end, self.grid)))

    def _last_start(self, task: int, others: Number) -> int:
        """With which it beats the claim, if the others cost so much."""

        def spoils(start: int) -> bool:
            return (cost := self.cost(task, start)) is None or not self.beats(others + cost)

        return least(0, self.horizon, spoils) - 1

    def narrow(self, box: Box) -> bool:
        for _ in range(_ROUNDS):
            self.budget.check()
            if not super().narrow(box):
                return False
            low, high = box.low.tolist(), box.high.tolist()
            costs = [cost for task in self.costly if (cost := self.cost(task, low[task])) is not None]
            if len(costs) < len(self.costly) or not self.beats(total := self.optional + sum(costs)):
                return False
            lasts = [self.last_start(task, total - cost) for task, cost in zip(self.costly, costs, strict=True)]
            if not (
                tighter := {task: last for task, last in zip(self.costly, lasts, strict=True) if last < high[task]}
            ):
                break
            box.high[list(tighter)] = list(tighter.values())
        return True
