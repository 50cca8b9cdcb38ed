"""Subgradient ascent on Lagrangian multipliers. It runs in floats; bounds use their integer images."""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Floats, Ints
from fptsched.runtime.kernels import Backend

_GROW, _SHRINK = 1.05, 0.7  # of the pace
_DEFLECT = 0.8  # the share of the last direction in the next, which damps zigzags


class Ascent:
    """Multipliers in multiples of `unit`, between `low` and `high`, moved by deflected Polyak steps."""

    def __init__(self, values: Floats, low: Any, high: Any, unit: int, backend: Backend, reach: float = 0) -> None:
        self.low, self.high, self.unit, self.backend = low, high, unit, backend
        # Neighbours within about `reach` move together, which suits prices that vary smoothly over time.
        self._blur = 1 / (1 + (2 * np.pi * reach * np.fft.rfftfreq(2 * len(values))) ** 2) if reach else None
        self.values = self.best = np.clip(values, low, high)
        self.restart(1.0, 10)

    def restart(self, pace: float, patience: int) -> None:
        """Go on from the best point. The pace shrinks after `patience` steps that bring nothing."""
        self.values, self.pace, self._patience = self.best, pace, patience
        self.record: Any = None
        self._direction, self._stalled = np.zeros(len(self.best)), 0

    def integers(self, values: Floats) -> Ints:
        if self.backend.native:
            return (values * self.unit).astype(np.int64)
        return np.array([int(value * 2.0**40) * self.unit >> 40 for value in values.tolist()], object)

    def step(self, bound: Any, target: Any, slope: Floats, grain: int = 1) -> None:
        """Take note of the bound at the present values, and move along its slope (in `grain`s) towards `target`."""
        if self.record is None or bound > self.record:
            self.record, self.best, self._stalled = bound, self.values, 0
            self.pace = min(self.pace * _GROW, 2.0)
        else:
            self._stalled += 1
            if self._stalled % self._patience == 0:
                self.pace *= _SHRINK
        direction = slope + _DEFLECT * self._direction
        blocked = ((self.values <= self.low) & (direction < 0)) | ((self.values >= self.high) & (direction > 0))
        direction[blocked] = 0
        self._direction = direction
        if self._blur is None:
            norm = max(float(direction @ direction), float(slope[~blocked] @ slope[~blocked]), 1e-30)
        else:
            mirrored = np.fft.rfft(np.concatenate([direction, direction[::-1]]))
            direction = np.fft.irfft(mirrored * self._blur)[: len(slope)]
            norm = max(float(self._direction @ direction), 1e-30)
        stride = self.pace * float(min(target - self.record, self.unit * grain << 40) / (self.unit * grain)) / norm
        self.values = np.minimum(np.maximum(self.values + stride * direction, self.low), self.high)
