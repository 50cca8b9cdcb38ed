"""Tabu search on a critical path: tasks move to and from the ends of their blocks, or to other machines.

The moves are Zhang, Li, Guan and Rao's N7, with Balas and Vazacopoulos's estimates and Mastrolilli and Gambardella's
reinsertions.
"""

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.local_search.critical_kernel import Critical
from fptsched.solvers.timed.local_search.graph_kernel import Graph
from fptsched.solvers.timed.shop_kernel import NONE, Shop

_FARTHEST = 40  # places that a task moves on its unit
_BARS = 1 << 14
_TENURE, _SPREAD = 3, 10  # steps for which a move may not be undone: at least, and more by chance


class Move(Kernel):
    """The best of those offered, with ties broken at random: a task goes on a unit, just after `before`."""

    dice: Dice
    score: int
    ties: int
    task: int
    unit: int
    before: int
    source: int  # if it stays on its unit: its place on the critical path, and the farthest that it passes
    target: int

    def __init__(self, backend: Backend, dice: Dice) -> None:
        super().__init__(backend)
        self.dice = dice

    def beaten_by(self, score: int) -> bool:
        if score > self.score:
            return False
        self.score, self.ties = score, self.ties + 1 if score == self.score else 1
        return self.ties == 1 or self.dice.below(self.ties) == 0

    def set(self, task: int, unit: int, before: int, source: int, target: int) -> None:
        self.task, self.unit, self.before, self.source, self.target = task, unit, before, source, target


class Tabu(Kernel):
    shop: Shop
    graph: Graph
    critical: Critical
    dice: Dice
    move: Move
    step: int
    barred: Index  # until which step a task may not come before another, or go back to a unit; by a hash of the two
    flexible: bool
    cursor: Index  # for each unit, the node after which a task was last tried
    worst: int  # the score of a barred move
    record: int  # of the window
    stalled: int
    best: Index  # in topological order
    best_units: Index

    def __init__(self, backend: Backend, shop: Shop, seed: int) -> None:
        super().__init__(backend)
        self.shop, self.graph, self.dice = shop, Graph(backend, shop), Dice(backend, seed)
        self.critical, self.move = Critical(backend, self.graph, self.dice), Move(backend, self.dice)
        self.step, self.worst = 0, 4 * shop.far + int(abs(shop.due).max())
        self.best, self.best_units = np.zeros((2, shop.tasks), np.int32)
        self.barred, self.cursor = np.zeros(_BARS, np.int32), np.zeros(shop.units, np.int32)
        self.flexible = int(np.diff(shop.first_unit)[shop.options.items].sum()) > shop.tasks

    @entry
    def begin(self, tasks: Index, units: Index) -> None:
        """From tasks in topological order, and the unit of each task."""
        self.graph.load(tasks, units)
        self._open()

    @entry
    def focus(self, low: int, high: int) -> None:
        self.graph.focus(low, high)
        self._open()

    @entry
    def restore(self) -> None:
        """Put the window back as it was at its record."""
        self.graph.reload(self.best, self.best_units)

    def _open(self) -> None:
        self.step += 1_000
        for at in range(_BARS if self.step > 1 << 30 else 0):
            self.barred[at] = self.step = 0
        self.critical.find_doors()
        self.critical.find()
        self._keep()

    @entry
    def run(self, allowance: int, patience: int) -> None:
        """For about so much work, or until so many steps have brought no record."""
        graph: Graph = self.graph
        until = graph.work + allowance
        while graph.work < until and self.stalled < patience and not self.stopped():
            self.step, self.stalled = self.step + 1, self.stalled + 1
            self._choose()
            if self.move.ties:
                self._apply()
            self.critical.find()
            if self.critical.value < self.record:
                self._keep()

    def _keep(self) -> None:
        graph: Graph = self.graph
        self.record, self.stalled = self.critical.value, 0
        for at in range(graph.low, graph.high):
            self.best[at], self.best_units[graph.order[at]] = graph.order[at], graph.unit[graph.order[at]]

    def _bar(self, one: int, other: int) -> int:
        return (int(one) * 7_919 + int(other) * 31) & (_BARS - 1)

    def _choose(self) -> None:
        graph: Graph = self.graph
        path: Index = self.critical.path
        self.move.score, self.move.ties, first, length = self.worst, 0, 0, self.critical.length
        for last in range(length):
            if last + 1 == length or graph.next[path[last]] != path[last + 1]:
                self._try_block(first, last)
                first = last + 1
        if self.flexible:
            for unit in range(self.shop.units):
                self.cursor[unit] = graph.anchor[unit]
            for at in range(length):
                self._try_other_units(path[at])

    def _try_block(self, first: int, last: int) -> None:
        """Without set-ups, only a change at an end of a block can shorten the path.

        At an end of the whole path, it must also bring a task there that can start sooner, or end later.
        """
        graph: Graph = self.graph
        path: Index = self.critical.path
        head, tail = self.worst, self.worst
        if first == 0 and not graph.has_setups:
            head = graph.head(path[first])
        if last + 1 == self.critical.length and not graph.has_setups:
            tail = graph.tail[path[last]] - graph.time[path[last]]
        for inner in range(max(first, last - _FARTHEST), last):
            both_ends = inner == first
            if graph.departure[path[inner]] < tail or (both_ends and graph.arrival[path[first + 1]] < head):
                self._try_later(inner, last)
            useful = graph.departure[path[last - 1]] < tail or (both_ends and graph.arrival[path[last]] < head)
            if inner + 1 < last and useful:
                self._try_sooner(last, inner)
        for inner in range(first + 1, min(last, first + _FARTHEST)):
            if graph.arrival[path[inner]] < head:
                self._try_sooner(inner, first)
            if inner > first + 1 and graph.arrival[path[first + 1]] < head:
                self._try_later(first, inner)
        for inner in range(first + 1, (last - 1) * int(graph.has_setups)):
            self._try_later(inner, inner + 1)
        graph.work += 10 * (last - first)

    def _try_later(self, source: int, target: int) -> None:
        """The task at one place of the path goes just after the one at another."""
        graph: Graph = self.graph
        path: Index = self.critical.path
        task, other = path[source], path[target]
        unit, before, behind = graph.unit[task], graph.previous[task], graph.next[other]
        end, estimate, barred_until = graph.end[before], -self.worst, 0
        for at in range(source + 1, target + 1):
            own = path[at]
            end = max(graph.arrival[own], end + graph.setup(unit, before, own)) + graph.time[own]
            estimate, before = max(estimate, end + graph.departure[own]), own
        end = max(graph.arrival[task], end + graph.setup(unit, other, task)) + graph.time[task]
        onward = max(graph.departure[task], graph.setup(unit, task, behind) + graph.tail[behind])
        estimate, graph.work = max(estimate, end + onward), graph.work + target - source
        if estimate <= self.move.score and graph.may_follow(task, other):
            for at in range(source + 1, target + 1):
                barred_until = max(barred_until, self.barred[self._bar(path[at], task)])
            if self.move.beaten_by(self._score(estimate, barred_until)):
                self.move.set(task, unit, other, source, target)

    def _try_sooner(self, source: int, target: int) -> None:
        """The same for just before it."""
        graph: Graph = self.graph
        path: Index = self.critical.path
        task, other = path[source], path[target]
        unit, before, behind = graph.unit[task], graph.previous[other], graph.next[task]
        tail, estimate, barred_until = graph.tail[behind], -self.worst, 0
        for at in range(source - 1, target - 1, -1):
            own = path[at]
            tail = max(graph.departure[own], tail + graph.setup(unit, own, behind)) + graph.time[own]
            estimate, behind = max(estimate, tail + graph.arrival[own]), own
        tail = max(graph.departure[task], tail + graph.setup(unit, task, other)) + graph.time[task]
        head = max(graph.arrival[task], graph.end[before] + graph.setup(unit, before, task))
        estimate, graph.work = max(estimate, head + tail), graph.work + source - target
        if estimate <= self.move.score and graph.may_precede(task, other):
            for at in range(target, source):
                barred_until = max(barred_until, self.barred[self._bar(task, path[at])])
            if self.move.beaten_by(self._score(estimate, barred_until)):
                self.move.set(task, unit, before, source, target)

    def _score(self, estimate: int, barred_until: int) -> int:
        """A barred move is taken, at random, only if all are barred; or if it promises a record."""
        return self.worst if barred_until > self.step and estimate >= self.record else estimate

    def _try_other_units(self, task: int) -> None:
        shop: Shop = self.shop
        graph: Graph = self.graph
        for link in range(shop.options.first[task], shop.options.first[task + 1]):
            kind = shop.options.items[link]
            time = shop.time[task, kind]
            price = 3 * (time - graph.time[task]) >> 1  # more work for the machines holds up other paths
            if graph.arrival[task] + time + graph.departure[task] + price <= self.move.score:
                for unit in range(shop.first_unit[kind], shop.first_unit[kind + 1]):
                    if unit != graph.unit[task]:
                        self._try_unit(task, unit, time, price)
        graph.work += 2 * shop.options.size(task)

    def _is_passed(self, task: int, other: int) -> bool:
        """Going after one that ends before the task arrives costs nothing."""
        graph: Graph = self.graph
        return graph.end[other] <= graph.arrival[task] and graph.tail[other] > graph.departure[task]

    def _try_unit(self, task: int, unit: int, time: int, price: int) -> None:
        graph: Graph = self.graph
        before, barred_until = self.cursor[unit], self.barred[self._bar(task, self.shop.tasks + unit)]
        if barred_until > self.step and self.move.score < self.worst:
            return
        while before != graph.anchor[unit] and not self._is_passed(task, before):
            before = graph.previous[before]
        while graph.is_inside(graph.next[before]) and self._is_passed(task, graph.next[before]):
            before = graph.next[before]
        self.cursor[unit], graph.work = before, graph.work + 12
        while True:
            behind, graph.work = graph.next[before], graph.work + 4
            end = max(graph.arrival[task], graph.end[before] + graph.setup(unit, before, task)) + time
            estimate = end + price + max(graph.departure[task], graph.setup(unit, task, behind) + graph.tail[behind])
            if estimate <= self.move.score and self._fits(task, before, behind):
                if self.move.beaten_by(self.worst if barred_until > self.step else estimate):
                    self.move.set(task, unit, before, NONE, NONE)
            if not graph.is_inside(behind) or graph.tail[behind] <= graph.departure[task]:
                return
            if graph.end[behind] + time + graph.departure[task] + price > self.move.score:
                return
            before = behind

    def _fits(self, task: int, before: int, behind: int) -> bool:
        graph: Graph = self.graph
        if graph.is_inside(before) and not graph.may_follow(task, before):
            return False
        return not graph.is_inside(behind) or graph.may_precede(task, behind)

    def _apply(self) -> None:
        move: Move = self.move
        path: Index = self.critical.path
        until = self.step + _TENURE + self.dice.below(_SPREAD)
        if move.source == NONE:
            bar = self._bar(move.task, self.shop.tasks + self.graph.unit[move.task])
            self.barred[bar] = until + self.dice.below(2 * self.critical.length)
        else:
            for at in range(move.source + 1, move.target + 1):
                self.barred[self._bar(move.task, path[at])] = until
            for at in range(move.target, move.source):
                self.barred[self._bar(path[at], move.task)] = until
        self.graph.move(move.task, move.unit, move.before)
