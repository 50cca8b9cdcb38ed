"""A node of the search: the jobs that have a machine, and those that each machine may still take."""

import numpy as np

from fptsched.runtime.arrays import Bytes2, Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry

FREE = -1


class Node(Kernel):
    """What leaves a list is swapped behind its end, so that restoring the list's length brings it back."""

    jobs: int
    machines: int
    size: Ints2  # by machine and job
    cost: Ints2
    room: Ints  # that is left
    spent: int
    home: Index
    free: Index
    position: Index  # of each job in `free`
    left: int  # the length of `free`
    candidates: Index2
    candidate_count: Index
    options: Index  # the machines that each free job may go to
    last_option: Index

    def __init__(self, backend: Backend, size: Ints2, cost: Ints2) -> None:
        super().__init__(backend)
        self.machines, self.jobs = size.shape
        self.size, self.cost, self.room = size, cost, backend.zeros(self.machines)
        self.home, self.free, self.position, self.options, self.last_option = np.zeros((5, self.jobs), np.int32)
        self.candidates, self.candidate_count = np.zeros(size.shape, np.int32), np.zeros(self.machines, np.int32)

    @entry
    def reset(self, room: Ints, home: Index, allowed: Bytes2) -> None:
        self.left, self.spent = self.jobs, 0
        for job in range(self.jobs):
            self.home[job], self.free[job], self.position[job] = FREE, job, job
        for machine in range(self.machines):
            self.room[machine] = room[machine]
        for job in range(self.jobs):
            if home[job] != FREE:
                self.place(job, home[job])
        for machine in range(self.machines):
            count = 0
            for at in range(self.left):
                self.candidates[machine, count] = self.free[at]
                count += int(allowed[machine, self.free[at]])
            self.candidate_count[machine] = count

    @entry
    def place(self, job: int, machine: int) -> None:
        self.left -= 1
        at, last = self.position[job], self.free[self.left]
        self.free[at], self.position[last] = last, at
        self.free[self.left], self.position[job], self.home[job] = job, self.left, machine
        self.room[machine] -= self.size[machine, job]
        self.spent += self.cost[machine, job]

    def drop(self, machine: int, at: int) -> None:
        last = self.candidate_count[machine] = self.candidate_count[machine] - 1
        job = self.candidates[machine, at]
        self.candidates[machine, at], self.candidates[machine, last] = self.candidates[machine, last], job

    def forbid(self, job: int, machine: int) -> None:
        for at in range(self.candidate_count[machine]):
            if self.candidates[machine, at] == job:
                self.drop(machine, at)
                return

    def _sift(self, machine: int) -> None:
        """Keeps the order of those that stay, which is nearly that of the next knapsack."""
        kept = 0
        for at in range(self.candidate_count[machine]):
            job = self.candidates[machine, at]
            if self.home[job] == FREE and self.size[machine, job] <= self.room[machine]:
                self.candidates[machine, at], self.candidates[machine, kept] = self.candidates[machine, kept], job
                self.options[job] += 1
                self.last_option[job] = machine
                kept += 1
        self.candidate_count[machine] = kept

    @entry
    def settle(self) -> bool:
        """Drop what no longer fits, and place each job that has one machine left. False if one has none."""
        before = -1
        while self.left != before:
            before = self.left
            for at in range(self.left):
                self.options[self.free[at]] = 0
            for machine in range(self.machines):
                self._sift(machine)
            for at in range(self.left - 1, -1, -1):
                job = self.free[at]
                if self.options[job] < 2:
                    machine = self.last_option[job]
                    if self.options[job] == 0 or self.size[machine, job] > self.room[machine]:
                        return False
                    self.place(job, machine)
        return True
