"""A node of the search: for each job, a bit mask of the machines still open to it."""

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel

FREE = -1  # the home of a job that has several machines left


class Node(Kernel):
    jobs: int
    machines: int
    size: Ints2  # for each job and machine
    slots: Ints
    capacity: Ints
    limit: int
    kinds: Index
    mask: Ints
    home: Index  # the rest follows from the masks
    left: int  # the free jobs
    room: Ints
    places: Ints
    candidates: Index2  # the free jobs that each machine is open to
    candidate_count: Index

    def __init__(self, backend: Backend, size: Ints2, slots: Ints, limit: int, kinds: list[int]) -> None:
        super().__init__(backend)
        self.jobs, self.machines = size.shape
        self.size, self.slots = backend.array(size), backend.array(slots)
        self.limit, self.kinds, self.home = limit, np.array(kinds, np.int32), np.zeros(self.jobs, np.int32)
        self.room, self.places = backend.zeros(2, self.machines)
        self.candidates, self.candidate_count = np.zeros(size.shape[::-1], np.int32), np.zeros(self.machines, np.int32)

    def is_open(self, job: int, machine: int) -> bool:
        return bool(self.mask[job] >> int(machine) & 1)

    def propagate(self) -> bool:
        """Place the jobs with one machine left, and close machines that they fill. False if a job has none."""
        for machine in range(self.machines):
            self.room[machine], self.places[machine] = self.capacity[machine], self.limit
        for job in range(self.jobs):
            self.home[job] = FREE
        self.left, before = self.jobs, self.jobs + 1
        while self.left < before and not self.stopped():
            before = self.left
            for job in range(self.jobs):
                if self.home[job] == FREE and not self._narrow(job):
                    return False
        self._list_candidates()
        return True

    def _narrow(self, job: int) -> bool:
        last = FREE
        for machine in range(self.machines):
            if self.is_open(job, machine):
                if self.size[job, machine] > self.room[machine] or self.slots[job] > self.places[machine]:
                    self.mask[job] ^= 1 << machine
                else:
                    last = machine
        if last != FREE and self.mask[job] == 1 << last:
            self.home[job], self.left = last, self.left - 1
            self.room[last] -= self.size[job, last]
            self.places[last] -= self.slots[job]
        return last != FREE

    def _list_candidates(self) -> None:
        for machine in range(self.machines):
            count = 0
            for job in range(self.jobs):
                if self.home[job] == FREE and self.is_open(job, machine):
                    self.candidates[machine, count] = job
                    count += 1
            self.candidate_count[machine] = count

    def twins(self, machine: int) -> int:
        """The mask of the machines in the very same state as this one: a job that fails here fails there."""
        twins = 0
        for other in range(self.machines):
            same = self.kinds[other] == self.kinds[machine] and self.room[other] == self.room[machine]
            same = same and self.places[other] == self.places[machine]
            for job in range(self.jobs if same else 0):
                same = same and (self.home[job] != FREE or self.is_open(job, other) == self.is_open(job, machine))
            twins |= int(same) << other
        return twins
