"""Slots, the pairs of a job and a start, and the best paths through them."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.jobs_kernel import Jobs
from fptsched.solvers.one_machine.sublimation.labels_kernel import UNBARRED, UNTAGGED, Labels

WAITED = -1  # the source of a label that came from the time before, with no job
DROPPED = -1  # the job of a slot that is about to go


class Slots(Kernel):
    """Slots first[a] to first[a + 1] - 1 start at times[a], and end at times[target]."""

    jobs: Jobs
    times: Ints
    size: int
    first: Index
    target: Index
    job: Index
    cost: Ints

    def __init__(self, backend: Backend, jobs: Jobs, times: Ints, room: int) -> None:
        super().__init__(backend)
        self.jobs, self.times, self.size = jobs, times, 0
        self.first = np.zeros(len(times) + 1, np.int32)
        self.target, self.job = np.empty((2, room), np.int32)
        self.cost = backend.scratch(room)

    def add(self, target: int, job: int, cost: int) -> None:
        self.target[self.size], self.job[self.size], self.cost[self.size] = target, job, cost
        self.size += 1


class SlotPaths(Kernel):
    """Paths at cost less price, with no single job twice in a row."""

    slots: Slots
    final: Bytes  # the times at which a schedule can end
    idle: bool  # whether waiting can help
    single: Ints  # j for a job j of one copy, else UNBARRED
    ahead: Labels
    behind: Labels
    path: Index  # the jobs of the best path, last first
    value: int

    def __init__(self, backend: Backend, slots: Slots, final: Bytes, idle: bool, never: int) -> None:
        super().__init__(backend)
        self.slots, self.final, self.idle = slots, final, idle
        jobs, points = slots.jobs, len(slots.times)
        self.single = backend.array(np.append(np.where(jobs.most == 1, np.arange(jobs.count), UNBARRED), UNBARRED))
        self.ahead, self.behind = Labels(backend, points, never), Labels(backend, points, never)
        self.path = np.zeros(points, np.int32)

    @entry
    def best_path(self, price: Ints) -> int:
        """Fill `path` and `value`. Returns the number of jobs, or -1 if there is no path."""
        ahead: Labels = self.ahead
        points, last = len(self.final), -1
        for at in range(points):
            ahead.clear(at)
        ahead.set(0, 0, UNTAGGED, ahead.never)
        for at in range(points):
            if ahead.reached(at) and not self.stopped():
                if self.final[at] and (last < 0 or ahead.best(at) < ahead.best(last)):
                    last = at
                if self.idle and at + 1 < points:
                    ahead.relax(at + 1, ahead.best(at), UNTAGGED, WAITED)
                self._leave(at, price)
        if last < 0:
            return -1
        self.value = ahead.best(last)
        return self._trace(last)

    def _leave(self, at: int, price: Ints) -> None:
        slots: Slots = self.slots
        best, tag, second = self.ahead.best(at), self.ahead.tag(at), self.ahead.second(at)
        for slot in range(slots.first[at], slots.first[at + 1]):
            job = slots.job[slot]
            value = (second if self.single[job] == tag else best) + slots.cost[slot] - price[job]
            self.ahead.relax(slots.target[slot], value, job, slot)

    def _trace(self, at: int) -> int:
        length, barred = 0, UNBARRED
        while at > 0:
            slot = self.ahead.source_without(at, barred)
            at, barred = at - 1, UNBARRED
            if slot != WAITED:
                self.path[length], barred = self.slots.job[slot], self.single[self.slots.job[slot]]
                length += 1
                while self.slots.first[at] > slot:
                    at -= 1
        return length

    @entry
    def prune(self, price: Ints, cutoff: int) -> None:
        """Drop the slots whose best path reaches `cutoff`. It follows `best_path` at the same prices."""
        slots: Slots = self.slots
        behind: Labels = self.behind
        points = len(self.final)
        for at in range(points - 1, -1, -1):
            behind.clear(at)
            if self.final[at]:
                behind.relax(at, 0, UNTAGGED, 0)
            if self.idle and at + 1 < points:
                behind.relax(at, behind.best(at + 1), UNTAGGED, 0)
            for slot in range(slots.first[at], slots.first[at + 1]):
                job = slots.job[slot]
                value = behind.without(slots.target[slot], self.single[job]) + slots.cost[slot] - price[job]
                if value + self.ahead.without(at, self.single[job]) < cutoff:
                    behind.relax(at, value, job, 0)
                else:
                    slots.job[slot] = DROPPED
        self._compact()

    def _compact(self) -> None:
        slots: Slots = self.slots
        slots.size = 0
        for at in range(len(self.final)):
            start, slots.first[at] = slots.first[at], slots.size
            for slot in range(start, slots.first[at + 1]):
                if slots.job[slot] != DROPPED:
                    slots.add(slots.target[slot], slots.job[slot], slots.cost[slot])
        slots.first[len(self.final)] = slots.size
