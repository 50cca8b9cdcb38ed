"""The consensus search as a lane: at the bound most of the time, and between the bounds for the rest."""

from functools import cached_property, partial

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import Lane, Steps
from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.loads.consensus.consensus_kernel import Consensus
from fptsched.solvers.loads.expanded import Expanded
from fptsched.solvers.loads.instance import Fit, Instance, Plan, Verdict
from fptsched.solvers.loads.probing import attempt, upper_of

_REACH = 8  # pairs that cost more than so many machines' shares of the gap are left out
_SHARES = (1, 4, 2, 8)  # eighths of the way from the bound to the best schedule
_LONGEST_TURN = 200_000  # microseconds on one target


def is_within_reach(instance: Instance) -> bool:
    """A sweep sorts each machine's jobs by insertion, and the tables hold every pair."""
    return instance.copies <= 1_000 * instance.machines and instance.copies * instance.machines <= 2_000_000


class Seeker:
    """It keeps its prices and sets from one question to the next, and never says that the jobs do not fit."""

    def __init__(self, expanded: Expanded, budget: Budget, seed: int) -> None:
        self.expanded, self.budget, self.seed = expanded, budget, seed
        self.weight = expanded.weight / expanded.weight.mean()
        self._capacity: list[int] = []

    @cached_property
    def _search(self) -> Consensus:
        expanded = self.expanded
        return Consensus(Backend(0, self.budget), expanded.size, self.weight, expanded.slots, expanded.limit, self.seed)

    def _aim(self, fit: Fit) -> None:
        """The bonus is of the order of what each machine may waste."""
        room, search = self.expanded.room(fit), self._search
        gap = max(0.0, float(room @ self.weight) - search.total)
        unit = min(gap / len(room), search.total / len(search.price)) + 0.2
        search.room, self._capacity = search.backend.array(room), fit.capacity
        search.aim(unit, np.inf if fit.limit else min(gap, _REACH * gap / len(room) + 1) + 1e-6)

    def decide(self, allowance: int, fit: Fit) -> Steps[Verdict]:
        search = self._search
        if fit.capacity != self._capacity:
            self._aim(fit)
            yield 30 + search.size.size // 200
        while allowance > 0:
            if search.run(250 * min(allowance, 3_000)):
                search.read(home := np.zeros(len(search.price), np.int32))
                return self.expanded.plan(home)
            allowance -= (work := search.backend.microseconds(search.core.work))
            yield work
        return None


def consensus_lane(instance: Instance, ledger: Ledger[Plan], low: Seeker) -> Lane:
    """`low` aims at the bound, and a second seeker in turn near the bound and near the best schedule."""
    high = Seeker(low.expanded, low.budget, low.seed + 1)
    allowance, failures = 300 + 20 * len(low.expanded.items), 0

    def seek(seeker: Seeker, target: int, work: int) -> Lane:
        finding = yield from attempt(instance, ledger, partial(seeker.decide, work), target)
        yield finding if isinstance(finding, Found) else 20

    while True:
        upper = upper_of(instance, ledger)
        yield from seek(low, min(ledger.good_enough(), upper - 1), allowance)
        width = upper_of(instance, ledger) - 1 - ledger.lower
        yield from seek(high, ledger.lower + ceil_div(width * _SHARES[failures % len(_SHARES)], 8), allowance // 2)
        if upper_of(instance, ledger) == upper:
            allowance, failures = min(allowance * 5 // 4, _LONGEST_TURN), failures + 1
