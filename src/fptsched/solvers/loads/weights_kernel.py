"""Weights of the machines near those of the assignment LP, for much less work. Any weights give a true bound."""

from math import exp

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2
from fptsched.runtime.kernels import Backend, Kernel, entry

ROUNDS = 160


class Weights(Kernel):
    time: Floats2  # for each item and kind, that of all its copies; infinite where it cannot run
    fleet: Floats
    ready: Floats
    weight: Floats  # of a unit of time on each kind
    best: Floats
    finish: Floats

    def __init__(self, backend: Backend, time: Floats2, fleet: Floats, ready: Floats) -> None:
        super().__init__(backend)
        self.time, self.fleet, self.ready = time, fleet, ready
        self.weight, self.best, self.finish = np.ones((3, len(fleet)))

    @entry
    def balance(self) -> None:
        """Send each item where it is cheapest, and make the late kinds dearer, in ever smaller steps."""
        record: float = -1.0
        for turn in range(ROUNDS):
            bound: float = self._assign()
            if self.stopped():
                return
            pace: float = 0.5 * exp(-7.0 * turn / ROUNDS)
            spread: float = 1e-300
            for kind in range(len(self.fleet)):
                self.best[kind] = self.weight[kind] if bound > record else self.best[kind]
                spread = max(spread, min(abs(self.finish[kind] - bound), bound))
            for kind in range(len(self.fleet)):
                self.weight[kind] *= 1 + pace * min((self.finish[kind] - bound) / spread, 1.0)
            record = max(record, bound)

    def _assign(self) -> float:
        """Returns the weighted mean finish."""
        for kind in range(len(self.fleet)):
            self.finish[kind] = self.ready[kind]
        for item in range(len(self.time)):
            cheapest = 0
            least: float = self.time[item, 0] * self.weight[0]
            for kind in range(1, len(self.fleet)):
                cost: float = self.time[item, kind] * self.weight[kind]
                cheapest, least = kind if cost < least else cheapest, min(cost, least)
            self.finish[cheapest] += self.time[item, cheapest] / self.fleet[cheapest]
        total: float = 0.0
        mass: float = 0.0
        for kind in range(len(self.fleet)):
            total += self.finish[kind] * self.weight[kind] * self.fleet[kind]
            mass += self.weight[kind] * self.fleet[kind]
        return total / mass
