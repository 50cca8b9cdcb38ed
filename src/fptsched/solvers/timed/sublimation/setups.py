"""Gives the stages of the one-machine method a first network whose arcs carry set-ups."""

from functools import partial
from typing import Any

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.model.rules import Rule
from fptsched.runtime.arrays import SAFE, Index, Ints
from fptsched.runtime.budget import Budget, Declined, TooLarge
from fptsched.runtime.lanes import Lane, limited, race
from fptsched.runtime.ledger import SEARCH, Bound, Ledger
from fptsched.solvers.one_machine.ascent import Ascent
from fptsched.solvers.one_machine.sublimation.networks import GraphNetwork, best_path_of, empty_graph
from fptsched.solvers.one_machine.sublimation.stages import Stages
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search.annealing import Polisher
from fptsched.solvers.timed.local_search.driver import shared
from fptsched.solvers.timed.prices import delay_prices
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import cutoff_of, shop_of, timed
from fptsched.solvers.timed.sublimation.clock import moments
from fptsched.solvers.timed.sublimation.grid_kernel import BITS, Connector, Grid

_FIRST_BOUND = 1_000_000  # microseconds in which the prices have mostly settled


class GridNetwork:
    def __init__(self, instance: Instance, shop: Shop, factor: int, never: int) -> None:
        kind, backend, families = instance.kinds[0], shop.backend, range(instance.family_count)
        assert kind.setups is not None
        setups = [[kind.setups.between(before, family) for before in [*families, len(families)]] for family in families]
        calendar, ready = kind.calendar, kind.calendar.work(kind.ready)
        self._grid = grid = Grid(backend, shop, backend.array(setups), moments(instance), never)
        releases = [grid.margin + max(0, calendar.work(release) - ready) for release in instance.releases]
        grid.release, grid.waits = backend.array(releases)[shop.job_of], max(releases) > grid.margin
        rows = zip(kind.times, instance.least_setups[0], instance.counts, instance.penalties, strict=True)
        grid.soonest = grid.margin + sum((time + setup) * n for time, setup, n, penalty in rows if penalty is None)
        grid.fill(backend.array([calendar.end(ready + work) for work in range(moments(instance))]), factor)

    @property
    def size(self) -> int:
        return (self._grid.cells + 8 * len(self._grid.cost)) * self._grid.width // 2

    def best_path(self, price: Ints) -> tuple[int | None, Index]:
        return best_path_of(self._grid, price)

    def prune(self, price: Ints, cutoff: int) -> None:
        self._grid.prune(price, cutoff)

    def connected(self, price: Ints, cutoff: int) -> GraphNetwork:
        grid = self._grid
        graph = empty_graph(grid, grid.cells + 4, (grid.cells + 4) * (3 * grid.tasks + 4))
        if not Connector(grid.backend, grid, graph).connect(price, cutoff):
            raise TooLarge("the graph of schedules")
        return GraphNetwork(graph)


class _Search(Stages):
    def __init__(self, instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> None:
        self.shop, self.ledger, self.backend, self.base = shop, ledger, shop.backend, instance.all_penalties
        dearest = 2 * shop.fine
        span = 16 * dearest * (moments(instance) // min(instance.shortest) + 2 * shop.tasks)
        self.factor = min(1 << 12, (SAFE >> BITS) // span) if self.backend.native else 1 << 12
        if not self.factor:
            raise Declined("its prices would not fit 64 bits")
        self.slots = GridNetwork(instance, shop, self.factor, span * self.factor)
        self.least = np.array([*shop.jobs.least.tolist(), instance.fewest])
        self.most = np.array([1] * shop.tasks + [instance.most])
        low, high = np.full(len(self.least), -1.0), np.where(self.least > 0, 1.0, 0.0)
        low[-1], high[-1] = (own[-1] * (Rule.LIMITS in instance.rules) for own in (low, high))
        self.ascent = Ascent(delay_prices(shop, ledger) / dearest, low, high, dearest * self.factor, self.backend)
        self.polisher = Polisher(instance, shop, ledger)

    def _to_beat(self) -> Any:
        return (cutoff_of(self.shop, self.ledger) - self.base - 1) * self.factor + 1

    def _report(self, bound: Any) -> Bound:
        return Bound(min(self.base + ceil_div(int(bound), self.factor), cutoff_of(self.shop, self.ledger)), SEARCH)

    def _harvest(self, jobs: list[int], is_schedule: bool) -> Lane:
        if is_schedule:
            yield from timed(self.shop, jobs, [0] * len(jobs))
        else:
            tasks = list(dict.fromkeys([*jobs, *np.flatnonzero(self.shop.jobs.least).tolist()]))
            yield from self.polisher.polish(np.array(tasks), np.zeros(len(tasks)))


def _factors(ledger: Ledger[Solution], elapsed: int) -> list[int]:
    """Where the bound stays far below the value, as under loose due dates, better schedules are the likelier gain."""
    is_far = elapsed > _FIRST_BOUND and ledger.best is not None and 0 <= 4 * ledger.lower < 3 * ledger.upper
    return [3, 1] if is_far else [1, 3]


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    shop, own = shop_of(instance, budget), shared(instance, ledger, budget)
    race([limited(own, min(2_500_000, 10 * shop.tasks**3))], ledger, budget)
    if not ledger.done:
        race([_Search(instance, shop, ledger).lane(), own], ledger, budget, partial(_factors, ledger))
    if not ledger.done:
        ledger.exhausted()
