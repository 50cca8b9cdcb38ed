"""What lets the pricing search stop early: knapsack tables, and the rooms that it has been left with before."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry, vectorised, wrapping


class Table(Kernel):
    """For each place in the order and each room, the most that the items from there on are worth in one dimension.
    Sizes are rounded down to whole cells, which keeps it a bound."""

    size: Ints
    shift: int  # a cell is 2 to this power
    best: Ints2
    earlier: Ints  # a row, before the next bunch of copies
    work: int

    def __init__(self, backend: Backend, size: Ints, room: int) -> None:
        super().__init__(backend)
        self.size, self.room, self.shift, self.work = size, room, -1, 0
        self.resize(1)

    def resize(self, cells: int) -> None:
        """To at most so many cells."""
        if (shift := (self.room // cells).bit_length()) != self.shift:
            self.shift, self.earlier = shift, self.backend.zeros(1 + (self.room >> shift))
            self.best = self.backend.scratch(len(self.size) + 1, len(self.earlier))

    @vectorised
    def _extend(self, new: Ints, old: Ints, cells: int, value: int) -> None:
        for room in range(cells):
            new[room] = old[room]
        for room in range(len(new) - cells):
            new[room + cells] = max(old[room + cells], old[room] + value)

    @entry
    def fill(self, order: Index, values: Ints, most: Ints) -> None:
        last: Ints = row(self.best, len(order))
        for room in range(len(last)):
            last[room] = 0
        self.work = 0
        for place in range(len(order) - 1, -1, -1):
            item = order[place]
            left, bunch = most[item] if values[item] > 0 else 0, 1
            bunches = max(1, left.bit_length())
            old: Ints = row(self.best, place + 1)
            for turn in range(bunches):  # two rows take turns, so that the last bunch lands in the table
                new: Ints = row(self.best, place)
                if (bunches - turn) & 1 == 0:
                    new = self.earlier
                taken = min(bunch, left)
                self._extend(new, old, min(len(new), taken * self.size[item] >> self.shift), taken * values[item])
                old = new
                left, bunch = left - taken, 2 * bunch
            self.work += bunches * len(last)

    def rest(self, place: int, room: int) -> int:
        return self.best[place, room >> self.shift]


class Visits(Kernel):
    """For some of the rooms that a search has been left with, each as one number: its place and value then."""

    search: int
    searches: Ints
    rooms: Ints
    places: Index
    values: Ints

    def __init__(self, backend: Backend, slots: int) -> None:
        """A power of two."""
        super().__init__(backend)
        self.search, self.places = 0, np.zeros(slots, np.int32)
        self.searches, self.rooms, self.values = backend.zeros(3, slots)

    @wrapping
    def _slot(self, room: int) -> int:
        return (room * 0x2545_F491_4F6C_DD1D >> 40) & (len(self.places) - 1)

    def is_outdone(self, room: int, place: int, value: int) -> bool:
        """With the same room, no fewer items to come and no less value, an earlier visit found all that this can."""
        slot = self._slot(room)
        known = self.searches[slot] == self.search and self.rooms[slot] == room
        if known and self.places[slot] <= place and self.values[slot] >= value:
            return True
        self.searches[slot], self.rooms[slot], self.places[slot], self.values[slot] = self.search, room, place, value
        return False
