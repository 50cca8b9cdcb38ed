"""Walks from the ledger's best schedule, and moves over to any better one that another lane finds."""

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.distances import joined
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.neighbourhoods.frame_kernel import spare_arcs
from fptsched.solvers.timed.neighbourhoods.walk_kernel import MACHINES, ORDERS, SCATTER, STRETCH, THINNED_STRETCH, Walk
from fptsched.solvers.timed.propagation.engine_kernel import Engine
from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.ranges_kernel import OBJECTIVE
from fptsched.solvers.timed.propagation.rigid import is_rigid
from fptsched.solvers.timed.propagation.schedules import findings, values_of
from fptsched.solvers.timed.shop_kernel import Shop

_SLICE = 300_000


def _orders(network: Network) -> Index:
    """For each task, the number of the set of tasks that arcs join it to."""
    pairs = [(earlier, later) for earlier, later, _ in network.arcs if later != OBJECTIVE]
    number = joined(len(network.spans), [*pairs, *((task.start.point, task.end.point) for task in network.tasks)])
    return np.unique([number[task.start.point] for task in network.tasks], return_inverse=True)[1].astype(np.int32)


def _is_open_shop(network: Network) -> bool:
    """Or the like: most tasks hold two things, each of which serves one task at a time."""
    held = sum(len(machine.members) for machine in network.machines if not machine.is_implied)
    return all(task.is_plain for task in network.tasks) and 2 * held > 3 * len(network.tasks)


def _kinds(network: Network, order_of: Index) -> list[int]:
    """Where lags make orders rigid, freeing a part of one is of no use."""
    tasks, orders = len(network.tasks), order_of.max() + 1
    if is_rigid(network):
        return [ORDERS]
    if _is_open_shop(network):
        return [MACHINES, MACHINES, STRETCH]
    return [STRETCH, STRETCH, SCATTER, THINNED_STRETCH, *[ORDERS] * int(5 <= orders <= tasks // 2)]


def lane(instance: Instance, shop: Shop, network: Network, ledger: Ledger[Solution]) -> Lane:
    """It never ends."""
    backend = shop.backend
    while ledger.best is None:
        yield 10_000
    engine, order_of = Engine(backend, network, shop.calendars, spare_arcs(network)), _orders(network)
    walk = Walk(backend, engine, network, order_of, _kinds(network, order_of))
    walk.record = ledger.upper // instance.step + 1
    yield 20 * len(network.spans)
    while True:
        if ledger.upper < instance.step * walk.record:
            values = values_of(shop, network, ledger.solution.placed())
            values[OBJECTIVE] = ledger.upper // instance.step
            walk.begin(backend.array(values))
        walk.run(_SLICE if backend.native else 2_000)
        if instance.step * walk.record < ledger.upper:
            yield from findings(instance, shop, network, walk.best.tolist())
        yield backend.microseconds(3 * engine.ranges.work)
