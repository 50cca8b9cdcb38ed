"""Annealing over moves and swaps of copies. Any limit may be passed, at a price. Its floats only guide."""

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, Index, Index2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice

NONE = -1
BARRED = -1.0  # as a size


class Annealer(Kernel):
    """The last machine, and the last kind, hold the copies that are left out. Measure 0 is the finish."""

    dice: Dice
    machines: int
    measures: int
    item: Index  # of each copy
    kind: Index  # of each machine
    size: Floats2  # by item and kind
    cost: Floats2
    liked: Index2  # for each item, some machines where it is cheap
    amount: Floats2  # by item and measure
    setup: Floats2  # by kind and family
    family_start: Index
    family: Index
    rival_start: Index
    rival: Index
    tie: Index
    low: Floats2  # by machine and measure
    high: Floats2
    weight: Floats
    home: Index
    load: Floats2
    excess: Floats  # of each machine, weighted
    paid: Index2  # the copies of each family on each machine
    held: Index2  # and of each item that has rivals
    tie_home: Index
    tie_count: Index
    spent: float
    faults: int  # machines with an excess, and pairs of rivals on one machine
    strictness: float  # the price of an excess of 1
    best: Index  # the homes of the cheapest schedule without faults
    record: float  # which is less than this

    def __init__(self, backend: Backend, item: Index, kind: Index) -> None:
        super().__init__(backend)
        self.dice, self.item, self.kind, self.machines = Dice(backend), item, kind, len(kind) - 1
        self.home, self.best = np.full((2, len(item)), self.machines, np.int32)
        self.strictness = 1.0

    def _excess(self, machine: int, time: float, gained: int, lost: int) -> float:
        """After a change of its finish, and of two items. The item after the last stands for none."""
        excess: float = 0.0
        for at in range(self.measures):
            load: float = self.load[machine, at] + (self.amount[gained, at] - self.amount[lost, at] if at else time)
            excess += self.weight[at] * max(max(load - self.high[machine, at], self.low[machine, at] - load), 0.0)
        return excess

    def _count(self, item: int, machine: int, sign: int) -> float:
        """Enter a copy in the tables of families and rivals, or take it out. Returns the change of the finish."""
        time: float = self.size[item, self.kind[machine]]
        if machine == self.machines:
            return 0.0
        for at in range(self.family_start[item], self.family_start[item + 1]):
            family = self.family[at]
            self.paid[machine, family] += sign
            time += self.setup[self.kind[machine], family] if self.paid[machine, family] == int(sign > 0) else 0.0
        if self.rival_start[item] < self.rival_start[item + 1]:
            self.held[machine, item] -= int(sign < 0)
            for at in range(self.rival_start[item], self.rival_start[item + 1]):
                self.faults += sign * self.held[machine, self.rival[at]]
            self.held[machine, item] += int(sign > 0)
        return sign * time

    def _apply(self, machine: int, time: float, gained: int, lost: int) -> None:
        excess: float = self._excess(machine, time, gained, lost)
        self.faults += int(excess > 0) - int(self.excess[machine] > 0)
        self.excess[machine] = excess
        self.load[machine, 0] += time
        for at in range(1, self.measures):
            self.load[machine, at] += self.amount[gained, at] - self.amount[lost, at]

    def _settle(self, copy: int, machine: int) -> None:
        tie = self.tie[self.item[copy]]
        if tie != NONE:
            self.tie_count[tie] += int(machine < self.machines) - int(self.home[copy] < self.machines)
            self.tie_home[tie] = machine if machine < self.machines else self.tie_home[tie]
        self.home[copy] = machine

    def _may_go(self, copy: int, machine: int) -> bool:
        tie = self.tie[self.item[copy]]
        if tie != NONE and machine < self.machines and self.tie_home[tie] != machine:
            if self.tie_count[tie] > int(self.home[copy] < self.machines):
                return False
        return self.size[self.item[copy], self.kind[machine]] != BARRED

    @entry
    def put(self, homes: Index) -> None:
        """From empty tables."""
        nothing = len(self.tie) - 1
        self.spent, self.faults = 0.0, 0
        for machine in range(self.machines):
            self._apply(machine, 0.0, nothing, nothing)
        for copy in range(len(homes)):
            item, machine = self.item[copy], homes[copy]
            self.home[copy] = self.machines
            self._settle(copy, machine)
            self._apply(machine, self._count(item, machine, 1), item, nothing)
            self.spent += self.cost[item, self.kind[machine]]

    def _try(self, copy: int, there: int, partner: int, threshold: float) -> None:
        """Move the copy there, and its partner, if it has one, the other way."""
        item, here, faults = self.item[copy], self.home[copy], self.faults
        other = len(self.tie) - 1 if partner == NONE else self.item[partner]
        price: float = self.cost[item, self.kind[there]] - self.cost[item, self.kind[here]]
        price += self.cost[other, self.kind[here]] - self.cost[other, self.kind[there]]
        time_here: float = self._count(item, here, -1) + self._count(other, here, 1)
        time_there: float = self._count(other, there, -1) + self._count(item, there, 1)
        change: float = self.faults - faults - self.excess[here] - self.excess[there]
        change += self._excess(here, time_here, other, item) + self._excess(there, time_there, item, other)
        if price + self.strictness * change > threshold:
            if len(self.family) + len(self.rival):
                self._count(other, here, -1)
                self._count(item, here, 1)
                self._count(item, there, -1)
                self._count(other, there, 1)
            return
        self._apply(here, time_here, other, item)
        self._apply(there, time_there, item, other)
        self.spent += price
        self._settle(copy, there)
        if partner != NONE:
            self._settle(partner, here)

    def _step(self, heat: float) -> None:
        dice: Dice = self.dice
        copies, draw = len(self.item), dice.below(1 << 24)
        copy, partner = dice.below(copies), dice.below(copies)
        for _ in range(6 * (draw & 1)):  # every other time, look for a machine with an excess
            copy = copy if self.excess[self.home[copy]] > 0 else dice.below(copies)
        there = self.home[partner]
        if draw & 6 == 0:
            there, partner = dice.below(self.machines + 1), NONE
        if draw & 8 and len(self.liked):
            there = self.liked[self.item[copy], (draw >> 4) & 3]
            for _ in range(8 * int(partner != NONE)):
                partner = partner if self.home[partner] == there else dice.below(copies)
            partner = partner if partner != NONE and self.home[partner] == there else NONE
        if there == self.home[copy] or not self._may_go(copy, there):
            return
        if partner == NONE or (self._may_go(partner, self.home[copy]) and not self._are_tied(copy, partner)):
            self._try(copy, there, partner, heat * (18.5 - (draw >> 6).bit_length()))  # nearly exponential, with no log

    def _are_tied(self, copy: int, other: int) -> bool:
        return self.tie[self.item[copy]] != NONE and self.tie[self.item[copy]] == self.tie[self.item[other]]

    @entry
    def run(self, steps: int, heat: float) -> int:
        """Returns after how many of the steps there was no fault. It ends early where nothing has a cost."""
        sound = 0
        for _ in range(steps):
            self._step(heat)
            if not self.faults:
                sound += 1
                if self.spent < self.record:
                    self.record = self.spent
                    for copy in range(len(self.home)):
                        self.best[copy] = self.home[copy]
                    if not len(self.liked):
                        break
        return sound
