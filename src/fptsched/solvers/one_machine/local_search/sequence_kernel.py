"""A sequence of jobs with its timetable, and the moves that change it."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.one_machine.jobs_kernel import Jobs

SWAP, EARLIER, LATER = range(3)  # the ends of a stretch trade places; its last job goes first; its first goes last


class Sequence(Kernel):
    jobs: Jobs
    length: int
    order: Index
    uses: Ints  # of each job
    end: Ints  # end[k] and paid[k]: the end and the cost of the first k jobs, as of the last `retime`
    paid: Ints
    work: int

    def __init__(self, backend: Backend, jobs: Jobs, room: int, start: int) -> None:
        super().__init__(backend)
        self.jobs, self.length, self.work = jobs, 0, 0
        self.order, self.uses = np.zeros(room, np.int32), backend.zeros(jobs.count)
        self.end, self.paid = backend.zeros(2, room + 1)
        self.end[0] = start

    def retime(self) -> None:
        for at in range(self.length):
            self.end[at + 1] = self.jobs.end_after(self.order[at], self.end[at])
            self.paid[at + 1] = self.paid[at] + self.jobs.cost(self.order[at], self.end[at + 1])
        self.work += self.length

    def recount(self) -> None:
        for job in range(self.jobs.count):
            self.uses[job] = 0
        for at in range(self.length):
            self.uses[self.order[at]] += 1

    def cost_at(self, at: int) -> int:
        return self.paid[at + 1] - self.paid[at]

    def apply(self, move: int, left: int, right: int) -> None:
        first, last = self.order[left], self.order[right]
        if move == EARLIER:
            for at in range(right, left, -1):
                self.order[at] = self.order[at - 1]
        if move == LATER:
            for at in range(left, right):
                self.order[at] = self.order[at + 1]
        if move != LATER:
            self.order[left] = last
        if move != EARLIER:
            self.order[right] = first

    def can_drop(self, at: int) -> bool:
        return self.uses[self.order[at]] > self.jobs.least[self.order[at]]

    def remove(self, at: int) -> None:
        self.uses[self.order[at]] -= 1
        self.length -= 1
        self.apply(LATER, at, self.length)

    def insert(self, at: int, job: int) -> None:
        self.order[self.length] = job
        self.uses[job] += 1
        self.length += 1
        self.apply(EARLIER, at, self.length - 1)

    def missing(self) -> int:
        """A job that has too few copies, or -1."""
        for job in range(self.jobs.count - 1, -1, -1):
            if self.uses[job] < self.jobs.least[job]:
                return job
        return -1

    def with_tail(self, at: int, clock: int, change: int, enough: int) -> int:
        """`change`, plus what it costs to run the jobs from position `at` at `clock`. Stops once past `enough`."""
        while at < self.length and clock != self.end[at] and (clock < self.end[at] or change < enough):
            clock = self.jobs.end_after(self.order[at], clock)
            change += self.jobs.cost(self.order[at], clock) - self.cost_at(at)
            at += 1
            self.work += 1
        return change
