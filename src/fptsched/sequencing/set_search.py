"""Search over sets of jobs in order of completion: exact with preemption, and for times of any size.

The time at which a set is done does not depend on its order if jobs may be interrupted, so one
cost for each set is enough; otherwise a set keeps its undominated pairs of end and cost. Prices
on time bound the jobs still to come. The search is a beam that widens until nothing is dropped.
"""

from collections.abc import Generator
from math import comb
from random import Random
from typing import Any

import numpy as np

from fptsched.runtime.budget import MEMORY, Budget, TooLarge
from fptsched.runtime.lanes import Lane, limited, race, slowed
from fptsched.runtime.ledger import Ledger
from fptsched.sequencing import sets_kernel
from fptsched.sequencing.core import Core
from fptsched.sequencing.instance import Instance, Order
from fptsched.sequencing.local_search import LocalSearch, microseconds
from fptsched.sequencing.sets_kernel import BEST_JOB, BEST_PARENT, BOUND, COUNT, STEPS
from fptsched.sequencing.time_prices import TimePrices


def _sets(core: Core) -> int:
    """About how many sets there are, up to a number that is plainly too many."""
    copies = min(sum(row[4] for row in core.rows), 1_000)
    return sum(comb(copies, size) for size in range(min(core.most, 60) + 1))


class _Beam:
    def __init__(self, core: Core, prices: TimePrices) -> None:
        self.core, self.prices, self.backend = core, prices, prices.backend
        self.kernel = core.load(sets_kernel, prices.backend, prices.factor)
        table = prices.table()
        ranked = np.argsort(
            np.where(prices.least > 0, self.backend.array([-prices.never]), table), axis=1, kind="stable"
        )
        random = Random(0)
        keys = self.backend.array([random.getrandbits(60) for _ in core.rows])
        self.fixed = (
            prices.jobs,
            prices.curves,
            core.start,
            prices.width,
            prices.price,
            prices.paid,
            core.interrupts,
            prices.never,
            np.ascontiguousarray(table),
            np.ascontiguousarray(ranked),
            keys,
            prices.usable_from(table),
            core.fewest,
            core.most,
        )

    def sweep(self, width: int) -> Generator[Any, None, Any]:
        """Search with at most `width` states a layer. Returns the least bound dropped, or None if none was."""
        core, backend, factor = self.core, self.backend, self.prices.factor
        states = backend.array([[0, 0, -self.prices.never * (core.most + 2), 0, 0, 0]])
        parents, lasts = np.zeros((2, 1), np.int32)
        dropped = []
        for depth in range(core.most):
            room = min(len(states) * len(core.rows), 4 * width + 1_000) + len(core.rows)
            if (90 if backend.native else 400) * room + 48 * len(states) + 16 * len(parents) > MEMORY:
                raise TooLarge("the search over sets of jobs")
            buckets = np.full(2 << room.bit_length() - 1 << 1, -1, np.int32)
            children, links = np.empty((room, 6), backend.dtype), np.empty((2, room), np.int32)
            tally, done, offset = np.zeros(4, np.int64), 0, len(parents) - len(states)
            while done < len(states):
                stop = min(len(states), done + 1 + (400_000 if backend.native else 2_000) // (len(core.rows) + depth))
                cutoff = backend.array([core.cutoff(factor), core.upper(factor) - core.cutoff(factor)])
                tally[STEPS], tally[BEST_JOB] = 0, -1
                done = self.kernel.expand(
                    *self.fixed,
                    parents,
                    lasts,
                    offset,
                    depth,
                    states,
                    done,
                    stop,
                    buckets,
                    children,
                    *links,
                    cutoff,
                    tally,
                )
                yield microseconds(backend, tally[STEPS])
                if tally[BEST_JOB] >= 0:
                    sequence, step = [int(tally[BEST_JOB])], tally[BEST_PARENT]
                    for _ in range(depth):
                        sequence.append(int(lasts[step]))
                        step = parents[step]
                    yield from core.found(sequence[::-1])
                if done < stop:
                    dropped.append(states[done, BOUND])
                    break
            bounds = children[: tally[COUNT], BOUND]
            kept = np.flatnonzero(bounds < core.cutoff(factor))
            kept = kept[np.argsort(bounds[kept], kind="stable")]
            dropped += bounds[kept[width : width + 1]].tolist()
            kept = kept[:width]
            states, parents, lasts = (
                children[kept],
                np.append(parents, links[0, kept]),
                np.append(lasts, links[1, kept]),
            )
            yield 60 + len(kept) // 4
        return min((bound for bound in dropped if bound < core.cutoff(factor)), default=None)


def _lane(core: Core) -> Lane:
    sets = _sets(core)
    prices = TimePrices(core, min(sets, 10**9) * len(core.rows))
    native, width = prices.backend.native, 2_000
    if core.fewest == 0:
        yield from core.found([])
    if sets > (20_000 if native else 300):
        if core.ledger.best is None or core.interrupts:  # a first schedule gives the prices a target
            yield from _Beam(core, prices).sweep(20)
        yield from prices.climb(600 if native else 40)
        width = 30
    while (dropped := (yield from _Beam(core, prices).sweep(width))) is not None:
        yield core.bound(dropped, prices.factor)
        width *= 6


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    core = Core(instance, ledger, budget)
    if ledger.done or core.settled():
        return
    if _sets(core) <= 20_000:
        race([_lane(core)], ledger, budget)
    else:
        improving = LocalSearch(core).lane()
        race([limited(improving, min(4 * core.most**2, 300_000))], ledger, budget)
        core = core.tightened()
        if ledger.done or core.settled():
            return
        race([_lane(core), slowed(improving, factor=1 if core.most > 40 else 8)], ledger, budget)
    if not ledger.done:
        ledger.exhausted()
