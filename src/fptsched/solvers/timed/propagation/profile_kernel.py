"""What the sure parts of tasks leave of a pool, step by step.

A pool is as many resources as fit in one word, each amount below a guard bit, so that one subtraction tests them all.
"""

from itertools import accumulate
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.ranges_kernel import NONE


class Profile(Kernel):
    supply: Ints  # of each pool, with the guard bits set
    guards: Ints
    bits: Ints  # of each amount
    first: Index  # of its users
    need: Ints  # of each user
    moment: Ints  # of each event: 2u is the end of user u's part, and 2u + 1 its start. A part may be empty
    events: Index  # of each pool by time, as they last were
    far: int
    # The pool in hand:
    begin: Ints  # of each step
    left: Ints  # what is free during it
    step_of: Index  # the step that each event begins
    short: int  # the guard bits of the resources that ran short

    def __init__(self, backend: Backend, pools: list[Any], needs: list[list[int]], far: int) -> None:
        """With the needs of each pool's users."""
        super().__init__(backend)
        self.supply, self.guards, self.bits = (backend.array([pool[at] for pool in pools]) for at in range(3))
        self.first, self.far = np.array([0, *accumulate(map(len, needs))], np.int32), far
        self.need = backend.array([need for own in needs for need in own])
        self.events, self.step_of = (
            np.arange(2 * len(self.need), dtype=np.int32),
            np.zeros(2 * len(self.need), np.int32),
        )
        self.moment, self.begin, self.left = backend.zeros(3, 2 * len(self.need) + 2)

    def _sort_events(self, pool: int) -> None:
        moment: Ints = self.moment
        events: Index = self.events[2 * self.first[pool] :]
        for at in range(1, 2 * (self.first[pool + 1] - self.first[pool])):
            event, place = events[at], at
            while place and moment[events[place - 1]] > moment[event]:
                events[place], place = events[place - 1], place - 1
            events[place] = event

    def build(self, pool: int) -> int:
        """Returns a step at which the parts do not fit, or NONE. At each moment, those that end go first."""
        self._sort_events(pool)
        moment: Ints = self.moment
        left, guards, step = self.supply[pool], self.guards[pool], 0
        self.begin[0], self.left[0] = -self.far, left
        taken = 0  # by those that start at the present step
        for place in range(2 * self.first[pool], 2 * self.first[pool + 1]):
            event = int(self.events[place])
            user = event >> 1
            if moment[2 * user + 1] < moment[2 * user]:
                if moment[event] > self.begin[step]:
                    left, taken = left - taken, 0
                    if left & guards != guards:
                        self.short = guards & ~left
                        return step
                    step += 1
                    self.begin[step] = moment[event]
                taken, left = taken + self.need[user] * int(event & 1), left + self.need[user] * int(1 - (event & 1))
                if taken & guards:
                    self.short = taken & guards
                    return step
                self.left[step] = left - taken
            self.step_of[event] = step
        self.begin[step + 1] = self.far
        return NONE

    def step_at(self, moment: int, near: int) -> int:
        """The search begins at the step of the event `near`."""
        step = int(self.step_of[near])
        while self.begin[step] > moment:
            step -= 1
        while self.begin[step + 1] <= moment:
            step += 1
        return step

    def lacking(self, guards: int, user: int, step: int, need: int) -> int:
        """The guard bits of the resources of which the others leave too little during the step."""
        own = self.need[user] if self.moment[2 * user + 1] <= self.begin[step] < self.moment[2 * user] else 0
        return guards & ~(self.left[step] + own - need)
