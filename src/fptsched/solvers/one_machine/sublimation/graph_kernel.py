"""The graph of successive sublimation: a node is a job in a slot, and an arc lets one follow another."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.sublimation.labels_kernel import UNBARRED, UNTAGGED, Labels

GONE = -1  # the tail of an arc, or the new number of a node, that is dropped


class Graph(Kernel):
    """Nodes are in topological order, from the source to the sink. The arcs into w are first[w] to first[w + 1] - 1.

    A label's tag is the job before (or after) its node, so that no single job comes back within two places.
    """

    nodes: int
    arcs: int
    first: Index
    tails: Index
    job: Index
    cost: Ints
    wait: int  # the job of the source, the sink and the nodes that stand for waiting; its price is 0
    single: Ints
    ahead: Labels
    behind: Labels
    path: Index
    value: int

    def __init__(self, backend: Backend, single: Ints, never: int, nodes: int, arcs: int) -> None:
        """With the source alone, and room for so many nodes and arcs."""
        super().__init__(backend)
        self.single, self.wait = single, len(single) - 1
        self.first, self.tails, self.job = (np.empty(size, np.int32) for size in (nodes + 1, arcs, nodes))
        self.cost, self.path = backend.scratch(nodes), np.empty(nodes, np.int32)
        self.ahead, self.behind = Labels(backend, nodes, never), Labels(backend, nodes, never)
        self.nodes, self.arcs = 1, 0
        self.first[:2], self.job[0], self.cost[0] = 0, self.wait, 0

    def copy(self) -> "Graph":
        twin = Graph(self.backend, self.single, self.ahead.never, self.nodes, self.arcs)
        twin.nodes, twin.arcs = self.nodes, self.arcs
        for name in ("first", "tails", "job", "cost"):
            array = getattr(twin, name)
            array[:] = getattr(self, name)[: len(array)]
        return twin

    def has_room(self, nodes: int, arcs: int) -> bool:
        return self.nodes + nodes <= len(self.job) and self.arcs + arcs <= len(self.tails)

    def add_arc(self, tail: int) -> None:
        """An arc into the node that is added next."""
        self.tails[self.arcs] = tail
        self.arcs += 1

    def add_node(self, job: int, cost: int) -> int:
        self.job[self.nodes], self.cost[self.nodes], self.first[self.nodes + 1] = job, cost, self.arcs
        self.nodes += 1
        return self.nodes - 1

    @entry
    def best_path(self, price: Ints) -> int:
        """Fill `path`, last job first, and `value`. Returns the number of jobs, or -1 if there is no path."""
        self.ahead.set(0, 0, UNTAGGED, self.ahead.never)
        for node in range(1, self.nodes):
            if self.stopped():
                return -1
            self._label(node, self.cost[node] - price[self.job[node]])
        node, length, barred = self.nodes - 1, 0, UNBARRED
        if not self.ahead.reached(node):
            return -1
        self.value = self.ahead.best(node)
        while node > 0:
            if self.job[node] != self.wait:
                self.path[length] = self.job[node]
                length += 1
            node, barred = self.ahead.source_without(node, barred), self.single[self.job[node]]
        return length

    def _label(self, node: int, own: int) -> None:
        ahead: Labels = self.ahead
        barred = self.single[self.job[node]]
        best, second, tag, source, second_source = ahead.never, ahead.never, UNTAGGED, 0, 0
        for arc in range(self.first[node], self.first[node + 1]):
            tail = self.tails[arc]
            value = ahead.without(tail, barred)
            if value < second:
                if value < best:
                    if self.job[tail] != tag:
                        second, second_source = best, source
                    best, tag, source = value, self.job[tail], tail
                elif self.job[tail] != tag:
                    second, second_source = value, tail
        ahead.set(node, best + own, tag, second + own)
        ahead.set_sources(node, source, second_source)

    @entry
    def prune(self, price: Ints, cutoff: int) -> None:
        """Drop the arcs whose best path reaches `cutoff`, and the nodes cut off. `behind` follows the nodes left."""
        behind: Labels = self.behind
        sink = self.nodes - 1
        for node in range(sink):
            behind.clear(node)
        behind.set(sink, 0, UNTAGGED, behind.never)
        for node in range(sink, 0, -1):
            if self.stopped():
                return
            job = self.job[node]
            own, barred = self.cost[node] - price[job], self.single[job]
            for arc in range(self.first[node], self.first[node + 1]):
                tail = self.tails[arc]
                value = behind.without(node, self.single[self.job[tail]]) + own
                if value + self.ahead.without(tail, barred) < cutoff:
                    behind.relax(tail, value, job, 0)
                else:
                    self.tails[arc] = GONE
        self._compact()

    def _compact(self) -> None:
        renamed: Index = self.path
        behind: Labels = self.behind
        sink, start = self.nodes - 1, 0
        renamed[0], self.nodes, self.arcs = 0, 1, 0
        for node in range(1, sink + 1):
            end = self.first[node + 1]
            for arc in range(start, end):
                if self.tails[arc] != GONE and renamed[self.tails[arc]] != GONE:
                    self.add_arc(renamed[self.tails[arc]])
            start, renamed[node] = end, GONE
            if self.arcs > self.first[self.nodes] or node == sink:
                behind.set(self.nodes, behind.best(node), behind.tag(node), behind.second(node))
                renamed[node] = self.add_node(self.job[node], self.cost[node])
