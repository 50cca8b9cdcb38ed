"""The most valuable filling of a machine under every rule: a depth-first search, bounded by two knapsack tables."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry, vectorised
from fptsched.solvers.bins.shelf_kernel import Bin, Shelf


class Table(Kernel):
    """For each place in the order and each room, the most that the items from there on are worth in one dimension.
    Sizes are rounded down to whole cells, which keeps it a bound."""

    size: Ints
    cell: int
    best: Ints2

    def __init__(self, backend: Backend, size: Ints, room: int, cells: int) -> None:
        super().__init__(backend)
        self.size, self.cell = size, 1 + room // cells
        self.best = backend.zeros(len(size) + 1, 1 + room // self.cell)

    @vectorised
    def _add(self, new: Ints, old: Ints, cells: int, value: int) -> None:
        for room in range(len(new) - cells):
            new[room + cells] = max(new[room + cells], old[room] + value)

    def fill(self, order: Index, count: int, values: Ints, most: Ints) -> None:
        last: Ints = row(self.best, count)
        for room in range(len(last)):
            last[room] = 0
        for place in range(count - 1, -1, -1):
            new: Ints = row(self.best, place)
            old: Ints = row(self.best, place + 1)
            size, value, left, bunch = self.size[order[place]], values[order[place]], most[order[place]], 1
            for room in range(len(new)):
                new[room] = old[room]
            if left <= 4:
                for copies in range(1, left + 1):
                    self._add(new, old, min(len(new), copies * size // self.cell), copies * value)
            while left > 4 or (bunch > 1 and left):
                taken = min(bunch, left)
                cells = taken * size // self.cell
                for room in range(len(new) - 1, cells - 1, -1):
                    new[room] = max(new[room], new[room - cells] + taken * value)
                left, bunch = left - taken, 2 * bunch

    def rest(self, place: int, room: int) -> int:
        return self.best[place, room // self.cell]


class Pricer(Kernel):
    """For kinds that differ in their time alone. The second table is on a blend of time and resources."""

    bin: Bin
    by_time: Table
    by_blend: Table
    blended: bool
    order: Index
    count: int
    values: Ints
    most: Ints
    barred: Ints2  # a filling may not lie within one of these, which are of this kind if their last column says so
    places: Index  # of the items in the bin
    depth: int
    found: Ints  # the best filling
    value: int
    work: int

    def __init__(self, backend: Backend, shelf: Shelf, by_time: Table, by_blend: Table) -> None:
        super().__init__(backend)
        self.bin, self.by_time, self.by_blend, self.blended = (
            Bin(backend, shelf),
            by_time,
            by_blend,
            shelf.resources > 0,
        )
        self.places, self.found = np.zeros(shelf.items + 1, np.int32), backend.zeros(shelf.items)

    @entry
    def prepare(self) -> None:
        self.by_time.fill(self.order, self.count, self.values, self.most)
        if self.blended:
            self.by_blend.fill(self.order, self.count, self.values, self.most)

    def _rest(self, place: int, blend: int) -> int:
        own = self.by_time.rest(place, self.bin.room)
        return min(own, self.by_blend.rest(place, blend)) if self.blended else own

    def _is_barred(self) -> bool:
        for other in range(len(self.barred)):
            within = self.barred[other, len(self.found)] == self.bin.kind
            for at in range(self.depth):
                item = self.order[self.places[at]]
                within = within and self.bin.held[item] <= self.barred[other, item]
            if within:
                return True
        return False

    def _note(self, value: int) -> None:
        if value > self.value and not self._is_barred():
            self.value = value
            for item in range(len(self.found)):
                self.found[item] = self.bin.held[item]

    @entry
    def search(self, kind: int, room: int, blend: int, floor: int, allowance: int) -> int:
        """Leaves the best filling above `floor` in `found` and `value`. Returns a value that none exceeds."""
        held: Bin = self.bin
        held.begin(kind, room)
        self.value, self.depth, self.work, place, value = floor, 0, 0, 0, 0
        upper = self._rest(0, blend)
        while True:
            giving_up = self.work > allowance or self.stopped()
            copies = 0
            while not giving_up and not copies and place < self.count and value + self._rest(place, blend) > self.value:
                copies, place = held.most(self.order[place], self.most[self.order[place]]), place + 1
                self.work += 1
            if copies:
                self.places[self.depth], self.depth = place - 1, self.depth + 1
            elif self.depth:
                place = self.places[self.depth - 1] + 1
                copies = -held.held[self.order[place - 1]] if giving_up else -1
            else:
                return max(upper, floor) if giving_up else self.value
            item = self.order[place - 1]
            held.add(item, copies)
            value, blend = value + copies * self.values[item], blend - copies * self.by_blend.size[item]
            self.work += 4 + (held.shelf.apart.size(item) >> 3)
            if held.held[item]:
                self._note(value)
            else:
                self.depth -= 1
