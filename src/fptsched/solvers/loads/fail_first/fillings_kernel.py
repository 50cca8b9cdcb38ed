"""Fill one machine after another, always that of the job with the fewest undominated ways to fill it.

Where little room may be wasted, a long job often has one way, and placing it leaves the next with one.
The dominance rules are cases of Martello and Toth's.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Index2, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry, vectorised
from fptsched.runtime.random_kernel import Dice

END = NONE = -1
WAYS, LONGEST = 24, 16  # a job with so many fillings, or one of so many jobs, is not branched on
NODE_WORK = 30_000_000  # steps, after which the best item so far is branched on
WORD, FULL = 32, (1 << 32) - 1
SEARCHING, PLACED, EXHAUSTED, LOOSE = 0, 1, 2, 3  # LOOSE: no job has few fillings


@vectorised
def _shift_in(target: Ints, source: Ints, words: int, size: int) -> None:
    """Add to a set of sums those of another, each with `size` more."""
    whole, bits = size >> 5, size & 31
    target[whole] |= source[0] << bits & FULL
    for word in range(1, words - whole):
        target[word + whole] |= source[word] << bits & FULL | source[word - 1] >> WORD - bits


class Fillings(Kernel):
    """The ways to fill the machine of one job. Each is a row of items that begins with it and ends with END."""

    size: Ints  # falling, and above 0
    count: Ints
    capacity: int
    slack: int  # the room that all machines together may still waste
    ways: Index2
    found: int
    pairs: int  # of those found, the exact ones of two more jobs
    barred: Bytes
    sums: Ints2  # for each item, as bits, the room that it and shorter ones can fill to within the slack
    path: Index
    work: int

    def __init__(self, backend: Backend, size: list[int], count: list[int], capacity: int, slack: int) -> None:
        super().__init__(backend)
        self.size, self.count, self.capacity, self.slack = backend.array(size), backend.array(count), capacity, slack
        self.ways, self.path = np.zeros((WAYS, LONGEST + 1), np.int32), np.zeros(LONGEST + 1, np.int32)
        self.barred, self.sums = np.zeros(len(size), np.uint8), backend.scratch(len(size) + 1, capacity // WORD + 1)

    def fewer_than(self, item: int, most: int) -> bool:
        """List the item's fillings, and say whether they are fewer than `most`."""
        self.found, self.pairs, self.path[0] = 0, 0, item
        self.count[item] -= 1
        room = self.capacity - self.size[item]
        few = self._exact_job(room) or (self._exact_pairs(room, most) and self._others(room, most))
        self.count[item] += 1
        self.work += 2 * len(self.size)
        return few

    def _record(self, length: int) -> None:
        for at in range(length):
            self.ways[self.found, at] = self.path[at]
        self.ways[self.found, length] = END
        self.found += 1

    def _exact_job(self, room: int) -> bool:
        """A job that fills the room can be swapped for whatever else is there."""
        for item in range(len(self.size)):
            self.barred[item] = 0
            if self.size[item] == room and self.count[item]:
                self.path[1] = item
                self._record(2)
                return True
        return False

    def _exact_pairs(self, room: int, most: int) -> bool:
        """Beside one job of a pair that fills the room, the other can be swapped in. So no more fillings need them."""
        long, short, near = 0, len(self.size) - 1, 0
        while long <= short and self.found < most:
            total = self.size[long] + self.size[short]
            if total == room and self.count[long] and self.count[short] > int(long == short):
                self.path[1], self.path[2], self.barred[long], self.barred[short] = long, short, 1, 1
                self._record(3)
            near += int(room - self.slack <= total < room and self.count[long] > 0 and self.count[short] > 0)
            long, short = long + int(total >= room), short - int(total <= room)
        self.pairs = self.found
        return self.found < most and near < WAYS  # many pairs that nearly fill it are a sign of many fillings

    def _list_sums(self, room: int) -> int:
        """Returns the first item that fits."""
        item, words = len(self.size), room // WORD + 1
        for word in range(words):
            self.sums[item, word] = (1 << max(0, min(self.slack + 1 - word * WORD, WORD))) - 1
        while item and self.size[item - 1] <= room:
            item -= 1
            for word in range(words):
                self.sums[item, word] = self.sums[item + 1, word]
            for copies in range(1, 1 if self.barred[item] else min(self.count[item], room // self.size[item]) + 1):
                _shift_in(row(self.sums, item), row(self.sums, item + 1), words, copies * self.size[item])
                self.work += 4 + words // 4
        return item

    def _can_fill(self, item: int, room: int) -> bool:
        return bool(self.sums[item, room >> 5] >> (room & 31) & 1)

    def _is_full(self, room: int) -> bool:
        """A filling with room for one more job is no better than the one that takes it."""
        item = len(self.size) - 1
        while item >= 0 and not self.count[item]:
            item -= 1
        return room <= self.slack and (item < 0 or self.size[item] > room)

    def _others(self, room: int, most: int) -> bool:
        item, length, patience = self._list_sums(room), 1, 40 * WAYS * len(self.size)
        if self._is_full(room):
            self._record(1)
        while self.found < most and length < LONGEST and patience:
            patience -= 1
            if item < len(self.size) and self._can_fill(item, room):
                if self.count[item] and not self.barred[item] and self.size[item] <= room:
                    self.count[item] -= 1
                    self.path[length], length, room = item, length + 1, room - self.size[item]
                    if room <= self.slack and self._is_full(room):
                        self._record(length)
                else:
                    item += 1
            elif length == 1:
                break
            else:
                length -= 1
                self.count[self.path[length]] += 1
                item, room = self.path[length] + 1, room + self.size[self.path[length]]
        for at in range(1, length):
            self.count[self.path[at]] += 1
        self.work += 40 * WAYS * len(self.size) - patience
        return self.found < most and length < LONGEST and patience > 0


class Search(Kernel):
    fillings: Fillings
    stack: Index2  # the fillings of level d are rows WAYS·d and on
    tried: Index  # for each level, how many of them have been applied, and how many there are
    options: Index
    depth: int  # the levels whose last tried filling is applied
    left: int  # jobs
    nodes: int
    dice: Dice

    def __init__(self, backend: Backend, fillings: Fillings, machines: int, dice: Dice) -> None:
        super().__init__(backend)
        self.dice = dice
        self.fillings, self.stack = fillings, np.zeros((WAYS * (machines + 1), LONGEST + 1), np.int32)
        self.tried, self.options = np.zeros((2, machines + 1), np.int32)
        self.depth, self.left, self.nodes = 0, int(sum(fillings.count)), 0

    def placed(self) -> list[list[int]]:
        rows = (self.stack[WAYS * level + self.tried[level] - 1].tolist() for level in range(self.depth))
        return [items[: items.index(END)] for items in rows]

    @entry
    def run(self, allowance: int) -> int:
        self.fillings.work = 0
        while self.left and self.fillings.work < allowance and not self.stopped():
            if not self._branch():
                return LOOSE
            while self.tried[self.depth] == self.options[self.depth]:
                if not self.depth:
                    return EXHAUSTED
                self.depth -= 1
                self._apply(-1)
            self.tried[self.depth] += 1
            self._apply(1)
            self.depth += 1
        return SEARCHING if self.left else PLACED

    def _branch(self) -> bool:
        """Exact pairs spare the short jobs, and are tried first. So a choice between them is the last resort."""
        fillings: Fillings = self.fillings
        least, options, enough = WAYS * WAYS, NONE, fillings.work + NODE_WORK
        for item in range(len(fillings.size)):
            if fillings.work > enough:
                break
            if fillings.count[item] and least > 1 and fillings.fewer_than(item, min(least, WAYS)):
                doubt = fillings.found + WAYS * max(0, fillings.pairs - 1)
                if doubt < least:
                    least, options = doubt, fillings.found
                    self._push(self.dice.below(fillings.pairs))
        self.tried[self.depth], self.options[self.depth], self.nodes = 0, options, self.nodes + 1
        return options != NONE

    def _push(self, first: int) -> None:
        fillings: Fillings = self.fillings
        for way in range(fillings.found):
            source = first if way == 0 else way - int(way <= first)
            for at in range(LONGEST + 1):
                self.stack[WAYS * self.depth + way, at] = fillings.ways[source, at]

    def _apply(self, sign: int) -> None:
        fillings: Fillings = self.fillings
        way, at = WAYS * self.depth + self.tried[self.depth] - 1, 0
        fillings.slack -= sign * fillings.capacity
        while self.stack[way, at] != END:
            fillings.count[self.stack[way, at]] -= sign
            fillings.slack += sign * fillings.size[self.stack[way, at]]
            self.left, at = self.left - sign, at + 1
