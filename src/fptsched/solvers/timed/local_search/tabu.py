"""Job shops and their kin: tabu search on a small population, whose children start between two parents."""

from random import Random
from typing import NamedTuple

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.dispatch_kernel import Dispatcher
from fptsched.solvers.timed.instance import FLEET, Instance, Solution
from fptsched.solvers.timed.local_search.tabu_kernel import Tabu
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import best_of, timed

_RULES = FLEET | {Rule.ORDERING, Rule.BOTTLENECK, Rule.RELEASES, Rule.PRECEDENCES, Rule.SETUPS}
_POPULATION, _PATIENCE = 6, 4_000  # steps without a record, at first


class _Member(NamedTuple):
    value: int
    heads: Ints
    ranks: Index
    units: Index


def suits(instance: Instance) -> bool:
    plain_setups = instance.early_setups or Rule.SETUPS not in instance.rules
    return bool(instance.rate) and instance.rules <= _RULES and plain_setups and instance.copies <= 3_000


def _between(one: _Member, other: _Member, random: Random) -> tuple[Index, Index]:
    """A mean of the starts of two schedules keeps every order that both have, the precedences among them."""
    share = random.randint(3, 7)
    starts, ranks = (share * a + (10 - share) * b for a, b in ((one.heads, other.heads), (one.ranks, other.ranks)))
    tasks = np.lexsort((ranks, starts)).astype(np.int32)
    first = np.frombuffer(random.randbytes(len(tasks)), np.uint8) < 256 * share // 10
    return tasks, np.where(first, one.units, other.units)[tasks]


def _at_random(shop: Shop, random: Random) -> tuple[Index, Index]:
    dispatcher = Dispatcher(shop.backend, shop)
    dispatcher.dispatch(np.array(random.sample(range(shop.tasks), shop.tasks), np.int32), False, False)
    return dispatcher.table.placed, dispatcher.table.unit[dispatcher.table.placed]


def _distance(one: _Member, other: _Member) -> float:
    return float(abs(one.ranks - other.ranks).mean() + 10 * (one.units != other.units).mean())


def lane(shop: Shop, ledger: Ledger[Solution], seed: int = 1) -> Lane:
    tabu, random, backend = Tabu(shop.backend, shop, seed), Random(seed), shop.backend
    members: list[_Member] = []
    patience, slice_ = _PATIENCE, 1_000_000 if backend.native else 2_000
    best = best_of(ledger)
    start = _at_random(shop, random) if best is None or seed > 1 else (best.tasks, best.units)
    while True:
        tabu.begin(*start)
        while tabu.stalled < patience:
            tabu.run(slice_)
            if ledger.to_beat is None or shop.rate * max(0, tabu.record) < ledger.to_beat:
                yield from timed(shop, tabu.best, tabu.best_units[tabu.best])
            yield backend.microseconds(tabu.work // 2)
        child = _Member(
            tabu.record, tabu.best_heads.copy(), np.argsort(tabu.best).astype(np.int32), tabu.best_units.copy()
        )
        close = [member for member in members if _distance(member, child) < shop.tasks / 150]
        if all(child.value <= member.value for member in close):
            members = sorted(
                [child, *(m for m in members if not any(m is twin for twin in close))], key=lambda m: m.value
            )
            del members[_POPULATION:]
        patience += _PATIENCE // 50
        if len(members) < _POPULATION or random.random() < 0.05:
            fresh = _at_random(shop, random)
            ranks = np.argsort(fresh[0]).astype(np.int32)
            stranger = _Member(0, np.sort(child.heads)[ranks], ranks, fresh[1][ranks])
            start = _between(random.choice(members), stranger, random)
        else:
            one, other = random.sample(members, 2)
            start = _between(one, other, random)
