"""The range of each point, with a trail to take changes back.

A point is a whole number to be chosen: a start, an end, the objective, or 0 or 1 for whether an option is taken.
Bound 2p is the least value of point p, and bound 2p + 1 the least value of its negative. So bounds only ever rise, and
`bound ^ 1` is the same point with time running backwards.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel

NONE = -1
SURE, OBJECTIVE = 0, 1  # two points of every network. The first is always 1
_LONGEST_TRAIL = 4_000_000


class Agenda(Kernel):
    """Numbers that wait for their turn, first in and first out, each at most once."""

    items: Index
    waiting: Bytes
    head: int
    tail: int
    mask: int

    def __init__(self, backend: Backend, size: int) -> None:
        super().__init__(backend)
        self.head, self.tail, self.mask = 0, 0, (1 << size.bit_length()) - 1
        self.items, self.waiting = np.zeros(self.mask + 1, np.int32), np.zeros(size, np.uint8)

    def is_empty(self) -> bool:
        return self.head == self.tail

    def add(self, item: int) -> None:
        tail = self.tail
        self.items[tail], self.tail = item, (tail + 1 - int(self.waiting[item])) & self.mask
        self.waiting[item] = 1

    def take(self) -> int:
        item = int(self.items[self.head])
        self.head, self.waiting[item] = (self.head + 1) & self.mask, 0
        return item

    def clear(self) -> None:
        while not self.is_empty():
            self.take()


class Ranges(Kernel):
    low: Ints  # of each bound
    gate: Index  # for each point, the one that says whether it counts. Its range holds only if that is 1
    far: int  # beyond every bound, by more than all lengths together
    changed: Agenda
    trail: Index  # the bounds that have risen, once for each level
    before: Ints  # their values until then
    size: int  # of the trail
    level: int  # a number that is never used twice
    saved_at: Ints  # the level at which each bound last went on the trail
    work: int  # inner steps, of all propagators

    def __init__(self, backend: Backend, spans: list[tuple[int, int]], gates: list[int], far: int) -> None:
        super().__init__(backend)
        self.low = backend.array([bound for least, most in spans for bound in (least, -most)])
        self.gate, self.far, bounds = np.array(gates, np.int32), far, len(self.low)
        room = min(bounds * bounds * (far.bit_length() + 64), _LONGEST_TRAIL) + 4 * bounds
        self.changed, self.saved_at = Agenda(backend, bounds), backend.zeros(bounds)
        self.trail, self.before = np.empty(room, np.int32), backend.scratch(room)
        self.size, self.level, self.work = 0, 1, 0

    def least(self, point: int) -> int:
        return self.low[2 * point]

    def most(self, point: int) -> int:
        return -self.low[2 * point + 1]

    def width(self, point: int) -> int:
        return -self.low[2 * point + 1] - self.low[2 * point]

    def holds(self, bound: int, value: int) -> bool:
        return self.low[bound] >= value

    def rules_out(self, bound: int, value: int) -> bool:
        return value + self.low[bound ^ 1] > 0

    def lift(self, bound: int, value: int) -> bool:
        """Raise a bound. A point that is left with no value shuts its gate. Returns False if that cannot be."""
        if self.holds(bound, value):
            return True
        if self.rules_out(bound, value):
            return self.shut(int(self.gate[bound >> 1]))
        self._set(bound, value)
        return True

    def shut(self, gate: int) -> bool:
        if self.least(gate):
            return False
        if self.most(gate):
            self._set(2 * gate + 1, 0)
        return True

    def _set(self, bound: int, value: int) -> None:
        size = self.size
        self.trail[size], self.before[size] = bound, self.low[bound]
        self.size = size + int(self.saved_at[bound] != self.level)
        self.low[bound], self.saved_at[bound] = value, self.level
        self.changed.add(bound)

    def has_room(self) -> bool:
        """Whether the trail can take two more levels."""
        return self.size + 2 * len(self.low) < len(self.trail)

    def mark(self) -> int:
        """Begin a level. Returns what `undo` needs to take it back."""
        self.level += 1
        return self.size

    def undo(self, mark: int) -> None:
        for at in range(self.size - 1, mark - 1, -1):
            self.low[self.trail[at]] = self.before[at]
        self.size, self.level = mark, self.level + 1

    def commit(self) -> None:
        """What has changed so far is never taken back."""
        self.size, self.level = 0, self.level + 1
