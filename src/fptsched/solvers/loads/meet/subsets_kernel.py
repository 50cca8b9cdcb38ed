"""Meet in the middle: list the subsets whose sum is near the average."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry


class Half(Kernel):
    """The subset sums of some sizes, in rising order."""

    sizes: Ints
    count: int
    sums: Ints
    masks: Index

    def __init__(self, backend: Backend, sizes: list[int], room: int) -> None:
        super().__init__(backend)
        self.sizes, self.count = backend.array(sizes), 1
        self.sums, self.masks = backend.scratch(room), np.empty(room, np.int32)
        self.sums[0] = self.masks[0] = 0

    @entry
    def fill(self, most: int) -> bool:
        """List the sums up to `most`. Returns whether there was room for them."""
        for bit in range(len(self.sizes)):
            fitting = self.count
            while fitting and self.sums[fitting - 1] + self.sizes[bit] > most:
                fitting -= 1
            if self.count + fitting > len(self.sums) or self.stopped():
                return False
            self._merge(bit, fitting)
        return True

    def _merge(self, bit: int, fitting: int) -> None:
        """Merge in the first `fitting` sums with one more size each, in place from the back."""
        sums: Ints = self.sums
        masks: Index = self.masks
        size, plain, shifted = self.sizes[bit], self.count - 1, fitting - 1
        self.count += fitting
        while shifted >= 0:
            take = int(plain < 0 or sums[shifted] + size >= sums[plain])
            source = shifted if take else plain
            sums[plain + shifted + 1] = sums[source] + size * take
            masks[plain + shifted + 1] = masks[source] | take << bit
            shifted, plain = shifted - take, plain + take - 1


class Window(Kernel):
    """The unions of a left and a right subset whose sums lie in a range."""

    left: Half
    right: Half
    count: int
    sums: Ints
    masks: Ints

    def __init__(self, backend: Backend, left: Half, right: Half, room: int) -> None:
        super().__init__(backend)
        self.left, self.right = left, right
        self.sums, self.masks = backend.scratch(2, room)

    @entry
    def fill(self, low: int, high: int) -> bool:
        """Returns whether there was room for them."""
        left: Half = self.left
        right: Half = self.right
        self.count, top = 0, right.count - 1
        for one in range(left.count):
            while top >= 0 and left.sums[one] + right.sums[top] > high:
                top -= 1
            other = top
            while other >= 0 and left.sums[one] + right.sums[other] >= low:
                if self.count == len(self.sums) or self.stopped():
                    return False
                self.sums[self.count] = left.sums[one] + right.sums[other]
                self.masks[self.count] = int(left.masks[one]) | int(right.masks[other]) << len(left.sizes)
                self.count, other = self.count + 1, other - 1
        return True
