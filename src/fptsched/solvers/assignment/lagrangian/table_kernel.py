"""A knapsack as a table over its room, which also tells what is lost by taking or leaving any one item."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, vectorised

MOST_CELLS = 1 << 22
WIDEST = 3_000  # beyond this room, an expanding core is quicker
MARGIN = 8


class Table(Kernel):
    """Row k holds the most gain from the first k items, within each room."""

    count: int
    job: Index
    size: Ints
    gain: Ints
    taken: Bytes
    without: Ints  # for each item, the most gain if it is left, and if it is taken
    including: Ints
    shift: int  # the bits that the sizes have lost. Rounding them down relaxes the knapsack
    widest: int
    width: int
    stride: int
    cells: Ints
    later: Ints  # two rows, for the items from the last backwards

    def __init__(self, backend: Backend, jobs: int, widest: int) -> None:
        super().__init__(backend)
        self.job, self.taken = np.zeros(jobs, np.int32), np.zeros(jobs, np.uint8)
        self.size, self.gain, self.without, self.including = backend.zeros(4, jobs)
        self.widest = WIDEST if backend.native else WIDEST // 100
        cells = min(MOST_CELLS, (jobs + 1) * (widest + 2 * MARGIN))
        self.cells, self.later = backend.zeros(cells), backend.zeros(2 * min(cells, widest + 2 * MARGIN))

    def add(self, job: int, size: int, gain: int) -> None:
        self.job[self.count], self.size[self.count], self.gain[self.count] = job, size, gain
        self.count += 1

    @vectorised
    def _extend(self, row: Ints, following: Ints, size: int, gain: int, first: int) -> None:
        """For the rooms from `first` on. Each loop runs to the end of a vector, for which rows have a margin."""
        start = max(size, first)
        for room in range(first, first + ((start - first + MARGIN - 1) & -MARGIN)):
            following[room] = row[room]
        for room in range(start, start + ((self.width - start + MARGIN - 1) & -MARGIN)):
            following[room] = max(row[room], row[room - size] + gain)

    @vectorised
    def _joined(self, first: Ints, second: Ints, room: int) -> int:
        best = 0
        for part in range(room + 1):
            best = max(best, first[part] + second[room - part])
        return best

    def holds(self, room: int) -> bool:
        """Whether the table has a cell for each room. The more items, the more it loses by rounding their sizes."""
        is_worth_it = room <= max(self.widest, 2 * self.count * self.count)
        return is_worth_it and room + 2 * MARGIN <= len(self.cells) // (self.count + 1)

    def fill(self, room: int, beyond: int) -> int:
        """Returns the most gain. The last row is right from `beyond` below the room on. All items must fit."""
        self.shift, rest = 0, beyond
        while not self.holds(room >> self.shift):
            self.shift += 1
        self.width = (room >> self.shift) + 1
        stride = self.stride = (self.width + 2 * MARGIN - 1) & -MARGIN
        for part in range(stride):
            self.cells[part] = 0
        for item in range(self.count):
            rest += self.size[item] >> self.shift
        for item in range(self.count):
            row, size = item * stride, self.size[item] >> self.shift
            rest -= size
            first = max(0, self.width - 1 - rest) & -MARGIN
            self._extend(self.cells[row:], self.cells[row + stride :], size, self.gain[item], first)
        return self.beside(0)

    def mark(self) -> None:
        """A set of the most gain."""
        at = self.count * self.stride + self.width - 1
        for item in range(self.count - 1, -1, -1):
            taken = int(self.cells[at] != self.cells[at - self.stride])
            self.taken[item] = taken
            at -= self.stride + taken * (self.size[item] >> self.shift)

    def beside(self, size: int) -> int:
        """The most gain beside one more item, which fits."""
        return self.cells[self.count * self.stride + self.width - 1 - (size >> self.shift)]

    def weigh(self) -> None:
        """Fill in `without` and `including`, from a table that is right in every cell."""
        stride, row = self.stride, 0
        for part in range(stride):
            self.later[part] = 0
        for item in range(self.count - 1, -1, -1):
            size = self.size[item] >> self.shift
            before: Ints = self.cells[item * stride :]
            self.without[item] = self._joined(before, self.later[row:], self.width - 1)
            self.including[item] = self._joined(before, self.later[row:], self.width - 1 - size) + self.gain[item]
            self._extend(self.later[row:], self.later[stride - row :], size, self.gain[item], 0)
            row = stride - row
