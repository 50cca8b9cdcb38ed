"""Energy bounds, after Fernández and Bussell: what must be done within a stretch of time has to fit there.

Each task's head is raised to that bound for all that comes before it, which makes the next bounds stronger.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2
from fptsched.runtime.heap_kernel import Heap
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.shop_kernel import NONE


class Energy(Kernel):
    time: Ints
    amounts: Ints2  # for the machines and each resource, what each task takes
    supplies: Ints
    heap: Heap
    members: Index  # the tasks in hand, by head, and the time that must pass between each one's end and the goal
    count: int
    lag: Ints
    marks: Ints  # the lags before which a stretch may end, from the longest down
    mark_count: int
    slope: Ints  # at each mark, the change in the rate and the level of the work that falls within the stretch
    level: Ints
    samples: int  # of the moments at which a stretch may begin
    work: int

    def __init__(self, backend: Backend, time: Ints, amounts: Ints2, supplies: Ints) -> None:
        super().__init__(backend)
        self.time, self.amounts, self.supplies, self.heap = time, amounts, supplies, Heap(backend, 2 * len(time))
        self.members, self.lag = np.zeros(len(time), np.int32), backend.zeros(len(time))
        self.marks, self.slope, self.level = backend.zeros(3, 2 * len(time) + 1)

    def _list(self, head: Ints) -> None:
        heap: Heap = self.heap
        self.count = self.mark_count = 0
        for task in range(len(head)):
            if self.lag[task] != NONE and self.time[task]:
                heap.push(head[task], task)
        while heap.count:
            self.members[self.count], self.count = heap.pop(), self.count + 1
        for at in range(self.count):
            heap.push(-self.lag[self.members[at]], 0)
            heap.push(-self.lag[self.members[at]] - self.time[self.members[at]], 0)
        while heap.count:
            if not self.mark_count or self.marks[self.mark_count - 1] != -heap.key[0]:
                self.marks[self.mark_count], self.mark_count = -heap.key[0], self.mark_count + 1
            heap.pop()

    def _ramp(self, lag: int, rate: int) -> None:
        """Work from that lag before the goal on."""
        low, high = 0, self.mark_count
        while low < high:
            middle = (low + high) >> 1
            low, high = (
                (middle + 1 if self.marks[middle] >= lag else low),
                (high if self.marks[middle] >= lag else middle),
            )
        self.slope[low], self.level[low] = self.slope[low] + rate, self.level[low] + rate * lag

    def _excess(self, head: Ints, pool: int, begin: int, goal: int) -> int:
        """The most that a stretch from `begin` on is overfull. A step of the goal takes off at most the supply."""
        for mark in range(self.mark_count + 1):
            self.slope[mark] = self.level[mark] = 0
        for at in range(self.count):
            task = self.members[at]
            inside = min(self.time[task], head[task] + self.time[task] - begin)
            if inside > 0 and self.amounts[pool, task]:
                lag = min(goal - begin, self.lag[task] + self.time[task])
                self._ramp(lag, self.amounts[pool, task])
                self._ramp(lag - inside, -self.amounts[pool, task])
        worst = slope = level = 0
        for mark in range(self.mark_count):
            slope, level, length = slope + self.slope[mark], level + self.level[mark], goal - self.marks[mark] - begin
            if length > 0:
                worst = max(worst, level - slope * self.marks[mark] - self.supplies[pool] * length)
        self.work += 12 * self.count
        return worst

    def _bound(self, head: Ints, goal: int) -> int:
        """The least goal, from this one on, at which no stretch that is tried is overfull."""
        self._list(head)
        stride = 1 + self.count // self.samples
        for pool in range(len(self.supplies)):
            for ended in range(2):
                begin = NONE
                for at in range(0 if ended and stride > 1 else (self.count + stride - 1) // stride):
                    task = self.members[at * stride]
                    excess = int(begin != head[task] + ended * self.time[task])
                    begin = head[task] + ended * self.time[task]
                    while excess > 0 and not self.stopped():
                        excess = self._excess(head, pool, begin, goal)
                        goal += (excess + self.supplies[pool] - 1) // self.supplies[pool]
        return goal

    @entry
    def raise_head(self, task: int, head: Ints, before: Links, step: int) -> None:
        """Tasks come after those of lower numbers if `step` is -1, and of higher ones if it is 1."""
        self.work = 0
        for other in range(len(head)):
            self.lag[other] = NONE
        other = task
        while 0 <= other < len(head):
            lag = 0 if other == task else self.lag[other] + self.time[other]
            for link in range(
                before.first[other], before.first[other + 1] if other == task or self.lag[other] != NONE else 0
            ):
                earlier = before.items[link]
                self.lag[earlier], self.work = max(self.lag[earlier], lag), self.work + 1
                head[task] = max(head[task], head[earlier] + self.time[earlier] + lag)
            other += step
        if before.size(task) > 1:
            head[task] = self._bound(head, head[task])

    @entry
    def overall(self, head: Ints, tail: Ints) -> int:
        goal = self.work = 0
        for task in range(len(head)):
            self.lag[task], goal = tail[task], max(goal, head[task] + self.time[task] + tail[task])
        return self._bound(head, goal)
