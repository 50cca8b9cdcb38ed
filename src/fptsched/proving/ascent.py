"""Raise a priced bound by deflected subgradient steps. Floats find the prices; the checker sees them as integers."""

from collections.abc import Callable

import numpy as np

from fptsched.runtime.arrays import Floats, Ints
from fptsched.runtime.budget import Budget
from fptsched.verify.proofs.view import LARGEST_PRICE, SCALE

Probe = Callable[[Ints], tuple[int, Ints]]  # from prices to their bound, and how often it uses each copy


class Ascent:
    """It aims just past `limit`, and shortens its steps whenever `patience` of them in a row bring nothing."""

    def __init__(self, prices: Floats, ceiling: Ints | int, limit: int, patience: int, budget: Budget) -> None:
        self.best, self.limit, self.patience, self.budget = prices, limit, patience, budget
        self.prices, self.ceiling = prices, ceiling
        self.direction: Floats = np.zeros(len(prices))
        self.bound, self.pace, self.stalled = -np.inf, 1.0, 0

    @property
    def closes(self) -> bool:
        return self.bound > self.limit

    def whole(self) -> list[int]:
        return self.best.astype(np.int64).tolist()

    def run(self, probe: Probe, steps: int) -> None:
        for _ in range(steps):
            self.budget.check()
            bound, uses = probe(self.prices.astype(np.int64))
            self.stalled += 1
            if bound > self.bound:
                self.best, self.bound, self.stalled = self.prices, bound, 0
            missing = 1.0 - uses
            if self.closes or not missing.any():
                return
            if self.stalled >= self.patience:
                self.pace, self.stalled = self.pace * 0.7, 0
            square, old = float(missing @ missing), float(self.direction @ self.direction)
            direction = missing + self.direction * (square / old) ** 0.5 if old else missing
            self.direction[:] = direction if direction @ direction > 1e-6 else missing
            step = self.pace * (self.limit + SCALE - bound) / float(self.direction @ self.direction)
            self.prices = np.minimum(np.maximum(self.prices + step * self.direction, -LARGEST_PRICE), self.ceiling)
