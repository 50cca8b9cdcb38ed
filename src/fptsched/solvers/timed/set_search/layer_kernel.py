"""The states that so many placed tasks can leave, without those that another beats.

A state is a row. All its tasks have started by `NOW`, and none that is placed later starts before that. So all that
counts of the past is each unit's last task and when it is free, and when each waiting task has arrived.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.shop_kernel import NO_SETUPS, NONE, Shop

# The columns. Those from COST up to a layer's `last` are the better the lower: the times of the units, from FREE on,
# and then the arrivals. From `last` on come the units' last tasks.
DONE, STORY, TASK, BEFORE, KIND, NEXT, COST, WORST, NOW, FREE = range(10)
_MODULUS = (1 << 31) - 1


class Layer(Kernel):
    shop: Shop
    rows: Ints2
    last: int
    count: int
    first: Index  # state of each chain. Those with the same tasks and set-ups share one
    mask: int
    work: int

    def __init__(self, backend: Backend, shop: Shop, last: int, room: int) -> None:
        super().__init__(backend)
        self.shop, self.last, self.rows, self.count = shop, last, backend.scratch(room, last + shop.units), 0
        self.first, self.mask, self.work = np.empty(1 << room.bit_length(), np.int32), 0, 0

    def clear(self, expected: int) -> None:
        self.count, self.mask = 0, min(len(self.first), 16 << expected.bit_length()) - 1
        self.first[: self.mask + 1] = NONE

    def family(self, state: Ints, unit: int) -> int:
        """For which the unit is set up, where that matters."""
        shop: Shop = self.shop
        task = state[self.last + unit]
        return shop.unset if task == NONE or shop.style[shop.kind_of[unit]] == NO_SETUPS else int(shop.family[task])

    def _chain(self, state: Ints) -> int:
        digest = state[DONE] % _MODULUS
        for unit in range(self.shop.units):
            digest = (digest * 1_540_483_477 + self.family(state, unit)) % _MODULUS
        return digest & self.mask

    def _beats(self, one: Ints, other: Ints) -> bool:
        """Whatever can follow the other can follow the one, no later and at no more cost."""
        shop: Shop = self.shop
        for column in range(COST, self.last):
            if one[column] > other[column]:
                return False
        for unit in range(shop.units):
            task = one[self.last + unit]
            if task != other[self.last + unit]:
                holds = task != NONE and shop.needy[task] and one[FREE + unit] > other[NOW]
                if holds or self.family(one, unit) != self.family(other, unit):
                    return False
        return one[DONE] == other[DONE]

    def add(self, state: Ints) -> None:
        """There must be room. A state that it beats is left with no tasks done."""
        chain, before, place = self._chain(state), NONE, self.count
        at = int(self.first[chain])
        while at != NONE:
            other: Ints = row(self.rows, at)
            self.work += 2
            if other[COST] <= state[COST] and self._beats(other, state):
                return
            if other[COST] < state[COST] or not self._beats(state, other):
                before = at
            elif before == NONE:
                self.first[chain], other[DONE], place = other[NEXT], NONE, at
            else:
                self.rows[before, NEXT], other[DONE], place = other[NEXT], NONE, at
            at = other[NEXT]
        for column in range(len(state)):
            self.rows[place, column] = state[column]
        self.rows[place, NEXT], self.first[chain], self.count = self.first[chain], place, max(self.count, place + 1)
