"""The view for a few jobs on one plain machine. It has no variables: the checker finds the cheapest path itself."""

from math import prod

from fptsched.model.numbers import Number
from fptsched.model.problems import Problem
from fptsched.model.rules import Rule
from fptsched.runtime.budget import Budget
from fptsched.verify import one_machine
from fptsched.verify.proofs.costs import cost_at, fewest_and_most, penalty_of
from fptsched.verify.proofs.view import Box, View, needs

MOST_ROWS, MOST_SUBSETS, MOST_STEPS = 14, 20_000, 2_000_000
Front = list[tuple[Number, Number]]  # ends, each with its cost


def _undominated(front: Front) -> Front:
    kept: Front = []
    for end, cost in sorted(front):
        if not kept or cost < kept[-1][1]:
            kept.append((end, cost))
    return kept


class Subsets(View):
    """No job gains by waiting. Of two orders of the same copies, one that ends no sooner and costs no less can go."""

    name = "subsets"
    rules = one_machine.RULES - {Rule.PREEMPTION}

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        few = len(problem.jobs) <= MOST_ROWS and prod(job.count + 1 for job in problem.jobs) <= MOST_SUBSETS
        needs(few, f"it is for at most {MOST_SUBSETS:,} sets of copies")

    def root(self) -> Box:
        return Box([], [])

    def narrow(self, box: Box) -> bool:
        jobs, (fewest, most), steps = self.problem.jobs, fewest_and_most(self.problem), 0
        layer: dict[tuple[int, ...], Front] = {tuple(job.count for job in jobs): [(0, 0)]}  # by the copies left
        for placed in range(most + 1):
            if placed >= fewest and any(self._may_stop(left, front[-1][1]) for left, front in layer.items()):
                return True
            following: dict[tuple[int, ...], Front] = {}
            for left, front in layer.items():
                self.budget.check()
                steps += len(front) * len(jobs)
                needs(steps <= MOST_STEPS, f"its table takes more than {MOST_STEPS:,} steps")
                for row, job in enumerate(jobs):
                    for free, cost in front if left[row] else ():
                        end = max(free, job.release) + job.time
                        if (own := cost_at(self.problem, job, end)) is not None:
                            then = (*left[:row], left[row] - 1, *left[row + 1 :])
                            following.setdefault(then, []).append((end, cost + own))
            layer = {left: _undominated(front) for left, front in following.items()}
        return False

    def _may_stop(self, left: tuple[int, ...], cost: Number) -> bool:
        """Whether rejecting all that is left beats the claim."""
        for job, copies in zip(self.problem.jobs, left, strict=True):
            if copies:
                if (penalty := penalty_of(self.problem, job)) is None:
                    return False
                cost += copies * penalty
        return self.beats(cost)
