"""Buys stock whose room just covers the jobs, and packs it by repair. With many jobs a machine that mostly works, and
the cheapest such fleet is a bound."""

from itertools import count
from random import Random

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Bound, Exhausted, Found, Ledger
from fptsched.solvers.bins.fleets import Fleets
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.local_search.reach import suits
from fptsched.solvers.bins.local_search.repairs import Repairs
from fptsched.solvers.loads.instance import Load, Plan

_FEWEST_JOBS = 3  # for each machine; with fewer, sizes alone say little about what fits
_MOST_COPIES = 3_000  # beyond them, a dive in the LP is quicker
_MOST_BLENDED = 100  # dimensions times kinds


def lane(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> Lane:
    """The cheapest fleet first, and then some with room to spare. It ends where there is no point in going on."""
    fleets, random = Fleets(instance, budget), Random(3)
    listed = yield from fleets.cheapest(instance.cutoff(ledger))
    if listed is None and 1 < len(fleets.weighings) <= _MOST_BLENDED // len(instance.kinds):
        fleets.blend()
        yield 100 * len(fleets.weighings) * len(instance.kinds)
        listed = yield from fleets.cheapest(instance.cutoff(ledger))
    if listed is None:
        return
    if not listed:
        yield Exhausted(fleets.evidence())
        return
    yield Bound(fleets.price(listed[0]), fleets.evidence())
    if not suits(instance) or not _FEWEST_JOBS * sum(listed[0]) <= instance.copies <= _MOST_COPIES:
        return
    repairs, listed = Repairs(instance, budget), [fleets.easiest(listed)]
    for attempt in count():
        if listed:
            start = [Load(kind, 1, {}) for kind, bought in enumerate(random.choice(listed[:6])) for _ in range(bought)]
            if (plan := (yield from repairs.repaired(start, 0, 4 + instance.copies // 8 + attempt))) is not None:
                yield Found(instance.value(plan), plan)
        listed = yield from fleets.roomy(ledger.lower, instance.cutoff(ledger), random)


def shared(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> list[Lane]:
    """The lane that one method after another carries on, if there is a choice of stock."""
    return [instance.shared.setdefault("buying", lane(instance, ledger, budget))] if instance.has_choice else []
