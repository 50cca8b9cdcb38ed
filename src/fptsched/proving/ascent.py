"""Raise a priced bound. Floats find the prices; the checker sees them as integers."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from fptsched.proving.climber_kernel import Climber
from fptsched.runtime.arrays import Floats, Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.verify.proofs.view import LARGEST_PRICE, SCALE

Probe = Callable[[Ints], tuple[int, Ints]]  # from prices to their bound, and how often it uses each copy


class Ascent(ABC):
    """It aims just past `limit`."""

    def __init__(self, prices: Floats, limit: int, budget: Budget) -> None:
        self.best, self.prices, self.limit, self.budget = prices, prices, limit, budget
        self.bound, self.stalled = -np.inf, 0

    def whole(self) -> list[int]:
        return self.best.astype(np.int64).tolist()

    def run(self, probe: Probe, steps: int) -> None:
        for _ in range(steps):
            self.budget.check()
            bound, uses = probe(self.prices.astype(np.int64))
            self.stalled += 1
            if bound > self.bound:
                self.best, self.bound, self.stalled = self.prices, bound, 0
            missing = 1 - uses.astype(np.float64)
            if self.bound > self.limit or not missing.any():
                return
            moved = self.moved(missing, float(self.limit + SCALE - bound))
            self.prices = np.minimum(np.maximum(moved, -LARGEST_PRICE), LARGEST_PRICE)

    @abstractmethod
    def moved(self, slope: Floats, wanted: float) -> Floats:
        """The next prices, in the hope of gaining so much."""


class Deflected(Ascent):
    """Subgradient steps, which get shorter whenever `patience` of them in a row bring nothing. They are cheap."""

    def __init__(self, prices: Floats, ceiling: Ints | int, limit: int, patience: int, budget: Budget) -> None:
        super().__init__(prices, limit, budget)
        self.ceiling, self.patience, self.pace = ceiling, patience, 1.0
        self.direction: Floats = np.zeros(len(prices))

    def moved(self, slope: Floats, wanted: float) -> Floats:
        if self.stalled >= self.patience:
            self.pace, self.stalled = self.pace * 0.7, 0
        square, old = float(slope @ slope), float(self.direction @ self.direction)
        direction = slope + self.direction * (square / old) ** 0.5 if old else slope
        self.direction[:] = direction if direction @ direction > 1e-6 else slope
        step = self.pace * wanted / float(self.direction @ self.direction)
        return np.minimum(self.prices + step * self.direction, self.ceiling)


class Dilated(Ascent):
    """Shor's r-algorithm. A step takes the square of the number of prices, but they reach the top of narrow ridges."""

    def __init__(self, prices: Floats, limit: int, stride: float, budget: Budget) -> None:
        super().__init__(prices, limit, budget)
        self.climber, self.stride = Climber(Backend(0, budget), len(prices)), stride
        self.climber.restart(stride)

    def moved(self, slope: Floats, wanted: float) -> Floats:
        prices = self.prices.copy()
        if self.climber.step(prices, slope, wanted):
            return prices
        self.climber.restart(self.stride)
        return self.best
