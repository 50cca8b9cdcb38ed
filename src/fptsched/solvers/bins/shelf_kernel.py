"""The instance as the kernels see it, and one machine that is being filled."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links


class Shelf(Kernel):
    """Its fields are filled in by `shelves.shelf_of`."""

    items: int
    kinds: int
    resources: int
    size: Ints2  # for each kind and item; negative where it cannot go
    need: Ints2  # for each item and resource
    capacity: Ints2  # for each kind and resource
    setup: Ints2  # for each kind and family
    families: Links
    apart: Links  # from other items
    single: Bytes  # whether it is apart from itself


class Bin(Kernel):
    shelf: Shelf
    kind: int
    room: int
    left: Ints
    held: Ints  # the copies of each item
    barred: Index  # for each item, the held ones that it is apart from
    members: Index  # for each family, its held items

    def __init__(self, backend: Backend, shelf: Shelf) -> None:
        super().__init__(backend)
        self.shelf, self.left, self.held = shelf, backend.zeros(shelf.resources), backend.zeros(shelf.items)
        self.barred, self.members = np.zeros(shelf.items, np.int32), np.zeros(shelf.setup.shape[1], np.int32)

    def begin(self, kind: int, room: int) -> None:
        """It must be empty."""
        self.kind, self.room = kind, room
        for resource in range(self.shelf.resources):
            self.left[resource] = self.shelf.capacity[kind, resource]

    def most(self, item: int, wanted: int) -> int:
        """The copies, up to so many, that fit of an item that it does not hold."""
        shelf: Shelf = self.shelf
        size, room = shelf.size[self.kind, item], self.room
        if size < 0 or size > room or self.barred[item]:
            return 0
        for resource in range(shelf.resources):
            if shelf.need[item, resource] > self.left[resource]:
                return 0
        for link in range(shelf.families.first[item], shelf.families.first[item + 1]):
            family = shelf.families.items[link]
            room -= 0 if self.members[family] else shelf.setup[self.kind, family]
        if size > room or wanted <= 1 or shelf.single[item]:
            return min(wanted, int(size <= room))
        for resource in range(shelf.resources):
            wanted = (
                min(wanted, self.left[resource] // shelf.need[item, resource]) if shelf.need[item, resource] else wanted
            )
        return min(wanted, room // size) if size else wanted

    def add(self, item: int, copies: int) -> None:
        """Fewer than none are taken out."""
        shelf: Shelf = self.shelf
        sign = int(self.held[item] + copies > 0) - int(self.held[item] > 0)
        self.held[item], self.room = self.held[item] + copies, self.room - copies * shelf.size[self.kind, item]
        for resource in range(shelf.resources):
            self.left[resource] -= copies * shelf.need[item, resource]
        for link in range(shelf.apart.first[item], shelf.apart.first[item + 1] if sign else 0):
            self.barred[shelf.apart.items[link]] += sign
        for link in range(shelf.families.first[item], shelf.families.first[item + 1] if sign else 0):
            family = shelf.families.items[link]
            self.members[family] += sign
            self.room -= sign * shelf.setup[self.kind, family] if self.members[family] == int(sign > 0) else 0
