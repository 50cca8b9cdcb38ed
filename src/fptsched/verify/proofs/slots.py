"""What the views share in which a machine's schedule is a path through time."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from fptsched.runtime.arrays import Ints, Mask
from fptsched.runtime.kernels import Backend
from fptsched.verify.proofs.view import Box, View, checked_prices

MOST_SLOTS, MOST_TICKS = 2_500_000, 50_000


class Graph(Protocol):
    detour: Ints

    def bound(self, prices: Ints) -> int: ...

    def find_detours(self, prices: Ints) -> None: ...

    def count_uses(self, of_slots: Ints, of_copies: Ints) -> None: ...


class Slots(View):
    """A slot is a copy, a kind of machine and an end. With n copies, variable j is the end of copy j if it runs,
    variable n + j its kind, and variable 2n + s is 0 if slot s is not used.

    Pay each copy its price. No schedule costs less than the prices plus each machine's cheapest path.
    """

    copies: int
    kinds: int
    horizon: int
    optional: Mask  # by copy
    ceiling: Ints  # a higher price for a copy counts as this one: its penalty
    copy: Ints  # by slot, in order of kind and end
    kind: Ints
    end: Ints
    cost: Ints
    limit: int  # the greatest cost that beats the claim
    backend: Backend

    @abstractmethod
    def graph(self, slots: Ints) -> Graph: ...

    def root(self) -> Box:
        high = np.repeat([self.horizon, self.kinds - 1, 1], [self.copies, self.copies, len(self.end)])
        return Box(np.zeros(len(high), np.uint16), high.astype(np.uint16))

    def open_slots(self, box: Box) -> Ints:
        return np.flatnonzero(box.high[2 * self.copies :] != 0)

    def narrow(self, box: Box) -> bool:
        """A copy's end and kind range over its open slots. With none, they no longer matter."""
        slots = self.open_slots(box)
        for offset, values in ((0, self.end), (self.copies, self.kind)):
            variables = offset + self.copy[slots]
            inside = (box.low[variables] <= values[slots]) & (values[slots] <= box.high[variables])
            box.high[2 * self.copies + slots[~inside]] = 0
            slots = slots[inside]
        for offset, values in ((0, self.end), (self.copies, self.kind)):
            low, high = box.high[offset : offset + self.copies].astype(np.int64), np.zeros(self.copies, np.int64)
            np.minimum.at(low, self.copy[slots], values[slots])
            np.maximum.at(high, self.copy[slots], values[slots])
            box.low[offset : offset + self.copies] = low
            box.high[offset : offset + self.copies] = np.maximum(low, high)
        return bool((self.optional | (np.bincount(self.copy[slots], minlength=self.copies) > 0)).all())

    def price(self, box: Box, prices: Sequence[int]) -> bool:
        offered = self.backend.array(np.minimum(checked_prices(prices, self.copies), self.ceiling))
        graph = self.graph(slots := self.open_slots(box))
        slack = self.limit - graph.bound(offered)
        if slack >= 0:
            graph.find_detours(offered)
            box.high[2 * self.copies + slots[graph.detour > slack]] = 0
        return bool(slack >= 0)
