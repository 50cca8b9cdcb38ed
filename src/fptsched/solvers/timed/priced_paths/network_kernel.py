"""All that the machines can do, as one list of arcs. Relaxing them in order gives each kind's cheapest path."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.shop_kernel import NONE


class Network(Kernel):
    """A node is a state of a machine, and an arc runs a task that ends at its head's moment.

    Of K kinds, kind k's paths go from node k to node K + k, into which they come by an arc of the task `idle`.
    A path takes its arcs in the order of the list, which need not be topological.
    """

    kinds: int
    idle: int
    nodes: int
    kind: Index
    moment: Ints
    last: Index  # the task that leads to each node, if only one does
    arcs: int
    tail: Index
    head: Index
    task: Index
    cost: Ints
    bundled: bool  # whether the arcs into each node are together, and alike but for their tails
    first: Index  # if so, where each node's arcs begin, once the network has been copied
    beyond: Index

    def __init__(self, backend: Backend, kinds: int, idle: int, nodes: int, arcs: int) -> None:
        """Empty, with room for so many nodes and arcs."""
        super().__init__(backend)
        self.kinds, self.idle, self.nodes, self.arcs = kinds, idle, 0, 0
        self.bundled = False
        self.kind, self.last, self.first, self.beyond = np.empty((4, nodes), np.int32)
        self.tail, self.head, self.task = np.empty((3, arcs), np.int32)
        self.moment, self.cost = backend.scratch(nodes), backend.scratch(arcs)

    def add_node(self, kind: int, moment: int, last: int) -> int:
        self.kind[self.nodes], self.moment[self.nodes], self.last[self.nodes] = kind, moment, last
        self.nodes += 1
        return self.nodes - 1

    def add_arc(self, tail: int, head: int, task: int, cost: int) -> None:
        at, self.arcs = self.arcs, self.arcs + 1
        self.tail[at], self.head[at], self.task[at], self.cost[at] = tail, head, task, cost

    def has_room(self, more: int) -> bool:
        return self.nodes + more <= len(self.kind) and self.arcs + more <= len(self.tail)

    def copy_ends(self, other: "Network") -> None:
        self.nodes = self.arcs = 0
        for node in range(2 * self.kinds):
            self.add_node(other.kind[node], other.moment[node], NONE)

    @entry
    def copy_from(self, other: "Network", renamed: Index) -> None:
        self.take(other, renamed)

    def take(self, other: "Network", renamed: Index) -> None:
        """The other's arcs whose task is not NONE and whose tail can be reached. The other may be this one."""
        nodes, arcs = other.nodes, other.arcs
        for node in range(nodes):
            renamed[node] = node if node < 2 * self.kinds else NONE
        for arc in range(arcs):
            if other.task[arc] != NONE and renamed[other.tail[arc]] != NONE:
                renamed[other.head[arc]] = other.head[arc]
            else:
                other.task[arc] = NONE
        self.copy_ends(other)
        for node in range(2 * self.kinds, nodes):
            if renamed[node] != NONE:
                renamed[node] = self.add_node(other.kind[node], other.moment[node], other.last[node])
        for arc in range(arcs):
            if other.task[arc] != NONE:
                self.add_arc(renamed[other.tail[arc]], renamed[other.head[arc]], other.task[arc], other.cost[arc])
        self.bundled = other.bundled
        for arc in range(self.arcs if self.bundled else 0):
            if arc == 0 or self.head[arc] != self.head[arc - 1]:
                self.first[self.head[arc]] = arc
            self.beyond[self.head[arc]] = arc + 1

    def copy(self) -> "Network":
        twin = Network(self.backend, self.kinds, self.idle, self.nodes, self.arcs)
        twin.copy_from(self, np.empty(self.nodes, np.int32))
        return twin


class Paths(Kernel):
    network: Network
    never: int  # no path is worth half as much
    ahead: Ints
    behind: Ints
    way_in: Index  # the last arc of the best path to each node
    via: Index  # and for such an arc, the one before it
    reach: Ints  # the best path to each arc's head through it, as of the last pruning

    def __init__(self, backend: Backend, network: Network, never: int) -> None:
        super().__init__(backend)
        self.network, self.never = network, never
        self.ahead, self.behind, self.reach = (backend.scratch(n) for n in (network.nodes,) * 2 + (network.arcs,))
        self.way_in, self.via = np.empty(network.nodes, np.int32), np.empty(network.arcs, np.int32)

    def _clear(self) -> None:
        for node in range(self.network.nodes):
            self.ahead[node], self.way_in[node] = 0 if node < self.network.kinds else self.never, NONE

    def relax(self, price: Ints) -> None:
        self._clear()
        if self.network.bundled:
            self._relax_bundles(price)
        else:
            self._relax_arcs(price)

    def _relax_bundles(self, price: Ints) -> None:
        """It leaves the way for `into` to find, which keeps branches out of the loop."""
        network: Network = self.network
        tail: Index = network.tail
        ahead: Ints = self.ahead
        arc = 0
        while arc < network.arcs:
            head, best = network.head[arc], ahead[tail[arc]]
            beyond = network.beyond[head]
            for other in range(arc + 1, beyond):
                best = min(best, ahead[tail[other]])
            ahead[head], arc = best + network.cost[arc] - price[network.task[arc]], beyond

    def into(self, node: int) -> int:
        """The last arc of the best path to a node."""
        network: Network = self.network
        if not network.bundled or node < network.kinds:
            return int(self.way_in[node])
        best = int(network.first[node])
        for arc in range(best + 1, network.beyond[node]):
            best = arc if self.ahead[network.tail[arc]] < self.ahead[network.tail[best]] else best
        return best

    def before(self, arc: int) -> int:
        """The arc before this one on its best path, or NONE."""
        return self.into(self.network.tail[arc]) if self.network.bundled else int(self.via[arc])

    def _relax_arcs(self, price: Ints) -> None:
        tail: Index = self.network.tail
        head: Index = self.network.head
        task: Index = self.network.task
        cost: Ints = self.network.cost
        ahead: Ints = self.ahead
        for arc in range(self.network.arcs):
            value = ahead[tail[arc]] + cost[arc] - price[task[arc]]
            if value < ahead[head[arc]]:
                ahead[head[arc]], self.via[arc], self.way_in[head[arc]] = value, self.way_in[tail[arc]], arc

    def best(self, kind: int) -> int:
        return self.ahead[self.network.kinds + kind]

    def prune(self, price: Ints, slack: int) -> None:
        """Drop the arcs whose best path costs at least `slack` more than the best of its kind."""
        network: Network = self.network
        self._clear()
        for arc in range(network.arcs):
            self.reach[arc] = value = self.ahead[network.tail[arc]] + network.cost[arc] - price[network.task[arc]]
            self.ahead[network.head[arc]] = min(self.ahead[network.head[arc]], value)
        for node in range(network.nodes):
            self.behind[node] = -self.ahead[node] if network.kinds <= node < 2 * network.kinds else self.never
        for arc in range(network.arcs - 1, -1, -1):
            rest = self.behind[network.head[arc]]
            if self.reach[arc] + rest < slack:
                value = rest + network.cost[arc] - price[network.task[arc]]
                self.behind[network.tail[arc]] = min(self.behind[network.tail[arc]], value)
            else:
                network.task[arc] = NONE
