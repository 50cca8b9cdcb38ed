"""Pricing for the configuration LP: a knapsack table that bounds a depth-first search.

The table may relax the real problem (sizes rounded down, clashes and slots ignored). The search
obeys every rule, so its columns are real, and its verdict that none is left is exact.
"""

from typing import NamedTuple

import numpy as np

from fptsched.runtime.arrays import Bytes2, Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry, vectorised

NOTHING = -(1 << 61)
REUSE = 3  # an item stops being used after so many columns, which spreads them


class Sack(NamedTuple):
    """The items of one kind of machine, longest first, and the shape of their table."""

    size: Ints
    slots: Ints
    most: Ints
    room: int
    limit: int
    waste: int  # the most room that may be left over
    shift: int  # the bits that sizes lose in the table
    places: int  # 1 if the table ignores slots


@vectorised
def _take_or_leave(best: Ints, left: Ints, taken: Ints, step: int, gain: int) -> None:
    for room in range(step):
        best[room] = left[room]
    for room in range(step, len(best)):
        best[room] = max(left[room], taken[room - step] + gain)


class Table(Kernel):
    """The most value from each item on, for each number of slots and each room."""

    size: Ints
    slots: Ints
    most: Ints
    value: Ints
    room: int
    limit: int
    waste: int
    shift: int
    places: int
    cells: Ints2  # `places` rows for each item, for no item, and for scratch

    def __init__(self, backend: Backend, sack: Sack) -> None:
        super().__init__(backend)
        self.size, self.slots, self.most = map(backend.array, sack[:3])
        self.room, self.limit, self.waste, self.shift, self.places = sack[3:]
        self.cells = backend.scratch((len(sack.size) + 2) * sack.places, (sack.room >> sack.shift) + 1)

    def best(self, item: int, free: int, space: int) -> int:
        return self.cells[item * self.places + (free if self.places > 1 else 0), space >> self.shift]

    @entry
    def fill(self) -> int:
        """Returns the value for the whole machine."""
        items, width = len(self.size), (self.room >> self.shift) + 1
        for free in range(self.places):
            for room in range(width):
                self.cells[items * self.places + free, room] = 0 if self.shift or room <= self.waste else NOTHING
        for item in range(items - 1, -1, -1):
            # Bunches of 1, 2, 4, ... copies alternate between scratch and the item's rows, and end in those.
            target = item if self.most[item].bit_length() % 2 else items + 1
            source, left, bunch = item + 1, self.most[item], 1
            while left and not self.stopped():
                bunch = min(bunch, left)
                self._add_bunch(item, bunch, source, target)
                source, target = target, item + items + 1 - target
                left, bunch = left - bunch, 2 * bunch
        return self.best(0, self.places - 1, self.room)

    def _add_bunch(self, item: int, copies: int, source: int, target: int) -> None:
        width, needed = (self.room >> self.shift) + 1, copies * self.slots[item] if self.places > 1 else 0
        for free in range(self.places):
            _take_or_leave(
                row(self.cells, target * self.places + free),
                row(self.cells, source * self.places + free),
                row(self.cells, source * self.places + max(0, free - needed)),
                min(width, copies * self.size[item] >> self.shift) if free >= needed else width,
                copies * self.value[item],
            )


class Finder(Kernel):
    """For each item, the best configuration above a threshold in which it is the first."""

    table: Table
    names: Index  # of the table's items, in `clash` and in the columns
    clash: Bytes2
    promise: Ints  # for each item, what the table allows a configuration that begins with it
    uses: Ints
    path: Index  # the items and copies of the search's present branch
    taken: Ints
    found: int
    starts: Index  # column c holds `copies` of the `items` from starts[c] to starts[c + 1] - 1
    items: Index
    copies: Ints
    steps: int
    complete: bool  # whether no search was cut short

    def __init__(self, backend: Backend, table: Table, names: Ints, clash: Bytes2) -> None:
        super().__init__(backend)
        self.table, self.names, self.clash = table, names.astype(np.int32), clash
        self.promise, self.uses, self.taken = backend.zeros(3, len(names))
        self.path, self.starts = np.zeros(len(names), np.int32), np.zeros(len(names) + 2, np.int32)
        self.items, self.copies = np.zeros(20 * len(names), np.int32), backend.zeros(20 * len(names))

    @entry
    def find(self, threshold: int, patience: int) -> None:
        count = len(self.names)
        self.found, self.steps, self.complete = 0, 0, True
        for item in range(count):
            self.promise[item], self.uses[item] = self._promise(item), 0
        while self.starts[self.found] + count <= len(self.items) and not self.stopped():
            first = 0
            for item in range(count):
                first = item if self.promise[item] > self.promise[first] else first
            hope, self.promise[first] = self.promise[first], NOTHING
            if hope <= threshold:
                break
            if self.uses[first] < REUSE * self.table.most[first]:
                # First straight down to the table's value, then to anything good enough.
                length = self._search(first, hope - 1, self.steps + 4 * count)
                if not length:
                    allowed = self.steps + (20 * count if self.found else patience)
                    length = self._search(first, threshold, allowed)
                    self.complete = self.complete and (length > 0 or self.steps < allowed)
                self._accept(length)

    def _promise(self, item: int) -> int:
        table: Table = self.table
        best = NOTHING
        for copies in range(1, min(table.most[item], 3) + 1):
            free, space = table.limit - copies * table.slots[item], table.room - copies * table.size[item]
            best = max(best, copies * table.value[item] + table.best(item + 1 if copies < 3 else item, free, space))
        return best

    def _accept(self, length: int) -> None:
        if length:
            self.starts[self.found + 1] = self.starts[self.found] + length
            for at in range(self.starts[self.found], self.starts[self.found + 1]):
                self.uses[self.items[at]] += self.copies[at]
                self.items[at] = self.names[self.items[at]]
            self.found += 1

    def _fitting(self, item: int, depth: int, free: int, space: int) -> int:
        """The most copies that could join the branch."""
        table: Table = self.table
        for before in range(depth):
            if self.clash[self.names[self.path[before]], self.names[item]]:
                return 0
        copies = table.most[item]
        if copies == 1:
            return 1
        return min(copies, free // table.slots[item], space // table.size[item] if table.size[item] else copies)

    def _next_item(self, item: int, free: int, space: int) -> int:
        table: Table = self.table
        width = len(self.names) - item
        while width > 4:  # sizes fall, so bisect towards the first that fits
            half = width >> 1
            item, width = item + (half if table.size[item + half] > space else 0), width - half
        while item < len(self.names) and (
            table.size[item] > space or table.slots[item] > free or self.uses[item] >= REUSE * table.most[item]
        ):
            item += 1
        return item

    def _search(self, item: int, best: int, allowed: int) -> int:
        """Write the best configuration above `best` that begins with the item. Returns its length, or 0."""
        table: Table = self.table
        space, free, worth, depth, length, copies = table.room, table.limit, 0, 0, 0, table.most[item]
        while self.steps < allowed and not self.stopped():
            self.steps += 1
            if copies > 0:
                slots, size, gain = copies * table.slots[item], copies * table.size[item], copies * table.value[item]
                if worth + gain + table.best(item + 1, free - slots, space - size) <= best:
                    copies -= 1
                    continue
                self.path[depth], self.taken[depth] = item, copies
                space, free, worth, depth = space - size, free - slots, worth + gain, depth + 1
                if worth > best and space <= table.waste:
                    best, length = worth, depth
                    self._write(depth)
            elif depth == 0:
                break
            item = self._next_item(item + 1, free, space)
            if item < len(self.names) and worth + table.best(item, free, space) > best:
                copies = self._fitting(item, depth, free, space)
                continue
            depth -= 1
            item, copies = self.path[depth], self.taken[depth]
            space, free = space + copies * table.size[item], free + copies * table.slots[item]
            worth, copies = worth - copies * table.value[item], copies - 1
        return length

    def _write(self, depth: int) -> None:
        for at in range(depth):
            self.items[self.starts[self.found] + at] = self.path[at]
            self.copies[self.starts[self.found] + at] = self.taken[at]
