"""The bounds that take one pass over the items, and the plain reasons why there is no schedule."""

from collections.abc import Iterator, Sequence
from math import gcd
from typing import Any, NamedTuple

from fptsched.model.numbers import ceil_div
from fptsched.runtime.ledger import SEARCH, Bound, Evidence, certificate
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import NEVER

TIME, JOBS = -1, -2  # as limits of a machine; the others are the places of its resources


class Prices(NamedTuple):
    """For each item, and for each kind a toll on some of its limits, all in parts of 1 / `scale`.

    The toll on `JOBS` is not above 0, and stands for the minimum. `knapsack` is the limit that is kept as it is.
    """

    items: list[int]
    tolls: Sequence[dict[int, Any]] = ()
    scale: int = 1
    knapsack: int | None = None


def priced(prices: Prices, **meaning: Any) -> Evidence:
    return certificate("prices", prices=prices, **meaning)


def obstacles(instance: Instance) -> Iterator[Evidence]:
    kinds, required = instance.kinds, [penalty is None for penalty in instance.penalties]
    for item, size in enumerate(instance.shortest):
        if size == NEVER and required[item]:
            yield priced(Prices([int(other == item) for other in range(len(required))]), item=item)
    if (needed := instance.least * instance.machines) > (there := instance.total(instance.slots)):
        prices = Prices([-slots for slots in instance.slots], [{JOBS: -1}] * len(kinds))
        yield priced(prices, shortage=(JOBS, needed, there))
    limits: list[Any] = [
        (at, needs, [kind.capacities[at] for kind in kinds]) for at, needs in enumerate(instance.needs)
    ]
    for limit, amounts, rooms in [*limits, (TIME, instance.shortest, [kind.room for kind in kinds])]:
        if None not in rooms:
            weights = [amount * must for amount, must in zip(amounts, required, strict=True)]
            there = sum(kind.count * (room or 0) for kind, room in zip(kinds, rooms, strict=True))
            if (needed := instance.total(weights)) > there:
                yield priced(Prices(weights, [{limit: 1}] * len(kinds)), shortage=(limit, needed, there))


def extremes(amounts: list[int], counts: list[int], machines: int) -> tuple[int, int]:
    """Some machine has no more than the first, and some no less than the second.

    The k largest copies take up at most k machines, so the least of the others has at most their mean of the rest.
    """
    step = gcd(*amounts) or 1
    rest = sum(amount * count for amount, count in zip(amounts, counts, strict=True)) // step
    lowest, highest = rest // machines, max(ceil_div(rest, machines), max(amounts, default=0) // step)
    for amount, count in sorted(zip(amounts, counts, strict=True), reverse=True)[:machines]:
        taken = min(count, machines - 1)
        rest, machines = rest - amount // step * taken, machines - taken
        lowest = min(lowest, rest // machines)
    return lowest * step, highest * step


def has_fixed_total(instance: Instance) -> bool:
    """Whether the finishes add up to the same in every schedule, and begin alike."""
    if instance.families or len({kind.ready for kind in instance.kinds}) > 1:
        return False
    return all(
        own in (NEVER, size)
        for sizes in instance.size_lists
        for own, size in zip(sizes, instance.shortest, strict=True)
    )


def _latest_finish(instance: Instance) -> int:
    """At least. Each kind works as fast as it does on the item that suits it best."""
    kinds, shortest = instance.kinds, instance.shortest
    paces = {}  # of each list of sizes: it does at most so much least work in so much time
    for sizes in instance.size_lists:
        work, time = 0, 1
        for least, size in zip(shortest, sizes, strict=True):
            work, time = (least, size) if size > 0 and least * time > work * size else (work, time)
        paces[id(sizes)] = work, time
    total = instance.total(shortest)
    low = max(*(kind.ready for kind in kinds), min(kind.ready for kind in kinds) + max(shortest, default=0))
    high = low + instance.longest * instance.copies
    while low < high:
        middle, done = (low + high) // 2, 0
        for kind in kinds:
            work, time = paces[id(kind.sizes)]
            done += kind.count * (min(middle - kind.ready, middle if kind.room is None else kind.room) * work // time)
        low, high = (low, middle) if done >= total else (middle + 1, high)
    return low


def inner_box(instance: Instance) -> list[tuple[int, int]]:
    """For the finish and each measure, the `extremes` of every schedule. The first may be above the second.

    A makespan is a spread whose lowest finish is 0.
    """
    kinds, counts, machines = instance.kinds, instance.counts, instance.machines
    if has_fixed_total(instance):
        lowest, highest = (kinds[0].ready + own for own in extremes(instance.shortest, counts, machines))
    else:
        longest = [max(row) for row in zip(*instance.size_lists, strict=True)]
        lowest = max(kind.ready + sum(kind.setups) for kind in kinds) + extremes(longest, counts, machines)[0]
        lowest = min([lowest, *(kind.ready + kind.room for kind in kinds if kind.room is not None)])
        highest = _latest_finish(instance)
    if instance.objective == "makespan":
        return [(0, highest)]
    return [(lowest, highest), *(extremes(amounts, counts, machines) for _, amounts in instance.measures)]


def first_bound(instance: Instance) -> Bound:
    if instance.objective == "cost":
        return Bound(instance.total(instance.cheapest), priced(Prices(instance.cheapest)))
    box = inner_box(instance)
    if instance.objective == "makespan":
        return Bound(box[0][1], SEARCH)
    spread = sum(weight * max(0, high - low) for weight, (low, high) in zip(instance.weights, box, strict=True))
    return Bound(spread, certificate("totals"))
