"""Schedules that keep copies in blocks, for counts too large to write out and for the reductions."""

from typing import Any, NamedTuple

from fptsched.runtime.ledger import Found
from fptsched.solvers.timed.instance import NEVER, Instance, Placed

_MOST_PIECES = 2_000_000
_MOST_UNITS = 1_000  # of a kind, that one job is spread over


class Blocks(NamedTuple):
    pieces: list[Placed]

    def placed(self) -> list[Placed]:
        return self.pieces


class Builder:
    """Appends blocks to units. A job that needs resources has them all to itself."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.pieces = instance, list[Placed]()
        self._units: dict[tuple[int, int], tuple[int, int]] = {}  # when each is free, and its family
        self._ends, self._resources_free = [0] * len(instance.counts), 0

    def add(self, job: int, kind: int, unit: int, copies: int) -> bool:
        """A piece ends at a set-up and at an off time. False if there would be too many."""
        instance, own, family = self.instance, self.instance.kinds[kind], self.instance.families[job]
        calendar, time = own.calendar, own.times[job]
        free, before = self._units.get((kind, unit), (own.ready, instance.family_count))
        arrival = max([instance.releases[job], *(self._ends[other] for other in instance.after[job])])
        if own.setups and own.setups.between(family, family) and copies > _MOST_PIECES:
            return False
        while copies and len(self.pieces) < _MOST_PIECES:
            setup = own.setups.between(before, family) if own.setups else 0
            free = max(arrival, calendar.after(free if instance.early_setups else max(free, arrival), setup))
            start = calendar.start(
                max(free, self._resources_free if instance.needs[job] else 0), time, instance.pausable[job]
            )
            alone = setup or (own.setups and own.setups.between(family, family))
            together = (
                1 if alone else max(1, min(copies, calendar.stretch(start, copies * time) // time)) if time else copies
            )
            free, before, copies = calendar.after(start, together * time), family, copies - together
            self.pieces.append(Placed(job, kind, unit, start, free, setup, together))
        self._units[kind, unit], self._ends[job] = (free, family), max(self._ends[job], free)
        self._resources_free = free if instance.needs[job] else self._resources_free
        return not copies


def _cost(instance: Instance, piece: Placed) -> Any:
    """None if a copy ends too late, or there are too many to ask a Python function about."""
    time, total, copies = (piece.end - piece.start) // piece.copies, 0, piece.copies
    first = piece.start + time
    if instance.cost(piece.job, piece.end) is None or (piece.job in instance.functions and copies > 100_000):
        return None
    if piece.job in instance.functions:
        return sum(instance.cost(piece.job, first + copy * time) for copy in range(copies))
    for until, base, slope in instance.curves[piece.job]:
        if copies and (until is None or first <= until):
            within = copies if until is None or time == 0 else min(copies, (until - first) // time + 1)
            total += within * (base + slope * first) + slope * time * (within * (within - 1) // 2)
            first, copies = first + within * time, copies - within
    return total


def spread(instance: Instance, optional: bool) -> list[Found]:
    """Each job in turn over all units that can run it, in shares by speed. Optional ones run only if they must."""
    builder, wanted = Builder(instance), (instance.most if optional else instance.required) - instance.mandatory
    whole = [False] * len(instance.counts)
    for job, (count, penalty) in enumerate(zip(instance.counts, instance.penalties, strict=True)):
        if instance.earliest[job] is None or not all(whole[other] for other in instance.after[job]):
            continue
        left = count if penalty is None else min(count, wanted)
        wanted, whole[job] = wanted - left * (penalty is not None), left == count
        times = [
            (at, unit, kind.times[job])
            for at, kind in enumerate(instance.kinds)
            for unit in range(min(kind.count, _MOST_UNITS, left))
        ]
        speeds = [(at, unit, (instance.horizon << 8) // (time + 1) + 1) for at, unit, time in times if time != NEVER]
        total = sum(speed for _, _, speed in speeds)
        for at, unit, speed in speeds:
            share = -(-left * speed // total)
            left, total = left - share, total - speed
            if share and not builder.add(job, at, unit, share):
                return []
    costs = [_cost(instance, piece) for piece in builder.pieces]
    if None in costs or not instance.required <= sum(piece.copies for piece in builder.pieces) <= instance.most:
        return []
    worst = max([0, *(piece.end - instance.dues[piece.job] for piece in builder.pieces)])
    saved = sum((instance.penalties[piece.job] or 0) * piece.copies for piece in builder.pieces)
    return [Found(sum(costs) + instance.rate * worst + instance.all_penalties - saved, Blocks(builder.pieces))]
