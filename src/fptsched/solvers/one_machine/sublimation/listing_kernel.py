"""Lists the slots that the kernel of the problem leaves.

With one length, and room for `keep` optional jobs, one of the `keep` cheapest for a slot is always free.
So of each class of optional jobs only those stay. Ties go to the lower job.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.jobs_kernel import Jobs
from fptsched.solvers.one_machine.sublimation.slots_kernel import Slots

UNCLASSED = -1  # the class of a job whose slots all stay


class Shortlists(Kernel):
    """For each class, the `keep` cheapest jobs that could start at one time."""

    keep: int
    filled: Index
    job: Index
    cost: Ints
    target: Index  # where the class's slots end
    used: Index  # the classes that have any
    used_count: int

    def __init__(self, backend: Backend, classes: int, keep: int) -> None:
        super().__init__(backend)
        self.keep, self.used_count = keep, 0
        self.filled, self.target, self.used = np.zeros((3, classes), np.int32)
        self.job, self.cost = np.zeros(classes * keep, np.int32), backend.zeros(classes * keep)

    def offer(self, kind: int, target: int, job: int, cost: int) -> None:
        if self.keep == 0:
            return
        if self.filled[kind] == 0:
            self.used[self.used_count], self.target[kind] = kind, target
            self.used_count += 1
        first = kind * self.keep
        place = first + self.filled[kind]
        while place > first and self._worse(place - 1, job, cost):
            if place < first + self.keep:
                self.cost[place], self.job[place] = self.cost[place - 1], self.job[place - 1]
            place -= 1
        if place < first + self.keep:
            self.cost[place], self.job[place] = cost, job
        self.filled[kind] = min(self.keep, self.filled[kind] + 1)

    def _worse(self, place: int, job: int, cost: int) -> bool:
        return self.cost[place] > cost or (self.cost[place] == cost and self.job[place] > job)

    def move_to(self, slots: Slots) -> None:
        for position in range(self.used_count):
            kind = self.used[position]
            for place in range(kind * self.keep, kind * self.keep + self.filled[kind]):
                slots.add(self.target[kind], self.job[place], self.cost[place])
            self.filled[kind] = 0
        self.used_count = 0


class Lister(Kernel):
    """Sweeps through time with the jobs that are released and can still end in time."""

    jobs: Jobs
    arrivals: Index
    classes: Index
    shortlists: Shortlists
    live: Index
    live_count: int
    cursor: Index  # for each job, and then each class, the last end that it had

    def __init__(self, backend: Backend, jobs: Jobs, classes: list[int], keep: int) -> None:
        super().__init__(backend)
        self.jobs, self.classes = jobs, np.array(classes, np.int32)
        self.arrivals = np.argsort(jobs.release, kind="stable").astype(np.int32)
        self.shortlists = Shortlists(backend, max(classes) + 1, keep)
        self.live, self.live_count = np.zeros(jobs.count, np.int32), 0
        self.cursor = np.zeros(2 * jobs.count, np.int32)

    @entry
    def fill(self, slots: Slots) -> None:
        arrived = 0
        for at in range(len(slots.times)):
            if self.stopped():
                return
            while arrived < self.jobs.count and self.jobs.release[self.arrivals[arrived]] <= slots.times[at]:
                self.live[self.live_count] = self.arrivals[arrived]
                arrived, self.live_count = arrived + 1, self.live_count + 1
            self._start_at(slots, at)
            self.shortlists.move_to(slots)
            slots.first[at + 1] = slots.size

    def _start_at(self, slots: Slots, at: int) -> None:
        kept = 0
        for position in range(self.live_count):
            job = self.live[position]
            end, kind = slots.times[at] + self.jobs.time[job], self.classes[job]
            if end > self.jobs.latest[job]:
                continue
            self.live[kept] = job
            kept += 1
            owner = job if kind == UNCLASSED else self.jobs.count + kind
            target = max(at, self.cursor[owner])
            while target + 1 < len(slots.times) and slots.times[target] < end:
                target += 1
            self.cursor[owner] = target
            if slots.times[target] == end and kind == UNCLASSED:
                slots.add(target, job, self.jobs.cost(job, end))
            elif slots.times[target] == end:
                self.shortlists.offer(kind, target, job, self.jobs.cost(job, end))
        self.live_count = kept
