"""The checker's own propagation of starts: arcs, tasks that go one at a time, and pools that they share."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry

ROUNDS = 2_000  # a cycle of arcs could push starts for ever


class Arc(NamedTuple):
    """The second task starts at least `lag` after the first does."""

    first: int
    second: int
    lag: int


class Pool(NamedTuple):
    supply: int
    needs: dict[int, int]  # by task; all take time


class Propagator(Kernel):
    """A set is a clique or a pool. Its rules run on a copy of its tasks, once as they are and once mirrored in time."""

    time: Ints
    arc_first: Index
    arc_second: Index
    arc_lag: Ints
    cliques: int  # they are the first sets
    supply: Ints
    begins: Index  # where each set's members begin
    members: Index
    amounts: Ints
    quiet_low: Ints  # the members' ranges when their set's rules last found nothing, and so would again
    quiet_high: Ints
    size: int
    task: Index  # the copy, in order of earliest start
    first: Ints  # earliest start
    last: Ints  # latest end
    length: Ints
    need: Ints
    new_first: Ints
    new_last: Ints
    done: Ints
    moments: Ints
    changes: Ints
    changed: bool

    def __init__(
        self, backend: Backend, times: list[int], arcs: list[Arc], cliques: list[list[int]], pools: list[Pool]
    ) -> None:
        super().__init__(backend)
        sets = [Pool(1, dict.fromkeys(clique, 1)) for clique in cliques] + pools
        self.time, self.cliques = backend.array(times), len(cliques)
        self.arc_first = np.array([arc.first for arc in arcs], np.int32)
        self.arc_second = np.array([arc.second for arc in arcs], np.int32)
        self.arc_lag = backend.array([arc.lag for arc in arcs])
        self.supply = backend.array([own.supply for own in sets])
        self.begins = np.array([0, *accumulate(len(own.needs) for own in sets)], np.int32)
        self.members = np.array([task for own in sets for task in own.needs], np.int32)
        self.amounts = backend.array([amount for own in sets for amount in own.needs.values()])
        self.quiet_low, self.quiet_high = backend.zeros(len(self.members)) - 1, backend.zeros(len(self.members))
        self.task = np.zeros(len(times), np.int32)
        self.first, self.last, self.length, self.need = (backend.zeros(len(times)) for _ in range(4))
        self.new_first, self.new_last, self.done = (backend.zeros(len(times)) for _ in range(3))
        self.moments, self.changes = backend.zeros(2 * len(times)), backend.zeros(2 * len(times))

    @entry
    def narrow(self, low: Ints, high: Ints) -> bool:
        for _ in range(ROUNDS):
            self.changed = False
            if not self.follow_arcs(low, high):
                return False
            for number in range(len(self.supply)):
                if not self.is_quiet(number, low, high) and not self.run_set(number, low, high):
                    return False
            if not self.changed or self.stopped():
                break
        return True

    def follow_arcs(self, low: Ints, high: Ints) -> bool:
        for arc in range(len(self.arc_lag)):
            start = low[self.arc_first[arc]] + self.arc_lag[arc]
            if start > low[self.arc_second[arc]]:
                if start > high[self.arc_second[arc]]:
                    return False
                low[self.arc_second[arc]], self.changed = start, True
        for arc in range(len(self.arc_lag) - 1, -1, -1):
            start = high[self.arc_second[arc]] - self.arc_lag[arc]
            if start < high[self.arc_first[arc]]:
                if start < low[self.arc_first[arc]]:
                    return False
                high[self.arc_first[arc]], self.changed = start, True
        for task in range(len(low)):  # noqa: SIM110
            if low[task] > high[task]:
                return False
        return True

    def is_quiet(self, number: int, low: Ints, high: Ints) -> bool:
        for at in range(self.begins[number], self.begins[number + 1]):
            if low[self.members[at]] != self.quiet_low[at] or high[self.members[at]] != self.quiet_high[at]:
                return False
        return True

    def run_set(self, number: int, low: Ints, high: Ints) -> bool:
        moved = False
        for mirrored in range(2):
            self.copy_in(number, mirrored, low, high)
            if number < self.cliques:
                if not self.find_edges():
                    return False
                self.find_orders()
            elif not self.fit_profile(self.supply[number]):
                return False
            for at in range(self.size):
                if self.new_first[at] + self.length[at] > self.new_last[at]:
                    return False
                if self.new_first[at] > self.first[at] or self.new_last[at] < self.last[at]:
                    moved, self.changed = True, True
                    low[self.task[at]] = -self.new_last[at] if mirrored else self.new_first[at]
                    high[self.task[at]] = (-self.new_first[at] if mirrored else self.new_last[at]) - self.length[at]
        if not moved:
            for at in range(self.begins[number], self.begins[number + 1]):
                self.quiet_low[at], self.quiet_high[at] = low[self.members[at]], high[self.members[at]]
        return True

    def copy_in(self, number: int, mirrored: int, low: Ints, high: Ints) -> None:
        """Only the rules of a clique need it sorted."""
        self.size = 0
        for member in range(self.begins[number], self.begins[number + 1]):
            task, at = self.members[member], self.size
            first = -high[task] - self.time[task] if mirrored else low[task]
            while number < self.cliques and at and self.first[at - 1] > first:
                self.first[at], self.task[at] = self.first[at - 1], self.task[at - 1]
                at -= 1
            self.first[at], self.task[at], self.need[at] = first, task, self.amounts[member]
            self.size += 1
        for at in range(self.size):
            task = self.task[at]
            self.length[at] = self.time[task]
            self.last[at] = -low[task] if mirrored else high[task] + self.time[task]
            self.new_first[at], self.new_last[at] = self.first[at], self.last[at]

    def find_edges(self) -> bool:
        """Some tasks must all end by `due`. Another that cannot end by then together with them comes after them."""
        never = self.first[0]  # as an end, it holds nothing back
        for closing in range(self.size):
            due, work, end = self.last[closing], 0, never
            for at in range(self.size - 1, -1, -1):
                if self.last[at] <= due:
                    work += self.length[at]
                    end = max(end, self.first[at] + work)
                self.done[at] = end  # the earliest end of those from here on
            if end > due:
                return False
            reach = never  # that of the best set that begins sooner
            for at in range(self.size):
                if self.last[at] <= due:
                    reach = max(reach, self.first[at] + work)
                    work -= self.length[at]
                elif reach + self.length[at] > due:
                    self.new_first[at] = max(self.new_first[at], end)
                elif self.first[at] + work + self.length[at] > due:
                    self.new_first[at] = max(self.new_first[at], self.done[at])
        return True

    def find_orders(self) -> None:
        """A task follows all that it cannot precede. If it cannot follow all of some others, it precedes one."""
        never = self.first[0]
        for at in range(self.size):
            forced, rivals, latest = never, never, never
            for other in range(self.size):
                start = self.last[other] - self.length[other]
                if other != at and start < self.last[at]:
                    rivals, latest = max(rivals, self.first[other]) + self.length[other], max(latest, start)
                    if start < self.first[at] + self.length[at]:
                        forced = max(forced, self.first[other]) + self.length[other]
            self.new_first[at] = max(self.new_first[at], forced)
            if rivals > self.last[at] - self.length[at]:
                self.new_last[at] = latest

    def add_change(self, count: int, moment: int, change: int) -> None:
        """Ends sort before starts."""
        at = count
        while at and (self.moments[at - 1] > moment or (self.moments[at - 1] == moment and change < 0)):
            self.moments[at], self.changes[at] = self.moments[at - 1], self.changes[at - 1]
            at -= 1
        self.moments[at], self.changes[at] = moment, change

    def fit_profile(self, supply: int) -> bool:
        """A task surely runs from its latest start to its earliest end. None starts where that leaves no room."""
        count = 0
        for at in range(self.size):
            if self.need[at] > supply:
                return False
            if self.last[at] - self.length[at] < self.first[at] + self.length[at]:
                self.add_change(count, self.last[at] - self.length[at], self.need[at])
                self.add_change(count + 1, self.first[at] + self.length[at], -self.need[at])
                count += 2
        used = 0
        for step in range(count - 1):
            used += self.changes[step]
            since, until = self.moments[step], self.moments[step + 1]
            if used > supply:
                return False
            for at in range(self.size if since < until and used else 0):
                start, length = self.new_first[at], self.length[at]
                if used + self.need[at] > supply and start < until and since < start + length:
                    counted = self.last[at] - length <= since and until <= self.first[at] + length
                    self.new_first[at] = start if counted else until
        return True
