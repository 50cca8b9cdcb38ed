"""An order of the tasks that keeps every arc and every queue, with free slots between them to move into."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.shop_kernel import NONE

SPACING = 4  # slots for each task
WORD_BITS = 5  # of a slot's place in a word


class Slots(Kernel):
    """Slots that are marked are handed out in order, so a task is timed after all that it waits for."""

    queues: Queues
    size: int
    slot: Index  # of each node; a queue's head lies before all slots, and its tail beyond them
    holder: Index  # of each slot, or NONE
    order: Index  # the first `count` are the tasks that run, as last gathered
    count: int
    key: Ints
    marks: Ints
    word: int  # no mark lies before it
    marked: int

    def __init__(self, backend: Backend, queues: Queues) -> None:
        super().__init__(backend)
        tasks, units = queues.shop.tasks, queues.shop.units
        self.queues, self.size, self.count = queues, SPACING * (tasks + 1), 0
        self.slot = np.repeat(np.array([0, -1, self.size], np.int32), [tasks, units, units])
        self.holder, self.order = np.full(self.size, NONE, np.int32), np.zeros(tasks, np.int32)
        self.key, self.marks = backend.zeros(tasks + units), backend.zeros((self.size >> WORD_BITS) + 1)
        self.word, self.marked = len(self.marks), 0

    def gather(self) -> None:
        self.count = 0
        for slot in range(self.size):
            if self.holder[slot] != NONE:
                self.order[self.count], self.count = self.holder[slot], self.count + 1

    def spread(self) -> None:
        """The tasks of `order` by their starts, as far as arcs allow. It is quick where they nearly are."""
        queues: Queues = self.queues
        for at in range(self.count):
            task = self.order[at]
            key = max(queues.begins(task), self.key[queues.previous[task]])
            for link in range(queues.inward.first[task], queues.inward.first[task + 1]):
                if queues.unit[queues.inward.items[link]] != NONE:
                    key = max(key, self.key[queues.inward.items[link]])
            self.key[task], place = key, at
            while place and self.key[self.order[place - 1]] > key:
                self.order[place], place = self.order[place - 1], place - 1
            self.order[place] = task
        for slot in range(self.size):
            self.holder[slot] = NONE
        for at in range(self.count):
            self.put(self.order[at], SPACING * (at + 1))

    def put(self, task: int, slot: int) -> None:
        self.slot[task], self.holder[slot] = slot, task

    def mark(self, slot: int) -> None:
        word, bit = int(slot) >> WORD_BITS, 1 << (int(slot) & (1 << WORD_BITS) - 1)
        self.marked += int(self.marks[word] & bit == 0)
        self.marks[word] |= bit
        self.word = min(self.word, word)

    def first_marked(self) -> int:
        """Its mark is taken off. There must be one."""
        while not self.marks[self.word]:
            self.word += 1
        bit = self.marks[self.word] & -self.marks[self.word]
        self.marks[self.word] ^= bit
        slot, self.marked = (self.word << WORD_BITS) + bit.bit_length() - 1, self.marked - 1
        if not self.marked:
            self.word = len(self.marks)
        return slot

    def unmark_all(self) -> None:
        while self.marked:
            self.first_marked()
