"""Exact cover: a load for each machine, so that all copies are used up and the spread is within the cutoff."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats, Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.assignment.covering.hull_kernel import Hull
from fptsched.solvers.assignment.covering.listing_kernel import Loads

PAUSED, FOUND, EXHAUSTED = 0, 1, 2
NONE = -1


class Cover(Kernel):
    """A node takes a load of the item that is in the fewest. Once that has failed, it goes on without that load."""

    hull: Hull
    loads: Loads
    machines: int
    left: Index  # the copies of each item, and the machines of each kind
    constant: Bytes  # whether the measure adds up to the same in every schedule
    rest: Ints2  # and if so, what is left of it at each depth
    active: Index  # the loads that can still be taken come first
    length: Index  # and are so many at each depth
    chosen: Index
    depth: int
    degree: Index
    rarity: Floats
    work: int

    def __init__(self, backend: Backend, hull: Hull, loads: Loads, left: list[int], totals: list[int | None]) -> None:
        super().__init__(backend)
        self.hull, self.loads, self.machines, self.depth = hull, loads, len(hull.low) - 1, 0
        self.left, self.degree, self.rarity = (
            np.array(left, np.int32),
            np.zeros(len(left), np.int32),
            np.zeros(len(left)),
        )
        self.constant, self.rest = (
            np.array([own is not None for own in totals], np.uint8),
            backend.zeros(*hull.low.shape),
        )
        self.rest[0] = backend.array([own or 0 for own in totals])
        self.active, (self.length, self.chosen) = (
            np.arange(loads.count, dtype=np.int32),
            np.zeros((2, len(hull.low)), np.int32),
        )
        self.length[0] = loads.count

    def _fits(self, load: int) -> bool:
        loads: Loads = self.loads
        for at in range(loads.first[load], loads.first[load + 1]):
            if loads.copies[at] > self.left[loads.member[at]]:
                return False
        return True

    def _sift(self, cutoff: int) -> None:
        loads: Loads = self.loads
        depth, kept = self.depth, 0
        for item in range(len(self.left)):
            self.degree[item] = 0
        for place in range(self.length[depth]):
            load = self.active[place]
            profile: Ints = row(loads.profile, load)
            if self._fits(load) and self.hull.spread(depth, profile, profile) <= cutoff:
                self.active[place], self.active[kept] = self.active[kept], load
                kept += 1
                for at in range(loads.first[load], loads.first[load + 1]):
                    self.degree[loads.member[at]] += 1
        self.work += 3 * self.length[depth] + 4 * kept + len(self.left)
        self.length[depth] = kept

    def _next_load(self) -> int:
        """Of the rarest item, the load that widens the hull least and whose other items are rarest."""
        loads: Loads = self.loads
        rarest = best = NONE
        for item in range(len(self.left)):
            if self.left[item]:
                if not self.degree[item]:
                    return NONE
                self.rarity[item] = self.left[item] / self.degree[item]
                rarest = item if rarest == NONE or self.degree[item] < self.degree[rarest] else rarest
        narrowest = 0
        highest: float = 0.0
        for place in range(self.length[self.depth]):
            load, holds = self.active[place], 0
            rarity: float = 0.0
            for at in range(loads.first[load], loads.first[load + 1]):
                holds += int(loads.member[at] == rarest)
                rarity += self.rarity[loads.member[at]]
            if holds:
                spread = self.hull.spread(self.depth, row(loads.profile, load), row(loads.profile, load))
                if best == NONE or spread < narrowest or (spread == narrowest and rarity > highest):
                    best, narrowest, highest = load, spread, rarity
        return best

    def _change(self, load: int, sign: int) -> None:
        for at in range(self.loads.first[load], self.loads.first[load + 1]):
            self.left[self.loads.member[at]] += sign * self.loads.copies[at]

    def _take(self, load: int) -> None:
        """Of the machines that are left, one has at most their mean, and one at least."""
        hull: Hull = self.hull
        depth = self.depth = self.depth + 1
        self.chosen[depth - 1], self.length[depth], others = load, self.length[depth - 1], self.machines - depth
        self._change(load, -1)
        hull.widen(depth - 1, row(self.loads.profile, load))
        for at in range(hull.measures):
            self.rest[depth, at] = self.rest[depth - 1, at] - self.loads.profile[load, at]
            if self.constant[at] and others:
                hull.low[depth, at] = min(hull.low[depth, at], self.rest[depth, at] // others)
                hull.high[depth, at] = max(hull.high[depth, at], -(-self.rest[depth, at] // others))

    def _back(self) -> None:
        depth = self.depth = self.depth - 1
        load, place = self.chosen[depth], 0
        self._change(load, 1)
        while self.active[place] != load:
            place += 1
        last = self.length[depth] = self.length[depth] - 1
        self.active[place], self.active[last] = self.active[last], load

    def _is_complete(self) -> bool:
        for item in range(len(self.left)):
            if self.left[item]:
                return False
        return True

    @entry
    def run(self, cutoff: int, allowance: int) -> int:
        """After FOUND, the schedule is in `chosen`, and the next call goes on."""
        self.work = 0
        while self.work < allowance:
            load = NONE
            if self.depth < self.machines:
                self._sift(cutoff)
                load = self._next_load()
            if load != NONE:
                self._take(load)
                if self.depth == self.machines and self._is_complete():
                    return FOUND
            elif self.depth:
                self._back()
            else:
                return EXHAUSTED
        return PAUSED
