"""A hash table from rows of integers to the least cost met with each."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.shop_kernel import NONE

COST, STORY, KEY = range(3)  # the columns of a row; the key takes all from there on
MODULUS = (1 << 31) - 1


class Table(Kernel):
    rows: Ints2
    width: int
    count: int
    index: Index
    mask: int

    def __init__(self, backend: Backend, room: int, width: int) -> None:
        super().__init__(backend)
        self.rows, self.width, self.count = backend.scratch(room, width), width, 0
        self.index, self.mask = np.full(16 << (room >> 2).bit_length(), NONE, np.int32), 15

    def clear(self, size: int) -> None:
        """For about so many rows."""
        self.count, self.mask = 0, min(len(self.index), 16 << (size >> 2).bit_length()) - 1
        for at in range(self.mask + 1):
            self.index[at] = NONE

    def _place(self, label: Ints) -> int:
        digest = 0
        for column in range(KEY, self.width):
            digest = (digest * 40_503 + (label[column] & MODULUS) + (label[column] >> 31) * 7) & MODULUS
            digest = (digest * 1_540_483_477 >> 20) & MODULUS
        at = digest & self.mask
        while self.index[at] != NONE and not self._matches(row(self.rows, self.index[at]), label):
            at = (at + 1) & self.mask
        return at

    def _matches(self, one: Ints, other: Ints) -> bool:
        for column in range(KEY, self.width):
            if one[column] != other[column]:
                return False
        return True

    def beats(self, label: Ints) -> bool:
        at = self.index[self._place(label)]
        return at != NONE and self.rows[at, COST] <= label[COST]

    def put(self, label: Ints) -> None:
        """Unless it is beaten. There must be room."""
        place = self._place(label)
        if self.index[place] == NONE:
            self.index[place], self.count = self.count, self.count + 1
        elif self.rows[self.index[place], COST] <= label[COST]:
            return
        for column in range(self.width):
            self.rows[self.index[place], column] = label[column]
        if 2 * self.count > self.mask and self.mask + 1 < len(self.index):
            count = self.count
            self.clear(2 * count)
            for at in range(count):
                self.index[self._place(row(self.rows, at))] = at
            self.count = count
