"""Runs the learner's propagators, and asks them why."""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Bytes
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.learning.arcs_kernel import Arcs
from fptsched.solvers.timed.learning.clauses_kernel import Clauses
from fptsched.solvers.timed.learning.pools_kernel import Pools
from fptsched.solvers.timed.learning.supplies_kernel import Supplies
from fptsched.solvers.timed.learning.trail_kernel import ARC, BROKEN_ARC, CLAUSE, PROFILE, SUPPLY, Trail, bound_of
from fptsched.solvers.timed.propagation.ranges_kernel import NONE

_BY_POOLS, _BY_SUPPLIES = 1, 2
_LONGEST_TRAIL, _MOST_WORDS = 1_000_000, 3_000_000


class Solver(Kernel):
    trail: Trail
    arcs: Arcs
    clauses: Clauses
    pools: Pools
    supplies: Supplies
    supplied: Bytes  # whether the supplies read each point
    due: int  # which of the costly propagators have something new to read
    head: int  # the first entry that is yet to be passed on

    def __init__(self, backend: Backend, formula: Any) -> None:
        super().__init__(backend)
        network, points = formula.network, len(formula.network.spans)
        self.trail = trail = Trail(backend, network.spans, min(_LONGEST_TRAIL, 2_000 * points))
        self.arcs, self.pools = Arcs(backend, trail, formula.arcs), Pools(backend, trail, formula)
        self.clauses = Clauses(backend, trail, min(_MOST_WORDS, 1_000 * points**2) + 8 * len(formula.clauses))
        self.supplies, self.supplied = Supplies(backend, trail, network), np.zeros(points, np.uint8)
        self.supplied[self.supplies.gate] = 1
        self.due, self.head = _BY_POOLS | _BY_SUPPLIES, 0

    def open(self) -> bool:
        """Apply every arc once."""
        for bound in range(len(self.trail.low)):
            if not self.arcs.propagate(bound):
                return False
        return True

    def settle(self) -> bool:
        trail: Trail = self.trail
        while self.head < trail.size or self.due:
            if self.head < trail.size:
                entry, bound, self.head = self.head, bound_of(trail.gained[self.head]), self.head + 1
                self.due |= _BY_SUPPLIES * int(self.supplied[bound >> 1]) | _BY_POOLS * int(self.pools.note(entry))
                if not self.clauses.propagate(entry) or (trail.last[bound] == entry and not self.arcs.propagate(bound)):
                    return False
            elif not self._run_costly():
                return False
        return True

    def _run_costly(self) -> bool:
        """One that narrows a range makes the others wait for what follows from that."""
        size, kind = self.trail.size, _BY_SUPPLIES if self.due & _BY_SUPPLIES else _BY_POOLS
        for at in range(len(self.supplies.total) if kind == _BY_SUPPLIES else len(self.pools.profile.supply)):
            if not (self.supplies.propagate(at) if kind == _BY_SUPPLIES else self.pools.propagate(at)):
                return False
            if self.trail.size > size:
                return True
        self.due &= ~kind
        return True

    def go_back(self, level: int) -> None:
        if level < self.trail.level:
            self.trail.go_back(level)
            self.head, self.due, self.pools.in_hand = self.trail.size, 0, NONE

    def explain(self, entry: int, value: int) -> None:
        """Tell literals that held before the entry, and from which its bound is at least the value."""
        trail: Trail = self.trail
        kind, cause = trail.kind[entry], int(trail.cause[entry])
        if kind == ARC:
            self.arcs.explain(cause, value)
        elif kind == CLAUSE:
            self.clauses.explain(cause, trail.gained[entry])
        elif kind == PROFILE:
            self.pools.explain(entry)
        elif kind == BROKEN_ARC:
            self.arcs.explain_break(cause, entry)
        elif kind == SUPPLY:
            self.supplies.explain(entry)
