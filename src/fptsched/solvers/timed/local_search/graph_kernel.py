"""A schedule as a graph of precedences and machine orders, with the longest paths to and from each task.

It works on a window of the topological order. What lies before the window gives it its heads, and what lies after it
its tails, so a move costs the same in a schedule of any length.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.shop_kernel import Shop


def _one_of(links: Links, nobody: int) -> Index:
    return np.where(np.diff(links.first) > 0, np.append(links.items, nobody)[links.first[:-1]], nobody).astype(np.int32)


class Graph(Kernel):
    """The nodes are the tasks, then one for each unit, which closes its ring, and then one that stands for nobody."""

    shop: Shop
    leader: Index  # the first of each task's predecessors, or nobody
    follower: Index
    branches: bool  # whether any task has more than one of either
    has_setups: bool
    unit: Index
    time: Ints
    gap: Ints  # its set-up
    previous: Index  # on its unit
    next: Index
    order: Index  # topological
    place: Index  # in that order
    low: int  # the window's places
    high: int
    anchor: Index  # for each unit, its last node before the window
    arrival: Ints  # by its release and predecessors
    end: Ints
    departure: Ints  # what must follow its end, by its due date and successors
    tail: Ints  # the longest path from its start
    marked: Bytes
    held: Index
    work: int

    def __init__(self, backend: Backend, shop: Shop) -> None:
        super().__init__(backend)
        nodes = shop.tasks + shop.units + 1
        self.shop, self.anchor, self.marked = shop, np.zeros(shop.units, np.int32), np.zeros(nodes, np.uint8)
        self.leader, self.follower = _one_of(shop.before, nodes - 1), _one_of(shop.behind, nodes - 1)
        self.branches = any(np.diff(links.first).max() > 1 for links in (shop.before, shop.behind))
        self.has_setups, self.work = len(shop.setups) > 1, 0
        self.unit, self.previous, self.next, self.order, self.place, self.held = np.zeros((6, nodes), np.int32)
        self.time, self.gap, self.arrival, self.end, self.departure, self.tail = backend.zeros(6, nodes)
        self.end[shop.tasks : -1], self.tail[shop.tasks :] = shop.ready[shop.kind_of], -shop.far - shop.due.max()
        self.place[shop.tasks :] = -1

    def load(self, tasks: Index, units: Index) -> None:
        """Tasks in topological order, and the unit of each task. The window is the whole."""
        for unit in range(self.shop.units):
            ring = self.shop.tasks + unit
            self.anchor[unit] = self.previous[ring] = self.next[ring] = ring
        self.low, self.high = 0, len(tasks)
        self._lay_out(tasks, units)

    def reload(self, tasks: Index, units: Index) -> None:
        """The same for the places of the window."""
        for at in range(self.low, self.high):
            self._remove(self.order[at])
        self._lay_out(tasks, units)

    def _lay_out(self, tasks: Index, units: Index) -> None:
        for at in range(self.high - 1, self.low - 1, -1):
            self._put(tasks[at], at)
            self._insert(tasks[at], units[tasks[at]], self.anchor[units[tasks[at]]])
        self._evaluate(self.low, self.high - 1)
        self.work += 8 * (self.high - self.low)

    def focus(self, low: int, high: int) -> None:
        """A window may begin no sooner than the last, and no later than that ended. It may not end sooner, either."""
        for at in range(self.low, low):
            self.anchor[self.unit[self.order[at]]] = self.order[at]
        self.low, self.high = low, high
        self._evaluate(low, high - 1)

    def is_inside(self, node: int) -> bool:
        return self.low <= self.place[node] < self.high

    def head(self, task: int) -> int:
        return self.end[task] - self.time[task]

    def setup(self, unit: int, before: int, task: int) -> int:
        shop: Shop = self.shop
        if not self.has_setups or task >= shop.tasks:
            return 0
        return shop.setup(shop.kind_of[unit], shop.family[before] if before < shop.tasks else shop.unset, task)

    def _remove(self, task: int) -> None:
        before, behind = self.previous[task], self.next[task]
        self.next[before], self.previous[behind] = behind, before
        self.gap[behind] = self.setup(self.unit[task], before, behind)

    def _insert(self, task: int, unit: int, before: int) -> None:
        behind = self.next[before]
        self.unit[task], self.time[task] = unit, self.shop.time[task, self.shop.kind_of[unit]]
        self.previous[task], self.next[task], self.next[before], self.previous[behind] = before, behind, task, task
        self.gap[task], self.gap[behind] = self.setup(unit, before, task), self.setup(unit, task, behind)

    def _put(self, task: int, at: int) -> None:
        self.order[at], self.place[task] = task, at

    def move(self, task: int, unit: int, before: int) -> None:
        """To just after `before`, which must close no cycle."""
        self._remove(task)
        self._insert(task, unit, before)
        first = last = int(self.place[task])
        if self.place[before] > last:
            last = int(self.place[before])
            self._reorder(first, last, 1, self.previous, self.shop.before)
        elif 0 <= self.place[self.next[task]] < first:
            first = int(self.place[self.next[task]])
            self._reorder(last, first, -1, self.next, self.shop.behind)
        self._evaluate(first, last)

    def _reorder(self, source: int, target: int, way: int, neighbour: Index, links: Links) -> None:
        """The task at `source` passes the one at `target`, and takes along those between that depend on it."""
        count, at, free = 0, source, source
        while at != target + way:
            task = self.order[at]
            dependent = int(at == source) | self.marked[neighbour[task]]
            for link in range(links.first[task], links.first[task + 1]):
                dependent |= self.marked[links.items[link]]
            self.held[count], self.marked[task] = task, dependent
            self._put(task, free)
            count, free, at = count + int(dependent), free + way * (1 - int(dependent)), at + way
        for at in range(count):
            self._put(self.held[at], free + way * at)
            self.marked[self.held[at]] = 0
        self.work += 3 * abs(target - source)

    def _evaluate(self, first: int, last: int) -> None:
        """The heads from one place on, and the tails from another back."""
        self._find_heads(first, self.branches)
        self._find_tails(last, self.branches)
        self.work += (self.high - first + last - self.low) * (1 + 2 * int(self.branches))

    def _find_heads(self, first: int, branches: bool) -> None:
        end: Ints = self.end
        links: Links = self.shop.before
        for at in range(first, self.high):
            task = self.order[at]
            arrival = max(self.shop.jobs.release[task], end[self.leader[task]])
            if branches:
                for link in range(links.first[task] + 1, links.first[task + 1]):
                    arrival = max(arrival, end[links.items[link]])
            self.arrival[task] = arrival
            end[task] = max(arrival, end[self.previous[task]] + self.gap[task]) + self.time[task]

    def _find_tails(self, last: int, branches: bool) -> None:
        tail: Ints = self.tail
        links: Links = self.shop.behind
        for at in range(last, self.low - 1, -1):
            task = self.order[at]
            departure, behind = max(-self.shop.due[task], tail[self.follower[task]]), self.next[task]
            if branches:
                for link in range(links.first[task] + 1, links.first[task + 1]):
                    departure = max(departure, tail[links.items[link]])
            self.departure[task] = departure
            tail[task] = max(departure, tail[behind] + self.gap[behind]) + self.time[task]

    def _may_lead_to(self, one: int, other: int) -> bool:
        """False only if there is no path between them. The second test is needed for tasks of the window alone."""
        if self.place[one] >= self.place[other]:
            return one == other
        return self.end[one] <= self.head(other) and self.tail[one] - self.time[one] >= self.tail[other]

    def may_follow(self, task: int, other: int) -> bool:
        """Whether no path can lead from the task's successors to `other`, which would close a cycle."""
        links: Links = self.shop.behind
        for link in range(links.first[task], links.first[task + 1]):
            if self._may_lead_to(links.items[link], other):
                return False
        return True

    def may_precede(self, task: int, other: int) -> bool:
        links: Links = self.shop.before
        for link in range(links.first[task], links.first[task + 1]):
            if self._may_lead_to(other, links.items[link]):
                return False
        return True
