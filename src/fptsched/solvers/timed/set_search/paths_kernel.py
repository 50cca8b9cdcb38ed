"""Each task has a price, and each unit goes on by its cheapest path, on which a task may come twice, but not in a row.

Time is cut into cells that no task is shorter than, and every end is rounded down. No price is above what its task
costs from the last cell on, so there a path ends.
"""

import numpy as np

from fptsched.runtime.arrays import Floats, Index2, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class Onward(Kernel):
    """A node is a kind, a cell and the last task, which is `tasks` for none. Values are times `factor`."""

    shop: Shop
    width: int
    cells: int
    factor: int
    price: Ints
    target: Index2  # of each node's arc for each task, or NONE
    cost: Ints2  # less the task's penalty
    rest: Ints  # the cheapest path from each node
    step: Ints  # and its first task

    def __init__(self, backend: Backend, shop: Shop, width: int, cells: int, factor: int) -> None:
        super().__init__(backend)
        self.shop, self.width, self.cells, self.factor = shop, width, cells, factor
        nodes = len(shop.ready) * cells * (shop.tasks + 1)
        self.target, self.cost = np.full((nodes, shop.tasks), NONE, np.int32), backend.zeros(nodes, shop.tasks)
        self.rest, self.step = backend.zeros(2, nodes)
        self.price = backend.zeros(shop.tasks)

    def node(self, kind: int, moment: int, last: int) -> int:
        cell = min(moment // self.width, self.cells - 1)
        return (int(kind) * self.cells + cell) * (self.shop.tasks + 1) + (self.shop.tasks if last == NONE else last)

    def _connect(self, kind: int, moment: int, last: int, arrival: Ints) -> None:
        shop: Shop = self.shop
        source, family = self.node(kind, moment, last), shop.unset if last == NONE else shop.family[last]
        for task in range(shop.tasks):
            if task != last and shop.time[task, kind] >= 0:
                start = shop.start(task, kind, moment, shop.setup(kind, family, task), arrival[task])
                end = shop.end(task, kind, start)
                if end <= shop.jobs.latest[task]:
                    self.target[source, task] = self.node(kind, end, task)
                    self.cost[source, task] = self.factor * (shop.jobs.cost(task, end) - shop.penalty[task])

    @entry
    def connect(self, arrival: Ints) -> None:
        for kind in range(len(self.shop.ready)):
            for cell in range(0 if self.stopped() else self.cells - 1):
                for last in range(NONE, self.shop.tasks):
                    self._connect(kind, cell * self.width, last, arrival)

    def _label(self) -> None:
        for node in range(len(self.rest) - 1, -1, -1):
            costs: Ints = row(self.cost, node)
            least, best = 0, NONE
            for task in range(self.shop.tasks):
                if self.target[node, task] != NONE:
                    own = costs[task] - self.price[task] + self.rest[self.target[node, task]]
                    least, best = min(least, own), task if own < least else best
            self.rest[node], self.step[node] = least, best

    @entry
    def bound(self, missing: Floats) -> int:
        """From the start. `missing` becomes 1 less the times that each task is on a path."""
        shop: Shop = self.shop
        self._label()
        total = 0
        for task in range(shop.tasks):
            total, missing[task] = total + self.price[task], 1.0
        for unit in range(shop.units):
            node = self.node(shop.kind_of[unit], shop.ready[shop.kind_of[unit]], NONE)
            total += self.rest[node]
            while self.step[node] != NONE:
                missing[self.step[node]] -= 1.0
                node = int(self.target[node, self.step[node]])
        return total
