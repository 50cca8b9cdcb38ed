"""Builds the networks. Each rule that drops schedules spares the least one in a fixed order: by cost, then the
machines' finishes from the last down, then the pairs on a machine that are out of rank. Copies end in turn."""

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.priced_paths.network_kernel import Network, Paths
from fptsched.solvers.timed.shop_kernel import NO_SETUPS, NONE, Shop


class Builder(Kernel):
    shop: Shop
    network: Network
    kind_of: Index  # the shop's kind for each of the network's
    latest: Ints2  # each task's last end on each of the shop's kinds
    factor: int
    by_time: bool  # whether an arc costs the time that it takes, in place of its task's cost
    alone: Index  # each family's task, if it has just one
    node_at: Index2  # for each moment and family, of the kind in hand

    def __init__(self, backend: Backend, shop: Shop, network: Network, kind_of: Index, latest: Ints2) -> None:
        super().__init__(backend)
        self.shop, self.network, self.kind_of, self.latest = shop, network, kind_of, latest
        self.node_at = np.empty((max(latest.max(), shop.ready.max()) + 1, shop.unset + 1), np.int32)
        self.alone = np.full(shop.unset + 1, NONE, np.int32)
        self.alone[shop.family] = np.arange(shop.tasks)
        self.alone[np.bincount(shop.family, minlength=shop.unset + 1) != 1] = NONE
        for kind in [*range(len(kind_of))] * 2:
            network.add_node(kind, shop.ready[kind_of[kind]], NONE)

    def _begin(self, kind: int) -> None:
        for moment in range(len(self.node_at)):
            for family in range(self.shop.unset + 1):
                self.node_at[moment, family] = NONE
        self.node_at[self.network.moment[kind], self.shop.unset] = kind

    def _link(self, tail: int, task: int, end: int, family: int) -> None:
        network: Network = self.network
        if self.node_at[end, family] == NONE:
            self.node_at[end, family] = network.add_node(network.kind[tail], end, self.alone[family])
        cost = end - network.moment[tail] if self.by_time else self.shop.jobs.cost(task, end) - self.shop.penalty[task]
        network.add_arc(tail, self.node_at[end, family], task, cost * self.factor)

    def _close(self, kind: int, first: int, soonest: int) -> bool:
        """A path may stop at any of the kind's nodes, from `first` on, whose moment is not before `soonest`."""
        network: Network = self.network
        if not network.has_room(network.nodes - first + 1):
            return False
        for node in range(first - 1, network.nodes):
            tail = kind if node < first else node
            if network.moment[tail] >= soonest:
                network.add_arc(tail, network.kinds + kind, network.idle, 0)
        return True

    @entry
    def in_any_order(self, kind: int, soonest: int) -> bool:
        """The state is the moment and, where there are set-ups, the family. Returns whether there was room."""
        shop: Shop = self.shop
        own, first = self.kind_of[kind], self.network.nodes
        self._begin(kind)
        for moment in range(len(self.node_at)):
            for family in range(shop.unset + 1):
                if self.stopped() or not self.network.has_room(shop.tasks):
                    return False
                if self.node_at[moment, family] != NONE:
                    self._leave(self.node_at[moment, family], own, family)
        return self._close(kind, first, soonest)

    def _leave(self, node: int, own: int, family: int) -> None:
        shop: Shop = self.shop
        free, plain = self.network.moment[node], shop.style[own] == NO_SETUPS
        for task in range(shop.tasks):
            if shop.time[task, own] >= 0 and task != self.network.last[node]:
                start = shop.start(task, own, free, shop.setup(own, family, task), shop.jobs.release[task])
                end = shop.end(task, own, start)
                if end <= self.latest[task, own]:
                    self._link(node, task, end, shop.unset if plain else shop.family[task])

    @entry
    def in_order(self, kind: int, order: Index, soonest: int) -> bool:
        """Tasks come only in this order, and never wait. Late moments go first, so that none is taken twice."""
        own, first, reached = self.kind_of[kind], self.network.nodes, self.network.moment[kind]
        self._begin(kind)
        for at in range(len(order)):
            task, time = order[at], self.shop.time[order[at], own]
            if self.stopped() or not self.network.has_room(len(self.node_at)):
                return False
            for moment in range(min(reached, self.latest[task, own] - time), -1, -1):
                if self.node_at[moment, self.shop.unset] != NONE:
                    self._link(self.node_at[moment, self.shop.unset], task, moment + time, self.shop.unset)
            reached += time
        return self._close(kind, first, soonest)


class Pairing(Kernel):
    """Makes a node of each arc of a network that has just been pruned, so that neighbours in a path are known."""

    shop: Shop
    paths: Paths
    old: Network
    new: Network
    kind_of: Index
    by_time: bool
    last_in: Index  # for each old node, the last old arc into it that has become a node
    earlier: Index  # and for each such arc the one before
    node_of: Index
    rank: Index  # by due date, so that tasks that are on time come in one order

    def __init__(self, backend: Backend, shop: Shop, paths: Paths, new: Network, kind_of: Index) -> None:
        super().__init__(backend)
        self.shop, self.paths, self.old, self.new, self.kind_of = shop, paths, paths.network, new, kind_of
        self.last_in = np.full(self.old.nodes, NONE, np.int32)
        knees = (shop.jobs.floor - shop.jobs.offset) // np.maximum(shop.jobs.rate, 1)
        dues = np.where(shop.jobs.rate > 0, knees, shop.jobs.hinged)
        self.rank = np.argsort(np.argsort(dues, kind="stable")).astype(np.int32)
        self.earlier, self.node_of = np.empty((2, self.old.arcs), np.int32)

    @entry
    def pair(self, price: Ints, slack: int) -> bool:
        """Returns whether there was room."""
        old: Network = self.old
        new: Network = self.new
        self.paths.prune(price, slack)
        new.copy_ends(old)
        new.bundled = True
        for arc in range(old.arcs):
            task, head = old.task[arc], old.head[arc]
            if task == NONE:
                continue
            node, before, arcs = head if task == old.idle else new.nodes, self.last_in[old.tail[arc]], new.arcs
            room = slack - self.paths.behind[head] - old.cost[arc] + price[task]
            while before != NONE and new.has_room(2):
                if self.paths.reach[before] < room and (task == old.idle or self._may_follow(before, arc)):
                    new.add_arc(self.node_of[before], node, task, old.cost[arc])
                before = self.earlier[before]
            if self.stopped() or not new.has_room(2):
                return False
            if old.tail[arc] < old.kinds:
                new.add_arc(old.tail[arc], node, task, old.cost[arc])
            if new.arcs > arcs and task != old.idle:
                self.node_of[arc] = new.add_node(old.kind[head], old.moment[head], task)
                self.earlier[arc], self.last_in[head] = self.last_in[head], arc
        return True

    def _may_follow(self, before: int, arc: int) -> bool:
        """Not if the two do better in the other order. With set-ups that would change their neighbours' too."""
        old: Network = self.old
        shop: Shop = self.shop
        first, second, own = old.task[before], old.task[arc], self.kind_of[old.kind[old.head[arc]]]
        if first == second or second == old.last[old.tail[before]]:
            return False
        if self.by_time or shop.style[own] != NO_SETUPS:
            return True
        middle, end = old.moment[old.head[before]], old.moment[old.head[arc]]
        sooner = shop.end(
            second, own, shop.start(second, own, old.moment[old.tail[before]], 0, shop.jobs.release[second])
        )
        later = shop.end(first, own, shop.start(first, own, sooner, 0, shop.jobs.release[first]))
        if later > min(end, shop.jobs.latest[first]):
            return True
        change = shop.jobs.cost(second, sooner) + shop.jobs.cost(first, later)
        change -= shop.jobs.cost(first, middle) + shop.jobs.cost(second, end)
        return change > 0 or (change == 0 and self.rank[first] < self.rank[second])
