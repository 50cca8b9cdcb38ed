"""Very many jobs on few machines: tie most of them into bundles, and balance those.

The bundles have the jobs' total and their common step, so the average bound is the same for both. A schedule of the
bundles that meets it, as nearly all do, is therefore optimal for the jobs. Otherwise nothing is claimed.
"""

from dataclasses import replace
from itertools import pairwise
from math import gcd
from typing import Any

from fptsched.model.columns import MANY, JobColumns, Quotients, names_of
from fptsched.model.numbers import in_steps, ratio
from fptsched.model.problems import Balancing, Problem, fields_of_jobs, listed_jobs, rules_of
from fptsched.model.results import Proof, Result
from fptsched.model.rules import Rule
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import limited, race
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.loads.heuristics import quick
from fptsched.solvers.loads.heuristics.method import QUICK
from fptsched.solvers.loads.instance import Instance, Plan
from fptsched.solvers.method import Method

_BUNDLES, _DECAYS = 6, 16  # for each machine, while the volume left falls by a factor of e; and how many such falls
_SHORTEST = 40  # the jobs for each machine that stay loose at the end, to even out the loads
_FEWEST = 500  # jobs a machine


class Bundled:
    """`problem` has a job for each bundle, and one for each loose job under its own name."""

    def __init__(self, original: Balancing, names: list[str], times: Quotients) -> None:
        import numpy as np

        self._original, self._names = original, names
        machines = sum(machine.count for machine in original.machines)
        rough = np.array(times.tops, float)
        order = np.argsort(-rough, kind="stable")
        if (np.diff(rough[order]) == 0).any():  # ties go by name, so that the order of rows does not matter
            order = np.array(sorted(range(len(names)), key=names.__getitem__))
            order = order[np.argsort(-rough[order], kind="stable")]
        # Each bundle takes a fixed share of the volume that is left, so that later ones can make up for earlier
        # ones. The job after each stays loose.
        left = np.cumsum(rough[order][::-1])
        shares = (1 - 1 / (_BUNDLES * machines)) ** np.arange(_BUNDLES * machines * _DECAYS)
        ends = (len(names) - 1 - np.searchsorted(left, shares * left[-1])).clip(0)
        cuts = np.concatenate([[0], ends, ends + 1, len(names) - np.arange(_SHORTEST * machines + 1)])
        self._members: dict[str, Any] = {}
        self._sums = []
        for start, end in pairwise(np.unique(cuts).tolist()):
            self._members[names[order[start]]] = members = order[start:end]
            self._sums.append(sum(map(times.tops.__getitem__, members.tolist())))
        self.same_step = gcd(*self._sums) == gcd(*times.tops)
        self.problem = Balancing(
            {name: ratio(total, times.bottom) for name, total in zip(self._members, self._sums, strict=True)},
            original.machines,
        )

    @property
    def method(self) -> Method:
        """The quick tier, with as much repair as there would be time for on the jobs themselves."""

        def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
            quick.solve(instance, ledger, budget)
            race([limited(quick.repair_lane(instance, ledger), 200_000 + 2 * len(self._names))], ledger, budget)

        return QUICK._replace(solver=lambda: solve)

    def untied(self, result: Result) -> Result | None:
        """The bundles' result as one for the jobs, if it is final and its bound holds for them."""
        proof = result.proof or Proof()
        loose = proof.get("rule") == "longest" and len(self._members[proof["job"]]) == 1
        holds = loose or proof.get("rule") == "ready" or (proof.get("rule") == "average" and self.same_step)
        if not holds or (result.status == "feasible" and result.stopped is None):
            return None
        name = self._names.__getitem__
        loads = [
            replace(load, jobs={name(job): 1 for own in load.jobs for job in self._members[own].tolist()})
            for load in result.machines or ()
        ]
        return replace(result, machines=loads, _source=self._original)


def bundled(problem: Problem) -> Bundled | None:
    """None unless the jobs are plain and very many."""
    jobs = listed_jobs(problem)
    if len(jobs) < MANY or not isinstance(problem, Balancing) or not rules_of(problem) <= {Rule.BALANCING, Rule.SPEEDS}:
        return None
    if fields_of_jobs(problem) != {"name", "time"} or len(jobs) < _FEWEST * sum(m.count for m in problem.machines):
        return None
    if isinstance(jobs, JobColumns):
        times = jobs.times
    else:
        sizes, step = in_steps([job.time for job in jobs])
        times = Quotients(sizes if step.numerator == 1 else [size * step.numerator for size in sizes], step.denominator)
    return Bundled(problem, names_of(jobs), times) if 0 < max(times.tops) < 10**250 else None
