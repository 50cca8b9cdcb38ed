"""The view for a sum of costs on one machine that may wait for releases, and need not run every job."""

from fractions import Fraction

import numpy as np

from fptsched.model.numbers import Number, in_steps, simplest
from fptsched.model.problems import Problem
from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.verify.proofs.costs import cost_at, fewest_and_most, penalty_of
from fptsched.verify.proofs.paths_kernel import NO_PATH, Ladder
from fptsched.verify.proofs.slots import MOST_SLOTS, MOST_TICKS, Slots
from fptsched.verify.proofs.subsets import Subsets
from fptsched.verify.proofs.view import LARGEST_PRICE, needs, whole_costs

MOST_COPIES, MOST_RUNGS = 100_000, 64


class Picks(Slots):
    """A path may stand idle, and has at most `max_scheduled` slots if that is small.

    `max_rejected` is ignored, so no copy needs a slot that costs as much as its penalty.
    """

    name = "picks"
    rules = Subsets.rules

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        self.copies, self.kinds = sum(job.count for job in problem.jobs), 1
        needs(0 < self.copies <= MOST_COPIES, f"it is for 1 to {MOST_COPIES:,} copies")
        jobs = [job for job in problem.jobs for _ in range(job.count)]
        needs(all(job.time for job in jobs), "it is for jobs that take time")
        ticks, tick = in_steps([job.time for job in jobs] + [job.release for job in jobs])
        times, releases = ticks[: self.copies], ticks[self.copies :]
        most = fewest_and_most(problem)[1]
        self.rungs = most if most < min(self.copies, MOST_RUNGS) else None
        last = max(releases) + sum(sorted(times, reverse=True)[:most])
        penalties = [penalty_of(problem, job) for job in jobs]
        slots: list[tuple[int, int, Number]] = []
        for copy, (job, penalty) in enumerate(budget.watching(zip(jobs, penalties, strict=True))):
            for end in range(releases[copy] + times[copy], last + 1):
                cost = cost_at(problem, job, end if tick == 1 else simplest(Fraction(tick) * end))
                if cost is None or (penalty is not None and cost >= penalty):
                    break
                needs(end <= MOST_TICKS and len(slots) < MOST_SLOTS, "it has too many slots")
                slots.append((end, copy, cost))
        slots.sort()
        listed = [penalty or 0 for penalty in penalties] + [cost for *_, cost in slots]
        costs, self.limit = whole_costs(listed, self.copies, self.cutoff)
        self.optional = np.array([penalty is not None for penalty in penalties])
        self.ceiling = np.where(self.optional, costs[: self.copies], LARGEST_PRICE)
        self.cost = np.array(costs[self.copies :], np.int64)
        self.end, self.copy = (np.array([slot[part] for slot in slots], np.int64) for part in (0, 1))
        self.start = np.array([end - times[copy] for end, copy, _ in slots], np.int64)
        self.kind, self.horizon = np.zeros_like(self.end), int(self.end.max(initial=0))
        self.backend = Backend(NO_PATH, budget)

    def graph(self, slots: Ints) -> Ladder:
        own = self.copy[slots], self.start[slots], self.end[slots], self.cost[slots]
        return Ladder(self.backend, self.horizon, self.rungs, own)
