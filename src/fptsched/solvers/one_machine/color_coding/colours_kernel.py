"""Theorem 7's table: the cheapest schedule by each time that uses each colour of a set once."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.sublimation.slots_kernel import Slots


class ColourTable(Kernel):
    slots: Slots
    palette: Ints  # for each job, a bit for the colour of each of its copies
    wanted: Bytes  # for each set of colours, whether it is a schedule
    never: int
    table: Ints2
    path: Index  # the jobs of the best schedule, last first

    def __init__(self, backend: Backend, slots: Slots, palette: Ints, wanted: Bytes, never: int) -> None:
        super().__init__(backend)
        self.slots, self.palette, self.wanted, self.never = slots, backend.array(palette), wanted, never
        self.table = backend.scratch(len(slots.times), len(wanted))
        self.path = np.zeros(len(wanted).bit_length(), np.int32)

    @entry
    def cheapest(self, below: int) -> int:
        """Find the cheapest schedule that costs less than `below`. Returns its number of jobs, or -1."""
        points, best = len(self.table), -1
        for at in range(points):
            for colours in range(0 if self.stopped() else len(self.wanted)):
                self.table[at, colours] = self.never if colours else 0
        for at in range(points):
            if self.stopped():
                return -1
            for colours in range(len(self.wanted) if at else 0):
                self.table[at, colours] = min(self.table[at, colours], self.table[at - 1, colours])
            self._start_at(at, True)  # jobs of no length first, since others may start as they end
            self._start_at(at, False)
        for colours in range(len(self.wanted)):
            if self.wanted[colours] and self.table[points - 1, colours] < below:
                below, best = self.table[points - 1, colours], colours
        return -1 if best < 0 or self.stopped() else self._trace(best)

    def _start_at(self, at: int, instant: bool) -> None:
        before: Ints = row(self.table, at)
        for slot in range(self.slots.first[at], self.slots.first[at + 1]):
            after: Ints = row(self.table, self.slots.target[slot])
            bits, cost = self.palette[self.slots.job[slot]], self.slots.cost[slot]
            while bits and instant == (self.slots.target[slot] == at):
                bit = bits & -bits
                bits, colours = bits ^ bit, bit
                while colours < len(self.wanted):
                    after[colours] = min(after[colours], before[colours ^ bit] + cost)
                    colours = (colours + 1) | bit

    def _trace(self, colours: int) -> int:
        slots: Slots = self.slots
        at, length = len(self.table) - 1, 0
        while colours:
            while at and self.table[at - 1, colours] == self.table[at, colours]:
                at -= 1
            start, slot, bits = at, slots.first[at + 1], 0
            while not bits:
                slot -= 1
                while slots.first[start] > slot:
                    start -= 1
                bits = self.palette[slots.job[slot]] & colours if slots.target[slot] == at else 0
                while (
                    bits and self.table[start, colours ^ (bits & -bits)] + slots.cost[slot] != self.table[at, colours]
                ):
                    bits &= bits - 1
            self.path[length], at, colours = slots.job[slot], start, colours ^ (bits & -bits)
            length += 1
        return length
