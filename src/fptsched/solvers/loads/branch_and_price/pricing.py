"""The state that a configuration search changes as it goes, and the pricing of one kind of machine."""

from itertools import pairwise

import numpy as np

from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.solvers.loads.branch_and_price.pricing_kernel import Finder, Sack, Table
from fptsched.solvers.loads.instance import Fit

UNLIMITED = 1 << 59
_SMALL_TABLE, _LARGE_TABLE = 2_500_000, 40_000_000
Column = tuple[int, dict[int, int]]  # kind, {item: copies}


class Residue:
    """What is left to place. Branching adds items that stand for two others, and clashes between items."""

    def __init__(self, fit: Fit) -> None:
        self.uniform = fit.uniform
        self.limit = fit.limit or UNLIMITED
        self.size = np.array([[UNLIMITED if not 0 <= s < UNLIMITED else s for s in row] for row in fit.sizes])
        self.slots = np.array(fit.slots)
        self.clash = np.zeros((len(fit.counts), len(fit.counts)), np.uint8)
        self.demand = list(fit.counts)
        self.bins = list(fit.bins)
        self.capacity = list(fit.capacity)
        self.parts: list[tuple[int, int]] = []  # of the merged items, which follow the original ones
        self.originals = len(fit.counts)
        self.detail = 0  # the bits by which pricing tables have been made finer, as their searches took too long

    def grow(self) -> None:
        """Make room for one more merged item."""
        self.size = np.pad(self.size, ((0, 0), (0, 1)))
        self.slots = np.append(self.slots, 1)
        self.clash = np.pad(self.clash, (0, 1))
        self.demand.append(0)

    def place(self, column: Column, machines: int) -> None:
        self.bins[column[0]] -= machines
        for item, copies in column[1].items():
            self.demand[item] -= copies * machines

    def slack(self) -> int:
        """The room that a solution leaves unused in all, and so at most in any one bin."""
        if not self.uniform:
            return UNLIMITED
        volume = sum([size * count for size, count in zip(self.size[0].tolist(), self.demand, strict=True)])
        return min(sum(n * room for n, room in zip(self.bins, self.capacity, strict=True)) - volume, UNLIMITED)

    def clipped_demand(self) -> Ints:
        return np.array(self.demand if max(self.demand) < UNLIMITED else [min(n, UNLIMITED) for n in self.demand])

    def unmerged(self, items: dict[int, int]) -> dict[int, int]:
        plain: dict[int, int] = {}
        pending = list(items.items())
        while pending:
            item, copies = pending.pop()
            if item < self.originals:
                plain[item] = plain.get(item, 0) + copies
            else:
                pending += [(part, copies) for part in self.parts[item - self.originals]]
        return plain


class Pricer:
    """The knapsack of one kind of machine at one node, to be solved for one set of duals after another."""

    def __init__(self, residue: Residue, kind: int, waste: int, budget: Budget) -> None:
        self.kind, self.waste, self.budget = kind, waste, budget
        self.room, self.limit, self.clash = residue.capacity[kind], residue.limit, residue.clash
        size = residue.size[kind]
        most = np.minimum(residue.clipped_demand(), residue.limit // residue.slots)
        most = np.minimum(most, np.where(size > 0, self.room // np.maximum(size, 1), UNLIMITED))
        most = np.minimum(most, np.where(residue.clash.diagonal(), 1, UNLIMITED))
        names = np.flatnonzero(most > 0)
        self.names = names = names[np.argsort(-size[names], kind="stable")]
        self.size, self.slots, self.most = size[names], residue.slots[names], most[names]
        smallest = int(self.size[-1]) if len(names) else 0
        self.crowd = int(min(self.most.sum(dtype=float), self.room // smallest if smallest else UNLIMITED))
        capped = len(names) and self.limit < min(self.crowd * int(self.slots.max()), 200)
        places = self.limit + 1 if capped else 1
        # A rounded table bounds a search for few items well enough; for many, exactness is worth more.
        long_columns = len(names) and self.room > 6 * int(self.size[len(names) // 2])
        cells = (len(names) + 1) * places
        self.residue = residue
        self.shift = 0
        if cells * (self.room + 1) > (_LARGE_TABLE if long_columns else _SMALL_TABLE):
            width = max(64, (_SMALL_TABLE if long_columns else _SMALL_TABLE // 4) // cells)
            self.shift = max(0, (self.room // width).bit_length() - residue.detail)
        self._refinable = self.shift > 0 and cells * (self.room >> self.shift) < _LARGE_TABLE // 4
        self.cost = 30 + cells * ((self.room >> self.shift) + 1) * int(self.most.max(initial=1)).bit_length() // 3_000
        self._sack = Sack(self.size, self.slots, self.most, self.room, self.limit, waste, self.shift, places)
        self._finder: Finder | None = None
        self.coarse = False  # whether a new pricer would have a finer table

    def bound(self, duals: Ints) -> int:
        """At least the value of the best configuration. Duals beyond int64 come as an object array."""
        values = duals[self.names]
        backend = Backend(int(values.max(initial=0)) * (self.crowd + 3), self.budget)
        if self._finder is None or self._finder.backend.native != backend.native:
            self._finder = Finder(backend, Table(backend, self._sack), self.names, self.clash)
        self._finder.table.value = backend.array(values)
        self._best = self._finder.table.fill()
        return max(0, self._best)

    def columns(self, threshold: int, patience: int) -> tuple[list[Column], int, bool]:
        """Configurations above `threshold` at the duals last bounded, the work, and whether none was missed."""
        finder = self._finder
        if finder is None or not len(self.names) or self._best <= threshold:
            return [], 0, True
        finder.find(threshold, patience)
        cuts = finder.starts[: finder.found + 1].tolist()
        items, copies = finder.items[: cuts[-1]].tolist(), finder.copies[: cuts[-1]].tolist()
        columns = [(self.kind, dict(zip(items[a:b], copies[a:b], strict=True))) for a, b in pairwise(cuts)]
        work = finder.steps // 100 + 3 * finder.found
        if self._refinable and work > 3 * self.cost:
            self.residue.detail, self._refinable, self.coarse = self.residue.detail + 1, False, True
        return columns, work, finder.complete
