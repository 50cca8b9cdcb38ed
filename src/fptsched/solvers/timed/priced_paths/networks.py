"""A shop's networks, their scale, and the way back from paths to schedules."""

from typing import Any

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.arrays import SAFE, Floats, Floats2, Ints
from fptsched.runtime.budget import Declined, TooLarge
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search.annealing import Polisher
from fptsched.solvers.timed.priced_paths import limits
from fptsched.solvers.timed.priced_paths.building_kernel import Builder, Pairing
from fptsched.solvers.timed.priced_paths.limits import MOST_ARCS, MOST_CELLS
from fptsched.solvers.timed.priced_paths.network_kernel import Network, Paths
from fptsched.solvers.timed.prices import delay_prices, smith_prices
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import timed
from fptsched.solvers.timed.timetable_kernel import first_free_of

_MOST_PAIRS = 1_500_000


class Networks:
    """With set-ups each machine is a kind of its own, since the tasks' ends do not tell who follows whom.

    Under a bottleneck, an arc costs the time that it takes.
    """

    def __init__(self, instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> None:
        self.instance, self.shop, self.backend, self.ledger = instance, shop, shop.backend, ledger
        rows = [
            (at, 1, shop.first_unit[at] + unit) if kind.setups else (at, kind.count, first_free_of(at))
            for at, kind in enumerate(instance.kinds)
            for unit in range(kind.count if kind.setups else 1)
        ]
        self.kind_of, counts, self.units = (np.array(column, np.int32) for column in zip(*rows, strict=True))
        self.counts = self.backend.array(counts.tolist())
        self.latest = self.backend.array([limits.last_ends(instance, kind) for kind in instance.kinds]).T[shop.job_of]
        self.least = self.backend.array([*shop.jobs.least, instance.fewest if Rule.LIMITS in instance.rules else 0])
        self.most = self.backend.array(
            [1] * shop.tasks + [instance.most if Rule.LIMITS in instance.rules else SAFE >> 40]
        )
        self.most[-1] = min(self.most[-1], shop.tasks)
        self._polisher = Polisher(instance, shop, ledger)
        self._set_scale()

    def _set_scale(self) -> None:
        shop, last = self.shop, int(self.latest.max())
        dearest = 2 * (shop.units * (last + 1) if shop.rate else shop.fine)
        longest = shop.tasks if limits.is_linear(self.instance) else 1 + last // max(1, int(shop.jobs.time.min()))
        span = 16 * dearest * (longest * shop.units + 2 * shop.tasks)
        self.factor = min(1 << 16, SAFE // span) if self.backend.native else 1 << 16
        if not self.factor:
            raise Declined("its prices would not fit 64 bits")
        self.dearest, self.never = float(dearest), span * self.factor

    def build(self, worst: int | None = None) -> Network:
        """With `worst`, of the schedules whose bottleneck is at most that."""
        instance, shop, kinds = self.instance, self.shop, len(self.kind_of)
        latest = self.latest if worst is None else np.minimum(self.latest, (worst + shop.due)[:, None])
        if (max(latest.max(), shop.ready.max()) + 1) * (shop.unset + 1) > MOST_CELLS:
            raise TooLarge("a table over all end times")
        room = min(
            MOST_ARCS, 4 * limits.size(instance)[0] + (kinds + 2) * (shop.tasks + shop.ready.max() + latest.max() + 9)
        )
        network = Network(self.backend, kinds, shop.tasks, room + 2 * kinds, room)
        builder = Builder(self.backend, shop, network, self.kind_of, np.ascontiguousarray(latest))
        builder.factor, builder.by_time, soonest = self.factor, bool(shop.rate), limits.first_finish(instance)
        for kind, own in enumerate(self.kind_of):
            if limits.is_linear(instance):
                ranks, jobs = np.full(len(instance.counts), -1), limits.smith_order(instance, instance.kinds[own])
                ranks[jobs] = np.arange(len(jobs))
                order = np.argsort(ranks[shop.job_of], kind="stable")[(ranks[shop.job_of] < 0).sum() :]
                fits = builder.in_order(kind, order.astype(np.int32), soonest)
            else:
                fits = builder.in_any_order(kind, soonest)
            if not fits:
                raise TooLarge("the network of schedules")
        return network

    def paired(self, paths: Paths, price: Ints, slack: int) -> Network | None:
        old = paths.network
        if limits.is_linear(self.instance) or old.arcs > _MOST_PAIRS // 4:
            return None
        inflow = np.bincount(old.head[: old.arcs], minlength=old.nodes)
        room = min(_MOST_PAIRS, int(inflow[old.tail[: old.arcs]].sum()) + old.arcs + 4)
        new = Network(self.backend, old.kinds, old.idle, old.arcs + old.nodes + 4, room)
        pairing = Pairing(self.backend, self.shop, paths, new, self.kind_of)
        pairing.by_time = bool(self.shop.rate)
        return new if pairing.pair(price, slack) else None

    def first_prices(self) -> Floats:
        if limits.is_linear(self.instance) and len(self.kind_of) == 1:
            return smith_prices(self.shop, self.ledger, int(self.latest.max()))
        return delay_prices(self.shop, self.ledger)

    def worth(self, point: Floats) -> Floats:
        """How much a decision on each task matters."""
        size = abs(point[:-1])
        return size + size.mean() + 1e-9

    def steepness(self, mean: Floats, spread: Floats) -> Floats:
        """About how fast each task's cost rises around its mean end, and a little more."""
        jobs, mean, spread = self.shop.jobs, mean[:-1], spread[:-1] + 0.5
        floor, offset, rate = (column.astype(float) for column in (jobs.floor, jobs.offset, jobs.rate))
        low, high = (np.maximum(floor, offset + rate * end) for end in (mean - spread, mean + spread))
        rise = (high - low) / (2 * spread)
        return rise + 0.001 * rate.mean() + 1e-9

    def schedule(self, paths: list[list[int]]) -> Lane:
        """From a path for each kind. One of a kind with several machines is empty."""
        pairs = [(task, unit) for path, unit in zip(paths, self.units, strict=True) for task in path]
        yield from timed(self.shop, [task for task, _ in pairs], [unit for _, unit in pairs])

    def rounded(self, shares: Floats2, ends: Any, work: int = 0) -> Lane:
        """Each task that mostly runs goes to its likeliest kind, in the order of the starts that these ends give."""
        shop, kinds = self.shop, np.where(self.shop.time[:, self.kind_of] >= 0, shares, -1).argmax(axis=1)
        tasks = np.argsort(ends - shop.time[np.arange(shop.tasks), self.kind_of[kinds]].astype(float), kind="stable")
        if shop.has_off:  # a pause hides the start, but on one kind's clock the order is the same
            clocks = [self.instance.kinds[own].calendar for own in self.kind_of[kinds]]
            starts = [
                c.work(int(end)) - shop.time[t, self.kind_of[kinds[t]]]
                for t, (c, end) in enumerate(zip(clocks, ends, strict=True))
            ]
            tasks = np.argsort(starts, kind="stable")
        tasks = tasks[(shares.sum(axis=1)[tasks] > 0.5) | (shop.jobs.least[tasks] > 0)]
        yield from self._polisher.polish(tasks, self.units[kinds[tasks]], work)
