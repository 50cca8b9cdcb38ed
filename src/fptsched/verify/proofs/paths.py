"""The view for a sum of costs on machines that never wait. Each machine's schedule is a path through time."""

from fractions import Fraction

import numpy as np

from fptsched.model.jobs import time_on
from fptsched.model.numbers import Number, ceil_div, in_steps, ratio, simplest
from fptsched.model.problems import Problem, kinds_of
from fptsched.model.rules import Rule
from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.verify.proofs.costs import cost_at
from fptsched.verify.proofs.paths_kernel import NO_PATH, Network
from fptsched.verify.proofs.slots import MOST_SLOTS, MOST_TICKS, Slots
from fptsched.verify.proofs.view import LARGEST_PRICE, needs, whole_costs

MOST_MACHINES = 1_000


class Paths(Slots):
    """Take, of the best schedules without idle time, those whose loads, from the greatest down, come first in
    dictionary order, and of them one with the fewest pairs out of order. The copies are numbered by due date, and
    then by row.

    There no last job would end sooner on another machine, which limits the loads. And no two neighbours would cost
    less if swapped, or cost the same and come into order.
    """

    name = "paths"
    rules = frozenset({Rule.ORDERING, Rule.CURVES, Rule.MACHINES, Rule.UNRELATED, Rule.SPEEDS})

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        kinds, self.copies = kinds_of(problem), sum(job.count for job in problem.jobs)
        self.counts, self.kinds = [kind.count for kind in kinds], len(kinds)
        needs(problem.kind == "sequencing", "it is for sequencing")
        needs(0 < self.copies**2 <= MOST_SLOTS and sum(self.counts) <= MOST_MACHINES, "it is too large")
        needs(not any(kind.ready for kind in kinds), "it is for machines that are ready at once")
        jobs = [job for job in sorted(problem.jobs, key=lambda job: job.due) for _ in range(job.count)]
        given = [(time_on(job, kind), kind) for job in jobs for kind in kinds]
        needs(all(time != 0 for time, _ in given), "it is for jobs that take time")
        ticks, tick = in_steps([ratio(time or 0, kind.speed) for time, kind in given])
        needs(max(ticks) <= MOST_TICKS, "its times have too many digits")
        self.times = np.array(ticks, np.int64).reshape(self.copies, len(kinds))  # 0 where it cannot run
        self.least_load, self.horizon = self._loads()
        small = self.horizon <= MOST_TICKS and self.times.size * (self.horizon + 1) <= MOST_SLOTS
        needs(self.horizon * sum(self.counts) <= NO_PATH // LARGEST_PRICE // 8, "its sums could grow too large")
        needs(small, f"it is for at most {MOST_SLOTS:,} slots")
        ends = [simplest(Fraction(tick) * end) for end in range(self.horizon + 1)]
        costs = [cost_at(problem, job, end) for job in budget.watching(jobs) for end in ends]
        whole, self.limit = whole_costs([cost or 0 for cost in costs], self.copies, self.cutoff)
        table = [NO_PATH if cost is None else own for cost, own in zip(costs, whole, strict=True)]
        self.costs = np.array(table, np.int64).reshape(self.copies, -1)
        self.optional, self.ceiling = np.zeros(self.copies, bool), np.full(self.copies, LARGEST_PRICE)
        fits = (self.times[:, :, None] > 0) & (self.times[:, :, None] <= np.arange(self.horizon + 1))
        self.kind, self.end, self.copy = np.nonzero((fits & (self.costs < NO_PATH)[:, None, :]).transpose(1, 2, 0))
        self.cost = self.costs[self.copy, self.end]
        self.backend = Backend(NO_PATH, budget)

    def _loads(self) -> tuple[int, int]:
        """The least and the greatest that a machine can have."""
        longest, machines = int(self.times.max(axis=1).sum()), sum(self.counts)
        if not self.times.all():
            return 0, longest
        margin = (machines - 1) * int(self.times.max())
        shortest = int(self.times.min(axis=1).sum())
        return ceil_div(shortest - margin, machines), min(longest, (longest + margin) // machines)

    def graph(self, slots: Ints) -> Network:
        copy, kind, end = self.copy[slots], self.kind[slots], self.end[slots]
        start = end - self.times[copy, kind]
        return Network(self.backend, self.costs, self.counts, self.least_load, (copy, kind, start, end))
