"""Takes the best schedule, leaves it a little too little time or stock, and repairs that."""

from collections import Counter
from itertools import combinations_with_replacement, count
from random import Random

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, race
from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.bins.branch_and_bound import driver as branch_and_bound
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.local_search import purchases
from fptsched.solvers.bins.local_search.reach import suits
from fptsched.solvers.bins.local_search.repairs import Repairs
from fptsched.solvers.bins.shelves import bulk
from fptsched.solvers.loads.instance import Load, Plan


def singles(plan: Plan) -> Plan:
    return [load._replace(machines=1) for load in plan for _ in range(load.machines) if load.items]


def with_spares(instance: Instance, plan: Plan) -> Plan:
    used = Counter(load.kind for load in plan)
    return plan + [Load(at, 1, {}) for at, kind in enumerate(instance.kinds) for _ in range(kind.count - used[at])]


def _cheaper(instance: Instance, plan: Plan, random: Random) -> Plan:
    """Without a light machine or two, and with the most room that a lower price buys."""
    sizes, kinds, rooms = bulk(instance, 0).tolist(), instance.kinds, instance.rooms(0)
    plan = sorted(
        plan, key=lambda load: sum(sizes[item] * n for item, n in load.items.items()) * random.uniform(1, 1.3)
    )
    if len(kinds) > 1:
        plan.insert(1, plan.pop(random.randrange(len(plan))))
    cut = random.randint(1, 3) if len(kinds) > 1 else 1
    kept, saved = plan[cut:], sum(kinds[load.kind].price for load in plan[:cut])
    used = Counter(load.kind for load in kept)
    spare = [kind.count - used[at] for at, kind in enumerate(kinds)]
    some = random.sample(range(len(kinds)), min(len(kinds), 8))
    choices = [
        own
        for size in range(4)
        for own in combinations_with_replacement(some, size)
        if not own or (sum(kinds[at].price for at in own) < saved and all(own.count(at) <= spare[at] for at in own))
    ]
    return kept + [Load(at, 1, {}) for at in max(choices, key=lambda own: sum(rooms[at] + 1 for at in own))]


def lane(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> Lane:
    """It never ends."""
    while not suits(instance):
        yield 100_000
    repairs, random, share = Repairs(instance, budget), Random(1), 1
    for attempt in count():
        best, target = ledger.best, instance.ceiling
        if best is None:
            start = with_spares(instance, [])
        elif instance.packing:
            start = _cheaper(instance, singles(best.solution), random)
        else:
            start = with_spares(instance, singles(best.solution))
            target = best.value - max(1, (best.value - ledger.lower) >> share)
        patience = 2 + attempt // 30 if instance.has_choice else min(400, 4 + 3 * attempt)
        plan = yield from repairs.repaired(start, target, patience)
        share = max(1, share - 1) if plan else share + 1 if share < 40 else 1
        if plan is not None:
            yield Found(instance.value(plan), plan)


def shared(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> Lane:
    """The lane that one method after another carries on."""
    return instance.shared.setdefault("improving", lane(instance, ledger, budget))


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    exact = [branch_and_bound.lane(instance, ledger)] if instance.copies <= 30 else []
    race([shared(instance, ledger, budget), *purchases.shared(instance, ledger, budget), *exact], ledger, budget)
