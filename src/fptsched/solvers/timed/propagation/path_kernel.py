"""The branch of the tree that a search is on. It is all that a proof needs to know of the search.

Each level is a split "this bound reaches this value, or it does not". A side ends only where the engine fails, and a
restart keeps only what such subtrees have refuted.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.clauses_kernel import Clauses


class Path(Kernel):
    depth: int
    bound: Index  # of the side that is taken at each level
    value: Ints
    forced: Bytes  # whether the other side has been refuted
    mark: Index  # of the trail, before the level
    side: Index  # its number among the ratings

    def __init__(self, backend: Backend, room: int) -> None:
        super().__init__(backend)
        self.depth, self.value, self.forced = 0, backend.scratch(room), np.zeros(room, np.uint8)
        self.bound, self.mark, self.side = np.zeros((3, room), np.int32)

    def is_full(self) -> bool:
        return self.depth == len(self.bound)

    def push(self, bound: int, value: int, side: int, mark: int) -> None:
        at, self.depth = self.depth, self.depth + 1
        self.bound[at], self.value[at], self.side[at], self.mark[at], self.forced[at] = bound, value, side, mark, 0

    def turn(self) -> bool:
        """The last side is refuted: go to the deepest other side that is left. Returns whether there is one."""
        while self.depth and self.forced[self.depth - 1]:
            self.depth -= 1
        if not self.depth:
            return False
        at = self.depth - 1
        self.bound[at], self.value[at] = self.bound[at] ^ 1, 1 - self.value[at]
        self.side[at], self.forced[at] = self.side[at] ^ 1, 1
        return True

    def literals(self) -> int:
        """In all that `teach` writes."""
        forced = self.forced[: self.depth].astype(bool)
        return int(((~forced).cumsum() + 1)[forced].sum())

    def teach(self, clauses: Clauses) -> bool:
        """Each forced side follows from the free ones above it. Returns False if that leaves no schedule."""
        for level in range(self.depth):
            if self.forced[level]:
                clauses.write(self.bound[level], self.value[level])
                for above in range(level - 1, -1, -1):
                    if not self.forced[above]:
                        clauses.write(self.bound[above] ^ 1, 1 - self.value[above])
                if not clauses.close():
                    return False
        return True
