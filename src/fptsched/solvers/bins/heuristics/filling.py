"""First fit, a pattern at a time, so that huge counts cost nothing."""

from collections.abc import Iterator

import numpy as np

from fptsched.runtime.arrays import Floats, Index
from fptsched.solvers.bins.heuristics.filling_kernel import Filler
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.shelf_kernel import Shelf
from fptsched.solvers.bins.shelves import bulk
from fptsched.solvers.loads.instance import Load, Plan


def orders(instance: Instance, shelf: Shelf, sizes: Floats) -> Iterator[Index]:
    """By bulk; with those first that have the least choice; and family by family."""
    keys = [-sizes]
    if instance.apart or (shelf.size < 0).any():
        keys.insert(0, (shelf.size >= 0).sum(axis=0) - np.diff(shelf.apart.first) / shelf.items - shelf.single)
    if instance.families:
        family = np.array([instance.families.get(item, (-1,))[0] + 1 for item in range(shelf.items)])
        keys.insert(0, np.argsort(np.argsort(-np.bincount(family, sizes)))[family])
    for key in keys:
        yield np.lexsort((-sizes, key)).astype(np.int32)


def filled(instance: Instance, shelf: Shelf, order: Index, sizes: Floats, target: int) -> Plan | None:
    """Each pattern is on the kind that takes the most for its price."""
    filler = Filler(shelf.backend, shelf, order, sizes + 1e-12, shelf.backend.array(instance.counts))
    spare, rooms, plan = [kind.count for kind in instance.kinds], instance.rooms(target), []
    dearest = max(kind.price for kind in instance.kinds) or 1
    while filler.next[len(order)] != len(order):
        kinds = [at for at, count in enumerate(spare) if count]
        if len(kinds) > 1:
            kinds = [
                max(kinds, key=lambda at: filler.fill(at, rooms[at]) / (instance.kinds[at].price / dearest + 1e-9))
            ]
        if not kinds or not filler.fill(kinds[0], rooms[kinds[0]]):
            return None
        items = zip(order[filler.places[: filler.count]].tolist(), filler.copies[: filler.count].tolist(), strict=True)
        plan.append(Load(kinds[0], int(filler.repeat(spare[kinds[0]])), dict(items)))
        spare[kinds[0]] -= plan[-1].machines
    return plan


def plans(instance: Instance, shelf: Shelf, lower: int, probes: int) -> Iterator[Plan]:
    """For a balancing, by so many probes for the target, upwards from the bound and then by halves."""
    sizes = bulk(instance, max(1, lower))
    for order in orders(instance, shelf, sizes):
        low, high, reach = lower, instance.ceiling, max(1, lower >> 7)
        if (plan := filled(instance, shelf, order, sizes, high)) is None:
            continue
        yield plan
        for _ in range(0 if instance.packing else probes):
            high = instance.value(plan)
            if low < high and (
                better := filled(instance, shelf, order, sizes, target := min(low + reach, (low + high) // 2))
            ):
                yield (plan := better)
            elif low < high:
                low, reach = target + 1, 4 * reach
