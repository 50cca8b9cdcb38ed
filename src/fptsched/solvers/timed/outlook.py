"""The rough sizes of a shop, in floats, by which dispatching, annealing and pricing set their scales."""

from functools import cached_property

import numpy as np

from fptsched.runtime.arrays import Floats
from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.priorities import floats, own_due_dates
from fptsched.solvers.timed.shop_kernel import Shop

_REACH = 3  # typical tasks after its due date, over which a job's weight is measured
_HARD = 100  # the weight of a deadline or a window, against the greatest of a cost


class Outlook:
    def __init__(self, instance: Instance, shop: Shop, last_end: int) -> None:
        self.instance, self.shop, self.last_end = instance, shop, max(1, last_end)
        self.typical = max(1.0, float(floats(shop.jobs.time).mean()))  # time of a task
        worked = floats([max(1, kind.calendar.work(self.last_end)) for kind in instance.kinds])
        self.dilation = (self.last_end / worked).clip(1, 10)  # the time that passes during a unit of each kind's work
        self.lapse = self.typical * float(self.dilation.mean())  # that passes during a typical task

    @cached_property
    def dues(self) -> Floats:
        """Of each task, by itself."""
        if self.instance.rate:
            return np.minimum(floats(self.shop.due), floats(self.shop.jobs.latest))
        return floats(own_due_dates(self.instance))[self.shop.job_of]

    @cached_property
    def weights(self) -> Floats:
        """What a unit of each task's delay costs, once it is due. A step in cost counts as a slope."""
        instance, reach = self.instance, int(_REACH * self.lapse)
        if instance.rate:
            return float(instance.rate) * (np.diff(self.shop.behind.first) == 0)
        rises = []
        for job, due in enumerate(own_due_dates(instance)):
            costs = instance.cost(job, due), instance.cost(job, min(due + reach, instance.latest[job]))
            rises.append(0 if None in costs else max(0, costs[1] - costs[0]))
        return floats(rises)[self.shop.job_of] / reach

    @cached_property
    def weight(self) -> float:
        """Of a typical task that has one."""
        positive = self.weights[self.weights > 0]
        return float(np.median(positive) + positive.mean()) / 2 if len(positive) else 1.0

    @cached_property
    def urgencies(self) -> Floats:
        """The weights, and a great one for each task that has to end in time."""
        instance = self.instance
        hard = [
            instance.last_end(job) is not None or job in instance.ties.windows for job in range(len(instance.counts))
        ]
        return self.weights + np.array(hard)[self.shop.job_of] * _HARD * max(self.weight, self.weights.max())

    @cached_property
    def prices(self) -> Floats:
        """Of each kind's time: high for one that its load keeps busy until late."""
        instance, shop = self.instance, self.shop
        tasks = np.repeat(np.arange(shop.tasks), np.diff(shop.options.first))
        times = floats(shop.time[tasks, shop.options.items])
        shares = 1 / (1 + times) ** 3
        shares /= np.bincount(tasks, shares, shop.tasks)[tasks]
        loads = 1 + np.bincount(shop.options.items, times * shares, len(instance.kinds))
        spans = loads / np.diff(shop.first_unit) * self.dilation
        prices = (spans / spans.max()) ** 2 * spans / loads
        return prices / prices.max()
