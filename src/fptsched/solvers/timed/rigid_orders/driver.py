"""Cycles of cooling, with time running forwards and backwards in turn, since each reaches other schedules."""

from itertools import cycle

import numpy as np

from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.ranges_kernel import OBJECTIVE
from fptsched.solvers.timed.propagation.rigid import forbidden, is_rigid
from fptsched.solvers.timed.propagation.schedules import findings, most_of_use
from fptsched.solvers.timed.rigid_orders.annealer_kernel import Annealer
from fptsched.solvers.timed.shop_kernel import Shop

_MOST_ORDERS, _LONGEST = 300, 1 << 52
_HOT, _COLD, _STAGES = 1.6, 0.6, 12  # in mean lengths of a task
_SLICE = 300_000


def _suits(network: Network, starts: list[int]) -> bool:
    """The orders share nothing but machines, and none is in its own way."""
    if (
        not is_rigid(network)
        or len(starts) > _MOST_ORDERS
        or network.far > _LONGEST
        or network.resources
        or network.supplies
    ):
        return False
    barred = forbidden(network)
    own_way = any(begin <= 0 < end for start in starts for begin, end in barred.get((start, start), ()))
    ends = {(earlier, later) for earlier, later, _ in network.arcs}
    return not own_way and ends == {(start, OBJECTIVE) for start in starts}


def lane(instance: Instance, shop: Shop, network: Network, ledger: Ledger[Solution]) -> Lane:
    """It ends at once if the orders are not rigid."""
    backend, starts = shop.backend, sorted({task.start.point for task in network.tasks})
    if not _suits(network, starts):
        return
    barred, lags = forbidden(network), sorted(network.arcs, key=lambda arc: arc[2])
    barred |= {pair[::-1]: [(1 - end, 1 - begin) for begin, end in own[::-1]] for pair, own in barred.items()}
    heads, tail_of = [network.spans[start][0] for start in starts], {start: lag for start, _, lag in lags}
    tails, pairs = [tail_of[start] for start in starts], [(one, other) for one in starts for other in starts]
    forwards = Annealer(backend, heads, tails, [barred.get(pair, []) for pair in pairs], 4 * network.far)
    backwards = Annealer(backend, tails, heads, [barred.get(pair[::-1], []) for pair in pairs], 4 * network.far)
    length = sum(task.end.offset - task.start.offset for task in network.tasks) / len(network.tasks)
    for annealer in cycle([forwards, backwards]):
        for heat in np.geomspace(_HOT, _COLD, _STAGES).tolist():
            annealer.anneal(heat * length, _SLICE if backend.native else 2_000)
            yield backend.microseconds(2 * annealer.work)
            if max(0, annealer.record) <= most_of_use(instance, ledger):
                moments = (annealer.best if annealer is forwards else annealer.record - annealer.best).tolist()
                values = [1] * len(network.spans)
                for start, moment in zip(starts, moments, strict=True):
                    values[start] = moment
                if all(values[start] <= network.spans[start][1] for start in starts):
                    yield from findings(instance, shop, network, values)
