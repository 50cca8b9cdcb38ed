"""Meet in the middle: list the subsets whose sum is near the average."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry

NONE = -1
FINE = 32


class Half(Kernel):
    """The subset sums of some sizes, in rising order."""

    sizes: Ints
    count: int
    sums: Ints
    masks: Index

    def __init__(self, backend: Backend, sizes: list[int]) -> None:
        super().__init__(backend)
        room = 1 << len(sizes)
        self.sizes, self.count = backend.array(sizes), 1
        self.sums, self.masks = backend.scratch(room), np.empty(room, np.int32)
        self.sums[0] = self.masks[0] = 0

    @entry
    def fill(self, most: int) -> None:
        """List the sums up to `most`."""
        for bit in range(len(self.sizes)):
            fitting = self.count
            while fitting and self.sums[fitting - 1] + self.sizes[bit] > most:
                fitting -= 1
            if not self.stopped():
                self._merge(bit, fitting)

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


class Side(Kernel):
    """The sums of a subset of `few` and one of `many`, which are never all held at once."""

    few: Half
    many: Half
    cursor: Index  # for each subset of `few`, a place in `many`

    def __init__(self, backend: Backend, few: Half, many: Half) -> None:
        super().__init__(backend)
        self.few, self.many, self.cursor = few, many, np.zeros(few.count, np.int32)

    def seek(self, total: int) -> None:
        """Set each cursor to the first place that makes a sum of at least `total`."""
        at = self.many.count
        for one in range(self.few.count):
            low = 0
            while low < at:
                middle = (low + at) >> 1
                low, at = (middle + 1, at) if self.few.sums[one] + self.many.sums[middle] < total else (low, middle)
            self.cursor[one] = at

    def mask(self, one: int, other: int) -> int:
        return int(self.few.masks[one]) | int(self.many.masks[other]) << len(self.few.sizes)


class Window(Kernel):
    """The unions of a left and a right subset whose sums lie between `low` and `high`.

    As in Schroeppel and Shamir's method, each side is made from two short lists, in order. Here it is made a
    slice of sums at a time: the right slice goes into a table that fits the cache, and the left one looks it up.
    """

    left: Side
    right: Side
    low: int
    high: int
    count: int
    sums: Ints
    masks: Ints
    stored: int
    stored_sum: Ints
    stored_mask: Ints
    chain: Index  # the entry before it in its bucket
    head: Index
    filter: Ints  # for each bucket, a bit for each of its FINE cells in which some entry can be matched
    base: int  # the lowest right sum of the slice
    shift: int  # a cell is 2^shift wide, which is at least high - low

    def __init__(self, backend: Backend, left: Side, right: Side, entries: int, room: int) -> None:
        super().__init__(backend)
        self.left, self.right, self.count, self.stored = left, right, 0, 0
        self.sums, self.masks = backend.scratch(2, room)
        self.stored_sum, self.stored_mask = backend.scratch(2, entries)
        self.chain, self.head = np.empty(entries, np.int32), np.full(entries + 2, NONE, np.int32)
        self.filter = backend.zeros(entries + 2)

    @entry
    def fill(self, first: int, end: int) -> bool:
        """For right sums from `first` to `end` - 1. Returns whether there was room for the unions."""
        self.right.seek(first)
        self.left.seek(self.high - first + 1)
        self.base, width = first, 1 + (end - first >> 8)
        while self.base < end and self.count < len(self.sums) and not self.stopped():
            top = min(self.base + width, end)
            reach = (top - self.base + self.high - self.low) // (FINE * len(self.chain))
            self.shift = max(reach, self.high - self.low).bit_length()
            seen = self._slice(top)
            self.base = top
            width = 1 + int(min(width * min(2.0, (0.8 * len(self.chain) + 2) / (seen + 1)), float(end - first)))
        return self.count < len(self.sums)

    def _slice(self, top: int) -> int:
        """Returns the number of right sums."""
        right: Side = self.right
        sums: Ints = right.many.sums
        seen, last = 0, right.many.count
        for one in range(right.few.count):
            own, other = right.few.sums[one], int(right.cursor[one])
            while other < last and own + sums[other] < top:
                if self.stored == len(self.chain):
                    self._look_up(top, False)
                self._store(own + sums[other], right.mask(one, other))
                other += 1
            seen, right.cursor[one] = seen + other - int(right.cursor[one]), other
        self._look_up(top, True)
        return seen

    def _store(self, total: int, mask: int) -> None:
        """A left sum x matches it if high - x lies in its cell, or else in the next."""
        cell, next_cell = total - self.base >> self.shift, total + self.high - self.low - self.base >> self.shift
        self.filter[cell >> 5] |= 1 << (cell & 31)
        self.filter[next_cell >> 5] |= 1 << (next_cell & 31)
        self.stored_sum[self.stored], self.stored_mask[self.stored] = total, mask
        self.chain[self.stored], self.head[cell >> 5] = self.head[cell >> 5], self.stored
        self.stored += 1

    def _look_up(self, top: int, last_part: bool) -> None:
        """Match the table with the left sums, and empty it."""
        left: Side = self.left
        sums: Ints = left.many.sums
        cells: Ints = self.filter
        shift, span = self.shift, top - self.base + self.high - self.low
        for one in range(left.few.count if self.count < len(self.sums) and not self.stopped() else 0):
            most, other = self.high - self.base - left.few.sums[one], int(left.cursor[one]) - 1
            while other >= 0 and most - sums[other] < span:
                cell = most - sums[other] >> shift
                if cells[cell >> 5] >> (cell & 31) & 1:
                    self._match(one, other, cell)
                other -= 1
            while last_part and other + 1 < left.cursor[one] and most - sums[other + 1] >= top - self.base:
                other += 1  # these can match the next slice too
            left.cursor[one] = other + 1 if last_part else left.cursor[one]
        for bucket in range((span >> shift >> 5) + 1):
            self.head[bucket], cells[bucket] = NONE, 0
        self.stored = 0

    def _match(self, one: int, other: int, cell: int) -> None:
        left: Side = self.left
        own = left.few.sums[one] + left.many.sums[other]
        for bucket in range(max(0, cell - 1) >> 5, (cell >> 5) + 1):
            at = self.head[bucket]
            while at != NONE and self.count < len(self.sums):
                if self.low <= own + self.stored_sum[at] <= self.high:
                    self.sums[self.count] = own + self.stored_sum[at]
                    bits = len(left.few.sizes) + len(left.many.sizes)
                    self.masks[self.count] = left.mask(one, other) | self.stored_mask[at] << bits
                    self.count += 1
                at = self.chain[at]
