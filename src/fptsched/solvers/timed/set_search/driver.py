"""Grows layer after layer, beside the local search."""

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.budget import MEMORY, Budget, TooLarge
from fptsched.runtime.lanes import Lane, race, slowed
from fptsched.runtime.ledger import Exhausted, Found, Ledger
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search.driver import shared
from fptsched.solvers.timed.set_search import pricing
from fptsched.solvers.timed.set_search.growth_kernel import CROWDED, GOING, Growth
from fptsched.solvers.timed.set_search.layer_kernel import FREE, KIND, STORY, TASK, Layer
from fptsched.solvers.timed.set_search.prospects_kernel import Prospects
from fptsched.solvers.timed.shop_kernel import NONE, Shop
from fptsched.solvers.timed.shops import cutoff_of, shop_of, timed

_FEWEST_PRICED = 12  # tasks, below which the search takes less time than finding prices


def _needed(shop: Shop) -> list[int]:
    """The tasks that each comes after, and the equal copy before it."""
    jobs, first, items = shop.job_of.tolist(), shop.before.first.tolist(), shop.before.items.tolist()
    twins = [[task - 1] if task and jobs[task - 1] == job else [] for task, job in enumerate(jobs)]
    return [sum(1 << other for other in items[first[task] : first[task + 1]] + own) for task, own in enumerate(twins)]


def _entering(instance: Instance, family: int) -> int:
    befores = [other for other in range(instance.family_count + 1) if other != family]
    tables = [kind.setups for kind in instance.kinds]
    return min(table.between(before, family) if table else 0 for table in tables for before in befores)


def _prospects(instance: Instance, shop: Shop) -> Prospects:
    prospects, waits = Prospects(shop.backend, shop), np.diff(shop.before.first) > 0
    prospects.column = np.where(waits, FREE + shop.units + waits.cumsum() - 1, NONE).astype(np.int32)
    prospects.mandatory = sum(1 << int(task) for task in np.flatnonzero(shop.jobs.least))
    prospects.entering = shop.backend.array([_entering(instance, family) for family in range(instance.family_count)])
    return prospects


def _findings(shop: Shop, growth: Growth) -> list[Found]:
    """A task goes on the unit of the task before it, or on a fresh one."""
    story, steps = growth.best, []
    while story:
        steps.append(growth.stories[story, TASK : KIND + 1].tolist())
        story = growth.stories[story, STORY]
    fresh, units = shop.first_unit.tolist(), dict[int, int]()
    for task, before, kind in reversed(steps):
        units[task] = fresh[kind] if before == NONE else units[before]
        fresh[kind] += before == NONE
    return timed(shop, list(units), list(units.values()))


def lane(instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> Lane:
    backend, prospects = shop.backend, _prospects(instance, shop)
    if shop.tasks >= _FEWEST_PRICED and (paths := (yield from pricing.priced(instance, shop, ledger))) is not None:
        prospects.has_prices, prospects.onward = True, paths
    last = FREE + shop.units + int(np.count_nonzero(prospects.column != NONE))
    room = MEMORY // (3 * 8 * (last + shop.units)) // (1 if backend.native else 300)
    room = min(room, 1_000 + shop.tasks * shop.units + (shop.units * shop.tasks // 2) ** min(shop.tasks, 9))
    layer, onward = Layer(backend, shop, last, room), Layer(backend, shop, last, room)
    growth = Growth(backend, prospects, last + shop.units, 4 * room)
    growth.needed, growth.exact = backend.array(_needed(shop)), Rule.SETUPS in instance.rules and not shop.early_setups
    layer.rows[0], layer.count = 0, 1
    layer.rows[0, FREE : FREE + shop.units], layer.rows[0, last:] = shop.ready[shop.kind_of], NONE
    while layer.count:
        onward.clear(layer.count)
        status, growth.grown = GOING, 0
        while status == GOING:
            prospects.cutoff, growth.best = cutoff_of(shop, ledger) - instance.all_penalties, NONE
            status = growth.run(layer, onward, 600_000 if backend.native else 3_000)
            if growth.best != NONE:
                yield from _findings(shop, growth)
            yield backend.microseconds(growth.work)
        if status == CROWDED:
            raise TooLarge("the partial schedules")
        layer, onward = onward, layer
    yield Exhausted()


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    lanes = [lane(instance, shop_of(instance, budget), ledger), slowed(shared(instance, ledger, budget), factor=8)]
    race(lanes, ledger, budget)
