"""Prices the rule that each task runs once. The bound is the prices plus each machine's cheapest path, in integers."""

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.dilation_kernel import Dilation
from fptsched.solvers.timed.priced_paths.network_kernel import Network, Paths
from fptsched.solvers.timed.shop_kernel import NONE

GOING, CLOSED, PARTITION, WORN = range(4)  # it may go on; nothing is below the cutoff; the paths are a schedule; stuck
WEIGHT, MEAN, SQUARE = range(3)


class Dual(Kernel):
    """Multiplier t prices task t, and the last one the number of tasks. All values are times `factor`."""

    paths: Paths
    network: Network
    ascent: Dilation
    counts: Ints  # of each kind's machines
    least: Ints  # for each multiplier, the limits of what it prices
    most: Ints
    factor: float
    dearest: float  # the limit of a multiplier
    price: Ints
    cutoff: int
    bound: int  # at the last point
    record: int
    best: Floats
    pruned_at: int  # the distance from the cutoff at the last pruning
    shares: Floats2  # recent paths, with the later ones weighing more: how often each task ran on each kind
    ends: Floats2  # and the sums of its weights, ends and squared ends
    weight: float
    total: float
    growth: float
    work: int

    def __init__(self, backend: Backend, paths: Paths, counts: Ints, least: Ints, most: Ints) -> None:
        super().__init__(backend)
        self.paths, self.network, self.ascent = paths, paths.network, Dilation(backend, len(least))
        self.counts, self.least, self.most, self.price = counts, least, most, backend.zeros(len(least))
        self.best, self.shares, self.ends = (
            np.zeros(len(least)),
            np.zeros((len(least), len(counts))),
            np.zeros((len(least), 3)),
        )
        self.growth = 1 + 1 / (10 + len(least))

    @entry
    def begin(self, point: Floats, stride: float) -> None:
        for at in range(len(point)):
            self.ascent.point[at] = self.best[at] = point[at]
        self.ascent.restart(stride)
        self.record, self.pruned_at, self.weight, self.total = -self.paths.never, self.paths.never, 1.0, 0.0
        self._fade(0.0)

    def _fade(self, share: float) -> None:
        for task in range(len(self.shares)):
            for kind in range(len(self.counts)):
                self.shares[task, kind] *= share
            for part in range(3):
                self.ends[task, part] *= share
        self.total *= share

    def _multiplier(self, at: int) -> int:
        return int(max(-self.dearest, min(self.ascent.point[at], self.dearest)) * self.factor)

    def _evaluate(self) -> bool:
        """Set `bound` and the slope. Returns whether every kind has a path."""
        slope: Floats = self.ascent.slope
        idle, common = self.network.idle, self._multiplier(self.network.idle)
        for task in range(idle + 1):
            self.price[task], slope[task] = self._multiplier(task) + common if task < idle else 0, 0.0
        self.paths.relax(self.price)
        self.bound, self.total = 0, self.total + self.weight
        for kind in range(len(self.counts)):
            if self.paths.best(kind) > self.paths.never >> 1:
                return False
            self.bound += self.counts[kind] * self.paths.best(kind)
            self._count(kind)
        for at in range(idle + 1):
            own, uses = self._multiplier(at), int(slope[at])
            wanted = (
                self.least[at]
                if own > 0
                else self.most[at]
                if own < 0
                else max(self.least[at], min(uses, self.most[at]))
            )
            self.bound, slope[at] = self.bound + own * wanted, wanted - uses
        self.work += (
            (self.network.arcs >> (1 if self.network.bundled else 0))
            + 4 * self.network.nodes
            + idle * (8 + (idle >> 3))
        )
        return True

    def _count(self, kind: int) -> None:
        network: Network = self.network
        arc = self.paths.before(self.paths.into(network.kinds + kind))
        weight: float = self.weight * self.counts[kind]
        while arc != NONE:
            task = network.task[arc]
            end: float = float(network.moment[network.head[arc]])
            self.ascent.slope[task] += self.counts[kind]
            self.ascent.slope[network.idle] += self.counts[kind]
            self.shares[task, kind] += weight
            self.ends[task, WEIGHT] += weight
            self.ends[task, MEAN] += weight * end
            self.ends[task, SQUARE] += weight * end * end
            arc = self.paths.before(arc)

    def _is_flat(self) -> bool:
        for at in range(len(self.best)):
            if self.ascent.slope[at] != 0.0:
                return False
        return True

    def _prune(self) -> None:
        self.pruned_at = self.cutoff - self.bound
        self.paths.prune(self.price, self.pruned_at)
        self.work += 4 * self.network.arcs
        self.network.take(self.network, self.paths.way_in)

    @entry
    def climb(self, steps: int) -> int:
        self.work = 0
        for _ in range(steps):
            if self.stopped() or not self._evaluate() or self.bound >= self.cutoff:
                return CLOSED
            if self.bound > self.record:
                self.record = self.bound
                for at in range(len(self.best)):
                    self.best[at] = self.ascent.point[at]
            if self._is_flat():
                return PARTITION
            if self.cutoff - self.bound < self.pruned_at - (self.pruned_at >> 2):
                self._prune()
            self.weight *= self.growth
            if self.weight > 1e30:
                self._fade(1.0 / self.weight)
                self.weight = 1.0
            if not self.ascent.step(float(self.cutoff - self.bound) / self.factor):
                return WORN
        return GOING

    @entry
    def settle(self) -> bool:
        """Prune at the best point, whose prices stay in `price`. Returns whether anything is left."""
        for at in range(len(self.best)):
            self.ascent.point[at] = self.best[at]
        if not self._evaluate() or self.bound >= self.cutoff:
            return False
        self.record = max(self.record, self.bound)
        self._prune()
        return True

    def tasks_of(self, kind: int) -> list[int]:
        """On its path at the last point."""
        arc, found = self.paths.into(self.network.kinds + kind), []
        while (arc := self.paths.before(arc)) != NONE:
            found.append(int(self.network.task[arc]))
        return found[::-1]
