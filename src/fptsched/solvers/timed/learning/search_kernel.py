"""Splits where failures have been, towards a known schedule. It learns a clause from each failure, and restarts."""

from fptsched.runtime.arrays import Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.learning.activity_kernel import Activity
from fptsched.solvers.timed.learning.analysis_kernel import Analysis
from fptsched.solvers.timed.learning.clauses_kernel import KEPT
from fptsched.solvers.timed.learning.solver_kernel import Solver
from fptsched.solvers.timed.learning.trail_kernel import CLAUSE, Trail, bound_of, literal, negation, value_of
from fptsched.solvers.timed.propagation.ranges_kernel import NONE

GOING, SOLVED, EXHAUSTED, TOO_LONG = range(4)
_PERIOD = 100  # failures between two restarts, at least
_ROOM, _MORE_ROOM = 4_000, 300  # clauses that are kept at first, and more each time that half are dropped
_SHORT = 6  # literals. So short a clause is kept for longer


class Learner(Kernel):
    solver: Solver
    trail: Trail
    activity: Activity
    analysis: Analysis
    guide: Ints  # a value for each point
    state: int
    restarts: int
    restart_at: int  # a number of failures
    most_clauses: int
    period: int

    def __init__(self, backend: Backend, solver: Solver, given: int) -> None:
        """Besides those that it learns, it will be `given` so many clauses."""
        super().__init__(backend)
        self.solver, self.trail, self.activity = solver, solver.trail, Activity(backend, solver.trail)
        self.analysis, self.guide = Analysis(backend, solver, self.activity), solver.trail.low[::2].copy()
        self.state, self.restarts, self.restart_at, self.most_clauses = GOING, 0, _PERIOD, given + _ROOM
        self.period = _PERIOD

    @entry
    def open(self) -> None:
        self._conclude(self.solver.open())

    @entry
    def require(self, literals: Ints) -> None:
        """One of them holds, from now on."""
        self._go_back(0)
        self.state = GOING if self.state == SOLVED else self.state
        self._conclude(self.solver.clauses.add_at_root(literals, len(literals), KEPT))

    def _conclude(self, holds: bool) -> None:
        if not holds and self.state == GOING:
            self.state = TOO_LONG if self.trail.is_full else EXHAUSTED

    def _go_back(self, level: int) -> None:
        self.solver.go_back(level)
        self.activity.go_back(level)

    @entry
    def run(self, allowance: int) -> None:
        """If it is SOLVED, every point has one value."""
        trail: Trail = self.trail
        trail.work = 0
        while self.state == GOING and trail.work < allowance and not self.stopped():
            if trail.is_full or not self.solver.settle():  # a decision may have filled it
                self._conclude(not trail.is_full and self._learn())
            elif self.analysis.failures >= self.restart_at or not self.solver.clauses.has_room():
                self._restart()
            else:
                self._decide()

    def _learn(self) -> bool:
        analysis: Analysis = self.analysis
        if not analysis.run():
            return False
        self._go_back(analysis.back)
        self.activity.age()
        clause = NONE
        if analysis.size > 1:
            if not self.solver.clauses.has_room():
                self._go_back(0)
                return True
            worth = analysis.failures + (self.most_clauses * 4 if analysis.size <= _SHORT else 0)
            clause = self.solver.clauses.add(analysis.clause, analysis.size, worth)
        return self.trail.lift(analysis.clause[0], CLAUSE, clause)

    def _restart(self) -> None:
        """The periods rise and fall like the marks on a ruler."""
        self._go_back(0)
        self.restarts += 1
        self.restart_at = self.analysis.failures + self.period * min(self.restarts & -self.restarts, 16)
        self.trail.forget_root()
        self.solver.head = 0
        if self.solver.clauses.count > self.most_clauses or not self.solver.clauses.has_room():
            self.most_clauses += _MORE_ROOM
            self._conclude(self.solver.clauses.halve(self.analysis.failures + 4 * self.most_clauses))

    def _decide(self) -> None:
        trail: Trail = self.trail
        bucket = self.activity.best_bucket()
        if bucket != NONE:
            split = self.activity.split[bucket]
            trail.decide(split if self.guide[bound_of(split) >> 1] >= value_of(split) else negation(split))
            return
        chosen = NONE
        for point in range(len(self.guide)):
            if trail.low[2 * point] + trail.low[2 * point + 1] and (
                chosen == NONE or self._key(point) < self._key(chosen)
            ):
                chosen = point
        trail.work += 2 * len(self.guide)
        if chosen == NONE:
            self.state = SOLVED
        else:
            trail.decide(self._towards_guide(chosen))

    def _key(self, point: int) -> int:
        return self.trail.low[2 * point]

    def _towards_guide(self, point: int) -> int:
        """A choice is made as in the guide, and a moment is as early as it can be."""
        least, most = self.trail.low[2 * point], -self.trail.low[2 * point + 1]
        if most == least + 1 and self.guide[point] >= most:
            return literal(2 * point, most)
        return literal(2 * point + 1, -least)
