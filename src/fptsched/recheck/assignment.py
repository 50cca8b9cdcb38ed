"""A balancing, with its minimum of jobs and any of its objectives."""

from collections import Counter
from typing import Any

from fptsched.model.jobs import cost_on
from fptsched.model.numbers import Number
from fptsched.model.problems import Balancing
from fptsched.recheck.loads import LoadsModel
from fptsched.recheck.plain import Grid

Terms = list[tuple[Number, Any]]


class AssignmentModel(LoadsModel):
    def __init__(self, model: Any, problem: Balancing, below: Number | None) -> None:
        super().__init__(model, problem, below if problem.objective == "makespan" else None)
        modelled = Counter(kind.name for (kind,) in self.slots)
        self.idle = [kind for kind in self.kinds if modelled[kind.name] < kind.count]  # for lack of jobs
        if least := problem.min_jobs_per_machine:
            for copies in self.copies:
                model.add(sum(copies) >= min(least, 1 << 59))
            model.add(not self.idle)
        if below is not None and problem.objective != "makespan":
            terms = self._costs() if problem.objective == "cost" else self._spreads()
            self._at_most(terms, below, model.new_constant(1), strictly=True)

    def _costs(self) -> Terms:
        jobs = self.problem.jobs
        terms: Terms = [(job.penalty or 0, own) for job, own in zip(jobs, self.left_out, strict=True)]
        for (kind,), copies in zip(self.slots, self.copies, strict=True):
            terms += [(cost_on(job, kind.name), own) for job, own in zip(jobs, copies, strict=True)]
        return terms

    def _spreads(self) -> Terms:
        finishes = [[(kind.ready, 1), *terms] for (kind,), terms in zip(self.slots, self.times, strict=True)]
        terms = [self._range(1, finishes + [[(kind.ready, 1)] for kind in self.idle])]
        for resource, weight in self.problem.even.items():
            needs = [job.needs.get(resource, 0) for job in self.problem.jobs]
            totals: list[Terms] = [list(zip(needs, copies, strict=True)) for copies in self.copies]
            terms.append(self._range(weight, totals + [[] for _ in self.idle]))
        return terms

    def _range(self, weight: Number, sums: list[Terms]) -> tuple[Number, Any]:
        """The term for the largest of the sums less the smallest."""
        grid = Grid(factor for terms in sums for factor, _ in terms)
        copies = max([job.count for job in self.problem.jobs], default=1)
        largest = grid(copies * max(sum(factor for factor, _ in terms) for terms in sums))
        low, high = (self.model.new_int_var(0, largest, "") for _ in range(2))
        for terms in sums:
            total = sum(grid(factor) * variable for factor, variable in terms)
            self.model.add(low <= total)
            self.model.add(high >= total)
        return grid.back(1) * weight, high - low
