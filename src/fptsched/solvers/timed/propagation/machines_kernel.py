"""Tasks that run one at a time: overload checking, edge finding, detectable precedences, and not-first/not-last.

Each rule asks how soon some set of tasks can be done. One sweep in order of earliest start answers that for every
task's sets. It is quadratic, but has no branches, so a processor works on eight tasks at once. All is written for time
running forwards. Side 1 is the mirror image.
"""

from itertools import accumulate
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, side_by_side
from fptsched.solvers.timed.propagation.ranges_kernel import Ranges

_LANES = 8


class Machines(Kernel):
    ranges: Ranges
    first: Index  # of each machine's members
    point: Index
    gate: Index
    length: Ints
    offset: Ints2  # by side: a member starts so long after its point
    order: Index2  # by side: each machine's members by earliest start, as they last were
    # The machine in hand, in that order, without the members that are shut out:
    member: Index
    head: Ints  # the earliest start
    time: Ints
    close: Ints  # the latest end
    sure_close: Ints  # the same, but `far` for one that may yet run elsewhere
    # What the sweep finds for each:
    done: Ints  # how soon all can be done that must end by its latest end
    crowded: Ints  # the same with one more task, which could end by then if it were alone
    pushed: Ints  # how soon all can be done that must precede it
    rivals_done: Ints  # how soon all others can be done that must start before its latest end
    last_rival: Ints  # the latest start of any of those

    def __init__(self, backend: Backend, ranges: Ranges, machines: list[Any]) -> None:
        super().__init__(backend)
        members = [member for machine in machines for member in machine.members]
        sizes = [len(machine.members) for machine in machines]
        self.ranges, self.first = ranges, np.array([0, *accumulate(sizes)], np.int32)
        self.point = np.array([member.start.point for member in members], np.int32)
        self.gate, self.length = ranges.gate[self.point], backend.array([member.length for member in members])
        offsets = backend.array([member.start.offset for member in members])
        self.offset = backend.array([offsets, -offsets - self.length])
        self.order = np.tile(np.arange(len(members), dtype=np.int32), (2, 1))
        room = (max(sizes, default=0) // _LANES + 1) * _LANES
        self.member = np.zeros(room, np.int32)
        self.head, self.time, self.close, self.sure_close = backend.zeros(4, room)
        self.done, self.crowded, self.pushed, self.rivals_done, self.last_rival = backend.zeros(5, room)

    def gather(self, machine: int, side: int) -> int:
        """Take the machine in hand. Returns the number of its members."""
        low: Ints = self.ranges.low
        offset: Ints = row(self.offset, side)
        order: Index = self.order_of(side)[self.first[machine] :]
        head: Ints = self.head
        size, count, far = self.first[machine + 1] - self.first[machine], 0, self.ranges.far
        for at in range(size):
            member, place = order[at], at
            start = low[2 * self.point[member] + side] + offset[member]
            while place and head[place - 1] > start:
                head[place], order[place] = head[place - 1], order[place - 1]
                place -= 1
            head[place], order[place] = start, member
        for at in range(size):
            member = order[at]
            gate, length = self.gate[member], self.length[member]
            close = offset[member] + length - low[2 * self.point[member] + 1 - side]
            self.member[count], head[count], self.time[count], self.close[count] = member, head[at], length, close
            self.sure_close[count] = close if low[2 * gate] else far
            count -= low[2 * gate + 1]
        return count

    def order_of(self, side: int) -> Index:
        return row(self.order, side)

    @side_by_side
    def _sweep(self, count: int, lanes: int, far: int) -> None:
        """Adds one member after another to the sets of all."""
        head: Ints = self.head
        time: Ints = self.time
        close: Ints = self.close
        done: Ints = self.done
        crowded: Ints = self.crowded
        pushed: Ints = self.pushed
        rivals_done: Ints = self.rivals_done
        last_rival: Ints = self.last_rival
        for own in range(lanes):
            done[own] = crowded[own] = pushed[own] = rivals_done[own] = last_rival[own] = -far
        for other in range(count):
            start, length, closes = head[other], time[other], self.sure_close[other]
            for own in range(lanes):
                first_end, last_end, rival = head[own] + time[own], close[own], last_rival[own]
                plain, extra, before, rivals = done[own], crowded[own], pushed[own], rivals_done[own]
                with_other = max(plain, start) + length
                as_extra = max(extra, with_other if start + length <= last_end else -far)
                crowded[own] = extra + length if closes <= last_end else as_extra
                done[own] = with_other if closes <= last_end else plain
                begun_by = far if other == own else closes - length
                pushed[own] = max(before, start) + length if begun_by < first_end else before
                rivals_done[own] = max(rivals, start) + length if begun_by < last_end else rivals
                last_rival[own] = max(rival, begun_by if begun_by < last_end else -far)

    def start_from(self, at: int, side: int, moment: int) -> bool:
        member = self.member[at]
        return self.ranges.lift(2 * int(self.point[member]) + side, moment - self.offset[side, member])

    def _end_by(self, at: int, side: int, moment: int) -> bool:
        return self.start_from(at, 1 - side, -moment)

    def _find_edges(self, count: int, closing: int) -> None:
        """A task that cannot be done along with all that must end by some moment comes after them all."""
        moment, done = self.close[closing], self.done[closing]
        work, ahead = 0, -self.ranges.far
        for at in range(count):
            work += self.time[at] if self.sure_close[at] <= moment else 0
        for at in range(count):
            with_own = max(ahead, self.head[at]) + self.time[at]
            if self.sure_close[at] <= moment:
                ahead, work = with_own, work - self.time[at]
            elif with_own + work > moment:
                self.pushed[at] = max(self.pushed[at], done)
        self.ranges.work += 2 * count

    def _propagate_side(self, machine: int, side: int) -> bool:
        count = self.gather(machine, side)
        lanes = (count + _LANES - 1) & -_LANES
        self._sweep(count, lanes, self.ranges.far)
        self.ranges.work += 6 + count + (count * lanes >> 4)
        for at in range(count):
            if self.done[at] > self.close[at]:
                return False
            if self.crowded[at] > self.close[at]:
                self._find_edges(count, at)
        for at in range(count):
            if self.pushed[at] > self.head[at] and not self.start_from(at, side, self.pushed[at]):
                return False
            cannot_be_last = self.rivals_done[at] + self.time[at] > self.close[at]
            if cannot_be_last and not self._end_by(at, side, self.last_rival[at]):
                return False
        return True

    def propagate(self, machine: int) -> bool:
        for side in range(2):
            if not self._propagate_side(machine, side):
                return False
        return True
