"""Shared resources, by time-tabling.

A task is sure to run from its latest start to its earliest end. Those parts add up to a profile, and a task is moved
clear of each step of it that leaves too little.
"""

from itertools import accumulate
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.profile_kernel import Profile
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, Ranges


class Pools(Kernel):
    ranges: Ranges
    profile: Profile  # its users are tasks, each with the least need of its open options
    start: Index  # the points of each user, and its start and end less them
    end: Index
    start_offset: Ints
    end_offset: Ints
    first_option: Index
    point: Index  # of each option
    gate: Index
    length: Ints  # 0 if it is on another clock, and so cannot be moved by itself
    option_need: Ints

    def __init__(self, backend: Backend, ranges: Ranges, pools: list[Any]) -> None:
        super().__init__(backend)
        needs = [[user.needs[0] for user in pool.users] for pool in pools]
        self.ranges, self.profile = ranges, Profile(backend, pools, needs, ranges.far)
        users = [user for pool in pools for user in pool.users]
        tasks = [user.task for user in users]
        self.start, self.end = (np.array([task[at].point for task in tasks], np.int32) for at in range(2))
        self.start_offset, self.end_offset = (backend.array([task[at].offset for task in tasks]) for at in range(2))
        listed = [[] if task.is_plain else list(zip(task.options, needs, strict=True)) for task, needs in users]
        self.first_option = np.array([0, *accumulate(map(len, listed))], np.int32)
        options = [pair for own in listed for pair in own]
        self.point = np.array([option.start.point for option, _ in options], np.int32)
        self.gate, self.option_need = ranges.gate[self.point], backend.array([need for _, need in options])
        self.length = backend.array([0 if option.way.calendar else option.way.time for option, _ in options])

    def first_start(self, user: int) -> int:
        return self.ranges.least(self.start[user]) + self.start_offset[user]

    def first_end(self, user: int) -> int:
        return self.ranges.least(self.end[user]) + self.end_offset[user]

    def last_start(self, user: int) -> int:
        return self.ranges.most(self.start[user]) + self.start_offset[user]

    def find_need(self, pool: int, user: int) -> None:
        profile: Profile = self.profile
        guards, need = profile.guards[pool], profile.supply[pool] - profile.guards[pool]
        for option in range(self.first_option[user], self.first_option[user + 1]):
            if self.ranges.most(self.gate[option]):
                smaller = ((need | guards) - self.option_need[option]) & guards
                fields = smaller - (smaller >> profile.bits[pool])
                profile.need[user] = need = (self.option_need[option] & fields) | (need & ~fields)

    def _earliest(self, guards: int, user: int, need: int, start: int, length: int) -> int:
        profile: Profile = self.profile
        step = profile.step_at(start, 2 * user)
        while profile.begin[step] < start + length:
            if profile.lacking(guards, user, step, need):
                start = profile.begin[step + 1]
            step += 1
        return start

    def _latest(self, guards: int, user: int, need: int, end: int, length: int) -> int:
        profile: Profile = self.profile
        step = profile.step_at(end - 1, 2 * user + 1)
        while profile.begin[step + 1] > end - length:
            if profile.lacking(guards, user, step, need):
                end = profile.begin[step]
            step -= 1
        return end

    def _move(self, guards: int, user: int, need: int, point: int, offset: int, length: int) -> bool:
        """Something of a fixed length, which starts so long after its point."""
        ranges: Ranges = self.ranges
        ranges.work += 3
        start = self._earliest(guards, user, need, ranges.least(point) + offset, length)
        end = self._latest(guards, user, need, ranges.most(point) + offset + length, length)
        return ranges.lift(2 * point, start - offset) and ranges.lift(2 * point + 1, offset + length - end)

    def _squeeze(self, guards: int, user: int) -> bool:
        """One that may pause starts after each barred step before its first end; and the same backwards."""
        profile: Profile = self.profile
        start, end, need = self.first_start(user), self.ranges.most(self.end[user]), profile.need[user]
        step = profile.step_at(start, 2 * user)
        while profile.begin[step] < self.first_end(user):
            start = profile.begin[step + 1] if profile.lacking(guards, user, step, need) else start
            step += 1
        step = profile.step_at(end - 1, 2 * user + 1)
        while profile.begin[step + 1] > self.last_start(user):
            end = profile.begin[step] if profile.lacking(guards, user, step, need) else end
            step -= 1
        return self.ranges.lift(2 * int(self.start[user]), start) and self.ranges.lift(
            2 * int(self.end[user]) + 1, -end
        )

    def propagate(self, pool: int) -> bool:
        ranges: Ranges = self.ranges
        profile: Profile = self.profile
        ranges.work += 3 * int(profile.first[pool + 1] - profile.first[pool])
        for user in range(profile.first[pool], profile.first[pool + 1]):
            self.find_need(pool, user)
            profile.moment[2 * user], profile.moment[2 * user + 1] = self.first_end(user), self.last_start(user)
        if profile.build(pool) != NONE:
            return False
        guards = profile.guards[pool]
        for user in range(profile.first[pool], profile.first[pool + 1]):
            point, offset = int(self.start[user]), self.start_offset[user]
            if point == self.end[user] and ranges.width(point):
                if not self._move(guards, user, profile.need[user], point, offset, self.end_offset[user] - offset):
                    return False
            for option in range(self.first_option[user], self.first_option[user + 1]):
                need, length = self.option_need[option], self.length[option]
                if need and not length and ranges.least(self.gate[option]) and not self._squeeze(guards, user):
                    return False
                if length and need and ranges.most(self.gate[option]):
                    if not self._move(guards, user, need, int(self.point[option]), 0, length):
                        return False
        return True
