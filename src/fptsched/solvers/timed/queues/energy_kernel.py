"""What the annealing lowers: the tasks' costs up to an edge, and beyond it a price on their delay.

Over a long horizon, a change runs on through thousands of tasks. So it is followed only to the edge, where each task
stands for all that waits on it. Those prices flow back from the costs, along the arcs and queues that are tight.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.queues.slots_kernel import Slots
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class Energy(Kernel):
    shop: Shop
    queues: Queues
    slots: Slots
    priced: Bytes  # whether its end matters by itself
    dilation: Floats  # for each kind, the time that passes during a unit of its work
    blur: float  # the time within which an arc or a due date counts as partly tight
    goal: int  # of a bottleneck: each task pays for the square of its lateness beyond this
    flow: Floats  # what a unit of each task's delay costs
    share: Floats  # of each task in the energy
    value: int  # of the objective, as of the last `survey`

    def __init__(self, backend: Backend, slots: Slots) -> None:
        super().__init__(backend)
        self.shop, self.queues, self.slots = slots.queues.shop, slots.queues, slots
        self.flow, self.share = np.zeros((2, self.shop.tasks + self.shop.units))
        self.goal = 0

    def _cost(self, task: int, end: int) -> float:
        if not self.shop.rate:
            return float(self.queues.web.cost(task, end))
        beyond: float = float(max(0, end - self.shop.due[task] - self.goal))
        return float(self.shop.rate) * beyond * beyond / self.blur

    def within(self, task: int) -> float:
        """Of the task in hand."""
        queues: Queues = self.queues
        own: float = float(queues.web.setup_rate * queues.setup)
        return own + self._cost(task, queues.end[task]) if self.priced[task] else own

    def beyond(self, task: int) -> float:
        """Of one beyond the edge. It starts at the later of two moments, with the corner between them rounded."""
        queues: Queues = self.queues
        queues.await_turn(task)
        near: float = max(0.0, self.blur - float(abs(queues.free - queues.due)))
        start: float = float(max(queues.free, queues.due)) + near * near / (4.0 * self.blur)
        own: float = float(queues.web.setup_rate * queues.setup)
        return own + self.flow[task] * self.dilation[queues.kind[task]] * start

    def survey(self) -> bool:
        """Times all the tasks of the order. Returns whether they keep every rule."""
        shop: Shop = self.shop
        queues: Queues = self.queues
        self.value = worst = 0
        for at in range(self.slots.count):
            task = self.slots.order[at]
            queues.retime(task)
            if queues.broken:
                return False
            self.value += queues.web.setup_rate * queues.setup - shop.penalty[task]
            self.value += queues.web.cost(task, queues.end[task])
            worst = max(worst, queues.end[task] - shop.due[task])
        self.value += shop.rate * worst
        return True

    def _slope(self, task: int) -> float:
        end, reach = self.queues.end[task], 1 + int(self.blur * self.dilation[self.queues.kind[task]])
        if not self.priced[task]:
            return 0.0
        rise: float = self._cost(task, end + reach) - self._cost(task, max(0, end - reach))
        return max(0.0, rise) / float(2 * reach)

    def _pass_back(self, task: int, flow: float) -> None:
        """To the task before it in its queue, and to the last of those that it comes after."""
        queues: Queues = self.queues
        queues.await_turn(task)
        queued: float = min(1.0, max(0.0, 0.5 + float(queues.free - queues.due) / (2.0 * self.blur)))
        self.flow[queues.previous[task]] += flow * queued
        last = NONE
        for link in range(queues.inward.first[task], queues.inward.first[task + 1]):
            source = queues.inward.items[link]
            if queues.unit[source] != NONE and (last == NONE or queues.end[source] > queues.end[last]):
                last = source
        if last != NONE:
            self.flow[last] += flow * (1.0 - queued)

    def price(self, edge: int) -> None:
        """Sets the flows and the shares. The tasks have just been surveyed and spread."""
        slots: Slots = self.slots
        for node in range(len(self.flow)):
            self.flow[node] = 0.0
        for at in range(slots.count - 1, -1, -1):
            task = slots.order[at]
            self.flow[task] += self._slope(task)
            self._pass_back(task, self.flow[task])
            self.share[task] = self.beyond(task) if slots.slot[task] >= edge else self.within(task)

    def likely_rise(self, task: int) -> float:
        """From a task that has yet to be timed again, and all that waits on it."""
        queues: Queues = self.queues
        queues.await_turn(task)
        delay = max(queues.free, queues.due) + queues.time[task] - queues.done[task]
        return self.flow[task] * self.dilation[queues.kind[task]] * float(delay) if queues.plain[task] else 0.0
