"""The checker's own cheapest paths. A path is slots of one kind of machine that follow each other from time 0."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry

NO_PATH = 1 << 59
NONE = -1


class Network(Kernel):
    """The slots come in order of kind and end. A place is a kind and a moment, as one number."""

    costs: Ints2  # by copy and end
    machines: Ints  # of each kind
    least_load: int
    copy: Index
    kind: Index
    start: Index
    end: Index
    own: Ints  # each slot's cost
    start_place: Ints
    end_place: Ints
    by_start: Index
    before: Ints  # the cheapest way to each slot, and through it
    after: Ints  # the cheapest way through it, and on
    link: Index  # the neighbour on that way
    queue: Index
    cheapest: Ints  # by kind
    final: Index  # the last slot of that path
    detour: Ints

    def __init__(
        self, backend: Backend, costs: Ints2, machines: list[int], least: int, slots: tuple[Ints, ...]
    ) -> None:
        super().__init__(backend)
        copy, kind, start, end = slots
        self.costs, self.machines, self.least_load = backend.array(costs), backend.array(machines), least
        self.copy, self.kind, self.start, self.end = (values.astype(np.int32) for values in slots)
        self.own, span = backend.array(costs[copy, end]), costs.shape[1]
        self.start_place, self.end_place = backend.array(kind * span + start), backend.array(kind * span + end)
        self.by_start = np.argsort(kind * span + start, kind="stable").astype(np.int32)
        self.before, self.after, self.detour = (backend.zeros(len(copy)) for _ in range(3))
        self.link, self.queue = np.zeros(len(copy), np.int32), np.zeros(len(costs), np.int32)
        self.cheapest, self.final = backend.zeros(len(machines)), np.zeros(len(machines), np.int32)

    def may_follow(self, first: int, second: int) -> bool:
        one, other = self.copy[first], self.copy[second]
        middle = self.start[first] + self.end[second] - self.start[second]
        swapped = self.costs[other, middle] + self.costs[one, self.end[second]]
        kept = self.own[first] + self.own[second]
        return one != other and (kept < swapped or (kept == swapped and one < other))

    def sort_queue(self, count: int, labels: Ints) -> None:
        """Shell's sort."""
        gap = count
        while gap > 1:
            gap = gap // 4 + 1 if gap > 4 else 1
            for index in range(gap, count):
                slot, at = self.queue[index], index
                while at >= gap and labels[self.queue[at - gap]] > labels[slot]:
                    self.queue[at] = self.queue[at - gap]
                    at -= gap
                self.queue[at] = slot

    @entry
    def bound(self, prices: Ints) -> int:
        """NO_PATH if some machine has none."""
        slots, arrived, count, place = len(self.copy), 0, 0, NONE
        for turn in range(slots):
            slot = self.by_start[turn]
            if self.start_place[slot] != place:
                place, count = self.start_place[slot], 0
                while arrived < slots and self.end_place[arrived] <= place:
                    if self.end_place[arrived] == place and self.before[arrived] < NO_PATH:
                        self.queue[count] = arrived
                        count += 1
                    arrived += 1
                self.sort_queue(count, self.before)
            net = self.own[slot] - prices[self.copy[slot]]
            self.before[slot], self.link[slot] = NO_PATH if self.start[slot] else net, NONE
            for at in range(count):
                if self.may_follow(self.queue[at], slot):
                    self.before[slot], self.link[slot] = self.before[self.queue[at]] + net, self.queue[at]
                    break
        return self.total(prices)

    def total(self, prices: Ints) -> int:
        total = 0
        for copy in range(len(prices)):
            total += prices[copy]
        for kind in range(len(self.machines)):
            self.cheapest[kind], self.final[kind] = NO_PATH if self.least_load > 0 else 0, NONE
        for slot in range(len(self.copy)):
            if self.end[slot] >= self.least_load and self.before[slot] < self.cheapest[self.kind[slot]]:
                self.cheapest[self.kind[slot]], self.final[self.kind[slot]] = self.before[slot], slot
        for kind in range(len(self.machines)):
            if self.cheapest[kind] == NO_PATH:
                return NO_PATH
            total += self.machines[kind] * self.cheapest[kind]
        return total

    @entry
    def find_detours(self, prices: Ints) -> None:
        """After `bound`: by how much the cheapest path through each slot exceeds the cheapest of its kind."""
        waiting, count, place = len(self.copy) - 1, 0, NONE
        for slot in range(len(self.copy) - 1, -1, -1):
            if self.end_place[slot] != place:
                place, count = self.end_place[slot], 0
                while waiting >= 0 and self.start_place[self.by_start[waiting]] >= place:
                    other = self.by_start[waiting]
                    if self.start_place[other] == place and self.after[other] < NO_PATH:
                        self.queue[count] = other
                        count += 1
                    waiting -= 1
                self.sort_queue(count, self.after)
            rest = 0 if self.end[slot] >= self.least_load else NO_PATH
            for at in range(count):
                if self.may_follow(slot, self.queue[at]):
                    rest = min(rest, self.after[self.queue[at]])
                    break
            self.after[slot] = NO_PATH if rest == NO_PATH else rest + self.own[slot] - prices[self.copy[slot]]
            self.detour[slot] = self.before[slot] + rest - self.cheapest[self.kind[slot]]
            if rest == NO_PATH or self.before[slot] == NO_PATH:
                self.detour[slot] = NO_PATH

    @entry
    def count_uses(self, of_slots: Ints, of_copies: Ints) -> None:
        """After `bound`: tally the machines whose cheapest path has each. No proof rests on this."""
        for kind in range(len(self.machines)):
            slot = self.final[kind]
            while slot != NONE:
                of_slots[slot] += self.machines[kind]
                of_copies[self.copy[slot]] += self.machines[kind]
                slot = self.link[slot]


class Ladder(Kernel):
    """One machine that may stand idle. The slots come in order of end, and each takes a path one rung up."""

    rise: int  # 0 if any number of slots may be taken
    top: int
    horizon: int
    copy: Index
    start: Index
    end: Index
    own: Ints
    by_start: Index
    before: Ints2  # the cheapest way to each moment, by at most so many rungs
    after: Ints2  # the same from it
    detour: Ints
    net: Ints

    def __init__(self, backend: Backend, horizon: int, rungs: int | None, slots: tuple[Ints, ...]) -> None:
        super().__init__(backend)
        self.rise, self.top, self.horizon = int(rungs is not None), rungs or 0, horizon
        self.copy, self.start, self.end = (values.astype(np.int32) for values in slots[:3])
        self.own, self.by_start = backend.array(slots[3]), np.argsort(self.start, kind="stable").astype(np.int32)
        self.before, self.after = (backend.zeros(horizon + 2, self.top + 1) for _ in range(2))
        self.detour, self.net = backend.zeros(len(self.own)), backend.zeros(len(self.own))

    def relax(self, table: Ints2, to: int, origin: int, rise: int, net: int) -> None:
        for rung in range(rise, self.top + 1):
            table[to, rung] = min(table[to, rung], table[origin, rung - rise] + net)

    @entry
    def bound(self, prices: Ints) -> int:
        slot = 0
        for moment in range(1, self.horizon + 1):
            for rung in range(self.top + 1):
                self.before[moment, rung] = self.before[moment - 1, rung]
            while slot < len(self.own) and self.end[slot] == moment:
                self.net[slot] = self.own[slot] - prices[self.copy[slot]]
                if self.net[slot] < 0:
                    self.relax(self.before, moment, self.start[slot], self.rise, self.net[slot])
                slot += 1
        total = self.before[self.horizon, self.top]
        for copy in range(len(prices)):
            total += prices[copy]
        return total

    @entry
    def find_detours(self, prices: Ints) -> None:
        """After `bound`: by how much the cheapest path through each slot exceeds the cheapest."""
        turn = len(self.own) - 1
        for moment in range(self.horizon, -1, -1):
            for rung in range(self.top + 1):
                self.after[moment, rung] = self.after[moment + 1, rung]
            while turn >= 0 and self.start[self.by_start[turn]] == moment:
                slot, through = self.by_start[turn], NO_PATH
                self.relax(self.after, moment, self.end[slot], self.rise, self.net[slot])
                for rung in range(self.top + 1 - self.rise):
                    rest = self.after[self.end[slot], self.top - self.rise - rung]
                    through = min(through, self.before[moment, rung] + self.net[slot] + rest)
                self.detour[slot] = through - self.before[self.horizon, self.top]
                turn -= 1

    @entry
    def count_uses(self, of_slots: Ints, of_copies: Ints) -> None:
        """After `bound`: tally the slots of a cheapest path. No proof rests on this."""
        moment, rung = self.horizon, self.top
        for slot in range(len(self.own) - 1, -1, -1):
            if rung < self.rise or self.end[slot] > moment or self.net[slot] >= 0:
                continue
            if self.before[self.start[slot], rung - self.rise] + self.net[slot] == self.before[moment, rung]:
                of_slots[slot] += 1
                of_copies[self.copy[slot]] += 1
                moment, rung = self.start[slot], rung - self.rise
