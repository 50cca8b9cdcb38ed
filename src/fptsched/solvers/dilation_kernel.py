"""Shor's r-algorithm: subgradient ascent in a space that is stretched along each change of slope.

Unlike plain subgradient steps it converges to high precision, which proofs of values in the millions need.
"""

from math import sqrt

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2
from fptsched.runtime.kernels import Backend, Kernel, vectorised

SQUEEZE = 0.94  # about 1 - 1 / 4 ** 2
LONGER = 1.15  # the stride, at every third step along a line. It does not shrink here, or narrow ridges would be missed


class Dilation(Kernel):
    size: int
    point: Floats
    slope: Floats  # at the point; the caller fills it in
    metric: Floats2
    turn: Floats  # the slope where this line began, and its image under the metric
    bent: Floats
    fresh: Floats
    stride: float
    norm: float  # of `turn` in the metric; 0 before the first line
    steps: int  # along this line

    def __init__(self, backend: Backend, size: int) -> None:
        super().__init__(backend)
        self.size, self.metric = size, np.zeros((size, size))
        self.point, self.slope, self.turn, self.bent, self.fresh = np.zeros((5, size))

    def restart(self, stride: float) -> None:
        self.stride, self.norm, self.steps = stride, 0.0, 0
        for at in range(self.size):
            for other in range(self.size):
                self.metric[at, other] = 1.0 if at == other else 0.0

    def _dot(self, one: Floats, other: Floats) -> float:
        total: float = 0.0
        for at in range(self.size):
            total += one[at] * other[at]
        return total

    @vectorised
    def _bend(self) -> None:
        """`fresh` becomes the image of the slope."""
        fresh: Floats = self.fresh
        metric: Floats2 = self.metric
        size = self.size
        for at in range(size):
            fresh[at] = 0.0
        for at in range(size):
            weight: float = self.slope[at]
            for other in range(size if weight != 0.0 else 0):
                fresh[other] += weight * metric[at, other]

    @vectorised
    def _squeeze(self, scale: float) -> None:
        """Take `scale` times the square of `bent` from the metric."""
        bent: Floats = self.bent
        metric: Floats2 = self.metric
        size = self.size
        for at in range(size):
            weight: float = scale * bent[at]
            for other in range(size):
                metric[at, other] -= weight * bent[other]

    def _new_line(self) -> None:
        self._bend()
        for at in range(self.size):
            self.bent[at], self.turn[at] = self.fresh[at] - self.bent[at], self.slope[at] - self.turn[at]
        length: float = self._dot(self.bent, self.turn) if self.norm > 0.0 else 0.0
        share: float = SQUEEZE * self._dot(self.bent, self.slope) / length if length > 0.0 else 0.0
        if length > 0.0:
            self._squeeze(SQUEEZE / length)
        for at in range(self.size):
            self.bent[at], self.turn[at] = self.fresh[at] - share * self.bent[at], self.slope[at]
        self.norm, self.steps = sqrt(max(self._dot(self.bent, self.turn), 0.0)), 0

    def steepness(self) -> float:
        """The length of the slope in the metric."""
        self._bend()
        return sqrt(max(self._dot(self.fresh, self.slope), 0.0))

    def overshot(self) -> bool:
        """Whether the slope has turned against the present line."""
        return self._dot(self.bent, self.slope) <= 0.0

    def step(self, wanted: float) -> bool:
        """Move on from the point, in the hope of gaining so much. False once metric or stride has worn out."""
        if self.norm == 0.0:
            self.stride = min(self.stride, 10 * wanted / sqrt(self._dot(self.slope, self.slope)))
        if self.norm == 0.0 or self.overshot():
            self._new_line()
        if not self.norm > 1e-100 or self.stride > 1e100:
            return False
        self.steps += 1
        self.stride *= LONGER if self.steps % 3 == 0 else 1.0
        for at in range(self.size):
            self.point[at] += self.stride / self.norm * self.bent[at]
        return True
