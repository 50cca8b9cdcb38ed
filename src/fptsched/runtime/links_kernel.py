"""Lists of lists for kernels."""

from itertools import accumulate, chain

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.kernels import Backend, Kernel


class Links(Kernel):
    """For each of some things a list of others: those of thing t are items[first[t]] to items[first[t + 1] - 1]."""

    first: Index
    items: Index

    def __init__(self, backend: Backend, lists: list[list[int]]) -> None:
        super().__init__(backend)
        self.first = np.array([0, *accumulate(map(len, lists))], np.int32)
        self.items = np.fromiter(chain.from_iterable(lists), np.int32, self.first[-1])

    def reversed(self) -> "Links":
        twin, things = Links(self.backend, []), len(self.first) - 1
        owners = np.repeat(np.arange(things, dtype=np.int32), np.diff(self.first))
        twin.first = np.append(0, np.bincount(self.items, minlength=things).cumsum()).astype(np.int32)
        twin.items = owners[np.argsort(self.items, kind="stable")]
        return twin

    def size(self, thing: int) -> int:
        return int(self.first[thing + 1] - self.first[thing])
