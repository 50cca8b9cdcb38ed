"""Queues as two arrays, and the ways between them and schedules."""

from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.ledger import Found
from fptsched.solvers.timed import hints
from fptsched.solvers.timed.insertion.driver import Inserted
from fptsched.solvers.timed.instance import Instance, Placed, Solution
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.shops import Schedule, tasks_of, timed


class Lineup(NamedTuple):
    """The tasks that run, in an order that keeps every arc and every queue, and the unit of each."""

    tasks: Index
    units: Index


def _along_arcs(queues: Queues, tasks: list[int], units: list[int]) -> list[int]:
    """The places of tasks that come in order of start. Some are missing if an arc leads back along a queue."""
    place = {task: at for at, task in enumerate(tasks)}
    first, targets = queues.web.onward.first.tolist(), queues.web.onward.items.tolist()
    onward = [[place[other] for other in targets[first[task] : first[task + 1]] if other in place] for task in tasks]
    last: dict[int, int] = {}
    for at, unit in enumerate(units):
        if unit in last:
            onward[last[unit]].append(at)
        last[unit] = at
    unmet, order = np.bincount([at for own in onward for at in own], minlength=len(tasks)).tolist(), []
    heapify(ready := [at for at, count in enumerate(unmet) if not count])
    while ready:
        order.append(at := heappop(ready))
        for other in onward[at]:
            unmet[other] -= 1
            if not unmet[other]:
                heappush(ready, other)
    return order


def lineup_of(instance: Instance, queues: Queues, solution: Solution) -> Lineup | None:
    """It also aims each task that should not be early at the end that it has there."""
    if isinstance(solution, Schedule):
        return Lineup(solution.tasks, solution.units.astype(np.int32))
    shop, pieces = queues.shop, solution.placed()
    tasks, units = tasks_of(shop, pieces), [int(shop.first_unit[piece.kind]) + piece.unit for piece in pieces]
    queues.aim[tasks] = [max(0, min(piece.end, instance.ties.early.get(piece.job, (0,))[0])) for piece in pieces]
    order = _along_arcs(queues, tasks, units)
    return Lineup(*np.array([tasks, units], np.int32)[:, order].copy()) if len(order) == len(tasks) else None


def _as_timed(instance: Instance, queues: Queues, lineup: Lineup) -> Inserted:
    tasks, units = lineup
    queues.note_starts()
    return Inserted(instance, queues.shop, tasks, units, np.zeros_like(tasks), queues.start[tasks], queues.end[tasks])


def findings(instance: Instance, queues: Queues, lineup: Lineup, value: int) -> list[Found]:
    """Of a lineup that the queues hold, and that keeps every rule."""
    return [Found(value, _as_timed(instance, queues, lineup))] if instance.tied else timed(queues.shop, *lineup)


def mended(instance: Instance, queues: Queues, lineup: Lineup) -> list[Found]:
    """What can be made of one that the queues hold, and that may break some."""
    rough, kinds = _as_timed(instance, queues, lineup), queues.shop.kind_of[lineup.units]
    columns = (
        queues.shop.job_of[rough.tasks],
        kinds,
        rough.units - queues.shop.first_unit[kinds],
        rough.starts,
        rough.ends,
    )
    pieces = map(Placed, *(column.tolist() for column in columns))
    return hints.completed(instance, sorted(pieces, key=lambda piece: (piece.start, piece.end)))
