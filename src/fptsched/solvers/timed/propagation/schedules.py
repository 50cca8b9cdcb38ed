"""From a value for each point of a network to a schedule, and back."""

from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.timed.instance import Instance, Placed, Solution
from fptsched.solvers.timed.pieces import found_from
from fptsched.solvers.timed.propagation import sums
from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.ranges_kernel import SURE
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import tasks_of, timed
from fptsched.solvers.timed.timetable_kernel import first_free_of


def most_of_use(instance: Instance, ledger: Ledger[Solution]) -> int:
    """The greatest value of the objective's point that would beat the ledger."""
    if ledger.to_beat is not None:
        return (ledger.to_beat - 1) // instance.step
    return max(0, instance.horizon - min(instance.dues)) if instance.rate else sums.dearest(instance)


def findings(instance: Instance, shop: Shop, network: Network, values: list[int]) -> list[Found]:
    """Where starting earlier never hurts, the tasks are placed again in their order."""
    rows = []
    for at, task in enumerate(network.tasks):
        option = next(option for option in task.options if values[network.gates[option.start.point]])
        rows.append(
            (values[task.start.point] + task.start.offset, values[task.end.point] + task.end.offset, at, option)
        )
    rows.sort(key=lambda row: row[:3])
    if instance.tied:
        job_of = shop.job_of.tolist()
        pieces = (
            Placed(job_of[at], own.way.kind, own.unit or 0, start, end, mode=own.way.mode)
            for start, end, at, own in rows
        )
        return [found_from(instance, pieces)]
    units = [
        first_free_of(own.way.kind) if own.unit is None else shop.first_unit[own.way.kind] + own.unit
        for *_, own in rows
    ]
    return timed(shop, [at for _, _, at, _ in rows], units)


def values_of(shop: Shop, network: Network, pieces: list[Placed]) -> list[int]:
    """All but the objective's. The pieces are single copies."""
    pieces = sorted(pieces, key=lambda piece: piece.start)
    values = [0] * len(network.spans)
    for at, piece in zip(tasks_of(shop, pieces), pieces, strict=True):
        task = network.tasks[at]
        values[task.start.point], values[task.end.point] = piece.start - task.start.offset, piece.end - task.end.offset
        for way, unit, (point, _), _ in () if task.is_plain else task.options:
            if (way.mode, way.kind) == (piece.mode, piece.kind) and unit in (None, piece.unit):
                values[point], values[network.gates[point]] = way.calendar.work(piece.start), 1
    values[SURE] = 1
    return values
