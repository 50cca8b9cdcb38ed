"""Search over sets of jobs in order of completion: exact with preemption, and for times of any size.

The time at which a set is done does not depend on its order if jobs may be interrupted, so one
cost for each set is enough; otherwise a set keeps its undominated pairs of end and cost. Prices
on time bound the jobs still to come. The search is a beam that widens until nothing is dropped.
"""

from collections.abc import Generator
from math import comb
from typing import Any

import numpy as np

from fptsched.runtime.budget import MEMORY, Budget, TooLarge
from fptsched.runtime.lanes import Lane, limited, race, slowed
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.core import Core
from fptsched.solvers.one_machine.instance import Instance, Order
from fptsched.solvers.one_machine.local_search.driver import LocalSearch
from fptsched.solvers.one_machine.set_search.layer_kernel import Layer
from fptsched.solvers.one_machine.set_search.sets_kernel import NONE, Expander, Outlook
from fptsched.solvers.one_machine.set_search.time_prices import TimePrices

_FIRST_WIDTH = 30  # of a beam that has prices to guide it
_SPARE_ROOM = 1_000


def _sets(core: Core) -> int:
    """About how many sets there are, up to a number that is plainly too many."""
    copies = min(sum(row.most for row in core.rows), 1_000)
    return sum(comb(copies, size) for size in range(min(core.most, 60) + 1))


class _Beam:
    def __init__(self, core: Core, prices: TimePrices) -> None:
        self.core, self.backend, self.factor = core, prices.backend, prices.factor
        table = prices.table()
        outlook = Outlook(self.backend, prices.jobs, table, prices.usable_from(table), prices.never)
        self._expander = Expander(self.backend, prices.costs, outlook, core.fewest, core.most)
        self._dropped: list[Any] = []  # bounds of states that were given up

    def _expand(self, states: Layer, depth: int, width: int) -> Lane:
        core, backend, expander = self.core, self.backend, self._expander
        room = min(states.count * len(core.rows), 4 * width + _SPARE_ROOM) + len(core.rows)
        if (90 if backend.native else 400) * room + 48 * states.count + 16 * len(expander.held.lasts) > MEMORY:
            raise TooLarge("the search over sets of jobs")
        expander.begin_layer(states, depth, room)
        done = 0
        while done < states.count:
            stop = min(states.count, done + 1 + (400_000 if backend.native else 2_000) // (len(core.rows) + depth))
            expander.cutoff = core.cutoff(self.factor)
            expander.margin = core.upper(self.factor) - expander.cutoff
            done = expander.expand(done, stop)
            yield backend.microseconds(expander.steps)
            if expander.best_job != NONE:
                yield from core.found(expander.best_sequence())
            if done < stop:
                self._dropped += states.bound[done : done + 1].tolist()
                return

    def sweep(self, width: int) -> Generator[Any, None, Any]:
        """Search with at most `width` states a layer. Returns the least bound dropped, or None if none was."""
        core, states = self.core, Layer(self.backend, 1)
        states.count, states.bound[0] = 1, -self._expander.outlook.never * (core.most + 2)
        states.clock[0] = states.cost[0] = states.parent[0] = states.job[0] = 0
        for depth in range(core.most):
            yield from self._expand(states, depth, width)
            states = self._expander.children
            bounds = states.bound[: states.count]
            kept = np.flatnonzero(bounds < core.cutoff(self.factor))
            kept = kept[np.argsort(bounds[kept], kind="stable")]
            self._dropped += bounds[kept[width : width + 1]].tolist()
            states.keep(kept[:width])
            yield 60 + states.count // 4
        return min((bound for bound in self._dropped if bound < core.cutoff(self.factor)), default=None)


def _lane(core: Core) -> Lane:
    sets = _sets(core)
    prices = TimePrices(core)
    native, width = prices.backend.native, 2_000
    if core.fewest == 0:
        yield from core.found([])
    if sets > (20_000 if native else 300):
        if core.ledger.best is None or core.interrupts:  # a first schedule gives the prices a target
            yield from _Beam(core, prices).sweep(20)
        yield from prices.climb(600 if native else 40)
        width = _FIRST_WIDTH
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
