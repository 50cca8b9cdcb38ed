"""A least-cost flow from items to kinds, whose potentials are the certificate. Copies move in bulk.

A kind's copies are then dealt to its machines in turn, which keeps their numbers even and the copies of a job apart.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from fptsched.model.numbers import ratio
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.ledger import Evidence, Ledger
from fptsched.solvers.assignment.bounds import JOBS, Prices, priced
from fptsched.solvers.assignment.flow.limits import Places, tightest_limits
from fptsched.solvers.assignment.flow.paths_kernel import Paths
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import NEVER, Load, Plan


def _dealt(kind: int, machines: int, items: dict[int, int]) -> Iterator[Load]:
    ends = list(accumulate(items.values(), initial=0))
    for first, last in pairwise(sorted({machines, *(end % machines for end in ends)})):
        before = [(end - first - 1) // machines for end in ends]
        held = {item: high - low for item, (low, high) in zip(items, pairwise(before), strict=True) if high > low}
        yield Load(kind, last - first, held)


def _network(instance: Instance, limits: list[Places | None], budget: Budget) -> Paths:
    """The last kind takes the copies that are left out."""
    kinds, plenty = instance.kinds, instance.copies + 1
    columns = [*(kind.costs for kind in kinds), [penalty or 0 for penalty in instance.penalties]]
    reward = 4 * (len(kinds) + 2) * (1 + max(max(max(own), -min(own)) for own in columns))
    backend = Backend(max(16 * reward, plenty), budget)
    spare = np.full((len(instance.counts), len(columns)), plenty, backend.dtype)
    spare[list(instance.apart)] = backend.array([*(min(kind.count, plenty) for kind in kinds), plenty])
    spare[[penalty is None for penalty in instance.penalties], -1] = 0
    for at, kind in enumerate(kinds):
        if NEVER in kind.sizes:
            spare[[size == NEVER for size in kind.sizes], at] = 0
    least = [instance.least * kind.count for kind in kinds]
    most = [min(own.copies * kind.count, plenty) if own else plenty for own, kind in zip(limits, kinds, strict=True)]
    cost = backend.array(backend.array(columns).T)
    return Paths(backend, cost, spare, backend.array([*least, 0]), backend.array([*most, plenty]), reward)


def _tolls(limits: list[Places | None], tolls: list[int]) -> list[dict[int, Any]]:
    return [
        {JOBS: toll} if toll < 0 else {own.limit: ratio(toll, own.amount)} if toll and own else {}
        for own, toll in zip(limits, tolls, strict=False)
    ]


def _crowded(instance: Instance, paths: Paths, limits: list[Places | None]) -> Evidence:
    """The jobs that the last search reached have more copies than there are places for them."""
    reached, closed = (paths.reached == paths.searches).astype(int).tolist(), paths.closed.tolist()
    items = np.flatnonzero(reached)
    places = sum(paths.most[paths.closed == 1].tolist()) + sum(paths.flow[items][:, paths.closed == 0].sum(0).tolist())
    return priced(Prices(reached, _tolls(limits, closed)), crowd=(items.tolist(), instance.total(reached), places))


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    limits = tightest_limits(instance) or []
    if any(own and own.copies < instance.least for own in limits):
        ledger.exhausted()
        return
    paths = _network(instance, limits, budget)
    for item, count in enumerate(instance.counts):
        if not paths.place(item, count):
            ledger.exhausted(_crowded(instance, paths, limits))
            return
    if (paths.held < paths.least).any():
        ledger.exhausted()
        return
    plan: Plan = []
    for at, kind in enumerate(instance.kinds):
        items = sorted(paths.members[at, : paths.member_count[at]].tolist())
        plan += _dealt(at, kind.count, dict(zip(items, paths.flow[items, at].tolist(), strict=True)))
    ledger.offer(value := instance.value(plan), plan)
    prices = np.where(paths.flow > 0, paths.cost + paths.toll, -paths.far).max(axis=1)
    ledger.prove(value, priced(Prices(prices.tolist(), _tolls(limits, paths.toll.tolist()))))
