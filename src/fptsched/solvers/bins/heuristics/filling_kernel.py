"""Fills one machine at a time with the first items that fit."""

import numpy as np

from fptsched.runtime.arrays import Floats, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.bins.shelf_kernel import Bin, Shelf

MISSES = 600  # after so many items that do not fit, it goes on from the end of the list


class Filler(Kernel):
    """The items that are left are a ring, closed by the place after the last."""

    bin: Bin
    order: Index
    bulk: Floats
    left: Ints
    next: Index
    previous: Index
    places: Index  # of the items of the last filling, and their copies
    copies: Ints
    count: int

    def __init__(self, backend: Backend, shelf: Shelf, order: Index, bulk: Floats, counts: Ints) -> None:
        super().__init__(backend)
        self.bin, self.order, self.bulk, self.left = Bin(backend, shelf), order, bulk, counts[order]
        places = np.arange(len(order) + 1, dtype=np.int32)
        self.next, self.previous = np.roll(places, -1), np.roll(places, 1)
        self.places, self.copies = np.zeros(len(order), np.int32), backend.zeros(len(order))

    def _sweep(self, links: Index, last: int, patience: int) -> int:
        place = links[len(self.order)]
        while place != last and patience:
            copies = self.bin.most(self.order[place], self.left[place])
            if copies:
                self.bin.add(self.order[place], copies)
                self.places[self.count], self.copies[self.count], self.count = place, copies, self.count + 1
            patience, place = patience - int(self.count > 0 and not copies), links[place]
        return place

    @entry
    def fill(self, kind: int, room: int) -> float:
        """Returns the bulk of the filling."""
        self.bin.begin(kind, room)
        self.count = 0
        reached = self._sweep(self.next, len(self.order), MISSES)
        self._sweep(self.previous, self.previous[reached], MISSES // 8)
        total: float = 0.0
        for at in range(self.count):
            self.bin.add(self.order[self.places[at]], -self.copies[at])
            total += self.bulk[self.order[self.places[at]]] * float(min(self.copies[at], 1 << 60))
        return total

    @entry
    def repeat(self, machines: int) -> int:
        """Use the last filling as often as it can be, up to so many times. Returns how often."""
        for at in range(self.count):
            machines = min(machines, self.left[self.places[at]] // self.copies[at])
        for at in range(self.count):
            place = self.places[at]
            self.left[place] -= machines * self.copies[at]
            if not self.left[place]:
                self.next[self.previous[place]], self.previous[self.next[place]] = (
                    self.next[place],
                    self.previous[place],
                )
        return machines
