"""Drives the genetic search, for a bottleneck on identical machines."""

from fptsched.model.rules import Rule
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search.project_kernel import Breeder, Passes
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import best_of, packed, timed_by_ends
from fptsched.solvers.timed.skyline_kernel import Skyline

_RULES = frozenset({Rule.ORDERING, Rule.BOTTLENECK, Rule.MACHINES, Rule.RELEASES, Rule.PRECEDENCES, Rule.RESOURCES})
_POPULATION = 1_000  # at most


def suits(instance: Instance) -> bool:
    return bool(instance.rate) and instance.rules <= _RULES and instance.copies <= 30_000


def lane(instance: Instance, shop: Shop, ledger: Ledger[Solution], seed: int = 1) -> Lane:
    backend, machines = shop.backend, len(instance.capacities)
    needs, supply, guards = packed([*instance.capacities, shop.units], [own | {machines: 1} for own in instance.needs])
    need, lead = backend.array(needs)[shop.job_of], shop.due.max()
    skyline = Skyline(
        backend, need, backend.array(supply), backend.array(guards), 2 * shop.far + int(lead - shop.due.min())
    )
    breeder = Breeder(backend, Passes(backend, shop, skyline), max(6, min(_POPULATION, 120_000 // shop.tasks)), seed)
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
