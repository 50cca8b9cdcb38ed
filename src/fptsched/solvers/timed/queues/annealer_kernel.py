"""Anneals one window of the horizon after another. The whole schedule is timed exactly between windows."""

from math import log

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.queues.energy_kernel import Energy
from fptsched.solvers.timed.queues.moves_kernel import Moves
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.queues.slots_kernel import SPACING, Slots
from fptsched.solvers.timed.queues.trial_kernel import Trial
from fptsched.solvers.timed.shop_kernel import NONE


class Annealer(Kernel):
    queues: Queues
    slots: Slots
    energy: Energy
    trial: Trial
    moves: Moves
    dice: Dice
    sound_tasks: Index  # the last queues that kept every rule
    sound_units: Index

    def __init__(self, backend: Backend, moves: Moves) -> None:
        super().__init__(backend)
        self.moves, self.trial, self.dice, self.energy = moves, moves.trial, moves.dice, moves.trial.energy
        self.queues, self.slots = moves.queues, moves.slots
        self.sound_tasks, self.sound_units = np.zeros((2, moves.shop.tasks), np.int32)

    def _settle(self) -> bool:
        slots: Slots = self.slots
        self.trial.work += 30 * slots.count + 2 * self.queues.shop.units
        if not self.energy.survey():
            return False
        slots.spread()
        for at in range(slots.count):
            self.sound_tasks[at], self.sound_units[at] = slots.order[at], self.queues.unit[slots.order[at]]
        return True

    @entry
    def load(self, tasks: Index, units: Index, count: int) -> bool:
        """The first so many run, in an order that keeps every arc. Returns whether they keep every rule."""
        queues: Queues = self.queues
        queues.clear()
        self.slots.count = count
        for at in range(count):
            self.slots.order[at] = tasks[at]
            queues.link(tasks[at], queues.last_on(units[at]))
        return self._settle()

    @entry
    def anneal(self, heat: float, first: int, beyond: int, edge: int, tries: int) -> None:
        """Moves the tasks from rank `first` up to `beyond` in order of start, and follows each change up to `edge`."""
        trial: Trial = self.trial
        trial.edge = self.slots.size if edge >= self.slots.count else SPACING * (edge + 1)
        self.energy.price(trial.edge)
        trial.work = 20 * self.slots.count
        low, high = SPACING * first, SPACING * (min(beyond, self.slots.count) + 1)
        for _ in range(SPACING * tries):
            task = self.slots.holder[low + self.dice.below(high - low)]
            if task != NONE and not self.stopped():
                trial.work += 20
                if self.moves.draw(task) and trial.is_within(-heat * log(self.dice.share())):
                    trial.keep()
                else:
                    trial.take_back()
        self.slots.gather()
        if not self._settle():  # a deadline beyond the edge is missed
            self.load(self.sound_tasks, self.sound_units, self.slots.count)
