"""The LP over kinds, for the objective cost. Its duals are tolls on the machines' limits, and its solution a start.

Whatever the tolls, no schedule costs less than each item's least tolled cost, less the tolls on all the room there is.
"""

from contextlib import suppress
from operator import mul

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.runtime import highs
from fptsched.runtime.arrays import Floats, Ints
from fptsched.runtime.budget import Budget, Declined
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.bounds import JOBS, TIME, Prices, priced
from fptsched.solvers.assignment.heuristics.quick import adopt
from fptsched.solvers.assignment.instance import Instance, Kind
from fptsched.solvers.loads.instance import NEVER, Load, Plan

_SCALE = 1 << 30
_MOST_PAIRS = 1_000_000


def _limits(instance: Instance, kind: Kind) -> list[tuple[int, list[int], int]]:
    """Each with the items' amounts, and their most on one machine. The minimum is one, with the signs turned."""
    limits = [] if kind.room is None else [(TIME, kind.sizes, kind.room)]
    for at, (needs, capacity) in enumerate(zip(instance.needs, kind.capacities, strict=True)):
        limits += [(at, needs, capacity)] if capacity < instance.total(needs) else []
    return limits + [(JOBS, [-slots for slots in instance.slots], -instance.least)] * bool(instance.least)


def _solved(instance: Instance, budget: Budget) -> tuple[list[list[float]], Plan] | None:
    """The tolls of each kind, and the whole parts of the solution. A variable is a share of its item's copies."""
    items, counts = len(instance.counts), np.array(instance.counts, float)
    penalties = [penalty or 0 for penalty in instance.penalties]
    dearest = max(1, *penalties, *(max(map(abs, kind.costs)) for kind in instance.kinds))
    money, model, rows = dearest * counts.mean(), highs.Model(budget), items
    units, columns = list[Floats](), list[Ints]()
    model.interruptible()
    model.add_rows(np.ones(items), np.ones(items))
    for kind in instance.kinds:
        limits, own = _limits(instance, kind), np.flatnonzero([size != NEVER for size in kind.sizes])
        amounts = np.array([amounts for _, amounts, _ in limits], float).reshape(-1, items)[:, own] * counts[own]
        units.append(unit := np.maximum(1, abs(amounts).max(axis=1, initial=0)))
        model.add_rows([-highs.INFINITY] * len(limits), [float(most * kind.count) for *_, most in limits] / unit)
        places = np.vstack([own, np.repeat(np.arange(rows, rows + len(limits))[:, None], len(own), axis=1)])
        factors = np.vstack([np.ones(len(own)), amounts / unit[:, None]])
        most = [kind.count / counts[item] if item in instance.apart.get(item, ()) else np.inf for item in own.tolist()]
        costs = np.array(kind.costs, float)[own] * counts[own] / money
        model.add_columns(costs, 0, most, np.arange(len(own)) * len(places), places.T.ravel(), factors.T.ravel())
        rows, columns = rows + len(limits), [*columns, own]
    optional = [item for item, penalty in enumerate(instance.penalties) if penalty is not None]
    costs = np.array([instance.penalties[item] for item in optional], float) * counts[optional] / money
    model.add_columns(costs, 0, highs.INFINITY, np.arange(len(optional)), optional, np.ones(len(optional)))
    if model.run() != "optimal":
        return None
    duals = np.split(model.duals()[items:], np.cumsum([len(unit) for unit in units]))
    shares, plan = np.split(model.values(), np.cumsum([len(own) for own in columns])), []
    for at, (kind, own, share) in enumerate(zip(instance.kinds, columns, shares, strict=False)):
        copies = zip(own.tolist(), (share * counts[own] / kind.count + 1e-6).tolist(), strict=True)
        plan.append(Load(at, kind.count, {item: int(number) for item, number in copies if number >= 1}))
    return [np.maximum(0, -own * money / unit).tolist() for own, unit in zip(duals, units, strict=False)], plan


def _price(instance: Instance, item: int, offers: list[tuple[int, int]]) -> tuple[int, int]:
    """And the least that its copies cost. An offer is a tolled cost and so many machines."""
    left, penalty, total = instance.counts[item], instance.penalties[item], 0
    for price, machines in sorted(offers + ([] if penalty is None else [(penalty * _SCALE, left)])):
        copies = min(left, machines) if item in instance.apart.get(item, ()) else left
        total, left = total + price * copies, left - copies
        if not left:
            break
    return price, total + price * left


def _prove(instance: Instance, rough: list[list[float]], ledger: Ledger[Plan]) -> None:
    offers: list[list[tuple[int, int]]] = [[] for _ in instance.counts]
    named, refund = [], 0
    for kind, own in zip(instance.kinds, rough, strict=True):
        tolls, limits = [round(toll * _SCALE) for toll in own], _limits(instance, kind)
        pairs = [(limit, toll) for (limit, *_), toll in zip(limits, tolls, strict=True) if toll]
        named.append({limit: -toll if limit == JOBS else toll for limit, toll in pairs})
        refund += kind.count * sum(toll * most for toll, (*_, most) in zip(tolls, limits, strict=True))
        for item, (size, cost, *amounts) in enumerate(
            zip(kind.sizes, kind.costs, *(row[1] for row in limits), strict=True)
        ):
            if size != NEVER:
                offers[item].append((cost * _SCALE + sum(map(mul, tolls, amounts)), kind.count))
    prices, totals = zip(*(_price(instance, item, own) for item, own in enumerate(offers)), strict=True)
    ledger.prove(ceil_div(sum(totals) - refund, _SCALE), priced(Prices(list(prices), named, _SCALE)))


def relax(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    """It does nothing where the numbers are beyond floats."""
    solved = None
    if len(instance.counts) * len(instance.kinds) <= _MOST_PAIRS and not ledger.done:
        with suppress(OverflowError, FloatingPointError, Declined), np.errstate(over="raise", invalid="raise"):
            solved = _solved(instance, budget)
    if solved is not None and max((toll for own in solved[0] for toll in own), default=0) < 1e200:
        _prove(instance, solved[0], ledger)
        adopt(instance, solved[1], ledger)
