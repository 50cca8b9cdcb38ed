"""Projects, task graphs and open shops: a genetic search over lists of tasks.

A brood lives for a set number of children. Its members must keep a distance from each other that falls to nothing over
that time, so that it looks widely first and settles last. Its distinct members found a larger, longer-lived brood.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Index2, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry, vectorised
from fptsched.runtime.links_kernel import Links
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.local_search.passes_kernel import BACKWARD, FORWARD, Passes
from fptsched.solvers.timed.shop_kernel import NONE, Shop

_FIRST_ROOM = 6  # members
_LIFE = 3  # children of a brood for each pair of its members
_MOST_SHIFTS = 12  # of tasks in a child's list
_MOST_EAGER = 1_000  # tasks, up to which a list may be placed without delay


class Breeder(Kernel):
    shop: Shop
    passes: Passes
    dice: Dice
    # For each member:
    lists: Index2  # two rows, by start in each direction
    ends: Ints2
    values: Ints
    is_eager: Bytes  # whether its list was placed without delay. Most of its children take after it
    size: int
    room: int
    life: int
    children: int
    spread: int  # a running mean of the distance between schedules that are drawn at random
    marked: Bytes
    record: int
    best_ends: Ints

    def __init__(self, backend: Backend, passes: Passes, members: int) -> None:
        super().__init__(backend)
        self.shop, self.passes, self.dice, tasks = passes.shop, passes, passes.dice, passes.shop.tasks
        self.lists, self.ends = np.zeros((2 * members, tasks), np.int32), backend.zeros(members, tasks)
        self.values, self.is_eager = backend.zeros(members), np.zeros(members, np.uint8)
        self.size, self.room, self.children, self.spread = 0, _FIRST_ROOM, 0, 0
        self.life = _LIFE * _FIRST_ROOM**2
        self.marked, self.record = np.zeros(tasks, np.uint8), 2 * self.shop.far + passes.heads.max()
        self.best_ends = backend.zeros(tasks)

    @entry
    def adopt(self, tasks: Index) -> None:
        self.passes.direction = FORWARD
        for at in range(len(tasks)):
            self.passes.order[at] = tasks[at]
        self._rear(False)

    @entry
    def breed(self, allowance: int) -> None:
        self.passes.work = 0
        while self.passes.work < allowance and not self.stopped():
            if self.children >= self.life:
                self._begin_brood()
            if self.size < self.room:
                self._draw()
                self._rear(self.size % 2 == 1)
            else:
                mother = self._parent()
                self._cross(mother, self._parent())
                takes_after = self.dice.below(20) > 0
                self._rear(bool(self.is_eager[mother]) == takes_after)
                self.children += 1

    def _begin_brood(self) -> None:
        """Of members that are too near each other, only a best one stays."""
        self.room = min(len(self.values), 3 * self.room // 2)
        self.children, self.life = 0, max(2 * self.life, _LIFE * self.room * self.room)
        for member in range(self.size - 1, -1, -1):
            if self._is_outdone(member):
                self.size -= 1
                self._copy(self.size, member)

    def _is_outdone(self, member: int) -> bool:
        for other in range(self.size):
            if other != member and self.values[other] <= self.values[member]:
                if self._distance(row(self.ends, member), other) <= self._radius():
                    return True
        return False

    def _copy(self, source: int, target: int) -> None:
        self.values[target], self.is_eager[target] = self.values[source], self.is_eager[source]
        for at in range(self.shop.tasks):
            self.ends[target, at] = self.ends[source, at]
            for direction in range(2):
                self.lists[2 * target + direction, at] = self.lists[2 * source + direction, at]

    def _parent(self) -> int:
        one, other = self.dice.below(self.size), self.dice.below(self.size)
        return one if self.values[one] < self.values[other] else other

    def _draw(self) -> None:
        """By the longest path ahead, blurred."""
        shop: Shop = self.shop
        blur, last_due = 1 << self.dice.below(11), self.passes.heads[BACKWARD, 0] + shop.due[0]
        for task in range(shop.tasks):
            ahead = shop.tail[task] + shop.jobs.time[task] + last_due
            self.passes.key[task] = -ahead - (ahead * self.dice.below(blur) >> 9)
        self.passes.list_by_key()

    def _cross(self, mother: int, father: int) -> None:
        """The mother's list in either direction, with a stretch in the father's order. Then a few tasks are shifted."""
        tasks = self.shop.tasks
        self.passes.direction = self.dice.below(2)
        one, other = self.dice.below(tasks), self.dice.below(tasks + 1)
        self._inherit(mother, 0, min(one, other))
        self._inherit(father, min(one, other), max(one, other))
        self._inherit(mother, max(one, other), tasks)
        for task in range(tasks):
            self.marked[task] = 0
        for _ in range(self.dice.below(_MOST_SHIFTS + 1)):
            at, reach = self.dice.below(tasks), 1 + self.dice.below(2 * tasks // 3 + 1)
            down, up = min(at + reach, tasks - 1), max(at - reach, 0)
            is_forward = self.passes.direction == FORWARD
            if self.dice.below(2) == 0:  # later in time
                self._shift(at, down if is_forward else up, self.shop.behind)
            else:
                self._shift(at, up if is_forward else down, self.shop.before)

    def _inherit(self, parent: int, count: int, until: int) -> None:
        listed: Index = row(self.lists, 2 * parent + self.passes.direction)
        at = 0
        while count < until:
            task, at = listed[at], at + 1
            self.passes.order[count] = task
            count += 1 - int(self.marked[task])
            self.marked[task] = 1

    def _shift(self, at: int, goal: int, linked: Links) -> None:
        """The task at one place of the list moves towards another, but not past those that it is linked to."""
        order: Index = self.passes.order
        task, step = order[at], 1 if goal > at else -1
        for link in range(linked.first[task], linked.first[task + 1]):
            self.marked[linked.items[link]] = 1
        while at != goal and not self.marked[order[at + step]]:
            order[at], at = order[at + step], at + step
        order[at] = task
        for link in range(linked.first[task], linked.first[task + 1]):
            self.marked[linked.items[link]] = 0

    def _rear(self, is_eager: bool) -> None:
        """Make a schedule of the list in hand, and admit it if it earns a place."""
        passes: Passes = self.passes
        if is_eager and self.shop.tasks <= _MOST_EAGER:
            passes.place_without_delay()
        else:
            passes.place()
        passes.justify()
        worst = self._worst()
        if self.stopped() or (self.size == self.room and passes.value > self.values[worst]):
            return
        if passes.direction == BACKWARD:
            passes.turn()
        else:
            passes.list_by_start()
        if self.size < self.room:
            self.spread += (
                (self._distance(passes.end, self.size - 1) - self.spread) // min(self.size, 16) if self.size else 0
            )
            member, self.size = self.size, self.size + 1
        else:
            member = self._rival(worst)
        if member != NONE:
            self._store(member, is_eager)

    def _worst(self) -> int:
        worst = self.dice.below(self.size)
        for member in range(self.size):
            worst = member if self.values[member] > self.values[worst] else worst
        return worst

    @vectorised
    def _distance(self, own: Ints, member: int) -> int:
        theirs: Ints = row(self.ends, member)
        distance = 0
        for task in range(len(own)):
            distance += abs(own[task] - theirs[task])
        return distance

    def _radius(self) -> int:
        """Within which two members are too near. It falls from five eighths of the spread, in twenty steps."""
        return self.spread // 32 * (20 * (self.life - self.children) // self.life)

    def _rival(self, worst: int) -> int:
        """The member to give way: one that is too near, or else the worst. NONE if one that is too near is better."""
        radius, rival = self._radius(), NONE
        self.passes.work += self.size * self.shop.tasks >> 4
        for member in range(self.size):
            if self._distance(self.passes.end, member) <= radius:
                if self.values[member] < self.passes.value:
                    return NONE
                rival = member if rival == NONE else rival
        return worst if rival == NONE else rival

    def _store(self, member: int, is_eager: bool) -> None:
        passes: Passes = self.passes
        tasks = self.shop.tasks
        self.values[member], self.is_eager[member] = passes.value, int(is_eager)
        for at in range(tasks):
            self.lists[2 * member + FORWARD, at], self.ends[member, at] = passes.order[at], passes.end[at]
        if passes.value < self.record:
            self.record = passes.value
            for task in range(tasks):
                self.best_ends[task] = passes.end[task]
        passes.turn()
        for at in range(tasks):
            self.lists[2 * member + BACKWARD, at] = passes.order[at]
