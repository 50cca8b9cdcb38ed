"""Completes a frame from the earliest moment on: it gives tasks their options, and resolves each clash."""

from fptsched.runtime.arrays import Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.propagation.clashes_kernel import Clashes
from fptsched.solvers.timed.propagation.engine_kernel import Engine
from fptsched.solvers.timed.propagation.options_kernel import Options
from fptsched.solvers.timed.propagation.path_kernel import Path
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, Ranges
from fptsched.solvers.timed.propagation.triangles_kernel import Triangles

FOUND, NOTHING, GAVE_UP = range(3)
DELAYING, FIXING = range(2)  # the task of a clash that has most slack, or the one that can start first


class Dive(Kernel):
    engine: Engine
    ranges: Ranges
    clashes: Clashes
    path: Path
    other_value: Ints  # of the other side of each level. It may leave out starts that would be of no use
    dice: Dice
    style: int
    blur: int  # how far, in sixteenths, chance may change the merit of a choice

    def __init__(self, backend: Backend, engine: Engine, dice: Dice) -> None:
        super().__init__(backend)
        self.engine, self.ranges, self.clashes, self.dice = engine, engine.ranges, Clashes(backend, engine), dice
        self.path = Path(backend, 40 * len(engine.options.start) + 100)
        self.other_value = backend.zeros(len(self.path.bound))

    def run(self, style: int, failures: int) -> int:
        """From settled ranges. If a schedule is FOUND, it is their least values."""
        path: Path = self.path
        path.depth, holds, self.style, self.blur = 0, True, style, 1 << self.dice.below(6)
        while failures and not path.is_full() and self.ranges.has_room() and not self.stopped():
            if holds:
                depth = path.depth
                if not self._branch():
                    return FOUND
                holds = path.depth > depth
            if not holds:
                failures -= 1
                if not path.turn():
                    return NOTHING
                self.ranges.undo(int(path.mark[path.depth - 1]))
            holds = self._enter()
        return GAVE_UP

    def _enter(self) -> bool:
        path: Path = self.path
        at = path.depth - 1
        return self.engine.impose(int(path.bound[at]), self.other_value[at] if path.forced[at] else path.value[at])

    def _push(self, bound: int, value: int, other_value: int) -> None:
        self.other_value[self.path.depth] = other_value
        self.path.push(bound, value, NONE, self.ranges.mark())

    def _blurred(self, merit: int) -> int:
        return merit + (merit >> 4) * self.dice.below(self.blur) + self.dice.below(2)

    def _branch(self) -> bool:
        """Returns False if there is nothing left to decide. It adds no level if nothing can be done about a clash."""
        clashes: Clashes = self.clashes
        clashing, task = clashes.find(), self._first_undecided()
        if task != NONE and self.ranges.least(self.engine.options.start[task]) <= clashes.moment:
            self._take_option(task)
            return True
        if clashing and self.style == FIXING:
            self._fix()
        elif clashing:
            self._delay()
        return clashing

    def _fix(self) -> None:
        clashes: Clashes = self.clashes
        chosen, least = NONE, 0
        for at in range(clashes.count):
            width = self._blurred(self.ranges.width(clashes.point[at]))
            sooner = chosen == NONE or clashes.start[at] < clashes.start[chosen]
            if self.ranges.width(clashes.point[at]) and (
                sooner or (clashes.start[at] == clashes.start[chosen] and width < least)
            ):
                chosen, least = at, width
        if chosen != NONE:
            point = int(clashes.point[chosen])
            self._push(2 * point + 1, -self.ranges.least(point), self.ranges.least(point) + clashes.delay[chosen])

    def _delay(self) -> None:
        """Of two rigid orders, it is their distance that grows."""
        clashes: Clashes = self.clashes
        triangles: Triangles = self.engine.triangles
        chosen, most = NONE, -1
        for at in range(clashes.count):
            slack = self.ranges.width(clashes.point[at]) - clashes.delay[at]
            slack = self._blurred(slack) if slack >= 0 else slack
            if slack > most:
                chosen, most = at, slack
        if chosen != NONE:
            point, other = int(clashes.point[chosen]), int(clashes.point[int(chosen == 0)])
            start = self.ranges.least(point) + clashes.delay[chosen]
            if len(triangles.between) and clashes.count == 2 and point != other:
                distance = start - self.ranges.least(other)
                self._push(triangles.from_to(other, point), distance, 1 - distance)
            else:
                self._push(2 * point, start, -self.ranges.least(point))

    def _first_undecided(self) -> int:
        options: Options = self.engine.options
        chosen, first = NONE, 2 * self.ranges.far
        for task in range(len(options.start) if len(options.gate) else 0):
            moment = self.ranges.least(options.start[task]) + (self.ranges.width(options.start[task]) >> 3)
            if moment < first and not options.is_decided(task):
                chosen, first = task, moment
        self.ranges.work += len(options.start) if len(options.gate) else 0
        return chosen

    def _take_option(self, task: int) -> None:
        """One that can end soon."""
        options: Options = self.engine.options
        chosen, least, start = NONE, 0, self.ranges.least(options.start[task])
        for option in range(options.first[task], options.first[task + 1]):
            if self.ranges.most(options.gate[option]):
                cost = self._blurred(16 * (options.first_end(option) - start + options.length[option]))
                if chosen == NONE or cost < least:
                    chosen, least = option, cost
        self._push(2 * int(options.gate[chosen]), 1, 0)
