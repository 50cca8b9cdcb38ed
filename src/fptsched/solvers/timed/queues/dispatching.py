"""Tunes the dispatch rule to the shop in hand, by small random changes of which it keeps those that do no harm."""

from collections.abc import Iterator
from math import inf

import numpy as np

from fptsched.runtime.arrays import Floats
from fptsched.solvers.timed.outlook import Outlook
from fptsched.solvers.timed.queues import dispatch_kernel as setting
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
    """`best` is the outcome of `rule`, once `value` is finite."""

    best: Lineup

    def __init__(self, queues: Queues, outlook: Outlook, runs: list[int], seed: int) -> None:
        instance, shop = outlook.instance, queues.shop
        self.dispatcher = dispatcher = Dispatcher(shop.backend, queues)
        opens = [own[0].opens if (own := instance.ties.windows.get(job)) else 0 for job in range(len(instance.counts))]
        dispatcher.opens = np.maximum(shop.jobs.release, shop.backend.array(opens)[shop.job_of])
        dispatcher.sorted = np.argsort(queues.web.bundle_of).astype(np.int32)
        dispatcher.runs = np.zeros(shop.tasks, np.uint8)
        dispatcher.runs[runs] = 1
        dispatcher.typical, dispatcher.own_weight, dispatcher.own_due = outlook.typical, outlook.urgencies, outlook.dues
        self.rule = np.append([_FIRST[at] for at in range(setting.PRICES)], outlook.prices)
        self.value, self._count, self._random = inf, len(runs), np.random.default_rng(seed)
        kinds = len(instance.kinds)
        self._chances = np.repeat([1 / setting.PRICES, _PRICES_A_TRY / kinds], [setting.PRICES, kinds])
        self._spreads = np.repeat([0.3, 0.7], [setting.PRICES, kinds])

    def _changed(self) -> Floats:
        picked = self._random.random(len(self.rule)) < self._chances
        picked[self._random.integers(len(self.rule))] = True
        return (self.rule * np.exp(picked * self._spreads * self._random.standard_normal(len(self.rule)))).clip(
            1e-9, 1e9
        )

    def tries(self, count: int) -> Iterator[int]:
        """Yields the work of each."""
        dispatcher = self.dispatcher
        for _ in range(count):
            dispatcher.rule = self._changed() if self.value < inf else self.rule
            dispatcher.dispatch()
            if dispatcher.count == self._count and dispatcher.value <= self.value:
                tasks = dispatcher.order[: self._count].copy()
                self.rule, self.value = dispatcher.rule, dispatcher.value
                self.best = Lineup(tasks, dispatcher.queues.unit[tasks])
            yield dispatcher.backend.microseconds(dispatcher.work) + 30

    def repeat(self) -> None:
        """Leaves the queues holding `best`."""
        self.dispatcher.rule = self.rule
        self.dispatcher.dispatch()
