"""A knapsack solved from the greedy solution outwards, as in Pisinger's expanding core."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel

STEEP = 1e30  # the gain for each unit of size of an item that takes no room


class Core(Kernel):
    """Items are kept by falling gain for each unit of size. Adding them in nearly that order is quick."""

    count: int
    job: Index
    size: Ints
    gain: Floats
    ratio: Floats
    taken: Bytes
    best: float  # the gain of the items taken
    best_origin: int
    best_depth: int
    core: Index  # the item that each stage may flip
    load: Ints  # of each state
    worth: Floats
    origin: Index  # twice the state of the stage before, plus one if the item was flipped
    first: int  # the states of the last stage are first to end - 1, by rising load
    end: int
    work: int

    def __init__(self, backend: Backend, jobs: int, states: int) -> None:
        """It gives up at so many states, over all stages."""
        super().__init__(backend)
        self.job, self.core = np.zeros(jobs, np.int32), np.zeros(jobs, np.int32)
        self.size, self.taken, (self.gain, self.ratio) = (
            backend.zeros(jobs),
            np.zeros(jobs, np.uint8),
            np.zeros((2, jobs)),
        )
        states = min(states, 8 << min(jobs, 20))
        self.load, self.worth, self.origin = backend.scratch(states), np.empty(states), np.empty(states, np.int32)
        self.count = self.work = 0

    def add(self, job: int, size: int, gain: float) -> None:
        ratio: float = gain / size if size else STEEP
        at = self.count
        while at and self.ratio[at - 1] < ratio:
            self.job[at], self.size[at] = self.job[at - 1], self.size[at - 1]
            self.gain[at], self.ratio[at] = self.gain[at - 1], self.ratio[at - 1]
            at -= 1
        self.job[at], self.size[at], self.gain[at], self.ratio[at] = job, size, gain, ratio
        self.work += 4 + (self.count - at) // 2
        self.count += 1

    def solve(self, room: int, grain: float) -> float:
        """Mark a set that fits. No set gains `grain` more than the result: that set's gain, unless it gave up."""
        split, load = 0, 0
        self.best = 0.0
        while split < self.count and load + self.size[split] <= room:
            load, self.best, split = load + self.size[split], self.best + self.gain[split], split + 1
        for item in range(self.count):
            self.taken[item] = int(item < split)
        if split == self.count:
            return self.best
        ceiling: float = self.best + (room - load) * self.ratio[split]
        self.load[0], self.worth[0], self.first, self.end, self.best_depth, self.best_origin = (
            load,
            self.best,
            0,
            1,
            -1,
            0,
        )
        low, high, depth = split - 1, split, 0
        while 0 < 2 * (self.end - self.first) <= len(self.load) - self.end and (low >= 0 or high < self.count):
            adding = high < self.count and (low < 0 or high - split < split - low)
            item = high if adding else low
            low, high = low - 1 + adding, high + adding
            # Flipping an item costs at least its distance from the critical ratio.
            if ceiling - abs(self.gain[item] - self.ratio[split] * self.size[item]) >= self.best + grain:
                self.core[depth] = item
                below: float = self.ratio[high] if high < self.count else 0.0
                self._widen(depth, 2 * adding - 1, room, below, self.ratio[low] if low >= 0 else STEEP, grain)
                depth += 1
        origin = self.best_origin
        for stage in range(self.best_depth, -1, -1):
            self.taken[self.core[stage]] ^= origin & 1
            origin = self.origin[origin >> 1]
        return ceiling if self.end > self.first and (low >= 0 or high < self.count) else self.best

    def _widen(self, depth: int, sign: int, room: int, below: float, above: float, grain: float) -> None:
        """Merge the states with and without one more flip. Room left gains `below` a unit, and excess loses `above`."""
        load: Ints = self.load
        worth: Floats = self.worth
        extra = sign * self.size[self.core[depth]]
        profit: float = sign * self.gain[self.core[depth]]
        plain = moved = self.first
        end = out = self.end
        last: float = -STEEP
        self.work += 8 + 3 * (end - plain)
        while plain < end or moved < end:
            flip = int(plain == end or (moved < end and load[moved] + extra < load[plain]))
            source = moved if flip else plain
            plain, moved = plain + 1 - flip, moved + flip
            value: float = worth[source] + flip * profit
            if value > last:
                last, total = value, load[source] + flip * extra
                if total <= room and value > self.best:
                    self.best, self.best_origin, self.best_depth = value, 2 * source + flip, depth
                if value + (room - total) * (below if total <= room else above) >= self.best + grain:
                    out -= int(out > end and load[out - 1] == total)
                    load[out], worth[out], self.origin[out] = total, value, 2 * source + flip
                    out += 1
        self.first, self.end = end, out
