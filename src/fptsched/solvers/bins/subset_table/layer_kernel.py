"""One more machine: for each subset, the best of those that it can be made from by adding a pattern."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry


class Layer(Kernel):
    """A key orders the subsets by their cost, and says which one it is. No subset costs less than one within it."""

    counts: Index
    strides: Index
    keys: Ints
    beyond: int  # the keys from here on are of subsets that cost too much
    sources: Ints  # the result: for each subset, the least key of what is left when a machine takes its share
    rests: Index  # the subsets that the pattern in hand can join
    work: int

    def __init__(self, backend: Backend, counts: list[int], strides: list[int], size: int) -> None:
        super().__init__(backend)
        self.counts, self.strides = np.array(counts, np.int32), np.array(strides, np.int32)
        self.rests = np.zeros(size, np.int32)

    def _list_rests(self, pattern: int) -> int:
        listed = 1
        for item in range(len(self.counts)):
            stride, before = self.strides[item], listed
            for copies in range(1, self.counts[item] - pattern // stride % (self.counts[item] + 1) + 1):
                for at in range(before):
                    self.rests[listed] = self.rests[at] + copies * stride
                    listed += int(self.keys[self.rests[listed]] < self.beyond)
                self.work += before
        return listed

    @entry
    def add(self, patterns: Index) -> None:
        self.work = 0
        for at in range(len(patterns)):
            listed = 0 if self.stopped() else self._list_rests(patterns[at])
            for place in range(listed):
                whole = self.rests[place] + patterns[at]
                self.sources[whole] = min(self.sources[whole], self.keys[self.rests[place]])
            self.work += listed + 4 * len(self.counts)

    @entry
    def hand_down(self) -> None:
        """What holds a subset holds all within it."""
        for item in range(len(self.counts)):
            stride = self.strides[item]
            span = stride * (self.counts[item] + 1)
            for block in range(len(self.sources) // span):
                for subset in range((block + 1) * span - stride - 1, block * span - 1, -1):
                    self.sources[subset] = min(self.sources[subset], self.sources[subset + stride])
        self.work = len(self.counts) * len(self.sources)
