"""The view for machines that are all alike. Each holds its jobs longest first, and a variable counts where they lie."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import ceil, floor

import numpy as np

from fptsched.model.jobs import time_on
from fptsched.model.numbers import Number, in_steps, ratio
from fptsched.model.problems import Problem, deadline_of, kinds_of
from fptsched.model.rules import Rule
from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget
from fptsched.verify.loads import price_of
from fptsched.verify.proofs.placements import Placements
from fptsched.verify.proofs.view import LARGEST_PRICE, Box, View, checked_prices, needs

MOST_VARIABLES, MOST_CELLS, MOST_COPIES = 4_000_000, 20_000_000, 1 << 30
UNREACHED = -(1 << 61)


class Patterns(View):
    """Variable i·(room + 1) + c is the number of machines on which a job of the i-th greatest size begins at c.

    The prices are one for each size, and then pairs of a variable and its price. What all jobs must earn at them is
    more than the machines can, each by its richest pattern. Only times count, as other rules just forbid more.
    """

    name = "patterns"
    rules = Placements.rules - {Rule.COSTS, Rule.SPREAD, Rule.REJECTION}

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        needs(problem.kind in ("balancing", "packing") and len(kinds_of(problem)) == 1, "it is for one kind of machine")
        kind, kerf = kinds_of(problem)[0], getattr(problem, "kerf", 0)
        sizes, step = in_steps([ratio(time_on(job, kind) or 0, kind.speed) + kerf for job in problem.jobs])
        counts: Counter[int] = Counter()
        for size, job in zip(sizes, problem.jobs, strict=True):
            counts[size] += job.count
        self.sizes = sorted(set(sizes) - {0}, reverse=True)
        self.counts = [counts[size] for size in self.sizes]
        needs(0 < sum(self.counts) <= MOST_COPIES, f"it is for 1 to {MOST_COPIES:,} copies")
        rooms, machines = [sum(size * count for size, count in counts.items())], [sum(self.counts)]
        machines += [] if kind.count is None else [kind.count]
        if (deadline := deadline_of(self.problem, kind)) is not None:
            rooms.append(floor(ratio(deadline + kerf - kind.ready, step)))
        if self.cutoff is not None and problem.kind == "balancing":
            rooms.append(ceil(ratio(self.cutoff - kind.ready, step)) - 1)
        elif self.cutoff is not None and price_of(kind):
            machines.append(ceil(ratio(self.cutoff, price_of(kind))) - 1)
        self.room, self.machines = max(0, min(rooms)), max(0, min(machines))
        self.repeats = [min(count, self.room // size) for size, count in zip(self.sizes, self.counts, strict=True)]
        small = len(self.sizes) * (self.room + 1) <= MOST_VARIABLES and sum(self.repeats) * self.room <= MOST_CELLS
        needs(small and self.room * LARGEST_PRICE < -UNREACHED // 4, "its table is too large")

    def root(self) -> Box:
        high = np.repeat(self.counts, self.room + 1).astype(np.int32)
        return Box(np.zeros_like(high), high)

    def narrow(self, box: Box) -> bool:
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

    def price(self, box: Box, prices: Sequence[int]) -> bool:
        own, pairs = checked_prices(prices[: len(self.sizes)], len(self.sizes)), prices[len(self.sizes) :]
        extras = dict(zip(pairs[::2], checked_prices(pairs[1::2], len(pairs[::2])), strict=True))
        needs(len(pairs) <= 2_000 and all(0 <= at < len(box.low) for at in extras), "it has no such variables")
        richest = max(int(earned.max()) for _, earned in self.tables(own, extras))
        return self.owed(box, own, extras) <= self.machines * richest
