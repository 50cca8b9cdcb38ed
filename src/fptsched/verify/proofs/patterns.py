"""The view for a packing, or a makespan on one kind of machine. Each machine holds its jobs longest first."""

from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from math import ceil, floor
from operator import mul

import numpy as np

from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import Number, in_steps, ratio
from fptsched.model.problems import Problem, deadline_of, kinds_of
from fptsched.model.rules import Rule
from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget
from fptsched.verify.bins_fleets import Stock, can_carry
from fptsched.verify.faults import Uncheckable
from fptsched.verify.knapsack import Knapsacks
from fptsched.verify.loads import price_of
from fptsched.verify.proofs.placements import Placements
from fptsched.verify.proofs.view import LARGEST_PRICE, Box, View, checked_prices, needs

MOST_VARIABLES, MOST_CELLS, MOST_COPIES = 4_000_000, 20_000_000, 1 << 30
UNREACHED = -(1 << 61)
_FLEET_WORK = 30_000_000  # for going through the choices of machines: about a twentieth of a second


class Patterns(View):
    """Variable i·(room + 1) + c is the number of machines on which a job of the i-th greatest size begins at c.
    After these comes a variable for each kind: how many of its machines are used.

    The prices are one for each size, and then pairs of a variable and its price. What all jobs must earn at them is
    more than the machines that can be afforded do, each by its richest pattern. Only each job's least time counts,
    as other rules just forbid more.
    """

    name = "patterns"
    rules = Placements.rules - {Rule.COSTS, Rule.SPREAD, Rule.REJECTION}

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        kinds, self.kerf = kinds_of(problem), getattr(problem, "kerf", 0)
        needs(problem.kind == "packing" or len(kinds) == 1, "it is for packing, or for one kind of machine")
        needs(len(kinds) * len(problem.jobs) <= MOST_VARIABLES, "it has too many jobs and kinds")
        sizes, step = in_steps([_least_time(job, kinds) + self.kerf for job in problem.jobs])
        counts: Counter[int] = Counter()
        for size, job in zip(sizes, problem.jobs, strict=True):
            counts[size] += job.count
        self.sizes = sorted(set(sizes) - {0}, reverse=True)
        self.counts = [counts[size] for size in self.sizes]
        needs(0 < sum(self.counts) <= MOST_COPIES, f"it is for 1 to {MOST_COPIES:,} copies")
        everything = sum(size * count for size, count in counts.items())
        self.rooms = [self._room(kind, step, everything) for kind in kinds]
        self.room = max(self.rooms)
        self.stock = [min(kind.count or MOST_COPIES, sum(self.counts)) for kind in kinds]
        self.costs, self.money = [1] * len(kinds), sum(self.stock)  # the most that the machines may cost
        if self.cutoff is not None and problem.kind == "packing":
            self.costs, unit = in_steps([price_of(kind) for kind in kinds])
            self.money = ceil(ratio(self.cutoff, unit)) - 1
        self.first_kind = len(self.sizes) * (self.room + 1)
        self.repeats = [min(count, self.room // size) for size, count in zip(self.sizes, self.counts, strict=True)]
        small = self.first_kind <= MOST_VARIABLES and sum(self.repeats) * self.room <= MOST_CELLS
        needs(small and self.room * LARGEST_PRICE < -UNREACHED // 4, "its table is too large")

    def _room(self, kind: Machine, step: Number, everything: int) -> int:
        room = everything
        if (deadline := deadline_of(self.problem, kind)) is not None:
            room = min(room, floor(ratio(deadline + self.kerf - kind.ready, step)))
        if self.cutoff is not None and self.problem.kind == "balancing":
            room = min(room, ceil(ratio(self.cutoff - kind.ready, step)) - 1)
        return max(0, room)

    def root(self) -> Box:
        high = np.append(np.repeat(self.counts, self.room + 1), self.stock).astype(np.int32)
        return Box(np.zeros_like(high), high)

    def _spare_money(self, box: Box) -> int:
        return self.money - sum(map(mul, self.costs, box.low[self.first_kind :].tolist()))

    def narrow(self, box: Box) -> bool:
        """No kind has more machines than the money buys."""
        if (spare := self._spare_money(box)) < 0:
            return False
        for at, cost in enumerate(self.costs, self.first_kind):
            if cost:
                box.high[at] = min(int(box.high[at]), int(box.low[at]) + spare // cost)
        return all(self.repeats)

    def tables(self, prices: Sequence[int], extras: Mapping[int, int]) -> Iterator[tuple[int, Ints]]:
        """After each further copy that a machine could hold: its size's number, and the most earned at each load."""
        earned = np.full(self.room + 1, UNREACHED)
        earned[0] = 0
        for number, (size, repeats) in enumerate(zip(self.sizes, self.repeats, strict=True)):
            gains: int | Ints = prices[number]
            if own := [variable for variable in extras if variable // (self.room + 1) == number]:
                row = np.full(self.room + 1, prices[number])
                row[np.array(own) % (self.room + 1)] += [extras[variable] for variable in own]
                gains = row[:-size]
            for _ in range(repeats):
                before, earned = earned, earned.copy()
                np.maximum(before[size:], before[:-size] + gains, out=earned[size:])
                yield number, earned

    def owed(self, box: Box, prices: Sequence[int], extras: Mapping[int, int]) -> int:
        paid = sum(price * count for price, count in zip(prices, self.counts, strict=True))
        return paid + sum(price * int((box.low if price > 0 else box.high)[at]) for at, price in extras.items())

    def can_earn(self, box: Box, owed: int, table: Ints) -> bool:
        """Whether some whole machines that can be afforded might, given the last table."""
        richest = np.maximum.accumulate(table)[self.rooms].tolist()
        low, high = (ends[self.first_kind :].tolist() for ends in box)
        stocks = [Stock(cost, (richest[at],), high[at] - low[at]) for at, cost in enumerate(self.costs)]
        lacking, spare = owed - sum(map(mul, richest, low)), self._spare_money(box)
        try:
            return _in_parts(stocks, spare) >= lacking and can_carry(stocks, [lacking], spare, Knapsacks(_FLEET_WORK))
        except Uncheckable:
            return True

    def price(self, box: Box, prices: Sequence[int]) -> bool:
        own, pairs = checked_prices(prices[: len(self.sizes)], len(self.sizes)), prices[len(self.sizes) :]
        extras = dict(zip(pairs[::2], checked_prices(pairs[1::2], len(pairs[::2])), strict=True))
        needs(len(pairs) <= 2_000 and all(0 <= at < self.first_kind for at in extras), "it has no such variables")
        [(_, table)] = deque(self.tables(own, extras), maxlen=1)
        return self.can_earn(box, self.owed(box, own, extras), table)


def _in_parts(stocks: list[Stock], money: Number) -> Number:
    """The most that they earn if part of a machine can be bought."""
    total: Number = 0
    for price, (most,), spare in sorted(stocks, key=lambda own: -ratio(own.most[0], own.price or 1)):
        bought = min(spare, ratio(money, price)) if price else spare
        total, money = total + bought * most, money - bought * price
    return total


def _least_time(job: Job, kinds: Sequence[Machine]) -> Number:
    return min((ratio(time, kind.speed) for kind in kinds if (time := time_on(job, kind)) is not None), default=0)
