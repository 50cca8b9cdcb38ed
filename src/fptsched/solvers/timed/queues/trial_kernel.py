"""One move: some tasks go to other slots and queues, what they touch is timed again, and all can be taken back."""

import numpy as np

from fptsched.runtime.arrays import Floats, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.queues.energy_kernel import Energy
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.queues.slots_kernel import WORD_BITS, Slots
from fptsched.solvers.timed.shop_kernel import NONE, Shop

MOST_MOVED = 32
_FIRST_LOOK, _LOOK_GROWTH = 4, 3  # the tasks timed before the rest of a rise is guessed, and again


class Trial(Kernel):
    shop: Shop
    queues: Queues
    slots: Slots
    energy: Energy
    edge: int  # the first slot whose task stays, and is not timed again
    finger: Index  # for each unit, a node from which to look for a slot
    moves: int
    moved: Index  # the tasks, with the slot, the stretch and the two neighbours that each had
    old_slot: Index
    old_stretch: Index
    old_previous: Index
    old_next: Index
    changes: int
    changed: Index  # the tasks, with what each had
    old_start: Ints
    old_end: Ints
    old_done: Ints
    old_share: Floats
    hope: int  # the last slot whose task may still gain
    rise: float  # of the energy
    work: int

    def __init__(self, backend: Backend, energy: Energy) -> None:
        super().__init__(backend)
        self.shop, self.queues, self.slots, self.energy = (shop := energy.shop), energy.queues, energy.slots, energy
        self.moved, self.old_slot, self.old_stretch, self.old_previous, self.old_next = np.zeros(
            (5, MOST_MOVED), np.int32
        )
        self.changed, self.old_share = np.zeros(shop.tasks, np.int32), np.zeros(shop.tasks)
        self.old_start, self.old_end, self.old_done = backend.zeros(3, shop.tasks)
        self.finger = np.arange(shop.tasks, shop.tasks + shop.units, dtype=np.int32)
        self.moves = self.changes = self.work = 0

    def node_before(self, unit: int, slot: int) -> int:
        """The last of the unit's queue before the slot."""
        queues: Queues = self.queues
        node = self.finger[unit] if queues.unit[self.finger[unit]] == unit else self.shop.tasks + unit
        while self.slots.slot[node] >= slot:
            node, self.work = queues.previous[node], self.work + 1
        while self.slots.slot[queues.next[node]] < slot:
            node, self.work = queues.next[node], self.work + 1
        self.finger[unit] = node
        return int(node)

    def move(self, task: int, unit: int, slot: int, step: int) -> bool:
        """To the first free slot from that one on, by `step`. Returns whether there is one. Arcs are not looked at."""
        queues: Queues = self.queues
        slots: Slots = self.slots
        while 0 <= slot < self.edge and slots.holder[slot] != NONE:
            slot += step
        if not 0 <= slot < self.edge or slots.slot[task] >= self.edge or self.moves == MOST_MOVED:
            return False
        at, self.moves, before = self.moves, self.moves + 1, self.node_before(unit, slot)
        self.moved[at], self.old_slot[at], self.old_stretch[at] = task, slots.slot[task], queues.stretch[task]
        self.old_previous[at], self.old_next[at] = queues.previous[task], queues.next[task]
        queues.unlink(task)
        queues.link(task, queues.previous[task] if before == task else before)
        slots.holder[slots.slot[task]] = NONE
        slots.put(task, slot)
        self.work += 10
        return True

    def _touch(self, node: int, hopeful: bool) -> None:
        if node < self.shop.tasks and self.queues.unit[node] != NONE:
            self.slots.mark(self.slots.slot[node])
            if hopeful:
                self.hope = max(self.hope, self.slots.slot[node])

    def _update(self, task: int) -> bool:
        queues: Queues = self.queues
        energy: Energy = self.energy
        at, self.changes, self.work = self.changes, self.changes + 1, self.work + 6
        start, end = queues.start[task], queues.end[task]
        share: float = energy.share[task]
        self.changed[at], self.old_done[at], self.old_share[at] = task, queues.done[task], share
        self.old_start[at], self.old_end[at] = start, end
        if self.slots.slot[task] >= self.edge:
            energy.share[task] = energy.beyond(task)
        else:
            queues.retime(task)
            if queues.broken:
                return False
            energy.share[task] = energy.within(task)
        self.rise += energy.share[task] - share
        if queues.end[task] != end or queues.start[task] != start:
            hopeful = queues.end[task] < end or queues.start[task] < start
            self._touch(queues.next[task], hopeful)
            for link in range(queues.web.onward.first[task], queues.web.onward.first[task + 1]):
                self._touch(queues.web.onward.items[link], hopeful)
        return True

    def _likely_rise(self) -> float:
        slots: Slots = self.slots
        rise: float = self.rise
        word, left = slots.word, slots.marked
        self.work += 5 * left
        while left:
            marks = slots.marks[word]
            while marks:
                bit = marks & -marks
                marks, left = marks ^ bit, left - 1
                rise += self.energy.likely_rise(slots.holder[(word << WORD_BITS) + bit.bit_length() - 1])
            word += 1
        return rise

    def is_within(self, allowed: float) -> bool:
        """Whether the move keeps every rule, and raises the energy by no more than that. A no may be a guess."""
        slots: Slots = self.slots
        self.rise, self.hope = 0.0, 0
        for at in range(self.moves):
            self._touch(self.moved[at], True)
            self._touch(self.queues.next[self.moved[at]], True)
            self._touch(self.old_next[at], True)
        last, look = self.hope, _FIRST_LOOK
        while slots.marked:
            slot = slots.first_marked()
            if (slot > self.hope and self.rise > allowed) or not self._update(slots.holder[slot]):
                slots.unmark_all()
                return False
            if slot >= last and self.changes >= look:
                if self._likely_rise() > allowed:
                    slots.unmark_all()
                    return False
                look = self.changes * _LOOK_GROWTH
        return self.rise <= allowed

    def keep(self) -> None:
        self.moves = self.changes = 0

    def take_back(self) -> None:
        queues: Queues = self.queues
        for at in range(self.changes):
            task = self.changed[at]
            queues.start[task], queues.end[task] = self.old_start[at], self.old_end[at]
            queues.done[task], self.energy.share[task] = self.old_done[at], self.old_share[at]
        for at in range(self.moves - 1, -1, -1):
            task = self.moved[at]
            queues.unlink(task)
            queues.link(task, self.old_previous[at])
            queues.stretch[task], self.slots.holder[self.slots.slot[task]] = self.old_stretch[at], NONE
            self.slots.put(task, self.old_slot[at])
        self.keep()
