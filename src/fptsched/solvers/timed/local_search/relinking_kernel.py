"""Paths between two schedules, each given as its tasks in topological order and the unit of each task.

A step swaps two neighbours in the list that the other schedule has the other way round. Both lists keep the
precedences, so every list on the way does.
"""

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class Relinker(Kernel):
    dice: Dice
    last: Index  # on each unit, of the tasks so far
    previous: Index
    work: int

    def __init__(self, backend: Backend, shop: Shop, dice: Dice) -> None:
        super().__init__(backend)
        self.last, self.previous = np.zeros(shop.units, np.int32), np.zeros(shop.tasks, np.int32)
        self.dice, self.work = dice, 0

    @entry
    def swaps(self, tasks: Index, units: Index, rank: Index) -> int:
        """The pairs on one unit that `rank` has the other way round."""
        count = 0
        for unit in range(len(self.last)):
            self.last[unit] = NONE
        for at in range(len(tasks)):
            task = tasks[at]
            other = self.previous[task] = self.last[units[task]]
            self.last[units[task]] = task
            while other != NONE:
                count, other = count + int(rank[other] > rank[task]), self.previous[other]
                self.work += 1
        return count

    @entry
    def walk(self, tasks: Index, units: Index, rank: Index, swaps: int) -> None:
        """Towards `rank`, until so many of those pairs have changed places. There must be as many."""
        while swaps > 0 and not self.stopped():
            for at in range(self.dice.below(2), len(tasks) - 1, 2):
                one, other = tasks[at], tasks[at + 1]
                if swaps and rank[one] > rank[other] and (units[one] != units[other] or self.dice.below(4) == 0):
                    tasks[at], tasks[at + 1] = other, one
                    swaps -= int(units[one] == units[other])
            self.work += 2 * len(tasks)
