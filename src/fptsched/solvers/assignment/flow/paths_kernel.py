"""Successive shortest paths from items to kinds, with a toll on each kind as its potential."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry

NOWHERE = -1


class Paths(Kernel):
    """Each copy is where its cost plus the toll is least, among the kinds that may take more of its item.

    A kind below its minimum pays `reward` for a copy, which is more than any path costs.
    """

    kinds: int
    cost: Ints2  # by item and kind
    spare: Ints2  # the copies that the kind may still take of the item
    flow: Ints2
    least: Ints
    most: Ints
    reward: int
    far: int  # beyond every distance
    held: Ints
    toll: Ints
    members: Index2  # the items that each kind holds
    member_count: Index
    distance: Ints
    closed: Bytes
    through: Index  # the item by which the path reaches each kind
    source: Index  # the kind that each item on a path leaves
    reached: Ints  # the number of the last search that reached each item
    start: Ints  # and at what distance
    searches: int

    def __init__(self, backend: Backend, cost: Ints2, spare: Ints2, least: Ints, most: Ints, reward: int) -> None:
        super().__init__(backend)
        items, self.kinds = cost.shape
        self.cost, self.spare, self.least, self.most, self.reward, self.far = (
            cost,
            spare,
            least,
            most,
            reward,
            8 * reward,
        )
        self.flow, (self.reached, self.start) = backend.zeros(items, self.kinds), backend.zeros(2, items)
        self.held, self.distance = backend.zeros(2, self.kinds)
        self.toll = backend.array([-reward if own else 0 for own in least.tolist()])
        self.members, self.source = np.zeros((self.kinds, items), np.int32), np.zeros(items, np.int32)
        self.member_count, self.through = np.zeros((2, self.kinds), np.int32)
        self.closed, self.searches = np.zeros(self.kinds, np.uint8), 0

    def _spread_from(self, item: int, source: int, distance: int) -> None:
        """An item is reached again, and sooner, only if the first kind held all that it may of it."""
        if self.reached[item] == self.searches and self.start[item] <= distance:
            return
        self.reached[item], self.source[item], self.start[item] = self.searches, source, distance
        for kind in range(self.kinds):
            own = distance + self.cost[item, kind] + self.toll[kind]
            if own < self.distance[kind] and self.spare[item, kind]:
                self.distance[kind], self.through[kind] = own, item

    def _nearest_end(self, item: int) -> int:
        """Dijkstra's search for a kind with room, after which the tolls are moved."""
        self.searches += 1
        for kind in range(self.kinds):
            self.distance[kind], self.closed[kind] = self.far, 0
        self._spread_from(item, NOWHERE, 0)
        end, length = NOWHERE, self.far
        while True:
            nearest, distance = NOWHERE, self.far
            for kind in range(self.kinds):
                if self.distance[kind] < length and not self.closed[kind]:
                    if self.distance[kind] < distance:
                        nearest, distance = kind, self.distance[kind]
                    if self.held[kind] < self.most[kind]:
                        own = self.distance[kind] - self.toll[kind]
                        own -= self.reward if self.held[kind] < self.least[kind] else 0
                        if own < length:
                            end, length = kind, own
            if distance >= length:
                break
            self.closed[nearest] = 1
            for at in range(self.member_count[nearest]):
                other = self.members[nearest, at]
                self._spread_from(other, nearest, distance - self.cost[other, nearest] - self.toll[nearest])
        for kind in range(self.kinds):
            if self.closed[kind] and end != NOWHERE:
                self.toll[kind] += length - self.distance[kind]
        return end

    def _add(self, item: int, kind: int, copies: int) -> None:
        if not self.flow[item, kind]:
            self.members[kind, self.member_count[kind]] = item
            self.member_count[kind] += 1
        self.flow[item, kind] += copies
        self.spare[item, kind] -= copies
        self.held[kind] += copies
        if not self.flow[item, kind]:
            at = 0
            while self.members[kind, at] != item:
                at += 1
            self.member_count[kind] -= 1
            self.members[kind, at] = self.members[kind, self.member_count[kind]]

    @entry
    def place(self, item: int, left: int) -> bool:
        """So many copies. If they do not all fit, the items `reached` can go only to the kinds that are `closed`."""
        while left and not self.stopped():
            end = self._nearest_end(item)
            if end == NOWHERE:
                return False
            wanted = self.least[end] if self.held[end] < self.least[end] else self.most[end]
            copies, kind = min(left, wanted - self.held[end]), end
            while kind != NOWHERE:
                moved = self.through[kind]
                copies, kind = min(copies, self.spare[moved, kind]), self.source[moved]
                copies = copies if kind == NOWHERE else min(copies, self.flow[moved, kind])
            left, kind = left - copies, end
            while kind != NOWHERE:
                moved = self.through[kind]
                self._add(moved, kind, copies)
                kind = self.source[moved]
                if kind != NOWHERE:
                    self._add(moved, kind, -copies)
        return True
