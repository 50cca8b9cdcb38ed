"""Tabu search on a critical path: tasks move to the ends of their blocks, or to other machines.

After Nowicki and Smutnicki, with Balas and Vazacopoulos's estimates and Mastrolilli and Gambardella's reinsertions.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Index2, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.local_search.graph_kernel import Graph
from fptsched.solvers.timed.shop_kernel import NONE, Shop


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
        if self.ties and score > self.score:
            return False
        self.score, self.ties = score, self.ties + 1 if self.ties and score == self.score else 1
        return self.ties == 1 or self.dice.below(self.ties) == 0

    def set(self, task: int, unit: int, before: int, source: int, target: int) -> None:
        self.task, self.unit, self.before, self.source, self.target = task, unit, before, source, target


class Tabu(Kernel):
    shop: Shop
    graph: Graph
    dice: Dice
    move: Move
    path: Index
    length: int
    heads: Ints  # of a stretch of the path in another order
    step: int
    order_barred: Index2  # until when a task may not come before another again
    unit_barred: Index2  # or go back to a unit
    tenure: int
    record: int
    stalled: int
    best: Index  # in topological order
    best_units: Index
    best_heads: Ints
    work: int

    def __init__(self, backend: Backend, shop: Shop, seed: int) -> None:
        super().__init__(backend)
        self.shop, self.graph, self.dice = shop, Graph(backend, shop), Dice(backend, seed)
        self.move, self.step, self.tenure = Move(backend, self.dice), 0, 3 + min(shop.tasks // shop.units**2, 8)
        self.graph.order = np.zeros(shop.tasks + 1, np.int32)
        self.path, self.best, self.best_units = np.zeros((3, shop.tasks), np.int32)
        self.heads, self.best_heads = backend.zeros(2, shop.tasks)
        self.order_barred = np.zeros((shop.tasks, shop.tasks), np.int32)
        self.unit_barred = np.zeros((shop.tasks, shop.units), np.int32)

    @entry
    def begin(self, tasks: Index, units: Index) -> None:
        self.graph.load(tasks, units)
        self.step += 1_000
        self._keep()

    @entry
    def run(self, allowance: int) -> None:
        self.work = 0
        while self.work < allowance and not self.stopped():
            self.step, self.stalled = (self.step + 1) & 0x3FFF_FFFF, self.stalled + 1
            self.work += 4 * self.shop.tasks + 2 * len(self.shop.before.items)
            self._find_path()
            self._choose()
            if self.move.ties:
                self._apply()
            if self.graph.value < self.record:
                self._keep()

    def _keep(self) -> None:
        graph: Graph = self.graph
        self.record, self.stalled = graph.value, 0
        for at in range(self.shop.tasks):
            task = graph.order[at]
            self.best[at], self.best_units[task], self.best_heads[task] = task, graph.unit[task], graph.head[task]

    def _find_path(self) -> None:
        """One of the critical paths, from its start."""
        graph: Graph = self.graph
        shop: Shop = self.shop
        task, ties = NONE, 0
        for other in range(shop.tasks):
            if graph.end(other) - shop.due[other] == graph.value:
                ties += 1
                task = other if self.dice.below(ties) == 0 else task
        self.length = 0
        while task != NONE:
            self.path[self.length], self.length = task, self.length + 1
            task = self._critical_before(task)
        for at in range(self.length >> 1):
            self.path[at], self.path[self.length - 1 - at] = self.path[self.length - 1 - at], self.path[at]

    def _critical_before(self, task: int) -> int:
        graph: Graph = self.graph
        chosen, ties, before = NONE, 0, graph.previous[task]
        if before != NONE and graph.end(before) + graph.setup(graph.unit[task], before, task) == graph.head[task]:
            chosen, ties = before, 1
        for link in range(self.shop.before.first[task], self.shop.before.first[task + 1]):
            if graph.end(self.shop.before.items[link]) == graph.head[task]:
                ties += 1
                chosen = self.shop.before.items[link] if self.dice.below(ties) == 0 else chosen
        return chosen

    def _choose(self) -> None:
        graph: Graph = self.graph
        self.move.ties = first = 0
        for last in range(self.length):
            self._try_other_units(self.path[last])
            if last + 1 == self.length or graph.next[self.path[last]] != self.path[last + 1]:
                self._try_block(first, last)
                first = last + 1

    def _try_block(self, first: int, last: int) -> None:
        """Without set-ups, only a change at an end of a block can shorten the path."""
        for inner in range(first, last):
            self._try_shift(inner, last)
            if inner + 1 < last:
                self._try_shift(last, inner)
            if inner > first:
                self._try_shift(inner, first)
            if inner > first + 1:
                self._try_shift(first, inner)
            if len(self.shop.setups) > 1 and first < inner < last - 1:
                self._try_shift(inner, inner + 1)

    def _shifted(self, source: int, target: int, at: int) -> int:
        """The task at a place of the path, once the one from `source` has gone to `target`."""
        return self.path[source if at == target else at + 1 if source < target else at - 1]

    def _try_shift(self, source: int, target: int) -> None:
        graph: Graph = self.graph
        task, other, low, high = self.path[source], self.path[target], min(source, target), max(source, target)
        if high - low > 40 or not (
            graph.may_follow(task, other) if source < target else graph.may_precede(task, other)
        ):
            return
        unit, before, behind = graph.unit[task], graph.previous[self.path[low]], graph.next[self.path[high]]
        free, barred = graph.free_after(unit, before), False
        for at in range(low, high + 1):
            own = self._shifted(source, target, at)
            self.heads[at] = max(graph.arrival[own], free + graph.setup(unit, before, own))
            free, before = self.heads[at] + graph.time[own], own
            barred = (
                barred
                or (self.order_barred[own, task] if source < target else self.order_barred[task, own]) > self.step
            )
        estimate, tail = -self.shop.far, 0 if behind == NONE else graph.tail[behind]
        for at in range(high, low - 1, -1):
            own = self._shifted(source, target, at)
            tail = graph.time[own] + (
                graph.departure[own]
                if behind == NONE
                else max(graph.departure[own], graph.setup(unit, own, behind) + tail)
            )
            estimate, behind = max(estimate, self.heads[at] + tail), own
        self.work += 6 * (high - low + 2)
        if self.move.beaten_by(self._score(estimate, barred)):
            self.move.set(task, unit, other if source < target else graph.previous[other], source, target)

    def _score(self, estimate: int, barred: bool) -> int:
        """A barred move is taken, at random, only if all are barred; or if it promises a record."""
        return 4 * self.shop.far if barred and estimate >= self.record else estimate

    def _try_other_units(self, task: int) -> None:
        shop: Shop = self.shop
        for link in range(shop.options.first[task], shop.options.first[task + 1]):
            kind = shop.options.items[link]
            for unit in range(shop.first_unit[kind], shop.first_unit[kind + 1]):
                if unit != self.graph.unit[task]:
                    self._try_unit(task, unit, shop.time[task, kind])

    def _try_unit(self, task: int, unit: int, time: int) -> None:
        graph: Graph = self.graph
        before, behind, barred = NONE, int(graph.first[unit]), self.unit_barred[task, unit] > self.step
        # Passing a task that ends before this one arrives costs nothing.
        while (
            behind != NONE and graph.end(behind) <= graph.arrival[task] and graph.tail[behind] > graph.departure[task]
        ):
            before, behind, self.work = behind, int(graph.next[behind]), self.work + 1
        while before == NONE or graph.may_follow(task, before):
            self.work += 8
            if behind == NONE or graph.may_precede(task, behind):
                head = max(graph.arrival[task], graph.free_after(unit, before) + graph.setup(unit, before, task))
                if self.move.beaten_by(self._score(head + time + graph.tail_through(unit, task, behind), barred)):
                    self.move.set(task, unit, before, NONE, NONE)
            if (
                behind == NONE
                or graph.tail[behind] <= graph.departure[task]
                and graph.end(behind) > graph.arrival[task]
            ):
                return
            before, behind = behind, int(graph.next[behind])

    def _apply(self) -> None:
        move: Move = self.move
        until = self.step + self.tenure + self.dice.below(self.tenure + 2)
        if move.source == NONE:
            self.unit_barred[move.task, self.graph.unit[move.task]] = until + self.dice.below(self.length + 1)
        else:
            for at in range(move.source + 1, move.target + 1):
                self.order_barred[move.task, self.path[at]] = until
            for at in range(move.target, move.source):
                self.order_barred[self.path[at], move.task] = until
        self.graph.remove(move.task)
        self.graph.insert(move.task, move.unit, move.before)
        self.graph.evaluate()
