"""The checker's own knapsacks, one for each machine, over the copies that a box leaves open to it."""

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry, side_by_side


class Packer(Kernel):
    copies: int
    time: Ints  # by variable
    cost: Ints
    capacity: Ints
    room: int  # of the machine in hand, beside the copies that it must hold
    count: int
    items: Index  # its open variables
    best: Ints2  # the greatest gain from the first i items within each room
    rest: Ints  # the same from the last items
    taken: Bytes  # the variables that give the bound
    loss_if_in: Ints
    loss_if_out: Ints

    def __init__(self, backend: Backend, times: list[list[int]], costs: Ints2, rooms: list[int]) -> None:
        super().__init__(backend)
        self.copies, self.capacity = len(times[0]), backend.array(rooms)
        self.time, self.cost = backend.array(times).ravel(), backend.array(costs).ravel()
        self.items, self.taken = np.zeros(self.copies, np.int32), np.zeros(len(self.time), np.uint8)
        self.best, self.rest = backend.zeros(self.copies + 1, max(rooms) + 1), backend.zeros(max(rooms) + 1)
        self.loss_if_in, self.loss_if_out = backend.zeros(len(self.time)), backend.zeros(len(self.time))

    def room_of(self, machine: int, low: Bytes) -> int:
        room = self.capacity[machine]
        for variable in range(machine * self.copies, (machine + 1) * self.copies):
            room -= self.time[variable] if low[variable] else 0
        return room

    @entry
    def narrow(self, low: Bytes, high: Bytes) -> bool:
        """Each copy is on exactly one machine, which has room for it."""
        machines, again = len(self.capacity), True
        while again:
            again = False
            for machine in range(machines):
                room = self.room_of(machine, low)
                if room < 0:
                    return False
                for variable in range(machine * self.copies, (machine + 1) * self.copies):
                    if not low[variable] and self.time[variable] > room:
                        high[variable] = 0
            for copy in range(self.copies):
                sure, possible = 0, 0
                for machine in range(machines):
                    sure += int(low[machine * self.copies + copy])
                    possible += int(high[machine * self.copies + copy])
                if sure > 1 or not possible:
                    return False
                for machine in range(machines):
                    variable = machine * self.copies + copy
                    if sure:
                        high[variable] = low[variable]
                    elif possible == 1 and high[variable]:
                        low[variable], again = 1, True
        return True

    def gain_of(self, variable: int, prices: Ints) -> int:
        return prices[variable % self.copies] - self.cost[variable]

    @side_by_side
    def extend(self, before: Ints, after: Ints, time: int, gain: int) -> None:
        room = self.room
        for space in range(min(time, room + 1)):
            after[space] = before[space]
        for space in range(time, room + 1):
            after[space] = max(before[space], before[space - time] + gain)

    def fill(self, machine: int, prices: Ints, low: Bytes, high: Bytes) -> int:
        """The machine's greatest gain. An open copy that gains nothing is no item. The box must have been narrowed."""
        self.room, self.count, sure = self.room_of(machine, low), 0, 0
        for copy in range(self.copies):
            variable = machine * self.copies + copy
            self.taken[variable], gain = low[variable], prices[copy] - self.cost[variable]
            if low[variable]:
                sure += gain
            elif high[variable] and gain > 0:
                self.extend(row(self.best, self.count), row(self.best, self.count + 1), self.time[variable], gain)
                self.items[self.count] = variable
                self.count += 1
        return sure + self.best[self.count, self.room]

    @entry
    def bound(self, prices: Ints, low: Bytes, high: Bytes) -> int:
        total = 0
        for copy in range(self.copies):
            total += prices[copy]
        for machine in range(len(self.capacity)):
            total -= self.fill(machine, prices, low, high)
            space = self.room
            for at in range(self.count - 1, -1, -1):
                if self.best[at + 1, space] != self.best[at, space]:
                    self.taken[self.items[at]] = 1
                    space -= self.time[self.items[at]]
        return total

    def without(self, at: int, room: int) -> int:
        """The greatest gain within the room from all items but one."""
        most = 0
        for space in range(room + 1):
            most = max(most, self.best[at, space] + self.rest[room - space])
        return most

    def find_losses(self, machine: int, prices: Ints, low: Bytes, high: Bytes) -> None:
        """By how much the machine's gain falls if it must take an open copy, and if it may not."""
        self.fill(machine, prices, low, high)
        most = self.best[self.count, self.room]
        for variable in range(machine * self.copies, (machine + 1) * self.copies):
            self.loss_if_in[variable], self.loss_if_out[variable] = 0, 0
            if high[variable] and not low[variable]:
                others = self.best[self.count, self.room - self.time[variable]]
                self.loss_if_in[variable] = most - others - self.gain_of(variable, prices)
        for space in range(self.room + 1):
            self.rest[space] = 0
        for at in range(self.count - 1, -1, -1):
            variable = int(self.items[at])
            time, gain = self.time[variable], self.gain_of(variable, prices)
            self.loss_if_in[variable] = most - gain - self.without(at, self.room - time)
            self.loss_if_out[variable] = most - self.without(at, self.room)
            for space in range(self.room, time - 1, -1):
                self.rest[space] = max(self.rest[space], self.rest[space - time] + gain)

    @entry
    def settle(self, prices: Ints, low: Bytes, high: Bytes, slack: int) -> None:
        """Bar a copy from a machine if putting it there, and on no other, raises the bound by more than the slack."""
        machines = len(self.capacity)
        for machine in range(machines):
            self.find_losses(machine, prices, low, high)
        for copy in range(self.copies):
            all_out = 0
            for machine in range(machines):
                all_out += self.loss_if_out[machine * self.copies + copy]
            for machine in range(machines):
                variable = machine * self.copies + copy
                if not low[variable] and all_out - self.loss_if_out[variable] + self.loss_if_in[variable] > slack:
                    high[variable] = 0
