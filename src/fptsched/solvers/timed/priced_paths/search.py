"""Branch and bound on priced paths: on a task's acceptance, on its kind of machine, and on its end."""

from collections.abc import Callable, Generator
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from fptsched.runtime.arrays import Floats, Ints
from fptsched.runtime.budget import MEMORY
from fptsched.runtime.ledger import Finding
from fptsched.solvers.timed.priced_paths.dual_kernel import CLOSED, GOING, MEAN, PARTITION, SQUARE, WEIGHT, Dual
from fptsched.solvers.timed.priced_paths.network_kernel import Network, Paths
from fptsched.solvers.timed.priced_paths.networks import Networks
from fptsched.solvers.timed.shop_kernel import NONE

Stage = Generator[int | Finding, None, Any]
_FRACTIONAL = 0.08
_ARC_BYTES = 40


class Node(NamedTuple):
    """Its arcs are those of `network` less `barred`."""

    network: Network
    barred: Any
    least: Ints
    point: Floats
    paired: bool


class Search:
    """`cutoff` gives the cost to stay below, times the networks' factor."""

    def __init__(self, networks: Networks, cutoff: Callable[[], int]) -> None:
        self.networks, self.shop, self.backend, self.cutoff = networks, networks.shop, networks.backend, cutoff
        self.dual: Any = None

    def load(self, node: Node) -> Dual:
        network = node.network.copy()
        if node.barred is not None:
            network.task[node.barred] = NONE
            network.copy_from(network, np.empty(network.nodes, np.int32))
        paths = Paths(self.backend, network, self.networks.never)
        if self.dual is None:
            self.dual = Dual(self.backend, paths, self.networks.counts, node.least, self.networks.most)
            self.dual.factor, self.dual.dearest = self.networks.factor, self.networks.dearest
        self.dual.paths, self.dual.network, self.dual.least = paths, network, node.least
        return self.dual

    def climb(self, point: Floats, stride: float, share: float, report: Callable[[int], Any] | None = None) -> Stage:
        """Until neither a round nor the steps promise that share of the gap. Returns whether the node is still open."""
        dual, size = self.dual, len(point)
        dual.begin(point, stride)
        records, work = [], 0
        for _ in range(400):
            for _ in range(1 + (size + 20) // (steps := max(1, min(size + 20, 2_000_000 // (dual.network.arcs + 1))))):
                dual.cutoff = self.cutoff()
                status = dual.climb(steps)
                yield (spent := self.backend.microseconds(dual.work // 2))
                work += spent
                if status != GOING:
                    break
            if status == PARTITION:
                yield from self.networks.schedule([dual.tasks_of(kind) for kind in range(len(dual.counts))])
            if status == CLOSED:
                return False
            if report is not None:
                yield report(dual.record)
            records.append(dual.record)
            left = share * (dual.cutoff - dual.record)
            hope = dual.ascent.stride * dual.ascent.norm * self.networks.factor
            if status != GOING or (len(records) > 1 and records[-1] - records[-2] < left and hope < left / 200):
                break
        yield from self.networks.rounded(
            dual.shares[:-1] / dual.total, dual.ends[:-1, MEAN] / dual.ends[:-1, WEIGHT].clip(1e-300), work
        )
        dual.cutoff = self.cutoff()
        return dual.settle()

    def _split(self, least: Ints) -> Stage:
        """For each child, the arcs that it bars, and the tasks that must run. A node with one schedule has none."""
        dual, network, tasks = self.dual, self.dual.network, self.shop.tasks
        task, heads = network.task[: network.arcs], network.head[: network.arcs]
        kind, end = network.kind[heads], network.moment[heads].astype(np.int64)
        present = np.zeros(dual.shares.shape, bool)
        present[task, kind] = True
        first, last = np.full(tasks + 1, 1 << 62), np.full(tasks + 1, -1)
        np.minimum.at(first, task, end)
        np.maximum.at(last, task, end)
        weight, worth = dual.ends[:, WEIGHT].clip(1e-300), self.networks.worth(dual.best)
        mean, used = dual.ends[:, MEAN] / weight, (weight / dual.total).clip(0, 1)
        spread = np.sqrt((dual.ends[:, SQUARE] / weight - mean**2).clip(0))
        shares = np.where(present, dual.shares / weight[:, None], -1)
        doubts = [
            np.where((least == 0) & (last >= 0), np.minimum(used, 1 - used), -1)[:-1],
            np.where(present.sum(axis=1) > 1, used * (1 - shares.max(axis=1)), -1)[:-1],
            np.where(first < last, used * spread, -1)[:-1],
        ]
        open_ways = [way for way in range(3) if doubts[way].max() >= 0]
        if not open_ways:
            yield from self.networks.rounded(present[:-1].astype(float), last[:-1].astype(float))
            return []
        way = next((way for way in open_ways if doubts[way].max() > _FRACTIONAL), open_ways[-1])
        chosen = int(
            np.where(
                doubts[way] >= 0, doubts[way] * (self.networks.steepness(mean, spread) if way == 2 else worth), -1
            ).argmax()
        )
        must = least.copy()
        if way == 1:
            on_it = kind == shares[chosen].argmax()
            must[chosen] = 1
            return [((task == chosen) & ~on_it, must), ((task == chosen) & on_it, least)]
        # Copies end in the order of their numbers, and the last ones are those that are rejected.
        moment = last[chosen] if way == 0 else max(first[chosen], min(int(mean[chosen]), last[chosen] - 1))
        twins = np.flatnonzero(self.shop.job_of == self.shop.job_of[chosen])
        must[twins[0] : chosen + 1] = 1
        early = (task >= twins[0]) & (task <= chosen) & (end > moment)
        return [(early, must), ((task >= chosen) & (task <= twins[-1]) & (end <= moment), least)]

    def paired(self) -> Node | None:
        """The node in hand, which has just been settled, on a network of pairs; if that is of a size to pay."""
        dual = self.dual
        network = self.networks.paired(dual.paths, dual.price, dual.cutoff - dual.bound)
        return None if network is None else Node(network, None, dual.least, dual.best.copy(), True)

    def stride(self) -> float:
        return max(1.0, float(min(self.cutoff() - self.dual.record, 1 << 200)) / self.networks.factor)

    def root(self, node: Node, stride: float, report: Callable[[int], Any] | None) -> Stage:
        """Returns the node after pruning, or None if it is closed."""
        self.load(node)
        if not (yield from self.climb(node.point, stride, 0.03, report)):
            return None
        if (finer := None if node.paired else self.paired()) is not None:
            return (yield from self.root(finer, self.stride(), report))
        return Node(self.dual.network, None, node.least, self.dual.best.copy(), node.paired)

    def tree(self, root: Node, report: Callable[[int], Any] | None) -> Stage:
        """From the root that is in hand: the best bound first, and of those the newest. It ends once all is closed."""
        waiting: list[tuple[int, int, Node, float]] = []
        ages, held, node, bound, is_open = count(), 0, root, self.dual.record, True
        while True:
            children = []
            if is_open:
                dual, bound = self.dual, max(bound, self.dual.record)
                network, point, stride = dual.network.copy(), dual.best.copy(), self.stride()
                splits = yield from self._split(node.least)
                children = [Node(network, barred, least, point, node.paired) for barred, least in splits]
            for child in children:
                held += child.network.arcs
                heappush(waiting, (bound - (bound - 1) % self.networks.factor, -next(ages), child, stride))
            if report is not None:
                yield report(waiting[0][0] if waiting else self.cutoff())
            if not waiting:
                return
            if held * _ARC_BYTES > MEMORY:  # the newest goes first, so that no more pile up
                newest = min(range(len(waiting)), key=lambda at: waiting[at][1])
                bound, _, node, stride = waiting.pop(newest)
                waiting.sort()
            else:
                bound, _, node, stride = heappop(waiting)
            held, is_open = held - node.network.arcs, bound < self.cutoff()
            yield 300 + self.backend.microseconds(6 * node.network.arcs)
            if is_open:
                self.load(node)
                is_open = yield from self.climb(node.point, stride, 0.1)
            if is_open and (finer := None if node.paired else self.paired()) is not None:
                self.load(node := finer)
                is_open = yield from self.climb(node.point, self.stride(), 0.1)
