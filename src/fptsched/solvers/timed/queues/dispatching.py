"""Tunes the dispatch rule to the shop in hand, by small random changes of which it keeps those that do no harm."""

from collections.abc import Iterator
from math import inf

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats
from fptsched.solvers.timed.outlook import Outlook
from fptsched.solvers.timed.queues import dispatch_kernel as setting
from fptsched.solvers.timed.queues.acceptance import Acceptance
from fptsched.solvers.timed.queues.dispatch_kernel import Dispatcher
from fptsched.solvers.timed.queues.lineups import Lineup
from fptsched.solvers.timed.queues.queues_kernel import Queues

_FIRST = {
    setting.LEAD: 2,
    setting.AHEAD: 2,
    setting.SLACK: 0.15,
    setting.LOSS: 6,
    setting.DETOUR: 5,
    setting.LATER: 0.4,
}
_PRICES_A_TRY = 3  # that are changed, on average
_MOST_LOOKS = 300_000_000  # at waiting tasks, in one dispatch


def is_quick(queues: Queues) -> bool:
    """Each machine that is free looks at all that wait for it, of which there is about one for each order."""
    shop = queues.shop
    runnable, orders = np.bincount(shop.options.items).astype(float), (np.diff(queues.inward.first) == 0).sum()
    return (runnable**2).sum() * orders / shop.tasks <= _MOST_LOOKS / (1 if shop.backend.native else 1_000)


class Tuning:
    """`best` is the outcome of `rule` on the tasks in `runs`, once `value` is finite."""

    best: Lineup

    def __init__(self, queues: Queues, outlook: Outlook, runs: Bytes, seed: int) -> None:
        instance, shop = outlook.instance, queues.shop
        self.dispatcher = dispatcher = Dispatcher(shop.backend, queues)
        opens = [own[0].opens if (own := instance.ties.windows.get(job)) else 0 for job in range(len(instance.counts))]
        dispatcher.opens = np.maximum(shop.jobs.release, shop.backend.array(opens)[shop.job_of])
        dispatcher.sorted = np.argsort(queues.web.bundle_of).astype(np.int32)
        dispatcher.typical, dispatcher.own_weight, dispatcher.own_due = outlook.typical, outlook.urgencies, outlook.dues
        self.rule = np.append([_FIRST[at] for at in range(setting.PRICES)], outlook.prices)
        self.value, self._costs, self._random = inf, np.zeros(shop.tasks), np.random.default_rng(seed)
        self._acceptance = Acceptance(queues.web, self._random) if instance.required < instance.copies else None
        self.runs = self._acceptance.fullest(runs) if self._acceptance else runs
        kinds = len(instance.kinds)
        self._chances = np.repeat([1 / setting.PRICES, _PRICES_A_TRY / kinds], [setting.PRICES, kinds])
        self._spreads = np.repeat([0.3, 0.7], [setting.PRICES, kinds])

    def _changed(self) -> tuple[Floats, Bytes]:
        if self._acceptance and self._random.random() < 0.6:
            return self.rule, self._acceptance.changed(self.runs, self._costs)
        picked = self._random.random(len(self.rule)) < self._chances
        picked[self._random.integers(len(self.rule))] = True
        factors = np.exp(picked * self._spreads * self._random.standard_normal(len(self.rule)))
        return (self.rule * factors).clip(1e-9, 1e9), self.runs

    def tries(self, count: int) -> Iterator[int]:
        """Yields the work of each."""
        dispatcher = self.dispatcher
        for _ in range(count):
            dispatcher.rule, dispatcher.runs = self._changed() if self.value < inf else (self.rule, self.runs)
            dispatcher.dispatch()
            if dispatcher.count == np.count_nonzero(dispatcher.runs) and dispatcher.value <= self.value:
                tasks = dispatcher.order[: dispatcher.count].copy()
                self.rule, self.runs, self.value = dispatcher.rule, dispatcher.runs, dispatcher.value
                self.best, self._costs = Lineup(tasks, dispatcher.queues.unit[tasks]), dispatcher.cost.copy()
            yield dispatcher.backend.microseconds(dispatcher.work) + 30

    def repeat(self) -> None:
        """Leaves the queues holding `best`."""
        self.dispatcher.rule, self.dispatcher.runs = self.rule, self.runs
        self.dispatcher.dispatch()
