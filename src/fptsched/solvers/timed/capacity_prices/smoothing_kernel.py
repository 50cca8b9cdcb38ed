"""Moves each kind's prices as a taut string moves under a load, above a floor at 0.

Orders answer to the slope of the prices over time more than to their level. So a step that is smooth over time gains
in dozens of rounds what a plain one gains in thousands.
"""

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, row
from fptsched.runtime.kernels import Backend, Kernel, entry


class Strings(Kernel):
    pivot: Floats
    rest: Floats

    def __init__(self, backend: Backend, cells: int) -> None:
        super().__init__(backend)
        self.pivot, self.rest = np.zeros((2, cells))

    def _sweep(self, prices: Floats, load: Floats, tension: float, step: int, moved: Floats) -> None:
        """Elimination one way, and substitution back with the floor. It is never above the true answer."""
        cells = len(self.pivot)
        first = 0 if step > 0 else cells - 1
        pivot: float = 1.0 + tension
        rest: float = 0.0
        for at in range(cells):
            cell = first + step * at
            self.pivot[cell], self.rest[cell] = pivot if at < cells - 1 else pivot - tension, rest + load[cell]
            rest = tension * self.rest[cell] / pivot
            pivot = 1.0 + 2.0 * tension - tension * tension / pivot
        change: float = 0.0
        for at in range(cells - 1, -1, -1):
            cell = first + step * at
            change = max(-prices[cell], (self.rest[cell] + tension * change) / self.pivot[cell])
            moved[cell] = max(moved[cell], prices[cell] + change)

    @entry
    def move(self, prices: Floats2, loads: Floats2, tension: float, moved: Floats2) -> None:
        """Raises `moved`, which is all 0, to the new prices. A load spreads over the root of `tension` cells."""
        for kind in range(len(prices)):
            self._sweep(row(prices, kind), row(loads, kind), tension, 1, row(moved, kind))
            self._sweep(row(prices, kind), row(loads, kind), tension, -1, row(moved, kind))
