"""Moves and swaps that lessen the overload of given machines. What stays overloaded comes to weigh more."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats, Floats2, Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.bins.shelf_kernel import Shelf

NONE = -1
MOST_TRIES = 6_000  # moves that one step weighs


class Loads(Kernel):
    """Dimension 0 is time, the last is conflicts, and between are the resources."""

    shelf: Shelf
    last: int
    item: Index  # of each copy
    home: Index
    kind: Index  # of each machine
    spare: Ints2
    weight: Floats2
    clashes: Index2  # for each item and machine, the copies there that it is apart from
    members: Index2  # for each machine and family
    rival: Bytes  # the items that are apart from the one in hand

    def __init__(self, backend: Backend, shelf: Shelf, item: Index, kind: Index, spare: Ints2) -> None:
        """With no copy placed."""
        super().__init__(backend)
        self.shelf, self.item, self.kind, self.spare, self.last = shelf, item, kind, spare, shelf.resources + 1
        self.home, self.rival = np.full(len(item), NONE, np.int32), np.zeros(shelf.items, np.uint8)
        conflicts = len(shelf.apart.items) or shelf.single.any()
        self.clashes = np.zeros((shelf.items if conflicts else 0, len(kind)), np.int32)
        self.members = np.zeros((len(kind), shelf.setup.shape[1]), np.int32)

    def _count(self, item: int, at: int, sign: int) -> None:
        shelf: Shelf = self.shelf
        self.spare[at, 0] -= sign * shelf.size[self.kind[at], item]
        for resource in range(shelf.resources):
            self.spare[at, resource + 1] -= sign * shelf.need[item, resource]
        for link in range(shelf.families.first[item], shelf.families.first[item + 1]):
            family = shelf.families.items[link]
            self.members[at, family] += sign
            self.spare[at, 0] -= (
                sign * shelf.setup[self.kind[at], family] * int(self.members[at, family] == int(sign > 0))
            )
        if len(self.clashes):
            self.spare[at, self.last] -= sign * (int(self.clashes[item, at]) - int(shelf.single[item] and sign < 0))
            self.clashes[item, at] += sign * int(shelf.single[item])
            for link in range(shelf.apart.first[item], shelf.apart.first[item + 1]):
                self.clashes[shelf.apart.items[link], at] += sign

    def move(self, copy: int, at: int) -> None:
        if self.home[copy] != NONE:
            self._count(self.item[copy], self.home[copy], -1)
        self._count(self.item[copy], at, 1)
        self.home[copy] = at

    def mark(self, item: int, value: int) -> None:
        for link in range(self.shelf.apart.first[item], self.shelf.apart.first[item + 1]):
            self.rival[self.shelf.apart.items[link]] = value

    def _setups(self, at: int, item: int, other: int, members: int) -> int:
        """Of the item's families that have so many members there, and that the other item is not of."""
        shelf: Shelf = self.shelf
        total = 0
        for link in range(shelf.families.first[item], shelf.families.first[item + 1]):
            family = shelf.families.items[link]
            due = self.members[at, family] == members
            for own in range(shelf.families.first[max(other, 0)], shelf.families.first[other + 1]):
                due = due and shelf.families.items[own] != family
            total += shelf.setup[self.kind[at], family] if due else 0
        return total

    def _term(self, at: int, dimension: int, more: int) -> float:
        spare = self.spare[at, dimension]
        return self.weight[at, dimension] * float(max(0, more - spare) - max(0, -spare))

    def change(self, at: int, out: int, into: int, rivals: int) -> float:
        """In the machine's weighed overload, if it trades one item for another. Either may be NONE."""
        shelf: Shelf = self.shelf
        going, coming, kind = int(out != NONE), int(into != NONE), self.kind[at]
        one, other = max(out, 0), max(into, 0)
        more = coming * shelf.size[kind, other] - going * shelf.size[kind, one]
        if len(shelf.families.items):
            more += coming * self._setups(at, other, out, 0) - going * self._setups(at, one, into, 1)
        total: float = self._term(at, 0, more)
        for resource in range(shelf.resources):
            total += self._term(
                at, resource + 1, coming * shelf.need[other, resource] - going * shelf.need[one, resource]
            )
        if len(self.clashes):
            more = coming * (int(self.clashes[other, at]) - rivals) - going * (
                int(self.clashes[one, at]) - int(shelf.single[one])
            )
            total += self.weight[at, self.last] * float(more)
        return total

    def is_over(self, at: int) -> bool:
        for dimension in range(self.last + 1):
            if self.spare[at, dimension] < 0:
                return True
        return False


class Repairer(Kernel):
    loads: Loads
    shelf: Shelf
    dice: Dice
    unit: Floats  # what a weight grows by
    rests: Ints  # for each copy, the step until which it stays
    over: Index
    step: int
    best: float  # the best move of this step
    ties: int
    copy: int
    target: int
    partner: int
    work: int

    def __init__(self, backend: Backend, loads: Loads, unit: Floats, dice: Dice) -> None:
        super().__init__(backend)
        self.loads, self.shelf, self.unit, self.dice, self.step = loads, loads.shelf, unit, dice, 1
        self.rests, self.over = backend.zeros(len(loads.item)), np.zeros(len(loads.kind), np.int32)
        loads.weight = np.tile(unit, (len(loads.kind), 1))

    @entry
    def place(self, homes: Index) -> bool:
        """Those without a home go where they add least. Returns whether each can go somewhere."""
        loads: Loads = self.loads
        for copy in range(len(homes)):
            if homes[copy] != NONE:
                loads.move(copy, homes[copy])
        for copy in range(len(homes)):
            if homes[copy] == NONE and not self.stopped():
                self.ties = 0
                self._try_moves(copy, 0.0)
                if not self.ties:
                    return False
                loads.move(copy, self.target)
        return True

    def _weigh(self, change: float, copy: int, target: int, partner: int) -> None:
        if self.ties and change > self.best:
            return
        self.best, self.ties = change, self.ties + 1 if self.ties and change == self.best else 1
        if self.ties == 1 or self.dice.below(self.ties) == 0:
            self.copy, self.target, self.partner = copy, target, partner

    def _try_moves(self, copy: int, leaving: float) -> None:
        loads: Loads = self.loads
        for at in range(len(loads.kind)):
            if at != loads.home[copy] and self.shelf.size[loads.kind[at], loads.item[copy]] >= 0:
                self._weigh(leaving + loads.change(at, NONE, loads.item[copy], 0), copy, at, NONE)

    def _try_swaps(self, copy: int, tries: int) -> None:
        loads: Loads = self.loads
        item, home, copies = loads.item[copy], loads.home[copy], len(loads.item)
        partner = self.dice.below(copies)
        loads.mark(item, 1)
        for _ in range(min(tries, copies)):
            partner = partner + 1 if partner + 1 < copies else 0
            other, at = loads.item[partner], loads.home[partner]
            if at == home or other == item or self.rests[partner] > self.step:
                continue
            if self.shelf.size[loads.kind[at], item] >= 0 and self.shelf.size[loads.kind[home], other] >= 0:
                own: float = loads.change(home, item, other, int(loads.rival[other]))
                if own < 0.0:
                    self._weigh(own + loads.change(at, other, item, int(loads.rival[other])), copy, at, partner)
        loads.mark(item, 0)
        self.work += (min(tries, copies) + len(loads.kind)) * (3 + loads.last)

    def _relieve(self, home: int) -> None:
        loads: Loads = self.loads
        copies, tries, self.ties = len(loads.item), MOST_TRIES, 0
        copy = self.dice.below(copies)
        for _ in range(copies):
            copy = copy + 1 if copy + 1 < copies else 0
            if loads.home[copy] == home and self.rests[copy] <= self.step and tries > 0:
                self._try_moves(copy, loads.change(home, loads.item[copy], NONE, 0))
                self._try_swaps(copy, MOST_TRIES // 4)
                tries -= min(copies, MOST_TRIES // 4)
        if not self.ties or self.best >= 0.0:
            for dimension in range(loads.last + 1):
                loads.weight[home, dimension] += self.unit[dimension] * 0.3 if loads.spare[home, dimension] < 0 else 0.0
        if self.ties and (self.best <= 0.0 or self.dice.below(200) == 0):
            self.rests[self.copy] = self.step + 2 + self.dice.below(3)
            if self.partner != NONE:
                loads.move(self.partner, home)
            loads.move(self.copy, self.target)

    @entry
    def repair(self, allowance: int) -> bool:
        """Returns whether nothing is overloaded."""
        loads: Loads = self.loads
        self.work = 0
        while self.work < allowance and not self.stopped():
            count, self.step = 0, self.step + 1
            for at in range(len(loads.kind)):
                if loads.is_over(at):
                    self.over[count], count = at, count + 1
                for dimension in range(loads.last + 1 if self.step & 63 == 0 else 0):
                    loads.weight[at, dimension] = 0.95 * loads.weight[at, dimension] + 0.05 * self.unit[dimension]
            if not count:
                return True
            self.work += len(loads.item) + len(loads.kind) * loads.last
            self._relieve(self.over[self.dice.below(count)])
        return False
