"""Failure-directed search: take the choice that has failed most, and its likelier failure first.

After Vilím, Laborie and Shaw. The tree is complete, and uses no dominance rule.
"""

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.failure_directed.ratings_kernel import Ratings
from fptsched.solvers.timed.propagation.clashes_kernel import Clashes
from fptsched.solvers.timed.propagation.engine_kernel import Engine
from fptsched.solvers.timed.propagation.path_kernel import Path
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, OBJECTIVE, Ranges

GOING, SOLVED, EXHAUSTED, TOO_DEEP = range(4)
_DEEPEST = 200_000
_STRONG_LEVELS, _STRONG_SIZE = 4, 8  # below the fork, and the choices that are tried at each
_EXPLORING = 5  # one node in so many tries a choice at random, or the ratings would never change
_FAILED = 1e3  # in place of an outcome


class Search(Kernel):
    engine: Engine
    ranges: Ranges
    ratings: Ratings
    clashes: Clashes
    path: Path
    dice: Dice
    owner: Index  # for each point, the start of its task
    state: int
    holds: bool  # whether the present node has settled without failure
    failures: int
    top: int  # the level of the first choice of its own
    contrary: bool  # whether it takes the other side first at the fork, so that two searches part there
    fork: int  # the level of the first choice of which both sides held, or NONE
    candidates: Index

    def __init__(self, backend: Backend, engine: Engine, owner: Index, seed: int) -> None:
        super().__init__(backend)
        self.engine, self.ranges, self.clashes, self.owner = engine, engine.ranges, Clashes(backend, engine), owner
        self.path = Path(backend, min(_DEEPEST, len(owner) * (engine.ranges.far.bit_length() + 64)))
        self.dice, self.candidates = Dice(backend, seed), np.zeros(_STRONG_SIZE, np.int32)
        self.state, self.holds, self.failures, self.contrary, self.top, self.fork = GOING, True, 0, False, 0, NONE

    @entry
    def learn(self, path: Path) -> None:
        """Go back to the root, with what a search of the same network has refuted."""
        self.ranges.undo(0)
        if self.state != EXHAUSTED and not path.teach(self.engine.clauses):
            self.state = EXHAUSTED
        self.ranges.commit()

    @entry
    def restart(self, least: int, most: int) -> None:
        """Begin a new tree, for an objective within these limits. They may never widen again."""
        ranges: Ranges = self.ranges
        ranges.undo(0)
        self.path.depth, self.top, self.fork = 0, 0, NONE
        self.holds = self.state != EXHAUSTED and ranges.lift(2 * OBJECTIVE, least)
        self.holds = self.holds and self.engine.impose(2 * OBJECTIVE + 1, -most)
        self.state = GOING if self.holds else EXHAUSTED
        ranges.commit()

    @entry
    def aim(self, most: int) -> None:
        """Let the first split be whether the objective is at most so much."""
        self.path.push(2 * OBJECTIVE + 1, -most, NONE, self.ranges.mark())
        self.holds, self.top = self.engine.impose(2 * OBJECTIVE + 1, -most), 1

    @entry
    def run(self, allowance: int) -> None:
        """For about so much work. It pauses early once its side of the fork, or its aim, is refuted."""
        self.ranges.work = 0
        self.ratings.touch_all()
        while self.state == GOING and self.ranges.work < allowance and not self.has_refuted() and not self.stopped():
            if not self.holds:
                self._go_back()
            elif self.path.is_full() or not self.ranges.has_room():
                self.state = TOO_DEEP
                continue
            elif not self._branch():
                continue
            if self.state == GOING:
                self._enter()

    def has_refuted(self) -> bool:
        path: Path = self.path
        if self.top and path.forced[0]:
            return True
        return self.fork != NONE and (self.fork >= path.depth or path.forced[self.fork] > 0)

    def _go_back(self) -> None:
        self.failures += 1
        if self.path.turn():
            mark = int(self.path.mark[self.path.depth - 1])
            self.ratings.touch_since(mark)
            self.ranges.undo(mark)
        else:
            self.state = EXHAUSTED

    def _enter(self) -> None:
        """The side at the end of the path."""
        path: Path = self.path
        at = path.depth - 1
        self.holds = self._try(int(path.bound[at]), path.value[at], int(path.side[at])) < _FAILED
        self.ratings.touch_since(int(path.mark[at]))

    def _try(self, bound: int, value: int, side: int) -> float:
        """Impose a side on a new level, and rate it. Returns its outcome, or _FAILED if it fails."""
        mark = self.ranges.mark()
        holds = self.engine.impose(bound, value)
        outcome: float = self.ratings.outcome(mark) if holds else 0.0
        if side >= 0:
            self.ratings.learn(int(self.ratings.slot[bound >> 1]), side, outcome)
        return outcome if holds else _FAILED

    def _literal(self, slot: int, side: int) -> tuple[int, int]:
        threshold = self.ratings.threshold(slot, side >> 1)
        return 2 * int(self.ratings.point[slot]) + (side & 1), 1 - threshold if side & 1 else threshold

    def _take(self, slot: int, side: int) -> None:
        bound, value = self._literal(slot, side)
        self.path.push(bound, value, side, self.ranges.size)

    def _probe(self, slot: int, choice: int) -> float:
        """Try both sides. If one fails, the choice is taken, and the result is below 0."""
        total: float = 0.0
        mark, first = self.ranges.size, self.ratings.better_side(choice)
        for turn in range(2):
            side = 2 * choice + (first ^ turn)
            bound, value = self._literal(slot, side)
            total += self._try(bound, value, side)
            self.ranges.undo(mark)
            if total >= _FAILED:
                self._take(slot, side)
                self.path.turn()
                self.failures += 1
                return -1.0
        return total

    def _branch(self) -> bool:
        """Add a level to the path. Returns False if there is nothing left to decide."""
        ratings: Ratings = self.ratings
        slot = ratings.best_slot()
        if slot == NONE:
            return self._branch_on_clash()
        if self.fork == NONE or self.path.depth - self.fork < _STRONG_LEVELS:
            self._branch_strongly()
            return True
        if self.dice.below(_EXPLORING) == 0:
            other = self.dice.below(len(ratings.point))
            first = ratings.first_above(other, self.ranges.least(ratings.point[other]))
            beyond = ratings.first_above(other, self.ranges.most(ratings.point[other]))
            if first < beyond and self._probe(other, first + self.dice.below(beyond - first)) < 0:
                return True
        self._take(slot, 2 * int(ratings.best[slot]) + ratings.better_side(ratings.best[slot]))
        return True

    def _branch_strongly(self) -> None:
        """Near the root, the best few choices are tried before one is taken."""
        ratings: Ratings = self.ratings
        count = 0
        while count < _STRONG_SIZE and ratings.best_slot() != NONE:
            self.candidates[count] = ratings.best_slot()
            ratings.set_aside(self.candidates[count])
            count += 1
        for at in range(count):
            ratings.stale.add(self.candidates[at])
        best = NONE
        least: float = _FAILED
        for at in range(count):
            slot = int(self.candidates[at])
            total: float = self._probe(slot, int(ratings.best[slot]))
            if total < 0:
                return
            if total < least:
                best, least = slot, total
        choice = int(ratings.best[best])
        side = ratings.better_side(choice)
        if self.fork == NONE:
            self.fork, side = self.path.depth, side ^ int(self.contrary)
        self._take(best, 2 * choice + side)

    def _branch_on_clash(self) -> bool:
        """Halve the widest range among tasks that still overlap, or else that of a task that is too early.

        If there is neither, the earliest schedule is one.
        """
        clashes: Clashes = self.clashes
        widest = clashes.point[0] if clashes.find() else self.engine.costs.too_early()
        if widest == NONE:
            self.state = SOLVED
            return False
        widest = self.owner[widest]
        for at in range(1, clashes.count):
            point = self.owner[clashes.point[at]]
            widest = point if self.ranges.width(point) > self.ranges.width(widest) else widest
        if not self.ranges.width(widest):
            self.holds = False
            return False
        slot = int(self.ratings.slot[widest])
        choice = int(self.ratings.first[slot])
        self._take(slot, 2 * choice + self.ratings.better_side(choice))
        return True
