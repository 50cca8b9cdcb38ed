"""The view for weighted completion time with rejection, on one machine. It has no variables, and is one table."""

import numpy as np

from fptsched.model.numbers import Number, in_steps, ratio
from fptsched.model.problems import Problem
from fptsched.model.rules import Rule
from fptsched.runtime.budget import Budget
from fptsched.verify.proofs.costs import fewest_and_most
from fptsched.verify.proofs.view import Box, View, needs

MOST_COPIES, MOST_CELLS, MOST_STEPS = 200_000, 20_000_000, 10_000_000_000


class Rejections(View):
    """The copies that run go best in Smith's order. So a copy's end follows from the time rejected before it."""

    name = "rejections"
    rules = frozenset({Rule.ORDERING, Rule.REJECTION, Rule.LIMITS})

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        needs(getattr(problem, "objective", None) in ("completion", "flow"), "it is for completion time")
        copies = sum(job.count for job in problem.jobs)
        needs(copies <= MOST_COPIES, f"it is for at most {MOST_COPIES:,} copies")
        jobs = [job for job in problem.jobs for _ in range(job.count)]
        times, tick = in_steps([job.time for job in jobs])
        rates = [ratio(1 if job.weight is None else job.weight, 1) * tick for job in jobs]
        costs, self.unit = in_steps(rates + [job.penalty or 0 for job in jobs])
        penalties = [None if job.penalty is None else cost for job, cost in zip(jobs, costs[copies:], strict=True)]
        self.jobs = sorted(
            zip(times, costs, penalties, strict=False),
            key=lambda job: (bool(job[0]), -ratio(job[1], job[0] or 1)),
        )
        fewest, most = fewest_and_most(problem)
        optional = sorted((time for time, _, penalty in self.jobs if penalty is not None), reverse=True)
        self.least_rejected, most_rejected = copies - most, min(copies - fewest, len(optional))
        self.rise = int(self.least_rejected > 0 or most_rejected < len(optional))  # 0 if their number does not matter
        self.shape = self.rise * most_rejected + 1, sum(optional[:most_rejected]) + 1
        self.barred = sum(costs) * (sum(times) + 1) + 1
        cells = self.shape[0] * self.shape[1] * (1 if self.barred < 1 << 60 else 50)
        needs(cells <= MOST_CELLS and cells * copies <= MOST_STEPS, "its table is too large")

    def root(self) -> Box:
        return Box([], [])

    def narrow(self, box: Box) -> bool:
        """The table holds the least cost so far, by the number of copies rejected and by their time."""
        dtype = np.int64 if self.barred < 1 << 60 else object
        table, rows = np.full(self.shape, self.barred, dtype), self.shape[0]
        table[0, 0] = elapsed = 0
        saved = np.arange(self.shape[1]).astype(dtype)
        for time, rate, penalty in self.jobs:
            self.budget.check()
            elapsed += time
            part = table[:, : elapsed + 1]
            width = part.shape[1]
            may_go = penalty is not None and time < width
            rejected = part[: rows - self.rise, : width - time] + penalty if may_go else None
            part += rate * (elapsed - saved[:width])
            if rejected is not None:
                np.minimum(part[self.rise :, time:], rejected, out=part[self.rise :, time:])
        least = int(table[self.least_rejected :].min(initial=self.barred))
        return least < self.barred and self.beats(least * self.unit)
