"""A bound from putting a price on the machine's time, on a grid as coarse as it has to be.

Once time has a price, each job picks its end by itself. The jobs' net costs, less the price of all
time, are a bound for any prices, with or without preemption.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.runtime.kernels import SAFE, Ints
from fptsched.runtime.lanes import Lane
from fptsched.sequencing import prices_kernel
from fptsched.sequencing.ascent import Ascent
from fptsched.sequencing.core import Core
from fptsched.sequencing.curves_kernel import RELEASE
from fptsched.sequencing.local_search import microseconds


def delay_prices(core: Core) -> Iterator[tuple[int, int, int, float, float]]:
    """For the best schedule's jobs, last first: job, start, end, cost, and the cost of the delay that it causes.

    Costs are in multiples of the core's dearest.
    """
    timed, clock = [], 0
    for job in core.sequence():
        start = max(clock, core.rows[job][1])
        clock = start + core.rows[job][0]
        timed.append((job, start, clock))
    rate, span = 0.0, max(1, core.horizon - core.start)
    for job, start, end in reversed(timed):
        time, release, latest, _, _ = core.rows[job]
        rate *= end == clock
        cost, clock = core.cost(job, min(end, latest)), start
        earlier = max(release + time, min(end, latest) - 1)
        own = float(min((cost - core.cost(job, earlier)) * span, core.dearest * 1_000) / core.dearest)
        yield job, start, end, float(cost / core.dearest), (rate + own / 2) * (time / span)
        rate += own


class TimePrices:
    """Costs are the core's times `factor`. `price` and `paid` have one bucket to spare, for the very end."""

    def __init__(self, core: Core, steps: float) -> None:
        self.core = core
        jobs, span = len(core.rows), max(1, core.horizon - core.start)
        total = 64 * (core.most + 2) ** 2
        self.backend = backend = core.backend(total, steps)
        buckets = min(2_048, max(16, 1_000_000 // jobs)) if backend.native else min(64, max(4, 4_000 // jobs))
        longest = max(row[0] for row in core.rows)
        self.width = max(ceil_div(span, buckets), longest // 32 if core.interrupts else 1)
        buckets = ceil_div(span, self.width)
        wanted = ceil_div(span << 20, core.dearest) + 1_024
        self.factor = max(1, min(wanted, SAFE // (core.magnitude * total))) if backend.native else wanted
        self.never = 4 * (core.most + 2) * (core.dearest * self.factor + span)
        self.kernel = core.load(prices_kernel, backend, self.factor)
        self.jobs, self.curves = core.arrays(backend, self.factor)
        self.least, self.most = (np.array([row[column] for row in core.rows]) for column in (3, 4))
        guess = np.zeros(buckets)
        for _, start, end, _, delay in delay_prices(core) if core.fewest else ():
            if end > start:
                guess[(start - core.start) // self.width : ceil_div(end - core.start, self.width)] = delay * (
                    span / (end - start)
                )
        # A value of 1 prices the whole span at the dearest cost.
        self.ascent = Ascent(
            guess,
            0.0,
            core.most + 1.0,
            max(1, core.dearest * self.factor // span),
            backend,
            buckets / 4 if core.most > 150 else 0,
        )
        self._set(np.zeros(buckets))

    def _set(self, values: Any) -> None:
        self.price = np.append(self.ascent.integers(values), self.backend.array([0]))
        self.paid = np.append(self.backend.array([0]), np.cumsum(self.price[:-1]) * self.width)

    def _nets(self, copies: Ints, best: Ints, table: Ints) -> Ints:
        usage, core = np.zeros(len(self.price), self.backend.dtype), self.core
        self.kernel.net_costs(
            self.jobs,
            self.curves,
            core.start,
            self.width,
            self.price,
            self.paid,
            core.interrupts,
            self.never,
            copies,
            best,
            table,
            usage,
        )
        return usage[:-1]

    def _choice(self, best: Ints) -> Ints:
        """The copies of each job that cost least at these net costs."""
        ranked = np.argsort(best, kind="stable")
        spare = (self.most - self.least)[ranked]
        room = np.where(best[ranked] < 0, self.core.most, self.core.fewest) - self.least.sum()
        copies = self.least.copy()
        copies[ranked] += (room - (np.cumsum(spare) - spare)).clip(0, spare)
        return copies

    def usable_from(self, table: Ints) -> Ints:
        """For each bucket, the first release of a job that can end there or later without spoiling the bound."""
        core, best = self.core, table[0]
        copies = self._choice(best)
        dearest = max(best[copies > self.least].tolist(), default=0)
        displaced = dearest if copies.sum() == core.most else max(dearest, 0)
        replaced = np.where(self.least > 0, best, np.minimum(best, self.backend.array([displaced])))
        worthwhile = table - replaced + ((best * copies).sum() - self.paid[-1]) < core.cutoff(self.factor)
        releases = self.jobs[:, RELEASE] - core.start
        return np.where(worthwhile, releases, self.backend.array([core.horizon])).min(axis=1)

    def _evaluate(self, values: Any) -> tuple[Any, Ints]:
        self._set(values)
        best, no_table = np.zeros(len(self.least), self.backend.dtype), np.zeros((0, 0), self.backend.dtype)
        self._nets(np.zeros(len(best), np.int64), best, no_table)
        copies = self._choice(best)
        bound = (best * copies).sum() - self.paid[-1]
        usage = self._nets(copies, best, no_table)
        return (int(bound) if self.backend.native else bound), (usage / self.width).astype(float) - 1

    def climb(self, steps: int) -> Lane:
        """Improve the prices, and leave the best ones set."""
        core, ascent = self.core, self.ascent
        cells = sum(row[2] - row[1] for row in core.rows) // self.width + 10 * len(core.rows)
        ascent.restart(1.0, 4 if core.most > 150 else 8)
        for step in range(steps):
            bound, slope = self._evaluate(ascent.values)
            ascent.step(bound, core.upper(self.factor), slope, self.width)
            yield 60 + microseconds(self.backend, 3 * cells)
            if step % 16 == 0:
                yield core.bound(ascent.record, self.factor)
            if ascent.pace < 0.003 or ascent.record >= core.cutoff(self.factor):
                break
        yield core.bound(ascent.record, self.factor)
        self._set(ascent.best)

    def table(self) -> Ints:
        """table[b, j]: the least net cost of job j after a set of jobs that ends in bucket b."""
        jobs, buckets = len(self.least), len(self.price) - 1
        table = np.zeros((buckets, jobs), self.backend.dtype)
        self._nets(np.zeros(jobs, np.int64), np.zeros(jobs, self.backend.dtype), table)
        if self.core.interrupts:
            return table
        later = np.arange(buckets)[:, None] + np.array([row[0] // self.width for row in self.core.rows])
        later[0] = 0  # the first bucket also holds the start
        return np.where(
            later < buckets,
            np.take_along_axis(table, later.clip(0, buckets - 1), axis=0),
            self.backend.array([self.never]),
        )
