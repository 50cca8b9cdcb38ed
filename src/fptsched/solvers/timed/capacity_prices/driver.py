"""Raises the prices on ever finer cells of time."""

from collections.abc import Iterator
from math import exp
from typing import Any

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.model.rules import Rule
from fptsched.runtime.arrays import SAFE, Floats, Ints
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import SEARCH, Bound, Ledger, certificate
from fptsched.solvers.timed.capacity_prices.paths_kernel import Cells
from fptsched.solvers.timed.capacity_prices.smoothing_kernel import Strings
from fptsched.solvers.timed.capacity_prices.tables import moments, paths_of
from fptsched.solvers.timed.instance import NEVER, Instance, Solution
from fptsched.solvers.timed.outlook import Outlook
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import last_end_of

_STAGES = ((96, 40), (512, 50), (1_536, 25), (1_536, 100), (4_096, 400), (4_096, 1_600))  # cells and rounds
_MOST_ENTRIES = 20_000_000  # of the table of jobs and cells
_STEPS = 1 << 10  # in a typical price
_MOMENTUM = 0.92
_GROW, _SHRINK = 6, 9  # the logarithm of what a stride would change by, over all rounds of a stage
_WORTH = 0.003  # of the gap, which a stage on the same cells has to close for another to follow


def suits(instance: Instance) -> bool:
    return not instance.rate and Rule.FUNCTIONS not in instance.rules and instance.fits_floats


class Pricing:
    """Prices are floats in the instance's own unit of value. Every bound comes from their images in integers."""

    def __init__(self, instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> None:
        self.instance, self.shop, self.ledger, self.paths = instance, shop, ledger, paths_of(instance, shop)
        outlook = Outlook(instance, shop, last_end_of(ledger.solution))
        # The last cell, which is free, begins within the horizon: the checker lets every job end there.
        self.until = max(1, min(instance.horizon, outlook.last_end * 8 // 7 + int(15 * outlook.lapse) + 1))
        typical = outlook.weight * outlook.lapse / outlook.typical  # price of a unit of work, with one task waiting
        scarce = np.diff(shop.first_unit) < (shop.time != NEVER).sum(axis=0)  # the time of other kinds is free
        self.highest = 20 * shop.tasks * max(typical, outlook.weights.max())
        self.strides, self.prices = typical * scarce[:, None].astype(float), np.zeros((len(scarce), 1))
        self.moments, self.record = [0], 0
        self._choose_factor(16 + int(_STEPS / typical))

    def _choose_factor(self, wished: int) -> None:
        """It is 0 if even whole prices could overflow."""
        instance, shop = self.instance, self.shop
        work = self.until * shop.units + sum(map(instance.most_work, instance.kinds))
        largest = shop.tasks * instance.steepest + instance.all_penalties + int(self.highest + 1) * work
        largest = 4 * (largest + 1) * max(instance.counts)
        self.paths.factor = min(wished, SAFE // largest) if shop.backend.native else wished
        self.paths.never = largest * self.paths.factor

    def _integers(self, prices: Floats) -> Ints:
        scaled: Any = prices * float(self.paths.factor)
        return scaled.astype(np.int64) if self.shop.backend.native else np.frompyfunc(int, 1, 1)(scaled)

    def _findings(self, total: int) -> Iterator[Bound]:
        """A value is a whole number, which a certificate does not use."""
        ledger, factor, cells = self.ledger, self.paths.factor, self.paths.cells
        if ceil_div(total, factor) >= ledger.upper > total // factor:
            yield Bound(ceil_div(total, factor), SEARCH)
        elif total // factor > ledger.lower:
            data = {"moments": self.moments, "rates": cells.rate[:, : cells.count - 1].copy(), "factor": factor}
            yield Bound(total // factor, certificate("capacity", instance=self.instance, **data))

    def _climb(self, cut: list[int], rounds: int, reaches: tuple[float, float]) -> Lane:
        """A step spreads over a share of the horizon, which shrinks from one of the `reaches` to the other."""
        shop, paths, backend, count = self.shop, self.paths, self.shop.backend, len(cut) - 1
        coarse = np.searchsorted(self.moments, cut[:-1], "right").clip(1, self.prices.shape[1]) - 1
        prices, strings, record = np.ascontiguousarray(self.prices[:, coarse]), Strings(backend, count), None
        self.moments, paths.cells = cut, (cells := Cells(backend, shop, cut))
        paths.allocate()
        capacity = np.diff(cells.work[:, : count + 1]).astype(float) * np.diff(shop.first_unit)[:, None]
        direction, step, self.strides = np.zeros(capacity.shape), np.zeros(capacity.shape), 3 * self.strides
        for reach in np.geomspace(*reaches, rounds).tolist():
            cells.rate[:, :count] = self._integers(prices)
            total = paths.bound()
            if record is None or total > record:
                self.prices, self.record = prices, (record := total)
                yield from self._findings(total)
            paths.used[:] = 0.0
            paths.follow()
            excess = (paths.used[:, :count] - capacity) / (capacity.mean(axis=1, keepdims=True) + 1e-9)
            onward = (excess * step).sum(axis=1, keepdims=True)  # whether the last step could have been longer
            self.strides = self.strides * np.select(
                [onward > 0, onward < 0], [exp(_GROW / rounds), exp(-_SHRINK / rounds)], 1
            )
            direction = _MOMENTUM * direction + (1 - _MOMENTUM) * excess
            strings.move(prices, direction * self.strides, (reach * count) ** 2, moved := np.zeros(capacity.shape))
            step, prices = moved - prices, moved.clip(0, self.highest)
            yield backend.microseconds(paths.work) + 100 + capacity.size // 15

    def lane(self) -> Lane:
        most = _MOST_ENTRIES // (1 if self.shop.backend.native else 2_000) // len(self.shop.options.items)
        for cells, rounds in _STAGES if self.paths.factor else ():
            cut, before = moments(self.instance, self.until, max(2, min(cells, most))), self.record
            same, gap = cut == self.moments, self.ledger.upper * self.paths.factor - before
            yield from self._climb(cut, rounds, (0.008, 0.001) if len(self.moments) > 1 else (0.2, 0.03))
            if same and rounds >= 100 and self.record - before < _WORTH * gap:
                return


def lane(instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> Lane:
    """It waits for a first schedule, whose end and value set the scale."""
    while ledger.best is None:
        yield 10_000
    yield from Pricing(instance, shop, ledger).lane()
