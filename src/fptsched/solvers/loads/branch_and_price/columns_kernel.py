"""The stored configurations of the master, and which of them are still allowed."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Bytes2, Index, Ints, Ints2, Mask
from fptsched.runtime.kernels import Backend, Kernel, entry

HELPER = -1  # the kind of the columns that are no configurations: z, and one that covers each item alone


class Pool(Kernel):
    """Column c holds `copies` of the `items` from starts[c] to starts[c + 1] - 1. The first column is z."""

    kinds: Index
    starts: Index
    items: Index
    copies: Ints
    size: Ints2  # what the columns are held to: each item's size on each kind, and so on
    demand: Ints
    clash: Bytes2
    capacity: Ints
    waste: int

    def __init__(self, backend: Backend) -> None:
        super().__init__(backend)
        self.kinds, self.starts = np.array([HELPER], np.int32), np.zeros(2, np.int32)
        self.items, self.copies = np.zeros(0, np.int32), backend.zeros(0)

    def extend(self, kinds: Ints, ends: Ints, items: Ints, copies: Ints) -> None:
        self.kinds = np.concatenate([self.kinds, kinds], dtype=np.int32)
        self.starts = np.concatenate([self.starts, ends + len(self.items)], dtype=np.int32)
        self.items = np.concatenate([self.items, items], dtype=np.int32)
        self.copies = np.concatenate([self.copies, self.backend.array(copies)])

    def keep(self, kept: Mask) -> None:
        lengths = np.diff(self.starts)
        inside = np.repeat(kept, lengths)
        self.kinds, self.starts = self.kinds[kept], np.append(0, np.cumsum(lengths[kept])).astype(np.int32)
        self.items, self.copies = self.items[inside], self.copies[inside]

    def holding(self, item: int) -> Ints:
        found = np.searchsorted(self.starts, np.flatnonzero(self.items == item), "right") - 1
        return found[self.kinds[found] != HELPER]

    @entry
    def mark(self, usable: Bytes) -> None:
        """Clear `usable` for configurations that are too full or too empty, exceed a demand, or hold a clash."""
        for column in range(len(self.kinds)):
            if usable[column] and self.kinds[column] != HELPER and not self._allowed(column):
                usable[column] = 0

    def _allowed(self, column: int) -> bool:
        kind = self.kinds[column]
        space = self.capacity[kind]
        for at in range(self.starts[column], self.starts[column + 1]):
            item, copies = self.items[at], self.copies[at]
            space -= copies * self.size[kind, item]
            if copies > self.demand[item] or (copies > 1 and self.clash[item, item]) or self.stopped():
                return False
            for before in range(self.starts[column], at):
                if self.clash[item, self.items[before]]:
                    return False
        return 0 <= space <= self.waste
