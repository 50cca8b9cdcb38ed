"""Arcs that hold under a condition. One that cannot hold makes its condition false."""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.learning.trail_kernel import ARC, BROKEN_ARC, Trail, bound_of, literal, negation


class Arcs(Kernel):
    """They lead from bound to bound: one pushes the later point on, and another pulls the earlier back."""

    trail: Trail
    first: Index  # of those that leave each bound
    source: Index
    target: Index
    lag: Ints
    condition: Ints
    governed: Links  # for each bound, those whose condition is on it

    def __init__(self, backend: Backend, trail: Trail, arcs: list[Any]) -> None:
        super().__init__(backend)
        rows = [(2 * earlier, 2 * later, lag, condition) for earlier, later, lag, condition in arcs]
        rows = sorted([*rows, *((target + 1, source + 1, *rest) for source, target, *rest in rows)])
        self.source, self.target = (np.array([row[at] for row in rows], np.int32) for at in range(2))
        self.lag, self.condition = (backend.array([row[at] for row in rows]) for at in (2, 3))
        self.trail, self.first = trail, np.searchsorted(self.source, np.arange(len(trail.low) + 1)).astype(np.int32)
        governed: list[list[int]] = [[] for _ in trail.low]
        for arc, row in enumerate(rows):
            governed[bound_of(row[3])].append(arc)
        self.governed = Links(backend, governed)

    def _apply(self, arc: int) -> bool:
        trail: Trail = self.trail
        target, value = self.target[arc], trail.low[self.source[arc]] + self.lag[arc]
        if value <= trail.low[target]:
            return True
        if trail.holds(self.condition[arc]):
            return trail.lift(literal(target, value), ARC, arc)
        return value + trail.low[target ^ 1] <= 0 or trail.lift(negation(self.condition[arc]), BROKEN_ARC, arc)

    def propagate(self, bound: int) -> bool:
        for arc in range(self.first[bound], self.first[bound + 1]):
            if not self._apply(arc):
                return False
        for link in range(self.governed.first[bound], self.governed.first[bound + 1]):
            if not self._apply(self.governed.items[link]):
                return False
        self.trail.work += 2 + int(self.first[bound + 1] - self.first[bound])
        return True

    def explain(self, arc: int, value: int) -> None:
        """Why its target is at least the value."""
        self.trail.tell(literal(self.source[arc], value - self.lag[arc]))
        self.trail.tell(self.condition[arc])

    def explain_break(self, arc: int, entry: int) -> None:
        """Why it could not hold, by the time of that entry."""
        trail: Trail = self.trail
        opposite = self.target[arc] ^ 1
        value, at = trail.low[opposite], trail.last[opposite]
        while at >= entry:
            value, at = trail.before[at], trail.previous[at]
        trail.tell(literal(opposite, value))
        trail.tell(literal(self.source[arc], 1 - value - self.lag[arc]))
