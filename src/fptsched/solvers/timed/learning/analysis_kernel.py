"""From a failure to a clause: explanations replace the latest literals until one of the last level is left."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.learning.activity_kernel import Activity
from fptsched.solvers.timed.learning.solver_kernel import Solver
from fptsched.solvers.timed.learning.trail_kernel import CLAUSE, DECISION, Trail, bound_of, literal, negation, value_of
from fptsched.solvers.timed.propagation.ranges_kernel import NONE

_DEEPEST = 4  # explanations of explanations, in showing that a literal follows from the others


class Analysis(Kernel):
    solver: Solver
    trail: Trail
    activity: Activity
    failures: int
    level: int  # of the failure
    open: int  # the entries of that level that it rests on
    seen: Ints  # for each entry, the last failure that rested on it
    wanted: Ints  # and on how much of its value
    stubborn: Ints  # the last failure for which it did not follow from others
    strongest: Index  # for each bound, the latest entry of an earlier level that the failure rests on, or NONE
    bounds: Index  # those that have one
    bound_count: int
    level_seen: Ints
    # The outcome:
    clause: Ints
    size: int
    back: int  # the level at which its first literal follows

    def __init__(self, backend: Backend, solver: Solver, activity: Activity) -> None:
        super().__init__(backend)
        self.solver, self.trail, self.activity, self.failures = solver, solver.trail, activity, 0
        self.seen, self.wanted, self.stubborn, self.level_seen = backend.zeros(4, len(self.trail.gained))
        self.strongest, self.bounds = np.full((2, len(self.trail.low)), NONE, np.int32)
        self.clause = backend.zeros(len(self.trail.low) + 1)

    def run(self) -> bool:
        """Returns False if the failure rests on no decision."""
        trail: Trail = self.trail
        self.failures, self.level, self.open, self.bound_count, trail.told_size = self.failures + 1, 0, 0, 0, 0
        if not trail.level:
            return False
        entry = trail.size
        self._explain(entry, value_of(trail.gained[entry]))
        trail.tell(negation(trail.gained[entry]))
        for at in range(trail.told_size):
            cause = trail.entry_of(trail.told[at])
            self.level = self.level if cause == NONE else max(self.level, int(trail.level_of[cause]))
        while self.level:
            self._absorb()
            entry -= 1
            while self.seen[entry] != self.failures:
                entry -= 1
            self.open -= 1
            if not self.open:
                self._write(entry)
                return True
            self._explain(entry, self.wanted[entry])
        return False

    def _explain(self, entry: int, value: int) -> None:
        self.solver.explain(entry, value)
        if self.trail.kind[entry] == CLAUSE:
            self.solver.clauses.reward(int(self.trail.cause[entry]), self.failures)

    def _absorb(self) -> None:
        """What has been told."""
        trail: Trail = self.trail
        for at in range(trail.told_size):
            own = trail.told[at]
            entry, bound = trail.entry_of(own), bound_of(own)
            if entry != NONE and self.seen[entry] == self.failures:
                self.wanted[entry] = max(self.wanted[entry], value_of(own))
            elif entry != NONE:
                self.seen[entry], self.wanted[entry] = self.failures, value_of(own)
                self.activity.bump(own)
                if trail.level_of[entry] == self.level:
                    self.open += 1
                else:
                    if self.strongest[bound] == NONE:
                        self.bounds[self.bound_count], self.bound_count = bound, self.bound_count + 1
                    self.strongest[bound] = max(self.strongest[bound], entry)
        trail.work, trail.told_size = trail.work + 12 * trail.told_size, 0

    def _follows(self, entry: int, value: int, top: int, depth: int) -> bool:
        """Whether so much of the entry follows from literals of the clause that held before the entry `top`."""
        trail: Trail = self.trail
        if trail.kind[entry] == DECISION or depth > _DEEPEST or self.stubborn[entry] == self.failures:
            return False
        first, follows = trail.told_size, True
        self.solver.explain(entry, value)
        for at in range(first, trail.told_size):
            own = trail.told[at]
            cause, other = trail.entry_of(own), self.strongest[bound_of(own)]
            trail.work += 6
            if cause != NONE and not (0 <= other < top and self.wanted[other] >= value_of(own)):
                known = self.level_seen[trail.level_of[cause]] == self.failures
                if not (known and self._follows(cause, value_of(own), top, depth + 1)):
                    follows, self.stubborn[entry] = False, self.failures
                    break
        trail.told_size = first
        return follows

    def _write(self, last: int) -> None:
        """The clause, from the one entry of the last level. Its second literal is the latest of the others."""
        trail: Trail = self.trail
        own_bound = bound_of(trail.gained[last])
        self.clause[0], self.size, self.back = negation(literal(own_bound, self.wanted[last])), 1, 0
        for at in range(self.bound_count):
            self.level_seen[trail.level_of[self.strongest[self.bounds[at]]]] = self.failures
        for at in range(self.bound_count):
            bound = self.bounds[at]
            entry = int(self.strongest[bound])
            if bound != own_bound and not self._follows(entry, self.wanted[entry], entry, 0):
                self.clause[self.size] = negation(literal(bound, self.wanted[entry]))
                if trail.level_of[entry] > self.back:
                    self.clause[1], self.clause[self.size] = self.clause[self.size], self.clause[1]
                    self.back = int(trail.level_of[entry])
                self.size += 1
        for at in range(self.bound_count):
            self.strongest[self.bounds[at]] = NONE
