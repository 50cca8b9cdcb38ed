"""Every task at every end, on the machine's own clock. The arcs, which carry the set-ups, are never written out."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.sublimation.graph_kernel import Graph
from fptsched.solvers.one_machine.sublimation.labels_kernel import UNBARRED, UNTAGGED, Labels
from fptsched.solvers.timed.shop_kernel import NONE, Shop

BITS = 12  # a value is packed above a tag or a family
LOW = (1 << BITS) - 1


class Grid(Kernel):
    """A state is a moment from which the machine is free, and its family. No task comes straight back, nor after
    one that is a family of its own: a label's tag is the task that it bars."""

    shop: Shop
    tasks: int
    width: int  # the families, and that of the start
    margin: int  # moments before the start, so that no set-up leads out of the grid
    never: int
    time: Ints
    release: Ints
    setups: Ints2  # for each family, from each other
    offsets: Ints2  # the same as steps back through the states
    longest: int
    single: Ints
    family: Ints
    alone: Ints  # each family's task, if it has just one; else UNBARRED
    waits: bool
    soonest: int  # of the ends of a schedule
    cost: Ints2  # for each end and task; `never` once it is dropped
    reach: Ints2  # the best path to there
    cells: int
    ahead: Labels
    behind: Labels
    front: Ints  # each state's best value and its tag, side by side for the inner loop
    path: Index
    value: int

    def __init__(self, backend: Backend, shop: Shop, setups: Ints2, moments: int, never: int) -> None:
        super().__init__(backend)
        self.shop, self.tasks, self.width, self.never = shop, shop.tasks, shop.unset + 1, never
        self.setups, self.longest, self.time = setups, setups.max(), shop.jobs.time
        self.margin, self.offsets = self.longest, backend.array(np.arange(self.width) - setups * self.width)
        self.single, self.alone = backend.array([*range(shop.tasks), UNBARRED]), backend.zeros(self.width)
        self.family = backend.array(shop.family.tolist())
        self.alone[shop.family] = self.single[:-1]
        self.alone[np.bincount(shop.family, minlength=self.width) != 1] = UNBARRED
        rows = self.margin + moments
        self.cost, self.reach = backend.zeros(2, rows, shop.tasks)
        self.ahead, self.behind = (Labels(backend, rows * self.width, never) for _ in range(2))
        self.front, self.path = backend.zeros(rows * self.width), np.zeros(rows, np.int32)

    @entry
    def fill(self, moments: Ints, factor: int) -> None:
        """`moments` are the true times of the clock's."""
        self.cells = 0
        for end in range(len(self.cost)):
            for task in range(self.tasks):
                self.cost[end, task] = self.never
                if end - self.time[task] >= self.release[task]:
                    if moments[end - self.margin] <= self.shop.jobs.latest[task]:
                        own = self.shop.jobs.cost(task, moments[end - self.margin]) - self.shop.penalty[task]
                        self.cost[end, task], self.cells = own * factor, self.cells + 1

    def room(self, task: int, end: int) -> int:
        """For its set-up."""
        return self.longest if self.shop.early_setups else end - self.time[task] - self.release[task]

    def _open_row(self, labels: Labels, end: int, neighbour: int) -> None:
        for state in range(end * self.width, (end + 1) * self.width):
            other = state + (neighbour - end) * self.width
            if self.waits and self.margin <= neighbour < len(self.cost):
                labels.set(state, labels.best(other), labels.tag(other), labels.second(other))
                labels.set_sources(
                    state, labels.source_without(other, UNBARRED), labels.source_without(other, labels.tag(other))
                )
            else:
                labels.clear(state)

    def _arrive(self, task: int, end: int, own: int) -> None:
        front: Ints = self.front
        family, room, start = self.family[task], self.room(task, end), (end - self.time[task]) * self.width
        offsets: Ints = row(self.offsets, family)
        itself = family if self.alone[family] == task else NONE
        best = second = self.never << BITS
        for before in range(self.width):
            packed = front[start + offsets[before]]
            if packed & LOW == task:
                packed = self.ahead.second(start + offsets[before]) << BITS
            if before == itself or (room < self.longest and self.setups[family, before] > room):
                continue
            packed = packed & ~LOW | before
            best, second = min(best, packed), min(second, max(best, packed))
        self.reach[end, task] = (best >> BITS) + own
        self._offer(task, end, best, own)
        self._offer(task, end, second, own)

    def _offer(self, task: int, end: int, packed: int, own: int) -> None:
        family = self.family[task]
        tag = max(self.alone[packed & LOW], UNTAGGED) if self.alone[family] == task else task
        if packed >> BITS < self.never >> 1:
            source = (end * self.tasks + task) << BITS | packed & LOW
            self.ahead.relax(end * self.width + family, (packed >> BITS) + own, tag, source)

    @entry
    def best_path(self, price: Ints) -> int:
        """Fill `path`, last task first, and `value`. Returns the number of tasks, or -1 if there is no path."""
        ahead: Labels = self.ahead
        last, self.value = NONE, self.never >> 1
        for end in range(len(self.cost)):
            self._open_row(ahead, end, end - 1)
            if end == self.margin:
                ahead.relax((end + 1) * self.width - 1, 0, UNTAGGED, NONE)
            for task in range(0 if self.stopped() else self.tasks):
                if self.cost[end, task] != self.never:
                    self._arrive(task, end, self.cost[end, task] - price[task])
            for state in range(end * self.width, (end + 1) * self.width):
                self.front[state] = ahead.best(state) << BITS | ahead.tag(state) & LOW
                if end >= self.soonest and ahead.best(state) < self.value:
                    last, self.value = state, ahead.best(state)
        return NONE if last == NONE else self._trace(last)

    def _trace(self, state: int) -> int:
        length, source = 0, self.ahead.source_without(state, UNBARRED)
        while source != NONE:
            end, task = (source >> BITS) // self.tasks, (source >> BITS) % self.tasks
            self.path[length], length = task, length + 1
            state = (end - self.time[task]) * self.width + self.offsets[self.family[task], source & LOW]
            source = self.ahead.source_without(state, task)
        return length

    def rest(self, task: int, end: int, before: int) -> int:
        """The best way on from a task that has followed `before`."""
        family = self.family[task]
        return self.behind.without(end * self.width + family, before if self.alone[family] == task else task)

    @entry
    def prune(self, price: Ints, cutoff: int) -> None:
        """Each cell that stays offers itself to the states before it."""
        behind: Labels = self.behind
        self.cells = 0
        for state in range(len(self.front)):
            behind.clear(state)
        for end in range(len(self.cost) - 1, self.margin - 1, -1):
            for state in range(end * self.width, (end + 1) * self.width):
                if end >= self.soonest:
                    behind.relax(state, 0, UNTAGGED, 0)
                if self.waits and end + 1 < len(self.cost):
                    behind.relax(state, behind.best(state + self.width), behind.tag(state + self.width), 0)
                    behind.relax(state, behind.second(state + self.width), UNTAGGED, 0)
            for task in range(0 if self.stopped() else self.tasks):
                if (
                    self.cost[end, task] == self.never
                    or self.reach[end, task] + self.rest(task, end, UNBARRED) >= cutoff
                ):
                    self.cost[end, task] = self.never
                else:
                    self._depart(task, end, self.cost[end, task] - price[task])

    def _depart(self, task: int, end: int, own: int) -> None:
        family, start, self.cells = self.family[task], (end - self.time[task]) * self.width, self.cells + 1
        for before in range(self.width):
            if self.alone[before] != task and self.setups[family, before] <= self.room(task, end):
                value = own + self.rest(task, end, self.alone[before])
                self.behind.relax(start + self.offsets[family, before], value, task, 0)


class Connector(Kernel):
    """Writes out a grid that has just been pruned, with the arcs on which no task waits longer than it must."""

    grid: Grid
    graph: Graph
    node_at: Index

    def __init__(self, backend: Backend, grid: Grid, graph: Graph) -> None:
        super().__init__(backend)
        self.grid, self.graph, self.node_at = grid, graph, np.full(grid.cost.size, NONE, np.int32)

    @entry
    def connect(self, price: Ints, cutoff: int) -> bool:
        """Whether the graph had room for it all."""
        grid: Grid = self.grid
        graph: Graph = self.graph
        for end in range(grid.margin, len(grid.cost)):
            for task in range(grid.tasks):
                if grid.cost[end, task] != grid.never:
                    if self.stopped() or not graph.has_room(2, graph.nodes):
                        return False
                    self._link(task, end, cutoff - grid.cost[end, task] + price[task])
        if not graph.has_room(1, graph.nodes):
            return False
        if grid.soonest <= grid.margin:
            graph.add_arc(0)
        for cell in range(grid.soonest * grid.tasks, len(self.node_at)):
            if self.node_at[cell] != NONE:
                graph.add_arc(self.node_at[cell])
        graph.add_node(graph.wait, 0)
        return True

    def _link(self, task: int, end: int, cutoff: int) -> None:
        grid: Grid = self.grid
        graph: Graph = self.graph
        start = end - grid.time[task]
        for before in range(grid.tasks + 1):
            setup = grid.setups[grid.family[task], grid.family[before] if before < grid.tasks else grid.width - 1]
            if before == task or setup > grid.room(task, end) or start - setup < grid.margin:
                continue
            waited = grid.release[task] == (start if grid.shop.early_setups else start - setup)
            if before == grid.tasks:
                if waited or start - setup == grid.margin:
                    graph.add_arc(0)
                continue
            room = cutoff - grid.rest(task, end, before)
            for free in range(grid.margin if waited else start - setup, start - setup + 1):
                if self.node_at[free * grid.tasks + before] != NONE and grid.reach[free, before] < room:
                    graph.add_arc(self.node_at[free * grid.tasks + before])
        if graph.arcs > graph.first[graph.nodes]:
            self.node_at[end * grid.tasks + task] = graph.add_node(task, grid.cost[end, task])
