"""Finds the patterns that are worth more than their machine, kind by kind."""

from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from fptsched.runtime.arrays import SAFE, Floats, Ints, Ints2
from fptsched.solvers.bins.branch_and_price.pricing_kernel import Pricer
from fptsched.solvers.bins.branch_and_price.table_kernel import Table, Visits
from fptsched.solvers.bins.branch_and_price.tolls_kernel import Tolls
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.shelf_kernel import Shelf

Pattern = tuple[int, dict[int, int]]
_GRID, _PARTS = (1 << 20) - 1, 1 << 10  # in the blend: all of one dimension, and the sum of their weights
_EVEN = 0.25  # the part of the blend that all dimensions share alike
_FEWEST_CELLS, _MOST_BLENDED = 128, 4_096  # in a row of a table
_ALL_CELLS = 8_000_000
_CELLS_A_STEP = 12  # that take as long as a step of the search
_FURTHER_SEARCH = 10_000  # for each pattern of a kind but the first


class Question(NamedTuple):
    """Which patterns within the demand, and within no barred one, are worth more than their kind's floor?"""

    values: Ints
    demand: Ints
    floors: list[int | None]  # None for a kind that is not used
    barred: Ints2
    allowance: int  # steps, after which a search gives up


class Offer(NamedTuple):
    patterns: list[Pattern]
    most: dict[int, int]  # for each kind that is used, a value that no pattern exceeds
    exact: bool
    work: int


def _joined(offers: list[Offer]) -> Offer:
    most: dict[int, int] = {}
    for offer in offers:
        most |= {kind: min(own, most.get(kind, own)) for kind, own in offer.most.items()}
    patterns = [pattern for offer in offers for pattern in offer.patterns]
    return Offer(patterns, most, all(offer.exact for offer in offers), sum(offer.work for offer in offers))


class _Shape:
    """Kinds that share their tables, which grow for as long as the search takes more time than they do.

    Items in order of value for their size find patterns soonest. With the most valuable first, the bounds on the small
    ones that follow are tight, which proves soonest. The order changes whenever a search gives up.
    """

    def __init__(
        self, instance: Instance, shelf: Shelf, kinds: dict[int, int], visits: Visits, most_cells: int
    ) -> None:
        """`kinds` gives each one's room."""
        backend, kind, room = shelf.backend, instance.narrow_kinds[min(kinds)], max(kinds.values())
        self.backend, self._kinds, self._wholes = backend, kinds, [max(0, room), *kind.capacities]
        self.fits = backend.array([instance.most_copies(kind, room, {}, item) for item in range(shelf.items)])
        columns = [
            [max(0, min(own, whole)) for own in column]
            for column, whole in zip([kind.sizes, *instance.needs], self._wholes, strict=True)
        ]
        self._sizes = backend.array(columns)
        pairs = list(zip(columns, self._wholes, strict=True))
        self._shares = np.array([[size / (whole or 1) for size in own] for own, whole in pairs])
        self._on_grid = np.array([[size * _GRID // (whole or 1) for size in own] for own, whole in pairs])
        fullness = self._shares @ np.minimum(self.fits, SAFE).astype(float)
        self._short = fullness > 1
        self._tolls = Tolls(backend, self._shares)
        self._cells, self._most_cells = min(4 * _FEWEST_CELLS, most_cells), most_cells
        self._worth = self._filling = self._searching = self._blend = 0
        self._by_value = False

        self.pricer = pricer = Pricer(backend, shelf, visits)
        pricer.several = bool(self._short.sum() > 1)
        pricer.dimensions = np.resize(np.argsort(-fullness, kind="stable"), 2).astype(np.int32)
        pricer.first, pricer.second = (Table(backend, self._sizes[at], self._wholes[at]) for at in pricer.dimensions)
        pricer.by_blend = Table(backend, backend.zeros(shelf.items), _GRID * _PARTS)
        digits = list(accumulate((whole + 1 for whole in self._wholes), mul, initial=1))
        by_room_alone = not instance.families and not len(shelf.apart.items) and digits.pop() < SAFE
        pricer.codes = backend.array(digits) @ self._sizes if by_room_alone else backend.zeros(0)

    def _set_tolls(self, room: int) -> Floats:
        """Returns what all of each dimension is worth. Any tolls give a bound; these cannot overflow."""
        pricer, tolls, left = self.pricer, [], self._worth
        self._tolls.settle(pricer.values, pricer.most, max(0, room) / (self._wholes[0] or 1))
        for rate, whole in zip(self._tolls.rates.tolist(), self._wholes, strict=True):
            tolls.append(min(int(rate), left) // (whole or 1))
            left -= tolls[-1] * whole
        pricer.tolls = self.backend.array(tolls)
        return self._tolls.rates

    def _prepare(self, values: Ints, demand: Ints, barred: Ints2) -> int:
        """Orders the items and fills the tables. Returns its work."""
        pricer, self._limits = self.pricer, np.minimum(self.fits, demand)
        useful = np.flatnonzero((self._limits > 0) & ((values > 0) | bool(len(barred))))
        pricer.values, pricer.most, pricer.barred = values, self._limits, barred
        self._worth, self._filling = int(values @ self._limits), 0
        self._cells = max(_FEWEST_CELLS, self._cells) if self.backend.native else 16
        tables, blend = [(pricer.first, values, self._cells)], self._shares[0]
        if len(self._wholes) > 1:
            rates = self._set_tolls(self._wholes[0])
            weights = rates / (rates.sum() or 1) * (1 - _EVEN) + self._short * (_EVEN / max(1, self._short.sum()))
            parts = (weights * (_PARTS - 1)).astype(np.int64)
            blend, self._blend = parts @ self._on_grid, int(parts.sum()) * _GRID
            pricer.by_blend.size, pricer.charges = (
                self.backend.array(blend.tolist()),
                pricer.tolls[1:] @ self._sizes[1:],
            )
            net = values - pricer.tolls @ self._sizes
            tables = [
                (table, net + pricer.tolls[at] * table.size, self._cells)
                for table, at in zip((pricer.first, pricer.second), pricer.dimensions, strict=True)
            ]
            tables = [*tables, (pricer.by_blend, values, min(self._cells, _MOST_BLENDED))][: 3 if pricer.several else 1]
        merits = values[useful].astype(float) / (1 if self._by_value else blend[useful] + 1e-12)
        pricer.order = useful[np.argsort(-merits, kind="stable")].astype(np.int32)
        for table, own, cells in tables:
            table.resize(cells)
            table.fill(pricer.order, own, self._limits)
            self._filling += table.work
        return 8_000 * len(tables) + self._filling // 5

    def _search(self, kind: int, floor: int, allowance: int, wanted: int) -> Offer:
        """After the kind's best pattern come others that share no item with it."""
        pricer, room, patterns = self.pricer, self._kinds[kind], list[Pattern]()
        pricer.most = self._limits.copy()
        if len(self._wholes) == 1:
            self._set_tolls(room)
        upper = int(pricer.search(kind, room, self._blend, floor, allowance))
        exact, work = upper == pricer.value, self._tolls.work // 2
        while True:
            work, self._searching = work + 3_000 + 3 * pricer.work, self._searching + pricer.work
            if pricer.value <= floor:
                break
            items = np.flatnonzero(pricer.found)
            patterns.append((kind, dict(zip(items.tolist(), pricer.found[items].tolist(), strict=True))))
            if len(patterns) >= wanted:
                break
            pricer.most[items] = 0
            pricer.search(kind, room, self._blend, floor, min(allowance, _FURTHER_SEARCH))
        return Offer(patterns, {kind: upper}, exact, work)

    def _adapt(self, exact: bool) -> None:
        searching, self._searching = self._searching * _CELLS_A_STEP, 0
        if searching > 2 * self._filling:
            self._cells = min(2 * self._cells, self._most_cells)
        elif 4 * searching < self._filling:
            self._cells //= 2
        self._by_value = self._by_value == exact and self.pricer.several

    def price(self, question: Question) -> Offer:
        """If it gives up with nothing found, it tries the other order."""
        offers, floors = list[Offer](), question.floors
        used = [(kind, floor) for kind in self._kinds if (floor := floors[kind]) is not None]
        for _ in range((1 + self.pricer.several) * bool(used)):
            offers.append(Offer([], {}, True, self._prepare(question.values, question.demand, question.barred)))
            wanted = 1 + min(40, len(self.pricer.order) // 6) // len(floors)
            own = _joined([self._search(kind, floor, question.allowance, wanted) for kind, floor in used])
            self._adapt(own.exact)
            offers = [*(earlier._replace(exact=True) for earlier in offers), own]
            if own.exact or own.patterns:
                break
        return _joined(offers)


class Pricing:
    def __init__(self, instance: Instance, shelf: Shelf, target: int) -> None:
        self._budget, alike = shelf.backend.budget, dict[Any, dict[int, int]]()
        for at, (kind, room) in enumerate(zip(instance.kinds, instance.narrow_rooms(target), strict=True)):
            key = id(kind.sizes), room * bool(instance.needs), *kind.capacities, *kind.setups
            alike.setdefault(key, {})[at] = room
        visits = Visits(shelf.backend, 1 << (14 if shelf.backend.native else 8))
        most_cells = _ALL_CELLS // (shelf.items + 1) // len(alike)
        self._shapes = [
            _Shape(instance, shelf, kinds, visits, most_cells) for kinds in self._budget.watching(alike.values())
        ]
        self.fullest = max(sum(shape.fits.tolist()) for shape in self._shapes)

    def price(self, question: Question) -> Offer:
        return _joined([shape.price(question) for shape in self._budget.watching(self._shapes)])
