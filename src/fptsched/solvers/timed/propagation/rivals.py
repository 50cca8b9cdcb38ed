"""Pairs of tasks that need too much together. Where lags leave such a pair one order, that is one more arc."""

from itertools import combinations

import numpy as np

from fptsched.runtime.arrays import SAFE
from fptsched.solvers.timed.propagation.network import Moment, Network, Resource
from fptsched.solvers.timed.propagation.ranges_kernel import SURE

_MOST_POINTS = 500


def pairs_of_rivals(resources: list[Resource]) -> set[tuple[int, int]]:
    """Whatever their options. The lesser number comes first."""
    pairs = set[tuple[int, int]]()
    for capacity, needs in resources:
        least = sorted((task, min(amounts, default=0)) for task, amounts in needs.items())
        pairs |= {(one, other) for (one, own), (other, more) in combinations(least, 2) if own + more > capacity}
    return pairs


class Chains:
    """The longest chain of arcs from each start or end to each."""

    def __init__(self, network: Network) -> None:
        points = dict.fromkeys(moment.point for task in network.tasks for moment in task[:2])
        self._row, self._far = {point: at for at, point in enumerate(points)}, network.far
        self._longest = longest = np.full((len(points), len(points)), -network.far, np.int64)
        np.fill_diagonal(longest, 0)
        arcs = network.arcs[:]
        for start, end, options, *_ in (task for task in network.tasks if not task.is_plain):
            arcs.append((start.point, end.point, min((option.way.time for option in options), default=0)))
        for earlier, later, lag in (arc for arc in arcs if arc[0] in points and arc[1] in points):
            cell = self._row[earlier], self._row[later]
            longest[cell] = max(longest[cell], lag)
        for middle in range(len(points)):
            self._join(middle, middle, 0)

    @staticmethod
    def can_hold(network: Network) -> bool:
        return sum(2 - task.is_plain for task in network.tasks) <= _MOST_POINTS and 4 * network.far < SAFE

    def _join(self, earlier: int, later: int, lag: int) -> None:
        """Below -`far` a chain says nothing, and from `far` on it cannot hold."""
        longest = self._longest
        rows = np.flatnonzero(longest[:, earlier] > -self._far)
        onward = np.where(longest[later] > -self._far, longest[later] + lag, -3 * self._far)
        longest[rows] = np.maximum(longest[rows], np.minimum(longest[rows, earlier, None] + onward, self._far))

    def least(self, earlier: Moment, later: Moment) -> int | None:
        """From one to the other, if there is a chain."""
        longest = int(self._longest[self._row[earlier.point], self._row[later.point]])
        return longest + later.offset - earlier.offset if longest > -self._far else None

    def keeps_apart(self, earlier: Moment, later: Moment, lag: int) -> bool:
        return (least := self.least(earlier, later)) is not None and least >= lag

    def order(self, earlier: Moment, later: Moment) -> None:
        self._join(self._row[earlier.point], self._row[later.point], earlier.offset - later.offset)

    def has_cycle(self) -> bool:
        return bool(self._longest.diagonal().any())


def order_rivals(network: Network) -> None:
    if not network.resources or not Chains.can_hold(network):
        return
    chains, tasks = Chains(network), network.tasks
    pairs = [(tasks[one], tasks[other]) for one, other in sorted(pairs_of_rivals(network.resources))]
    pairs, arcs = [*pairs, *(pair[::-1] for pair in pairs)], None
    while arcs != len(network.arcs) and not chains.has_cycle():
        arcs = len(network.arcs)
        for first, second in pairs:
            if chains.keeps_apart(first.start, second.end, 1) and not chains.keeps_apart(first.end, second.start, 0):
                chains.order(first.end, second.start)
                network.order(first.end, second.start)
    if chains.has_cycle():
        network.arcs.append((SURE, SURE, 1))
