"""The states of the search over sets of jobs: one layer of them, and the set that is being extended."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.one_machine.jobs_kernel import Jobs
from fptsched.solvers.one_machine.set_search.prices_kernel import Tariff

SEVERAL = -1  # the begin and end of a set's idle stretch, if it has more than one or they are not known
ALWAYS = -1  # a moment before every deadline


class Layer(Kernel):
    """Sets of one size. Each is its `parent`, a place in the history of all earlier layers, and one more `job`."""

    count: int
    clock: Ints
    cost: Ints
    bound: Ints
    key: Ints
    gap_begin: Ints  # the one idle stretch that a later job could still use
    gap_end: Ints
    parent: Index
    job: Index

    def __init__(self, backend: Backend, room: int) -> None:
        super().__init__(backend)
        self.count = 0
        self.clock, self.cost, self.bound, self.key, self.gap_begin, self.gap_end = backend.scratch(6, room)
        self.parent, self.job = np.empty((2, room), np.int32)

    def keep(self, states: Ints) -> None:
        self.count = len(states)
        for name in ("clock", "cost", "bound", "parent", "job"):
            setattr(self, name, getattr(self, name)[states])
        self.key = self.gap_begin = self.gap_end = self.backend.zeros(0)


class JobSet(Kernel):
    """One set of `size` jobs, spelt out from the history."""

    jobs: Jobs
    tariff: Tariff
    parents: Index  # the history
    lasts: Index
    size: int
    chain: Index  # its jobs, last first; by release once `find_gaps` has run
    uses: Ints
    gaps: int
    gap_begin: Ints
    gap_end: Ints

    def __init__(self, backend: Backend, jobs: Jobs, tariff: Tariff, most: int) -> None:
        super().__init__(backend)
        self.jobs, self.tariff, self.size, self.gaps = jobs, tariff, 0, 0
        self.parents, self.lasts = np.zeros((2, 0), np.int32)
        self.chain, self.uses = np.zeros(most + 1, np.int32), backend.zeros(jobs.count)
        self.gap_begin, self.gap_end = backend.zeros(2, most + 1)

    def load(self, step: int) -> int:
        """Returns how many of its copies are mandatory."""
        mandatory = 0
        for place in range(self.size):
            job, step = self.lasts[step], self.parents[step]
            self.chain[place] = job
            self.uses[job] += 1
            mandatory += int(self.jobs.least[job] > 0)
        return mandatory

    def unload(self) -> None:
        for place in range(self.size):
            self.uses[self.chain[place]] -= 1

    def find_gaps(self) -> None:
        """The stretches that an interruptible set leaves free, whatever its priorities."""
        release: Ints = self.jobs.release
        for size in range(1, self.size):
            job, place = self.chain[size], size
            while place and release[self.chain[place - 1]] > release[job]:
                self.chain[place] = self.chain[place - 1]
                place -= 1
            self.chain[place] = job
        self.gaps, busy = 0, 0
        for place in range(self.size):
            start = release[self.chain[place]] - self.tariff.origin
            if start > busy:
                self.gap_begin[self.gaps], self.gap_end[self.gaps] = busy, start
                self.gaps += 1
            busy = max(busy, start) + self.jobs.time[self.chain[place]]

    def idle_after(self, moment: int) -> int:
        total = 0
        for gap in range(self.gaps):
            total += max(0, self.gap_end[gap] - max(self.gap_begin[gap], moment))
        return total

    def idle_between(self, gaps: int, since: int, until: int) -> tuple[int, int, int]:
        """The price of the idle time of the first `gaps` stretches, and its one stretch: (0, 0) if there is none."""
        worth = first = last = 0
        for gap in range(gaps):
            begin, end = max(self.gap_begin[gap], since), min(self.gap_end[gap], until)
            if begin < end:
                worth += self.tariff.between(begin, end)
                first, last = (begin if last == 0 else SEVERAL), (end if last == 0 else SEVERAL)
        return worth, first, last

    def better_earlier(self, job: int, end: int) -> bool:
        """Whether the job would cost the set less in an earlier place. The set runs back to back."""
        jobs: Jobs = self.jobs
        time = jobs.time[job]
        delay, clock = -jobs.cost(job, end), end - time
        for place in range(min(self.size, 8)):
            other = self.chain[place]
            if clock + time > jobs.latest[other]:
                break
            delay += jobs.cost(other, clock + time) - jobs.cost(other, clock)
            clock -= jobs.time[other]
            if delay + jobs.cost(job, clock + time) < 0:
                return True
        return False

    def matters(self, job: int, now: int) -> bool:
        """An optional job that can no longer end in time is of no concern to what follows."""
        return self.jobs.least[job] > 0 or self.jobs.latest[job] >= now

    def same_jobs(self, parent: int, last: int, now: int, held: int) -> bool:
        """Whether that child's jobs that matter are the `held` such jobs in `uses`."""
        same = self._count(parent, last, now, -1) == held
        self._count(parent, last, now, 1)
        return same

    def _count(self, step: int, job: int, now: int, change: int) -> int:
        """Add `change` to the uses of a child's jobs that matter. Returns their number, or -1 if some go below 0."""
        count, short = 0, False
        for _ in range(self.size + 1):
            if self.matters(job, now):
                self.uses[job] += change
                count, short = count + 1, short or self.uses[job] < 0
            step, job = self.parents[step], self.lasts[step]
        return -1 if short else count
