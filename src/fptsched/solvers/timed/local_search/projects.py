"""Drives the genetic search, for makespan or greatest tardiness."""

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Ledger
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.instance import FLEET, NEVER, Instance, Solution
from fptsched.solvers.timed.local_search.passes_kernel import Passes
from fptsched.solvers.timed.local_search.project_kernel import Breeder
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import best_of, packed, timed_by_ends
from fptsched.solvers.timed.skyline_kernel import Skyline

_RULES = FLEET | {Rule.ORDERING, Rule.BOTTLENECK, Rule.RELEASES, Rule.PRECEDENCES, Rule.RESOURCES}
_MOST_TASKS, _MOST_KINDS = 30_000, 100
_POPULATION = 1_000  # at most


def suits(instance: Instance) -> bool:
    """No job may have a choice between kinds of machine, so that each kind is one more resource."""
    if not (instance.rate and instance.rules <= _RULES and instance.copies <= _MOST_TASKS):
        return False
    if len(instance.kinds) == 1:
        return True
    is_dedicated = all(len(own) == 1 for own in instance.options)
    return is_dedicated and bool(instance.capacities) and len(instance.kinds) <= _MOST_KINDS


def _passes(instance: Instance, shop: Shop, seed: int) -> Passes:
    backend, resources = shop.backend, len(instance.capacities)
    kind_of = (shop.time != NEVER).argmax(axis=1)
    places = zip(shop.job_of.tolist(), kind_of.tolist(), strict=True)
    needs = [instance.needs[job] | {resources + kind: 1} for job, kind in places]
    need, supply, guards = map(
        backend.array, packed([*instance.capacities, *(own.count for own in instance.kinds)], needs)
    )
    skyline = Skyline(backend, need, supply, guards, 2 * shop.far + int(shop.due.max() - shop.due.min()))
    return Passes(backend, shop, skyline, np.maximum(shop.jobs.release, shop.ready[kind_of]), Dice(backend, seed))


def lane(instance: Instance, shop: Shop, ledger: Ledger[Solution], seed: int = 1) -> Lane:
    backend, lead = shop.backend, shop.due.max()
    breeder = Breeder(backend, _passes(instance, shop, seed), max(6, min(_POPULATION, 300_000 // shop.tasks)))
    if (best := best_of(ledger)) is not None:
        breeder.adopt(best.tasks)
    reported = None
    while True:
        breeder.breed(500_000 if backend.native else 2_000)
        if breeder.record != reported and (
            ledger.to_beat is None or shop.rate * max(0, breeder.record - lead) < ledger.to_beat
        ):
            yield from timed_by_ends(shop, breeder.best_ends)
        reported = breeder.record
        yield backend.microseconds(breeder.passes.work)
