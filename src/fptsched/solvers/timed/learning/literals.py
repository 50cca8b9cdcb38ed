"""Writes a network down for the learner: as arcs that hold under a condition, clauses, and users of pools.

A task with a choice gets one more point: the rank of its option by length. Two tasks that cannot overlap get one that
says which comes first.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fptsched.solvers.timed.learning.trail_kernel import literal, negation
from fptsched.solvers.timed.propagation.network import Moment, Network, Resource, Task
from fptsched.solvers.timed.propagation.ranges_kernel import SURE
from fptsched.solvers.timed.propagation.rivals import Chains, table_of_rivals

_MOST_PAIRS = 3_000
_ALWAYS = literal(2 * SURE, 1)


class Arc(NamedTuple):
    earlier: int
    later: int
    lag: int
    condition: int = _ALWAYS


class User(NamedTuple):
    """An option of a task."""

    start: Moment
    length: int
    gate: int
    need: int


class Formula:
    def __init__(self, network: Network) -> None:
        """It has no calendars, windows or set-ups. The points of the options go unused."""
        self._ready = [least for least, _ in network.spans]
        spans = [span if gate == SURE else (0, 0) for span, gate in zip(network.spans, network.gates, strict=True)]
        self.network = network = replace(
            network, spans=spans, gates=network.gates[:], resources=[*network.resources, *_machines(network)], pools=[]
        )
        network.pack()
        self.arcs, self.clauses = [Arc(*arc) for arc in network.arcs], list[list[int]]()
        self._ranks: list[tuple[int, list[int]]] = []  # each such point, and the gate of each of its values
        self._pairs: list[tuple[int, Task, Task]] = []
        for task in (task for task in network.tasks if not task.is_plain):
            self._add_choice(task)
        self._add_pairs()
        self.users = [
            [
                User(task.start, option.way.time, network.gates[option.start.point], need)
                for task, needs in pool.users
                for option, need in zip(task.options, needs, strict=True)
                if need
            ]
            for pool in network.pools
        ]

    def _order(self, earlier: Moment, later: Moment, lag: int, condition: int) -> None:
        self.arcs.append(Arc(earlier.point, later.point, lag + earlier.offset - later.offset, condition))

    def _add_choice(self, task: Task) -> None:
        network, options = self.network, sorted(task.options, key=lambda option: option.way.time)
        if not options:
            self.clauses.append([])
            return
        rank, gates = network.point(0, len(options) - 1), [network.gates[option.start.point] for option in options]
        self._ranks.append((rank, gates))
        for at, (option, gate) in enumerate(zip(options, gates, strict=True)):
            taken, at_least, at_most = literal(2 * gate, 1), literal(2 * rank, at), literal(2 * rank + 1, -at)
            self.clauses += [[negation(taken), at_least], [negation(taken), at_most]]
            self.clauses += [[taken, negation(at_least), negation(at_most)]]
            self._order(task.start, task.end, option.way.time, at_least)
            self._order(task.end, task.start, -option.way.time, at_most)
            self.clauses.append([negation(taken), literal(2 * task.start.point, self._ready[option.start.point])])

    def _add_pairs(self) -> None:
        """For those that arcs leave in no order. Of too many, only those that lags keep near each other."""
        network, tasks = self.network, self.network.tasks
        if not Chains.can_hold(network):
            return
        chains, starts = Chains(network), [task.start for task in tasks]
        in_order = chains.least([task.end for task in tasks], starts) >= 0
        pairs = np.argwhere(table_of_rivals(network) & ~in_order & ~in_order.T)
        if len(pairs) > _MOST_PAIRS:
            least = chains.least(starts, starts)
            there, back = least[pairs[:, 0], pairs[:, 1]], least[pairs[:, 1], pairs[:, 0]]
            near = (there != chains.none) & (back != chains.none)
            pairs = pairs[near][np.argsort(-(there + back)[near], kind="stable")[:_MOST_PAIRS]]
        for first, second in ((tasks[one], tasks[other]) for one, other in pairs.tolist()):
            point = network.point(0, 1)
            self._pairs.append((point, first, second))
            self._order(first.end, second.start, 0, literal(2 * point, 1))
            self._order(second.end, first.start, 0, literal(2 * point + 1, 0))

    def completed(self, values: list[int]) -> list[int]:
        """A schedule's values of the network's points, with those of the further ones."""
        values = values + [0] * (len(self.network.spans) - len(values))
        for rank, gates in self._ranks:
            values[rank] = [values[gate] for gate in gates].index(1)
        for point, first, second in self._pairs:
            values[point] = int(
                values[first.start.point] + first.start.offset < values[second.start.point] + second.start.offset
            )
        return values


def _machines(network: Network) -> list[Resource]:
    """Each as a resource of which there is one."""
    resources = []
    for machine in (machine for machine in network.machines if not machine.is_implied):
        needs = dict[int, list[int]]()
        for task, start, _ in machine.members:
            options = network.tasks[task].options
            amounts = needs.setdefault(task, [0] * len(options))
            amounts[[option.start for option in options].index(start)] = 1
        resources.append(Resource(1, needs))
    return resources
