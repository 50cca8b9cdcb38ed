"""Two searches that share one tree. They part at its first fork, and tell each other what they know at each restart.

They take their steps together, and meet only between steps, so threads cannot change what either does.
"""

import numpy as np

from fptsched.runtime.budget import TooLarge
from fptsched.solvers.timed.failure_directed.choices import thresholds
from fptsched.solvers.timed.failure_directed.ratings_kernel import Ratings
from fptsched.solvers.timed.failure_directed.search_kernel import EXHAUSTED, GOING, SOLVED, TOO_DEEP, Search
from fptsched.solvers.timed.propagation.engine_kernel import Engine
from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.ranges_kernel import OBJECTIVE
from fptsched.solvers.timed.shop_kernel import Shop

_FIRST_PERIOD, _GROWTH = 100, 1.15  # of the failures between restarts
_SHORTEST_STEP, _LONGEST_STEP = 20_000, 1_000_000


class Prover:
    def __init__(self, network: Network, shop: Shop) -> None:
        self.network, self.backend = network, shop.backend
        owner = np.arange(len(network.spans), dtype=np.int32)
        for task in network.tasks:
            owner[[task.end.point, *(option.start.point for option in task.options)]] = task.start.point
        self.searches = [
            Search(self.backend, Engine(self.backend, network, shop.calendars), owner, seed) for seed in (1, 2)
        ]
        self.searches[-1].contrary = True
        self._work, self._shared = 0, np.zeros(0)  # the ratings as they were at the last restart
        self._laid_out_for: int | None = None
        self._period, self._since_restart = _FIRST_PERIOD, 0  # in failures

    @property
    def exhausted(self) -> bool:
        return any(search.state == EXHAUSTED for search in self.searches)

    @property
    def least(self) -> int:
        """Right after a restart: no schedule within the limits has a smaller objective."""
        return max(int(search.ranges.least(OBJECTIVE)) for search in self.searches)

    @property
    def failures(self) -> int:
        return sum(search.failures for search in self.searches)

    def solutions(self) -> list[list[int]]:
        """The value of each point."""
        return [search.ranges.low[::2].tolist() for search in self.searches if search.state == SOLVED]

    def wants_restart(self) -> bool:
        ended = any(search.state != GOING or search.has_refuted() for search in self.searches)
        return ended or self.failures - self._since_restart >= self._period

    def restart(self, least: int, most: int) -> None:
        if self.failures - self._since_restart >= self._period:
            self._period = int(self._period * _GROWTH) + 1
        self._since_restart, literals = self.failures, sum(search.path.literals() for search in self.searches)
        for search in self.searches:
            search.engine.clauses.reserve(literals)
            for teacher in self.searches:
                search.learn(teacher.path)
        for search in self.searches:
            search.restart(least, most)
        if not self.exhausted:
            self._share_ratings()

    def aim(self, most: int) -> None:
        for search in self.searches:
            search.aim(most)

    def _share_ratings(self) -> None:
        """Or begin them anew, once the ranges are much narrower than those that the thresholds were laid over."""
        ranges = self.searches[0].ranges
        if self._laid_out_for is None or 3 * -ranges.low.sum() < self._laid_out_for:
            self._laid_out_for = -ranges.low.sum()
            hull = np.minimum.reduce([search.ranges.low for search in self.searches])
            choices = thresholds(self.network, hull.tolist())
            for search in self.searches:
                search.ratings = Ratings(self.backend, search.ranges, choices)
        else:
            one, other = (search.ratings for search in self.searches)
            weights = [np.abs(own.rating - self._shared) + 1e-9 for own in (one, other)]
            one.rating[:] = other.rating[:] = (one.rating * weights[0] + other.rating * weights[1]) / (
                weights[0] + weights[1]
            )
            one.tries[:] = other.tries[:] = np.maximum(one.tries, other.tries)
        self._shared = self.searches[0].ratings.rating.copy()

    def step(self) -> int:
        """Returns the work that both have done."""
        allowance = min(_LONGEST_STEP, _SHORTEST_STEP + self._work // 40)
        allowance //= 1 if self.backend.native else 20
        list(self.backend.budget.map(lambda search: search.run(allowance), self.searches))
        if any(search.state == TOO_DEEP for search in self.searches):
            raise TooLarge("the tree of failure-directed search would be too deep")
        self._work += (work := sum(search.ranges.work for search in self.searches))
        return work
