"""One neighbourhood after another. Each kind grows while its dives end by themselves, and shrinks when they give up."""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats2, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.neighbourhoods.dive_kernel import DELAYING, FIXING, FOUND, GAVE_UP, NOTHING, Dive
from fptsched.solvers.timed.neighbourhoods.frame_kernel import Frame
from fptsched.solvers.timed.propagation.engine_kernel import Engine
from fptsched.solvers.timed.propagation.ranges_kernel import OBJECTIVE, Ranges

STRETCH, SCATTER, THINNED_STRETCH, MACHINES, ORDERS = range(5)
_FAILURES = 30  # after which a dive gives up
_PATIENCE, _PATIENCE_WITH_MACHINES = 200, 50  # freeing whole machines exhausts a schedule's surroundings sooner


class Walk(Kernel):
    engine: Engine
    frame: Frame
    dive: Dive
    dice: Dice
    order_of: Index  # for each task, a number that it shares with all that it is linked to
    order_is_free: Bytes
    kinds: Index  # each as often as it is to be drawn
    size: Floats2  # the tasks that each kind frees, for each style of dive
    record: int
    best: Ints
    stalled: int  # neighbourhoods since the schedule in hand last got better
    patience: int  # so many of those, before a worse schedule is taken
    kicks: int  # since the last record

    def __init__(self, backend: Backend, engine: Engine, network: Any, order_of: Index, kinds: list[int]) -> None:
        super().__init__(backend)
        self.engine, self.dice, self.order_of, self.kinds = engine, Dice(backend), order_of, np.array(kinds, np.int32)
        self.frame, self.dive = Frame(backend, engine, network, self.dice), Dive(backend, engine, self.dice)
        self.order_is_free, self.size = np.zeros(order_of.max() + 1, np.uint8), np.full((ORDERS + 1, 2), 12.0)
        self.kicks, self.patience = 0, _PATIENCE_WITH_MACHINES if MACHINES in kinds else _PATIENCE
        self.best = backend.zeros(len(network.spans))

    @entry
    def begin(self, value: Ints) -> None:
        """From a schedule that the network allows."""
        self.engine.settle()
        self.engine.ranges.commit()
        for point in range(len(value)):
            self.frame.value[point] = self.best[point] = value[point]
        self.frame.sort()
        self.record, self.stalled = value[OBJECTIVE], 0

    @entry
    def run(self, allowance: int) -> None:
        ranges: Ranges = self.engine.ranges
        ranges.work, arcs = 0, self.engine.arcs.count
        while ranges.work < allowance and not self.stopped():
            kind, most = self.kinds[self.dice.below(len(self.kinds))], self._target()
            style = DELAYING if len(self.engine.triangles.between) or self.dice.below(4) == 0 else FIXING
            size = int(self.size[kind, style]) + self.dice.below(2)
            if kind == MACHINES:
                self._free_machines(size)
            else:
                self._free(kind, size)
            outcome = NOTHING
            if self.frame.impose() and self.engine.impose(2 * OBJECTIVE + 1, -most):
                outcome = self.dive.run(style, _FAILURES)
            self.stalled += 1
            if outcome == FOUND:
                self._accept()
            growth: float = 0.96 if outcome == GAVE_UP else 1.04
            self.size[kind, style] = min(max(2.0, self.size[kind, style] * growth), float(len(self.order_of)))
            ranges.undo(0)
            self.engine.arcs.keep(arcs)

    def _target(self) -> int:
        """Better or as good; and after a long time without gain, up to 8% worse than the record."""
        value = self.frame.value[OBJECTIVE]
        if self.stalled > self.patience:
            return max(value, self.record + 1 + self.record * (1 + self.kicks % 8) // 100)
        return value - self.dice.below(2)

    def _accept(self) -> None:
        frame: Frame = self.frame
        before = frame.value[OBJECTIVE]
        for point in range(len(frame.value)):
            frame.value[point] = self.engine.ranges.least(point)
        frame.sort()
        self.kicks += int(self.stalled > self.patience)
        self.stalled = self.stalled if frame.value[OBJECTIVE] == before and self.stalled <= self.patience else 0
        if frame.value[OBJECTIVE] < self.record:
            self.record, self.kicks = frame.value[OBJECTIVE], 0
            for point in range(len(frame.value)):
                self.best[point] = frame.value[point]

    def _free_machines(self, size: int) -> None:
        """All the tasks of some."""
        first: Index = self.engine.machines.first
        for task in range(len(self.frame.free)):
            self.frame.free[task] = 0
        while size > 0:
            machine = self.dice.below(len(first) - 1)
            size -= first[machine + 1] - first[machine]
            for member in range(first[machine], first[machine + 1]):
                self.frame.free[self.frame.task_of[member]] = 1

    def _free(self, kind: int, size: int) -> None:
        frame: Frame = self.frame
        tasks = len(frame.free)
        width = min(tasks, size if kind == STRETCH else 2 * size if kind == THINNED_STRETCH else tasks)
        first = min(max(0, self.dice.below(tasks + width // 2) - 3 * width // 4), tasks - width)
        for order in range(len(self.order_is_free) if kind == ORDERS else 0):
            self.order_is_free[order] = int(self.dice.below(tasks) < size)
        for at in range(tasks):
            task = frame.ranked[at]
            if kind == ORDERS:
                frame.free[task] = self.order_is_free[self.order_of[task]]
            else:
                frame.free[task] = int(first <= at < first + width and self.dice.below(width) < size)
