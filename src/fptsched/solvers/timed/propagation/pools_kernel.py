"""Shared resources, by time-tabling.

A task is sure to run from its latest start to its earliest end. Those parts add up to a profile, and a task is moved
clear of each step of it that leaves too little. A pool is as many resources as fit in one word, each amount below a
guard bit, so that one subtraction tests them all.
"""

from itertools import accumulate
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.ranges_kernel import Ranges


class Pools(Kernel):
    ranges: Ranges
    supply: Ints  # of each pool, with the guard bits set
    guards: Ints
    bits: Ints  # of each amount
    first: Index  # of its users, which are tasks
    start: Index  # the points of each user, and its start and end less them
    end: Index
    start_offset: Ints
    end_offset: Ints
    need: Ints  # the least of its open options
    first_option: Index
    point: Index  # of each option
    gate: Index
    length: Ints  # 0 if it is on another clock, and so cannot be moved by itself
    option_need: Ints
    events: Index  # of each pool by time, as they last were: 2u is the end of user u's part, and 2u + 1 its start
    # The pool in hand:
    moment: Ints  # of each event
    steps: int
    begin: Ints  # of each step of the profile
    left: Ints  # what is free during it
    step_of: Index  # the step that each event begins

    def __init__(self, backend: Backend, ranges: Ranges, pools: list[Any]) -> None:
        super().__init__(backend)
        self.ranges, self.first = ranges, np.array([0, *accumulate(len(pool.users) for pool in pools)], np.int32)
        self.supply, self.guards, self.bits = (backend.array([pool[at] for pool in pools]) for at in range(3))
        users = [user for pool in pools for user in pool.users]
        tasks = [user.task for user in users]
        self.start, self.end = (np.array([task[at].point for task in tasks], np.int32) for at in range(2))
        self.start_offset, self.end_offset = (backend.array([task[at].offset for task in tasks]) for at in range(2))
        self.need = backend.array([user.needs[0] for user in users])
        listed = [[] if task.is_plain else list(zip(task.options, needs, strict=True)) for task, needs in users]
        self.first_option = np.array([0, *accumulate(map(len, listed))], np.int32)
        options = [pair for own in listed for pair in own]
        self.point = np.array([option.start.point for option, _ in options], np.int32)
        self.gate, self.option_need = ranges.gate[self.point], backend.array([need for _, need in options])
        self.length = backend.array([0 if option.way.calendar else option.way.time for option, _ in options])
        self.events, self.step_of = np.arange(2 * len(users), dtype=np.int32), np.zeros(2 * len(users), np.int32)
        self.moment, self.begin, self.left = backend.zeros(3, 2 * len(users) + 2)

    def first_start(self, user: int) -> int:
        return self.ranges.least(self.start[user]) + self.start_offset[user]

    def first_end(self, user: int) -> int:
        return self.ranges.least(self.end[user]) + self.end_offset[user]

    def last_start(self, user: int) -> int:
        return self.ranges.most(self.start[user]) + self.start_offset[user]

    def last_end(self, user: int) -> int:
        return self.ranges.most(self.end[user]) + self.end_offset[user]

    def find_need(self, pool: int, user: int) -> None:
        guards, need = self.guards[pool], self.supply[pool] - self.guards[pool]
        for option in range(self.first_option[user], self.first_option[user + 1]):
            if self.ranges.most(self.gate[option]):
                smaller = ((need | guards) - self.option_need[option]) & guards
                fields = smaller - (smaller >> self.bits[pool])
                self.need[user] = need = (self.option_need[option] & fields) | (need & ~fields)

    def _sort_events(self, pool: int) -> None:
        moment: Ints = self.moment
        events: Index = self.events[2 * self.first[pool] :]
        for user in range(self.first[pool], self.first[pool + 1]):
            self.find_need(pool, user)
            moment[2 * user], moment[2 * user + 1] = self.first_end(user), self.last_start(user)
        for at in range(1, 2 * (self.first[pool + 1] - self.first[pool])):
            event, place = events[at], at
            while place and moment[events[place - 1]] > moment[event]:
                events[place], place = events[place - 1], place - 1
            events[place] = event

    def _build_profile(self, pool: int) -> bool:
        """Returns whether the sure parts fit. At each moment, those that end go first."""
        moment: Ints = self.moment
        left, guards, step = self.supply[pool], self.guards[pool], 0
        at, beyond = 2 * int(self.first[pool]), 2 * int(self.first[pool + 1])
        self.begin[0], self.left[0] = -self.ranges.far, left
        taken = 0  # by those that start at the present step
        for place in range(at, beyond):
            event = self.events[place]
            user = event >> 1
            if moment[2 * user + 1] < moment[2 * user]:
                if moment[event] > self.begin[step]:
                    left, taken, step = left - taken, 0, step + 1
                    self.begin[step] = moment[event]
                    if left & guards != guards:
                        return False
                if event & 1:
                    taken += self.need[user]
                    if taken & guards:
                        return False
                else:
                    left += self.need[user]
                self.left[step] = left - taken
            self.step_of[event] = step
        self.steps, self.begin[step + 1] = step + 1, self.ranges.far
        return True

    def _step_at(self, moment: int, near: int) -> int:
        step = near
        while self.begin[step] > moment:
            step -= 1
        while self.begin[step + 1] <= moment:
            step += 1
        return step

    def _bars(self, guards: int, user: int, step: int, need: int) -> bool:
        """Whether the others leave too little during the step."""
        own = self.need[user] if self.moment[2 * user + 1] <= self.begin[step] < self.moment[2 * user] else 0
        return (self.left[step] + own - need) & guards != guards

    def _earliest(self, guards: int, user: int, need: int, start: int, length: int) -> int:
        step = self._step_at(start, int(self.step_of[2 * user]))
        while self.begin[step] < start + length:
            if self._bars(guards, user, step, need):
                start = self.begin[step + 1]
            step += 1
        return start

    def _latest(self, guards: int, user: int, need: int, end: int, length: int) -> int:
        step = self._step_at(end - 1, int(self.step_of[2 * user + 1]))
        while self.begin[step + 1] > end - length:
            if self._bars(guards, user, step, need):
                end = self.begin[step]
            step -= 1
        return end

    def _move(self, guards: int, user: int, need: int, point: int, offset: int, length: int) -> bool:
        """Something of a fixed length, which starts so long after its point."""
        ranges: Ranges = self.ranges
        ranges.work += 8
        start = self._earliest(guards, user, need, ranges.least(point) + offset, length)
        end = self._latest(guards, user, need, ranges.most(point) + offset + length, length)
        return ranges.lift(2 * point, start - offset) and ranges.lift(2 * point + 1, offset + length - end)

    def propagate(self, pool: int) -> bool:
        ranges: Ranges = self.ranges
        ranges.work += 6 * int(self.first[pool + 1] - self.first[pool])
        self._sort_events(pool)
        if not self._build_profile(pool):
            return False
        guards = self.guards[pool]
        for user in range(self.first[pool], self.first[pool + 1]):
            point, offset = int(self.start[user]), self.start_offset[user]
            if point == self.end[user] and ranges.width(point):
                if not self._move(guards, user, self.need[user], point, offset, self.end_offset[user] - offset):
                    return False
            for option in range(self.first_option[user], self.first_option[user + 1]):
                need, length = self.option_need[option], self.length[option]
                if length and need and ranges.most(self.gate[option]):
                    if not self._move(guards, user, need, int(self.point[option]), 0, length):
                        return False
        return True
