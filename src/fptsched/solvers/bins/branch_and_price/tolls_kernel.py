"""What a share of each of a machine's dimensions is worth, if items could be split: a small simplex, in floats."""

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry

_TINY = 1e-11
_MOST_STEPS = 200
_NO_ROW = -1


class Tolls(Kernel):
    """The tableau has a row for each dimension, and a column for each item and then for each row's slack."""

    shares: Floats2  # for each dimension and item
    tableau: Floats2
    gain: Floats  # of each column, for a unit
    haste: Floats  # makes gains comparable: small items come first
    upper: Floats
    way: Floats  # in which a column can move: 1 at zero, and -1 at its upper limit
    basis: Index
    level: Floats  # of each basic column
    rates: Floats  # the result: the worth of all of each dimension
    work: int

    def __init__(self, backend: Backend, shares: Floats2) -> None:
        super().__init__(backend)
        rows, columns = len(shares), sum(shares.shape)
        self.shares, self.tableau, self.basis = shares, np.zeros((rows, columns)), np.zeros(rows, np.int32)
        self.gain, self.upper, self.way = np.zeros((3, columns))
        self.level, self.rates = np.zeros((2, rows))
        self.haste = np.append(1 / (shares.sum(axis=0) + 1e-9), np.ones(rows))

    def _begin(self, values: Ints, most: Ints) -> float:
        """Returns the largest value, by which all are divided."""
        items = len(values)
        largest: float = 1.0
        for item in range(items):
            largest = max(largest, float(values[item]))
        for column in range(len(self.gain)):
            self.way[column], self.gain[column], self.upper[column] = 1.0, 0.0, 1e30
            if column < items and most[column]:
                self.gain[column] = float(values[column]) / largest
                self.upper[column] = float(min(most[column], 1 << 60))
        for at in range(len(self.basis)):
            self.basis[at], self.level[at] = items + at, 1.0
            for item in range(items):
                self.tableau[at, item] = self.shares[at, item] if most[item] else 0.0
            for other in range(len(self.basis)):
                self.tableau[at, items + other] = float(other == at)
        return largest

    def _pivot(self, pivot: int, entering: int) -> None:
        factor: float = 1.0 / self.tableau[pivot, entering]
        for column in range(len(self.gain)):
            self.tableau[pivot, column] *= factor
        for at in range(len(self.basis)):
            factor = self.tableau[at, entering]
            for column in range(len(self.gain) if at != pivot else 0):
                self.tableau[at, column] -= factor * self.tableau[pivot, column]
        factor = self.gain[entering]
        for column in range(len(self.gain)):
            self.gain[column] -= factor * self.tableau[pivot, column]
        self.basis[pivot] = entering
        self.work += len(self.gain) * len(self.basis)

    def _move(self, entering: int) -> None:
        way: float = self.way[entering]
        step: float = self.upper[entering]
        pivot = _NO_ROW
        for at in range(len(self.basis)):
            fall: float = way * self.tableau[at, entering]
            free: float = self.level[at] if fall > 0.0 else self.upper[self.basis[at]] - self.level[at]
            if abs(fall) > _TINY and free < step * abs(fall):
                step, pivot = free / abs(fall), at
        for at in range(len(self.basis)):
            self.level[at] -= step * way * self.tableau[at, entering]
        if pivot == _NO_ROW:
            self.way[entering] = -way
            return
        self.way[self.basis[pivot]] = 1.0 if way * self.tableau[pivot, entering] > 0.0 else -1.0
        self.level[pivot] = step if way > 0.0 else self.upper[entering] - step
        self._pivot(pivot, entering)

    @entry
    def settle(self, values: Ints, most: Ints, time: float) -> None:
        """For a machine with that share of the first dimension, and all of the others."""
        largest: float = self._begin(values, most)
        self.level[0], self.work = time, len(self.gain) * len(self.basis)
        for _ in range(_MOST_STEPS):
            best: float = _TINY
            entering = 0
            for column in range(len(self.gain)):
                own: float = self.way[column] * self.gain[column] * self.haste[column]
                if own > best:
                    best, entering = own, column
            self.work += len(self.gain)
            if best <= _TINY:
                break
            self._move(entering)
        for at in range(len(self.basis)):
            rate: float = -self.gain[len(values) + at] * largest
            self.rates[at] = rate if 0.0 < rate < 1e30 else 0.0
