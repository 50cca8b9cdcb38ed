"""The exact table around the continuous solution, one layer at a time."""

from typing import NamedTuple

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry


class Move(NamedTuple):
    """What taking some copies adds to a state, and the times and numbers from which the rest can then end well."""

    time: int
    number: int
    cost: int
    cost_rate: int  # more cost, for each unit of the state's time
    loss: int
    least_time: int
    most_time: int
    least_number: int
    most_number: int


class States(Kernel):
    """Sorted by time and number."""

    count: int
    time: Ints
    number: Ints
    cost: Ints
    loss: Ints
    origin: Index  # twice the state that each came from, plus one if it took the move

    def __init__(self, backend: Backend, room: int) -> None:
        super().__init__(backend)
        self.count, self.origin = 0, np.empty(room, np.int32)
        self.time, self.number, self.cost, self.loss = backend.scratch(4, room)

    def offer(self, time: int, number: int, cost: int, loss: int, origin: int) -> None:
        at = self.count
        if at and self.time[at - 1] == time and self.number[at - 1] == number:
            if self.cost[at - 1] <= cost:
                return
            at -= 1
        self.time[at], self.number[at], self.cost[at], self.loss[at] = time, number, cost, loss
        self.origin[at], self.count = origin, at + 1


class Table(Kernel):
    """Its fields after the first two are those of the move that is being made."""

    states: States
    slack: int
    time: int
    number: int
    cost: int
    cost_rate: int
    loss: int
    least_time: int
    most_time: int
    least_number: int
    most_number: int

    def __init__(self, backend: Backend, slack: int) -> None:
        super().__init__(backend)
        self.states, self.slack = States(backend, 1), slack
        self.states.offer(0, 0, 0, 0, 0)

    def advance(self, move: Move) -> None:
        self.time, self.number, self.cost, self.cost_rate, self.loss = move[:5]
        self.least_time, self.most_time, self.least_number, self.most_number = move[5:]
        merged = States(self.backend, 2 * self.states.count)
        self.merge(merged)
        self.states = merged

    @entry
    def merge(self, merged: States) -> None:
        """The states and their moved copies, in order."""
        states: States = self.states
        plain = moved = 0
        while (plain < states.count or moved < states.count) and not self.stopped():
            take = plain == states.count or (moved < states.count and self._overtakes(moved, plain))
            at = moved if take else plain
            plain, moved = plain + int(not take), moved + int(take)
            time, number, cost, loss = states.time[at], states.number[at], states.cost[at], states.loss[at]
            if take:
                cost += self.cost + self.cost_rate * time
                time, number, loss = time + self.time, number + self.number, loss + self.loss
            if loss <= self.slack and self.least_time <= time <= self.most_time:
                if self.least_number <= number <= self.most_number:
                    merged.offer(time, number, cost, loss, 2 * at + int(take))

    def _overtakes(self, moved: int, plain: int) -> bool:
        lead = self.states.time[plain] - self.states.time[moved] - self.time
        return lead > 0 or (lead == 0 and self.states.number[moved] + self.number < self.states.number[plain])
