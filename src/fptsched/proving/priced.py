"""Guides for the views that take prices: raise the bound while that pays, and then split where it is least sure."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from fptsched.proving.ascent import Ascent, Deflected, Dilated, Probe
from fptsched.proving.tree import Guide
from fptsched.runtime.arrays import Floats, Ints, Mask
from fptsched.verify.proofs.knapsacks import Knapsacks
from fptsched.verify.proofs.paths import Paths
from fptsched.verify.proofs.slots import Slots
from fptsched.verify.proofs.view import LARGEST_PRICE, SCALE, Box, View

_MOST_DILATED = 300  # prices
_AT_ROOT, _BELOW_ROOT = (8, 0.95), (2, 0.9)  # split after so many rounds in a row that leave this share of the gap


class _Priced(Guide):
    view: Knapsacks | Slots
    steps: int  # between two lines of prices
    stalls: int  # steps without gain, after which they get shorter

    def __init__(self, view: View) -> None:
        super().__init__(view)
        first = self.first_prices()
        self.inherited = [(first, float(abs(first).mean()) / 20 + SCALE)]  # by depth: prices, and how far off they are

    @abstractmethod
    def first_prices(self) -> Floats: ...

    def ceiling(self) -> Ints | None:
        return None

    @abstractmethod
    def probe(self, box: Box) -> Probe:
        """It also tallies, anew, what the relaxed schedules use."""

    def ascent(self, depth: int) -> Ascent:
        view, (prices, gap) = self.view, self.inherited[depth]
        if (ceiling := self.ceiling()) is None and len(prices) <= _MOST_DILATED:
            return Dilated(prices, view.limit, gap, view.budget)
        patience = self.stalls * (1 if depth else 3)
        return Deflected(prices, LARGEST_PRICE if ceiling is None else ceiling, view.limit, patience, view.budget)

    def prices(self, box: Box, depth: int) -> Iterator[list[int]]:
        limit, ascent = self.view.limit, self.ascent(depth)
        rounds, share = _BELOW_ROOT if depth else _AT_ROOT
        chances = rounds
        while chances:
            gap = limit - ascent.bound
            ascent.run(self.probe(box), self.steps)
            yield ascent.whole()
            chances = rounds if limit - ascent.bound < share * gap else chances - 1
        self.inherited[depth + 1 :] = [(ascent.best, float(limit + SCALE - ascent.bound))]


class Packings(_Priced):
    view: Knapsacks
    steps, stalls = 30, 8

    def first_prices(self) -> Floats:
        """For a makespan, what refutes is the ratios of the prices, so they start far above the costs."""
        costs = np.where(self.view.able, self.view.costs, self.view.costs.max())
        return np.sort(costs, axis=0)[:2].mean(axis=0) * (1 if self.view.by_cost else 8)

    def probe(self, box: Box) -> Probe:
        view, self.tally, self.probes = self.view, np.zeros(len(box.low), np.int32), 0

        def probe(prices: Ints) -> tuple[int, Ints]:
            bound = view.packer.bound(view.backend.array(prices), box.low, box.high)
            self.tally += view.packer.taken
            self.probes += 1
            return bound, view.packer.taken.reshape(view.able.shape).sum(axis=0)

        return probe

    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        if not len(free := np.flatnonzero(box.low < box.high)):
            return None
        share = self.tally[free] / self.probes
        doubt = (share * (1 - share) + 0.001) * (1.0 + self.view.packer.time[free])
        return int(free[doubt.argmax()]), 0


class _Slotted(_Priced):
    view: Slots
    steps, stalls = 40, 10

    def ceiling(self) -> Ints | None:
        return self.view.ceiling if self.view.optional.any() else None

    def probe(self, box: Box) -> Probe:
        view = self.view
        self.slots = view.open_slots(box)
        graph, self.tally = view.graph(self.slots), view.backend.zeros(len(self.slots))

        def probe(prices: Ints) -> tuple[int, Ints]:
            bound, uses = graph.bound(view.backend.array(prices)), view.backend.zeros(view.copies)
            graph.count_uses(self.tally, uses)
            return bound, np.maximum(uses.astype(np.int64), prices >= view.ceiling)

        return probe

    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        return max(self._doubts(box), default=(0, None))[1]

    def _doubts(self, box: Box) -> Iterator[tuple[float, tuple[int, int]]]:
        """A copy can be split at its mean kind, and at its mean end. That matters more if its cost has varied."""
        view, copies = self.view, self.view.copies
        used = np.flatnonzero(self.tally)
        slots, weights = self.slots[used], self.tally[used].astype(float)
        copy = view.copy[slots]
        total = np.bincount(copy, weights, copies) + 1e-9

        def mean(values: Ints | Floats | Mask) -> Floats:
            return np.bincount(copy, weights * values, copies) / total

        def spread(values: Ints) -> Floats:
            return mean(abs(values - mean(values)[copy]))

        stake = spread(view.cost[slots]) + SCALE / 10 * (1 + spread(view.end[slots]))
        for offset, values in ((copies, view.kind[slots]), (0, view.end[slots])):
            low, high = (ends[offset : offset + copies].astype(np.int64) for ends in box)
            value = np.clip(mean(values).astype(np.int64), low, high - 1)
            above = mean(values > value[copy])
            doubt = above * (1 - above) * stake
            yield from ((doubt[at], (offset + at, int(value[at]))) for at in np.flatnonzero(low < high).tolist())


class Routes(_Slotted):
    view: Paths

    def first_prices(self) -> Floats:
        """What each copy costs if it ends halfway through a mean load."""
        view = self.view
        shortest = np.where(view.times > 0, view.times, view.horizon).min(axis=1)
        costs = view.costs[:, min(view.horizon, int(shortest.sum()) // sum(view.counts) // 2)]
        return np.where(costs < view.limit, costs, 0).astype(float)


class Choices(_Slotted):
    def first_prices(self) -> Floats:
        return np.where(self.view.optional, self.view.ceiling, 0).astype(float)
