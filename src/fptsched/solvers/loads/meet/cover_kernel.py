"""The best partition of the items into listed subsets."""

import numpy as np

from fptsched.runtime.arrays import Ints
from fptsched.runtime.kernels import Backend, Kernel, entry

PARTS = 2  # each search tries only every so-manieth choice of the first level, so that threads can share the work


class Cover(Kernel):
    """The subsets come sorted by their lowest bit.

    Each level covers the lowest item left, and keeps for the next the subsets that are disjoint from
    its choice and heavy enough for the rest to fit.
    """

    sums: Ints  # the subsets of all levels, one level after another
    masks: Ints
    machines: int
    depth: int
    at: Ints  # for each level: its next subset and the end of its subsets,
    end: Ints
    rest: Ints  # the items left and their sum,
    work: Ints
    peak: Ints  # and the heaviest choice above it
    chosen: Ints
    high: int  # the most that a machine may carry; each partition found lowers it
    best: Ints  # the masks of the last one found

    def __init__(self, backend: Backend, sums: Ints, masks: Ints, machines: int) -> None:
        super().__init__(backend)
        self.sums, self.masks = backend.scratch(2, 3 * len(sums) + 64)
        self.sums[: len(sums)], self.masks[: len(sums)] = sums, masks
        self.at, self.end, self.rest, self.work, self.peak, self.chosen, self.best = backend.zeros(7, machines + 1)
        self.machines, self.depth, self.end[0] = machines, 0, len(sums)

    def run(self, part: int, items: int, total: int, high: int, enough: int) -> None:
        """Search until nothing up to `high` is left, or a makespan of `enough` is reached."""
        self.at[0], self.rest[0], self.work[0], self.high = part, (1 << items) - 1, total, high
        while not self.search(enough):
            self.sums, self.masks = np.tile(self.sums, 2), np.tile(self.masks, 2)

    @entry
    def search(self, enough: int) -> bool:
        """False if it has to pause for lack of room."""
        while self.depth >= 0 and self.high >= enough and not self.stopped():
            depth = self.depth
            subset, lowest = self.at[depth], self.rest[depth] & -self.rest[depth]
            if subset >= self.end[depth] or not self.masks[subset] & lowest or self.peak[depth] > self.high:
                self.depth -= 1
            elif 2 * self.end[depth] - subset > len(self.sums):
                return False
            else:
                self.at[depth] += PARTS if depth == 0 else 1
                self._choose(depth, subset)
        return True

    def _choose(self, depth: int, subset: int) -> None:
        left, others = self.work[depth] - self.sums[subset], self.machines - depth - 1
        if self.sums[subset] > self.high or left > others * self.high:
            return
        self.chosen[depth] = self.masks[subset]
        remaining, latest = self.rest[depth] ^ self.masks[subset], max(self.peak[depth], self.sums[subset])
        if left <= latest or others == 1:
            self.high = max(latest, left) - 1
            for level in range(self.machines):
                self.best[level] = self.chosen[level] if level <= depth else remaining if level == depth + 1 else 0
        elif self._narrow(depth, subset, left - (others - 1) * self.high) == remaining:
            self.depth = depth + 1
            self.rest[depth + 1], self.work[depth + 1], self.peak[depth + 1] = remaining, left, latest

    def _narrow(self, depth: int, subset: int, least: int) -> int:
        """List the subsets of the next level. Returns the items that they cover."""
        sums: Ints = self.sums
        masks: Ints = self.masks
        count, mask, covered, end = self.end[depth], masks[subset], 0, self.end[depth]
        first, beyond, lowest = subset + 1, end, mask & -mask
        while first < beyond:  # past the subsets that hold the same lowest item
            middle = (first + beyond) >> 1
            first, beyond = (middle + 1, beyond) if masks[middle] & lowest else (first, middle)
        for other in range(first, end):  # without a branch, which could not be predicted
            own, total = masks[other], sums[other]
            kept = int(own & mask == 0) & int(total >= least)
            sums[count], masks[count] = total, own
            covered, count = covered | own & -kept, count + kept
        self.at[depth + 1], self.end[depth + 1] = self.end[depth], count
        return covered
