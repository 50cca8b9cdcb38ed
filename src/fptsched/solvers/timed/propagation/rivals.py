"""Pairs of tasks that need too much together. Where lags leave such a pair one order, that is one more arc."""

import numpy as np
from numpy.typing import NDArray

from fptsched.runtime.arrays import SAFE
from fptsched.solvers.timed.propagation.network import Moment, Network
from fptsched.solvers.timed.propagation.ranges_kernel import SURE

_MOST_POINTS = 500


def table_of_rivals(network: Network) -> NDArray[np.bool_]:
    """For each task and each later one, whether they are rivals whatever their options."""
    table = np.zeros((len(network.tasks), len(network.tasks)), bool)
    for capacity, needs in network.resources:
        tasks = list(needs)
        least = np.array([min(own, default=0) for own in needs.values()], np.int64 if capacity < SAFE // 2 else object)
        table[np.ix_(tasks, tasks)] |= least[:, None] + least > capacity
    return np.triu(table, 1)


class Chains:
    """The longest chain of arcs from each start or end to each."""

    def __init__(self, network: Network) -> None:
        points = dict.fromkeys(moment.point for task in network.tasks for moment in task[:2])
        self._row, self._far = {point: at for at, point in enumerate(points)}, network.far
        self._longest = longest = np.full((len(points), len(points)), -network.far, np.int64)
        np.fill_diagonal(longest, 0)
        self.none = -2 * network.far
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

    def least(self, earlier: list[Moment], later: list[Moment]) -> NDArray[np.int64]:
        """From each of the first to each of the others. Where there is no chain, it is `none`."""
        longest = self._longest[np.ix_(*([self._row[point] for point, _ in own] for own in (earlier, later)))]
        ahead, behind = (np.array([offset for _, offset in own], np.int64) for own in (earlier, later))
        return np.where(longest > -self._far, longest + behind - ahead[:, None], self.none)

    def are_in_order(self, earlier: Moment, later: Moment) -> bool:
        longest = int(self._longest[self._row[earlier.point], self._row[later.point]])
        return longest > -self._far and longest + later.offset >= earlier.offset

    def order(self, earlier: Moment, later: Moment) -> None:
        self._join(self._row[earlier.point], self._row[later.point], earlier.offset - later.offset)

    def has_cycle(self) -> bool:
        return bool(self._longest.diagonal().any())


def order_rivals(network: Network) -> None:
    if not network.resources or not Chains.can_hold(network):
        return
    chains, rivals, arcs = Chains(network), table_of_rivals(network), None
    starts, ends = [task.start for task in network.tasks], [task.end for task in network.tasks]
    while arcs != len(network.arcs) and not chains.has_cycle():
        arcs = len(network.arcs)
        forced = (rivals | rivals.T) & (chains.least(starts, ends) >= 1) & (chains.least(ends, starts) < 0)
        nearest_first = np.argsort(chains.least(starts, starts)[forced], kind="stable")  # most others follow from those
        for first, second in np.argwhere(forced)[nearest_first].tolist():
            if not chains.are_in_order(ends[first], starts[second]):
                chains.order(ends[first], starts[second])
                network.order(ends[first], starts[second])
    if chains.has_cycle():
        network.arcs.append((SURE, SURE, 1))
