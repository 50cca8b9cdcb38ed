"""The most valuable filling of a machine under every rule: a depth-first search, with several bounds.

Put any toll on each dimension. What still fits is worth at most the toll on the room that is left, plus what the items
gain beyond their tolls. A table on one dimension does better, as it needs tolls only on the others.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.bins.branch_and_price.table_kernel import Table, Visits
from fptsched.solvers.bins.shelf_kernel import Bin, Shelf


class Pricer(Kernel):
    """Dimension 0 is time, and the resources follow. The driver fills the tables."""

    bin: Bin
    several: bool  # whether more than one dimension can run short; else only the first table counts
    first: Table
    second: Table
    by_blend: Table  # on a weighed sum of all dimensions
    dimensions: Index  # of the first two tables
    tolls: Ints
    charges: Ints  # each item's tolls on the resources
    gains: Ints  # of the items from each place on
    visits: Visits
    codes: Ints  # each item's sizes as the digits of one number; none if more than the room decides what fits
    order: Index
    values: Ints
    most: Ints
    barred: Ints2  # a filling may not lie within one of these, which are of this kind if their last column says so
    places: Index  # of the items in the bin
    depth: int
    held_value: int
    held_code: int
    purse: int  # the toll on the resources that are left
    blend: int
    found: Ints  # the best filling
    value: int
    work: int

    def __init__(self, backend: Backend, shelf: Shelf, visits: Visits) -> None:
        super().__init__(backend)
        self.bin, self.visits, self.gains = Bin(backend, shelf), visits, backend.zeros(shelf.items + 1)
        self.places, self.found = np.zeros(shelf.items + 1, np.int32), backend.zeros(shelf.items)
        self.charges = backend.zeros(shelf.items)

    def _begin(self, kind: int, room: int) -> None:
        held: Bin = self.bin
        held.begin(kind, room)
        self.depth = self.work = self.held_value = self.held_code = self.purse = 0
        self.visits.search += 1
        for resource in range(len(self.tolls) - 1):
            self.purse += self.tolls[resource + 1] * held.left[resource]
        self.gains[len(self.order)] = 0
        for place in range(len(self.order) - 1, -1, -1):
            item = self.order[place]
            size, gain = held.shelf.size[kind, item], 0
            if size <= room:
                gain = max(0, self.values[item] - self.charges[item] - self.tolls[0] * size)
            self.gains[place] = self.gains[place + 1] + gain * self.most[item]

    def _by_table(self, table: Table, dimension: int, place: int, purse: int) -> int:
        left = self.bin.left[dimension - 1] if dimension else self.bin.room
        return purse - self.tolls[dimension] * left + table.rest(place, left)

    def _rest(self, place: int, enough: int) -> int:
        """At least what the items from that place on can add. It seeks no less than `enough`."""
        purse = self.purse + self.tolls[0] * self.bin.room
        rest = purse + self.gains[place]
        if self.several and rest > enough:
            rest = min(rest, self.by_blend.rest(place, self.blend))
        if rest > enough:
            rest = min(rest, self._by_table(self.first, self.dimensions[0], place, purse))
        if self.several and rest > enough:
            rest = min(rest, self._by_table(self.second, self.dimensions[1], place, purse))
        return rest

    def _is_barred(self) -> bool:
        for other in range(len(self.barred)):
            within = self.barred[other, len(self.found)] == self.bin.kind
            for at in range(self.depth):
                item = self.order[self.places[at]]
                within = within and self.bin.held[item] <= self.barred[other, item]
            if within:
                return True
        return False

    def _note(self) -> None:
        if self.held_value > self.value and not self._is_barred():
            self.value = self.held_value
            for item in range(len(self.found)):
                self.found[item] = self.bin.held[item]

    def _add(self, item: int, copies: int) -> None:
        self.bin.add(item, copies)
        self.held_value += copies * self.values[item]
        self.purse -= copies * self.charges[item]
        self.blend -= copies * self.by_blend.size[item]
        self.held_code += copies * self.codes[item] if len(self.codes) else 0
        self.work += 4 + (self.bin.shelf.apart.size(item) >> 3)

    def _descend(self, place: int) -> int:
        """To the first item from there on that fits and may lead to a better filling. Returns its copies."""
        enough = self.value - self.held_value
        for at in range(place, len(self.order)):
            copies = self.bin.most(self.order[at], self.most[self.order[at]])
            self.work += 1
            if (copies or (at - place) & 3 == 0) and self._rest(at, enough) <= enough:
                return 0
            if copies:
                self.places[self.depth], self.depth = at, self.depth + 1
                return copies
        return 0

    @entry
    def search(self, kind: int, room: int, blend: int, floor: int, allowance: int) -> int:
        """Leaves the best filling above `floor` in `found` and `value`. Returns a value that none exceeds."""
        self._begin(kind, room)
        self.value, self.blend, place = floor, blend, 0
        upper, remembers = self._rest(0, floor), len(self.codes) > 0 and len(self.barred) == 0
        while True:
            giving_up = self.work > allowance or self.stopped()
            copies = 0 if giving_up else self._descend(place)
            if not self.depth:
                return max(upper, floor) if giving_up else self.value
            place = self.places[self.depth - 1] + 1
            item = self.order[place - 1]
            self._add(item, copies if copies else -self.bin.held[item] if giving_up else -1)
            if not self.bin.held[item]:
                self.depth -= 1
            elif remembers and self.visits.is_outdone(self.held_code, place, self.held_value):
                place = len(self.order)
            else:
                self._note()
