"""Schrage's rule, and what Carlier reads from its schedule. A task's tail has to pass after its end."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.heap_kernel import Heap
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.shop_kernel import NONE


class Schrage(Kernel):
    time: Ints
    heap: Heap
    left: Ints
    raised: Ints
    order: Index
    value: int
    critical: int  # the place in the order of the last task that sets the value
    culprit: int  # a task that goes before, or after, all of a block in any better schedule; or NONE
    block_head: int
    block_time: int
    block_tail: int

    def __init__(self, backend: Backend, time: Ints) -> None:
        super().__init__(backend)
        self.time, self.heap, self.left = time, Heap(backend, len(time)), backend.zeros(len(time))
        self.order, self.raised = np.zeros(len(time), np.int32), backend.zeros(len(time))

    @entry
    def run(self, head: Ints, tail: Ints, arrivals: Index, preemptive: bool) -> int:
        """Whenever the machine is free, or may be freed, the longest tail goes first. `arrivals` is by head."""
        heap: Heap = self.heap
        tasks, coming, done, clock = len(head), 0, 0, head[arrivals[0]]
        while done < tasks:
            clock = clock if heap.count else max(clock, head[arrivals[coming]])
            while coming < tasks and head[arrivals[coming]] <= clock:
                self.left[arrivals[coming]] = self.time[arrivals[coming]]
                heap.push(-tail[arrivals[coming]], arrivals[coming])
                coming += 1
            task = heap.item[0]
            if preemptive and coming < tasks and head[arrivals[coming]] < clock + self.left[task]:
                self.left[task], clock = self.left[task] - head[arrivals[coming]] + clock, head[arrivals[coming]]
                continue
            clock += self.left[heap.pop()]
            if done == 0 or clock + tail[task] >= self.value:
                self.value, self.critical = clock + tail[task], done
            self.order[done], self.left[task], done = task, clock, done + 1
        return self.value

    @entry
    def find_block(self, head: Ints, tail: Ints) -> None:
        """After a run without preemption."""
        at = self.critical
        last = self.order[at]
        self.block_head, self.block_time, self.block_tail, self.culprit = head[last], self.time[last], tail[last], NONE
        while at and self.left[self.order[at - 1]] == self.left[self.order[at]] - self.time[self.order[at]]:
            at -= 1
            task = self.order[at]
            if tail[task] < self.block_tail:
                self.culprit = task
                break
            self.block_head, self.block_time = min(self.block_head, head[task]), self.block_time + self.time[task]

    @entry
    def find_edges(self, head: Ints, tail: Ints, arrivals: Index, cutoff: int) -> bool:
        """Raise the head of each task that has to follow a whole set, after Nuijten. Returns whether any rose."""
        tasks, rose = len(head), False
        for task in range(tasks):
            self.raised[task] = head[task]
        for last in range(tasks):
            due, work, end = cutoff - 1 - tail[last], 0, NONE
            for at in range(tasks - 1, -1, -1):
                if tail[arrivals[at]] >= tail[last]:
                    work += self.time[arrivals[at]]
                    end = max(end, head[arrivals[at]] + work)
                self.left[at] = end
            busy = NONE
            for at in range(tasks):
                task = arrivals[at]
                if tail[task] >= tail[last]:
                    busy, work = max(busy, head[task] + work), work - self.time[task]
                elif busy != NONE and busy + self.time[task] > due:
                    self.raised[task] = max(self.raised[task], end)
                elif head[task] + work + self.time[task] > due:
                    self.raised[task] = max(self.raised[task], self.left[at])
        for task in range(tasks):
            head[task], rose = self.raised[task], rose or self.raised[task] > head[task]
        return rose
