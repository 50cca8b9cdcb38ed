"""Fills the queues as time goes by: a machine that is free takes the task whose order gains most for the work it needs.

The rule weighs an order against the price of the work that it has left, and counts less for slack and for lost time.
It knows nothing of resources, groups or modes, so its queues may have to be timed again under all the rules.
"""

from math import log

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats, Index, Ints
from fptsched.runtime.heap_kernel import Heap
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.shop_kernel import NONE, Shop

# The places of a rule's settings. Times count in typical tasks.
LEAD = 0  # how long a task is expected to take with its wait, against its own time
AHEAD = 1  # and on top of that
SLACK = 2  # the cost of the time by which a task would be early
LOSS = 3  # of the time that the machine loses, in a set-up or in waiting
DETOUR = 4  # of the time that a task takes beyond its least
LATER = 5  # how much the work of the order's later tasks counts
PRICES = 6  # and from here on, the price of each kind's time


class Waiting(Kernel):
    """For each kind, the tasks that it could run next, and when each arrives on its clock."""

    first: Index
    length: Index
    task: Index
    arrival: Ints

    def __init__(self, backend: Backend, shop: Shop) -> None:
        super().__init__(backend)
        kinds, options = len(shop.ready), shop.options.items
        self.first = np.append(0, np.bincount(options, minlength=kinds).cumsum()).astype(np.int32)
        self.length, self.task = np.zeros(kinds, np.int32), np.zeros(len(options), np.int32)
        self.arrival = backend.zeros(len(options))

    def add(self, kind: int, task: int, arrival: int) -> None:
        at = self.first[kind] + self.length[kind]
        self.task[at], self.arrival[at] = task, arrival
        self.length[kind] += 1

    def drop(self, kind: int, at: int) -> None:
        self.length[kind] -= 1
        last = self.first[kind] + self.length[kind]
        self.task[at], self.arrival[at] = self.task[last], self.arrival[last]


class Dispatcher(Kernel):
    shop: Shop
    queues: Queues
    waiting: Waiting
    rule: Floats
    typical: float  # time of a task
    sorted: Index  # the tasks, each before the targets of its arcs
    runs: Bytes
    opens: Ints  # its release, or when its first window does
    own_weight: Floats
    own_due: Floats
    weight: Floats  # with those of the tasks that come after it
    left: Floats  # the price of the work on the longest path from it
    due: Floats  # when it ought to start
    score: Floats  # the lower the sooner
    unplaced: Index  # of the sources of its arcs
    arrival: Ints
    asleep: Bytes  # of each unit
    events: Heap  # a task arrives; or `tasks` + a unit is free
    order: Index  # the first `count` are the tasks as they were placed
    count: int
    cost: Floats  # of each task
    value: float  # but for the sum of all penalties
    worst: int
    work: int

    def __init__(self, backend: Backend, queues: Queues) -> None:
        super().__init__(backend)
        self.shop, self.queues, self.waiting = (shop := queues.shop), queues, Waiting(backend, queues.shop)
        self.weight, self.left, self.due, self.score, self.cost = np.zeros((5, shop.tasks))
        self.unplaced, self.order = np.zeros((2, shop.tasks), np.int32)
        self.arrival, self.asleep = backend.zeros(shop.tasks), np.zeros(shop.units, np.uint8)
        self.events = Heap(backend, shop.tasks + shop.units)

    def _price(self, task: int) -> float:
        shop: Shop = self.shop
        least: float = 1e300
        for link in range(shop.options.first[task], shop.options.first[task + 1]):
            kind = shop.options.items[link]
            least = min(least, self.rule[PRICES + kind] * float(shop.time[task, kind]))
        return least

    def _rank(self, task: int) -> None:
        queues: Queues = self.queues
        weight: float = 0.0
        left: float = 0.0
        due: float = self.own_due[task]
        for link in range(queues.web.onward.first[task], queues.web.onward.first[task + 1]):
            other = queues.web.onward.items[link]
            if self.runs[other]:
                weight, left = max(weight, self.weight[other]), max(left, self.left[other])
                due = min(due, self.due[other] - float(queues.web.lag[link]))
                self.unplaced[other] += 1
        price: float = self._price(task)
        self.weight[task], self.left[task] = weight + self.own_weight[task], left + price
        self.due[task] = due - self.rule[LEAD] * float(self.shop.jobs.time[task]) - self.rule[AHEAD] * self.typical
        self.score[task] = log((left * self.rule[LATER] + price + 1e-9) / (self.weight[task] + 1e-9))

    def _announce(self, task: int) -> None:
        shop: Shop = self.shop
        queues: Queues = self.queues
        arrival = self.opens[task]
        for link in range(queues.inward.first[task], queues.inward.first[task + 1]):
            source = queues.inward.items[link]
            if self.runs[source]:
                arrival = max(arrival, queues.web.reached(queues.arc[link], queues.start[source], queues.end[source]))
        self.arrival[task] = arrival
        self.events.push(arrival, task)
        for link in range(shop.options.first[task], shop.options.first[task + 1]):
            kind = shop.options.items[link]
            self.waiting.add(kind, task, shop.calendars.work(kind, arrival))

    def _choose(self, unit: int, now: int) -> int:
        shop: Shop = self.shop
        queues: Queues = self.queues
        waiting: Waiting = self.waiting
        kind, best, before = shop.kind_of[unit], NONE, queues.last_on(unit)
        least: float = 1e300
        at, clock = int(waiting.first[kind]), shop.calendars.work(kind, now)
        slack_rate: float = self.rule[SLACK] / self.typical
        loss_rate: float = self.rule[LOSS] / self.typical
        self.work += 2 * int(waiting.length[kind])
        while at < waiting.first[kind] + waiting.length[kind]:
            task = waiting.task[at]
            if queues.unit[task] != NONE:
                waiting.drop(kind, at)
                continue
            score: float = self.score[task] + slack_rate * max(0.0, self.due[task] - float(now))
            if score < least:
                set_up = queues.done[before] + shop.setup(kind, queues.family[before], task)
                score += loss_rate * float(max(0, max(set_up, waiting.arrival[at]) - clock))
                score += self.rule[DETOUR] * float(shop.time[task, kind] - shop.jobs.time[task]) / self.typical
                if score < least:
                    best, least = task, score
            at += 1
        return int(best)

    def _call(self, unit: int, moment: int) -> None:
        self.asleep[unit] = 0
        self.events.push(self.shop.calendars.start(self.shop.kind_of[unit], moment, 1), self.shop.tasks + unit)

    def _place(self, task: int, unit: int) -> None:
        queues: Queues = self.queues
        queues.link(task, queues.last_on(unit))
        queues.retime(task)
        self.order[self.count], self.count, self.work = task, self.count + 1, self.work + 100
        self.cost[task] = float(queues.web.cost(task, queues.end[task]) + queues.web.setup_rate * queues.setup)
        self.value += self.cost[task] - float(self.shop.penalty[task])
        self.worst = max(self.worst, queues.end[task] - self.shop.due[task])
        self._call(unit, queues.end[task])
        for link in range(queues.web.onward.first[task], queues.web.onward.first[task + 1]):
            other = queues.web.onward.items[link]
            self.unplaced[other] -= 1
            if self.runs[other] and not self.unplaced[other]:
                self._announce(other)

    def _serve(self, unit: int, now: int) -> None:
        """It sleeps if the best task has yet to arrive. Once it is busy, a twin that sleeps may take what is left."""
        task = self._choose(unit, now)
        self.asleep[unit] = int(task == NONE or self.arrival[task] > now)
        if not self.asleep[unit]:
            self._place(task, unit)
            for link in range(self.shop.options.first[task], self.shop.options.first[task + 1]):
                kind = self.shop.options.items[link]
                if self.waiting.length[kind] > 1:
                    self._wake(kind, task, now)

    def _wake(self, kind: int, task: int, now: int) -> None:
        """The sleeping unit that is set up for the task soonest."""
        shop: Shop = self.shop
        best, soonest = NONE, 0
        for unit in range(shop.first_unit[kind], shop.first_unit[kind + 1]):
            if self.asleep[unit]:
                before = self.queues.last_on(unit)
                own = self.queues.done[before] + shop.setup(kind, self.queues.family[before], task)
                if best == NONE or own < soonest:
                    best, soonest = unit, own
        self.work += int(shop.first_unit[kind + 1] - shop.first_unit[kind])
        if best != NONE:
            self._call(best, now)

    def _begin(self) -> None:
        shop: Shop = self.shop
        self.queues.clear()
        self.count = self.worst = self.work = self.events.count = 0
        self.value = 0.0
        for at in range(shop.tasks - 1, -1, -1):
            self.unplaced[self.sorted[at]] = 0
            if self.runs[self.sorted[at]]:
                self._rank(self.sorted[at])
        for kind in range(len(shop.ready)):
            self.waiting.length[kind] = 0
        for unit in range(shop.units):
            self._call(unit, shop.ready[shop.kind_of[unit]])
        for task in range(shop.tasks):
            if self.runs[task] and not self.unplaced[task]:
                self._announce(task)

    @entry
    def dispatch(self) -> None:
        """It stops short if a task ends beyond the clocks."""
        shop: Shop = self.shop
        self._begin()
        while self.events.count and self.events.key[0] < self.queues.clocks.until and not self.stopped():
            now = self.events.key[0]
            item = self.events.pop()
            if item >= shop.tasks:
                self._serve(item - shop.tasks, now)
            elif self.queues.unit[item] == NONE:
                for link in range(shop.options.first[item], shop.options.first[item + 1]):
                    self._wake(shop.options.items[link], item, now)
        self.value += float(shop.rate * self.worst)
