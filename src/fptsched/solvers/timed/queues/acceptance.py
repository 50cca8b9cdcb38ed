"""Which orders to turn down, while the dispatch rule is tuned. An order is all the tasks that arcs join."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats
from fptsched.solvers.timed.distances import joined
from fptsched.solvers.timed.insertion.web_kernel import Web
from fptsched.solvers.timed.priorities import floats


class Acceptance:
    """Only an order is in question of which every task may be rejected, and every task can run."""

    def __init__(self, web: Web, random: np.random.Generator) -> None:
        self.shop, self.random, shop = web.shop, random, web.shop
        pairs: list[tuple[int, int]] = []
        for links in (web.onward, web.requires):
            sources = np.repeat(np.arange(shop.tasks), np.diff(links.first))
            pairs += zip(sources.tolist(), links.items.tolist(), strict=True)
        self.order_of = np.array(joined(shop.tasks, pairs))
        settled = (shop.jobs.least > 0) | (np.diff(shop.options.first) == 0)
        self.free, self.penalties = np.bincount(self.order_of, settled) == 0, floats(shop.penalty)

    def _within_limits(self, runs: Bytes, otherwise: Bytes) -> Bytes:
        return runs if self.shop.fewest <= np.count_nonzero(runs) <= self.shop.most else otherwise

    def fullest(self, runs: Bytes) -> Bytes:
        return self._within_limits(runs | self.free[self.order_of], runs)

    def changed(self, runs: Bytes, costs: Floats) -> Bytes:
        """Some orders that cost more than their penalties go; or a few that were turned down come back."""
        accepted = np.bincount(self.order_of, runs) > 0
        losses = np.bincount(self.order_of, (costs - self.penalties) * runs)
        losing, waiting = self.free & accepted & (losses > 0), self.free & ~accepted
        draws = self.random.random(len(self.free))
        if losing.any() and self.random.random() < 0.7:
            going = losing & (draws < self.random.random() * losses / losses[losing].max())
            return self._within_limits(runs & ~going[self.order_of], runs)
        coming = waiting & (draws * np.count_nonzero(waiting) < self.random.exponential(2))
        going = self.free & accepted & (draws * np.count_nonzero(accepted) < 0.3)
        return self._within_limits((runs | coming[self.order_of]) & ~going[self.order_of], runs)
