"""Sets up the annealer, and runs it from a heat down."""

import numpy as np

from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Ledger
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.instance import Solution
from fptsched.solvers.timed.outlook import Outlook
from fptsched.solvers.timed.queues import lineups
from fptsched.solvers.timed.queues.annealer_kernel import Annealer
from fptsched.solvers.timed.queues.energy_kernel import Energy
from fptsched.solvers.timed.queues.lineups import Lineup
from fptsched.solvers.timed.queues.moves_kernel import Moves
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.queues.slots_kernel import SPACING, Slots
from fptsched.solvers.timed.queues.trial_kernel import Trial

_WINDOW, _AHEAD = 4_000, 2_000  # tasks that are moved at a time, and beyond them that a change is followed through
_FEWEST_TRIES = 300  # between two exact timings
_COLD = 0.035
_BLUR = 0.3  # of a typical task's time
_MARGIN = 2  # typical tasks below the best bottleneck, from which lateness costs


def _annealer(queues: Queues, outlook: Outlook, seed: int) -> Annealer:
    shop, backend = queues.shop, queues.shop.backend
    energy = Energy(backend, Slots(backend, queues))
    costly = np.array([any(base or slope for _, base, slope in curve) for curve in outlook.instance.curves])
    energy.priced = ((costly | (queues.web.early_rate > 0))[shop.job_of] | (shop.rate > 0)).astype(np.uint8)
    energy.dilation, energy.blur = outlook.dilation, max(1.0, _BLUR * outlook.typical)
    moves = Moves(backend, Trial(backend, energy), Dice(backend, seed))
    moves.bound = (queues.web.group >= 0)[shop.job_of].astype(np.uint8)
    at_once = min(shop.tasks * outlook.lapse / outlook.last_end, shop.units)
    moves.stride = 1 + int(1.5 * SPACING * at_once)
    return Annealer(backend, moves)


class Cooling:
    """`best` is the best lineup since `begin`, and `record` its value."""

    best: Lineup
    record: int

    def __init__(self, queues: Queues, outlook: Outlook, ledger: Ledger[Solution], seed: int) -> None:
        self.queues, self.outlook, self.ledger = queues, outlook, ledger
        self.annealer = _annealer(queues, outlook, seed)

    def begin(self, lineup: Lineup) -> bool:
        """Returns whether it keeps every rule."""
        sound = self.annealer.load(*lineup, len(lineup.tasks))
        if sound:
            self.best, self.record = lineup, self._value()
        return sound

    def _value(self) -> int:
        return self.annealer.energy.value + self.outlook.instance.all_penalties

    def news(self) -> Lane:
        """Of the present queues."""
        annealer, value = self.annealer, self._value()
        if value < self.record:
            count = annealer.slots.count
            self.best, self.record = (
                Lineup(annealer.sound_tasks[:count].copy(), annealer.sound_units[:count].copy()),
                value,
            )
        if value == self.record < self.ledger.to_beat:
            yield from lineups.findings(self.outlook.instance, self.queues, self.best, value)

    def run(self, hot: float, tries: int) -> Lane:
        """So many for each task. Heats count in what it costs to delay a typical order by a typical task."""
        annealer, outlook, count, shop = self.annealer, self.outlook, len(self.best.tasks), self.queues.shop
        size = min(count, _WINDOW)
        each = max(2 * size, _FEWEST_TRIES) if shop.backend.native else size
        for sweep, heat in enumerate(np.geomspace(hot, _COLD, 2 + tries * size // each).tolist()):
            if shop.rate:
                annealer.energy.goal = self.record // shop.rate - int(_MARGIN * outlook.lapse)
            shift = size // 2 if sweep % 2 and size < count else 0  # so that no border between windows stays
            for first in range(-shift, count, size):
                beyond = first + size
                annealer.anneal(heat * outlook.weight * outlook.lapse, max(0, first), beyond, beyond + _AHEAD, each)
                yield from self.news()
                yield shop.backend.microseconds(2 * annealer.trial.work)
