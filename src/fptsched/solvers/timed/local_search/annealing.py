"""Drives either annealer: a descent, short trials of several heats, and then ever longer cycles of cooling.

On small problems, crosses between the outcomes of many short cycles come in between.
"""

from itertools import count

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.instance import COSTS, FLEET, Instance, Solution
from fptsched.solvers.timed.local_search.elite import MEMBERS, Elite
from fptsched.solvers.timed.local_search.exchange_kernel import Exchanger
from fptsched.solvers.timed.local_search.list_kernel import ListAnnealer
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import best_of, findings, timed
from fptsched.solvers.timed.timetable_kernel import ANY, Timetable

_INDEPENDENT = COSTS | FLEET | {Rule.SETUPS, Rule.CALENDARS, Rule.FUNCTIONS}
_SLICE = 400_000  # steps between two looks at the ledger
_MOST_BRED = 200  # tasks
_HEATS = (1.0, 0.3, 0.1, 0.03, 0.01, 3.0)  # that are tried, as shares of a small rise in cost
_HOT, _COOLING = (1.0, 4.0, 2.0, 12.0), 8  # the start and the end of a cycle, against the heat that did best


def has_lines(instance: Instance) -> bool:
    """Whether machines can be timed one by one."""
    makespan = not any(instance.dues) and Rule.REJECTION not in instance.rules
    rules = instance.rules - {Rule.BOTTLENECK} if makespan else instance.rules
    return rules <= _INDEPENDENT and (instance.units + 1) * instance.copies <= 10_000_000


def _annealer(instance: Instance, shop: Shop, seed: int) -> Exchanger | ListAnnealer:
    if not has_lines(instance):
        return ListAnnealer(shop.backend, shop, seed)
    waits = instance.rules & {Rule.RELEASES, Rule.CALENDARS, Rule.FUNCTIONS}
    rigid = not waits and bool((shop.jobs.hinged >= instance.horizon).all())
    return Exchanger(shop.backend, shop, seed, rigid, rigid and Rule.CURVES not in instance.rules)


def _start(shop: Shop, ledger: Ledger[Solution]) -> tuple[np.ndarray, np.ndarray]:
    """The best schedule; or else the mandatory tasks in any order, whatever rules that breaks."""
    if (best := best_of(ledger)) is not None:
        return best.tasks, best.units
    table, tasks = Timetable(shop.backend, shop), np.flatnonzero(shop.jobs.least).astype(np.int32)
    table.follow(tasks, np.full(len(tasks), ANY, np.int32))
    return table.placed[: table.count], table.unit[table.placed[: table.count]]


def lane(instance: Instance, shop: Shop, ledger: Ledger[Solution], seed: int = 1) -> Lane:
    annealer, backend = _annealer(instance, shop, seed), shop.backend
    moves = isinstance(annealer, Exchanger)
    sweep = shop.tasks * (2_000 if moves else 60 * shop.tasks)  # steps in which each task is tried a few times
    slice_, unbeaten = min(sweep, _SLICE if backend.native else 2_000), annealer.record

    def run(heat: float) -> Lane:
        before = annealer.record
        annealer.anneal(heat, slice_)
        if annealer.record < before and (ledger.to_beat is None or annealer.record < ledger.to_beat):
            yield from timed(shop, *annealer.schedule())
        yield backend.microseconds(slice_ * (2 if moves else 1))

    annealer.load(*_start(shop, ledger))
    for _ in range(1 + min(sweep // slice_, 30)):
        yield from run(0.0)
    rises = np.zeros((2_000 if moves else max(20, min(300, 300_000 // shop.tasks))) // (1 if backend.native else 10))
    annealer.sample(rises)
    rises = rises[(rises > 0) & (rises < min(shop.fine // 4, 1 << 60))]
    small = float(np.quantile(rises, 0.04 if moves else 0.1)) if len(rises) else 1.0
    if isinstance(annealer, Exchanger):
        annealer.favour_short_setups()
    start, outcomes = annealer.schedule(), []
    slices = max(2, min(2 * sweep // slice_, 10))
    for share in _HEATS:
        annealer.load(*start)
        annealer.record = unbeaten
        for heat in np.geomspace(share * small, share * small / 3, slices).tolist():
            yield from run(heat)
        yield from run(0.0)
        outcomes.append((annealer.record, -share))
    suited = -min(outcomes)[1] * small

    def cool(start: tuple[np.ndarray, np.ndarray], hot: float, length: int) -> Lane:
        annealer.load(*start)
        annealer.record = unbeaten
        for heat in np.geomspace(hot, suited / _COOLING, length).tolist():
            yield from run(heat)

    def breed(elite: Elite) -> Lane:
        """A fresh brood, which the best so far joins only once it has settled."""
        for _ in range(MEMBERS):
            yield from cool(annealer.schedule(), 3 * max(_HOT) * suited, 2 * slices)
            elite.admit(*annealer.schedule())
        for patience in (2 * MEMBERS, MEMBERS):
            barren = 0
            while len(elite.members) > 1 and barren < patience:
                yield from cool(elite.cross(), suited / _COOLING, 2)
                barren = 0 if elite.admit(*annealer.schedule()) else barren + 1
            elite.admit(*_start(shop, ledger))

    for cycle in count():
        hot = suited * _HOT[(cycle + seed - 1) % len(_HOT)]
        yield from cool(_start(shop, ledger), hot, 4 * slices << min(cycle // 2, 6))
        if moves and shop.tasks <= _MOST_BRED and cycle % 2:
            yield from breed(Elite(shop, seed + cycle))


class Polisher:
    """A short descent from a guess that another search has made, on independent machines."""

    def __init__(self, instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> None:
        self.shop, self.ledger, self.table = shop, ledger, Timetable(shop.backend, shop)
        self.annealer = _annealer(instance, shop, 7)
        self.unbeaten = self.annealer.record
        self.heat = float(max(1, shop.rate, min(shop.jobs.rate.sum() // shop.tasks, 1 << 60)))  # a moment of delay

    def polish(self, tasks: np.ndarray, units: np.ndarray, work: int = 0) -> Lane:
        """It anneals if the guess has cost more `work`, in microseconds, than a descent does."""
        table = self.table
        table.follow(tasks.astype(np.int32), units.astype(np.int32))
        if self.ledger.to_beat is None or table.value < self.ledger.to_beat:
            yield from findings(table)
        yield from self._descend(work)

    def _descend(self, work: int) -> Lane:
        shop, table, annealer = self.shop, self.table, self.annealer
        steps, annealer.record = shop.tasks * (1_000 if shop.backend.native else 20), self.unbeaten
        annealer.load(table.placed[: table.count], table.unit[table.placed[: table.count]])
        slices = min(work // 2 // shop.backend.microseconds(2 * steps), 300)
        for heat in [*np.geomspace(5 * self.heat, self.heat / 10, slices).tolist(), 0.0]:
            annealer.anneal(heat, steps)
            yield shop.backend.microseconds(2 * steps)
        if annealer.record < (self.unbeaten if self.ledger.to_beat is None else self.ledger.to_beat):
            yield from timed(shop, *annealer.schedule())
