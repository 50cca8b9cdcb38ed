"""Arrays with an entry for each subset of the copies. A subset's number has a digit for each item: its copies."""

from collections.abc import Iterator
from itertools import accumulate
from operator import mul

import numpy as np

from fptsched.runtime.arrays import SAFE, Index, Ints, Mask
from fptsched.solvers.bins.instance import Instance, Kind
from fptsched.solvers.loads.instance import NEVER


class Subsets:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        *self.strides, self.size = accumulate((count + 1 for count in instance.counts), mul, initial=1)
        self._needs = [self._totals(needs) for needs in instance.needs]
        self._lengths: tuple[Kind, Ints] | None = None  # of the kind that was last asked for
        self._peaceful = np.ones(self.size, bool)
        for item, others in instance.apart.items():
            copies = self._copies({item})
            self._peaceful &= (copies == 0) | (self._copies(others) == (item in others))

    def _totals(self, amounts: list[int], beyond: int = 0) -> Ints:
        """In a type that can take `beyond` more."""
        dtype = np.int64 if self._instance.total(amounts) + beyond < SAFE else object
        totals: Ints = np.zeros(1, dtype)
        for amount, count in zip(amounts, self._instance.counts, strict=True):
            totals = np.add.outer(np.arange(count + 1).astype(dtype) * amount, totals).ravel()
        return totals

    def _copies(self, items: set[int]) -> Ints:
        return self._totals([int(item in items) for item in range(len(self.strides))])

    def lengths(self, kind: Kind) -> Ints:
        """With the set-ups."""
        if self._lengths and (self._lengths[0].sizes, self._lengths[0].setups) == (kind.sizes, kind.setups):
            return self._lengths[1]
        lengths = self._totals([max(0, size) for size in kind.sizes], sum(kind.setups))
        for family in self._instance.family_work:
            members = {item for item, families in self._instance.families.items() if family in families}
            lengths[self._copies(members) > 0] += kind.setups[family]
        self._lengths = kind, lengths
        return lengths

    def fitting(self, kind: Kind, room: int) -> Mask:
        fits = self._peaceful & _at_most(self.lengths(kind), room)
        for needs, capacity in zip(self._needs, kind.capacities, strict=True):
            fits &= _at_most(needs, capacity)
        if NEVER in kind.sizes:
            fits &= self._copies({item for item, size in enumerate(kind.sizes) if size == NEVER}) == 0
        return fits

    def _by_item(self, table: Mask) -> Iterator[Mask]:
        """Views whose middle axis is the copies of one item."""
        for stride, count in zip(self.strides, self._instance.counts, strict=True):
            yield table.reshape(-1, count + 1, stride)

    def patterns(self, kind: Kind, room: int) -> Index:
        """The subsets that fit a machine, and leave no room for more."""
        fits = self.fitting(kind, room)
        full = fits.copy()
        for own, larger in zip(self._by_item(full), self._by_item(fits), strict=True):
            own[:, :-1] &= ~larger[:, 1:]
        return np.flatnonzero(full).astype(np.int32)

    def items(self, subset: int) -> dict[int, int]:
        digits = enumerate(zip(self.strides, self._instance.counts, strict=True))
        return {item: copies for item, (stride, count) in digits if (copies := subset // stride % (count + 1))}

    def number(self, items: dict[int, int]) -> int:
        return sum(self.strides[item] * copies for item, copies in items.items())


def _at_most(totals: Ints, limit: int) -> Mask:
    """The last total is the greatest, and a limit beyond it may not fit their type."""
    return totals <= min(limit, int(totals[-1]))
