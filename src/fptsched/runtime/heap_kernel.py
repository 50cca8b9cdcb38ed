"""A binary heap for kernels."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel


class Heap(Kernel):
    """Items by least key, and then by least item."""

    count: int
    key: Ints
    item: Index

    def __init__(self, backend: Backend, room: int) -> None:
        super().__init__(backend)
        self.count, self.key, self.item = 0, backend.scratch(room + 1), np.empty(room + 1, np.int32)

    def _before(self, key: int, item: int, at: int) -> bool:
        return key < self.key[at] or (key == self.key[at] and item < self.item[at])

    def push(self, key: int, item: int) -> None:
        at, self.count = self.count, self.count + 1
        while at and self._before(key, item, (at - 1) >> 1):
            self.key[at], self.item[at] = self.key[(at - 1) >> 1], self.item[(at - 1) >> 1]
            at = (at - 1) >> 1
        self.key[at], self.item[at] = key, item

    def pop(self) -> int:
        top, self.count = int(self.item[0]), self.count - 1
        key, item, at = self.key[self.count], self.item[self.count], 0
        while 2 * at + 1 < self.count:
            child = 2 * at + 1
            if child + 1 < self.count and self._before(self.key[child + 1], self.item[child + 1], child):
                child += 1
            if self._before(key, item, child):
                break
            self.key[at], self.item[at], at = self.key[child], self.item[child], child
        self.key[at], self.item[at] = key, item
        return top
