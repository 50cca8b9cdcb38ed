"""What is used up for good. An option is shut if the least that the other tasks use leaves too little for it."""

from itertools import accumulate
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.learning.trail_kernel import SUPPLY, Trail, bound_of, literal
from fptsched.solvers.timed.propagation.ranges_kernel import SURE


class Supplies(Kernel):
    trail: Trail
    total: Ints
    first: Index  # of each task's options
    gate: Index2  # for each supply and option. Each task's are in order of use
    uses: Ints2
    cheapest: Index  # for each task, its first open option

    def __init__(self, backend: Backend, trail: Trail, network: Any) -> None:
        super().__init__(backend)
        tasks = [task for task in network.tasks if network.supplies and task.options]
        self.trail, self.total, self.cheapest = trail, backend.array(network.supplies), np.zeros(len(tasks), np.int32)
        self.first = np.array([0, *accumulate(len(task.options) for task in tasks)], np.int32)
        self.gate = np.zeros((len(self.total), self.first[-1]), np.int32)
        self.uses = backend.zeros(*self.gate.shape)
        for at in range(len(self.total)):
            ranked = (sorted((own.uses[at], network.gates[own.start.point]) for own in task.options) for task in tasks)
            self.uses[at], self.gate[at] = zip(*(pair for own in ranked for pair in own), strict=True)

    def _was_shut(self, gate: int, entry: int) -> bool:
        return self.trail.low[2 * gate + 1] == 0 and self.trail.last[2 * gate + 1] < entry

    def _left(self, supply: int, entry: int) -> int:
        """After the least that each task could use, by the time of that entry."""
        left = self.total[supply]
        for task in range(len(self.cheapest)):
            option = self.first[task]
            while option + 1 < self.first[task + 1] and self._was_shut(self.gate[supply, option], entry):
                option += 1
            self.cheapest[task], left = option, left - self.uses[supply, option]
        self.trail.work += 6 * len(self.cheapest)
        return left

    def propagate(self, supply: int) -> bool:
        left = self._left(supply, self.trail.size)
        if left < 0:
            return self.trail.lift(literal(2 * SURE + 1, 0), SUPPLY, supply)
        for task in range(len(self.cheapest)):
            option = self.first[task + 1] - 1
            while self.uses[supply, option] - self.uses[supply, self.cheapest[task]] > left:
                if not self.trail.lift(literal(2 * self.gate[supply, option] + 1, 0), SUPPLY, supply):
                    return False
                option -= 1
        return True

    def explain(self, entry: int) -> None:
        """By the cheaper options that were shut, in as many tasks as it takes."""
        supply, shut = self.trail.cause[entry], bound_of(self.trail.gained[entry]) >> 1
        left = self._left(supply, entry)
        for task in range(0 if shut == SURE else len(self.cheapest)):
            for option in range(self.first[task], self.first[task + 1]):
                if self.gate[supply, option] == shut:
                    left -= self.uses[supply, option] - self.uses[supply, self.cheapest[task]]
                    self.cheapest[task] = self.first[task]
        for task in range(len(self.cheapest)):
            least = self.uses[supply, self.cheapest[task]]
            for option in range(self.cheapest[task] - 1, self.first[task] - 1, -1):
                saving = least - self.uses[supply, option]
                if left + saving < 0:
                    left, least = left + saving, least - saving
                else:
                    self.trail.tell(literal(2 * self.gate[supply, option] + 1, 0))
