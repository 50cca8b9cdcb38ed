"""The guide for packings: prices and splits from a linear program over patterns."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from fptsched.proving.tree import Guide, TooWeak
from fptsched.runtime.arrays import Ints
from fptsched.runtime.highs import Model
from fptsched.verify.proofs.patterns import Patterns
from fptsched.verify.proofs.view import LARGEST_PRICE, Box, View, needs

Pattern = tuple[int, ...]  # the variables that a machine adds to: those of its jobs, and last that of its kind
_UNIT = 1 << 30  # the price of the dearest machine
_DEAR = 100.0  # such machines, for doing without a row
_MOST_PAIRS, _AT_ONCE, _RECALLED, _SLIGHT = 1_000, 8, 8, 1e-6


class _Offer(NamedTuple):
    """Prices for the sizes and for variables, and the most that they let a machine earn at each load."""

    own: list[int]
    extras: dict[int, int]
    table: Ints

    def line(self) -> list[int]:
        return self.own + [number for pair in self.extras.items() for number in pair]


class Columns(Guide):
    view: Patterns

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self.whole, dearest = view.root(), max(1, *self.view.costs)
        self.costs = np.array([cost / dearest for cost in self.view.costs])
        self.pool: dict[Pattern, None] = {}
        self.flows: Counter[int] = Counter()
        self.recent: deque[_Offer] = deque(maxlen=_RECALLED)  # those of the last cases, which often close the next
        if self._packs_greedily():
            raise TooWeak

    def _packs_greedily(self) -> bool:
        """Whether the money is enough if each machine is the best buy, filled longest first. Those seed the pool."""
        view = self.view
        left, stock, money = list(view.counts), list(view.stock), view.money
        while any(left):
            view.budget.check()
            fills = {kind: self._filled(view.rooms[kind], left) for kind, count in enumerate(stock) if count}
            loads = {kind: sum(view.sizes[at // (view.room + 1)] for at in own) for kind, own in fills.items() if own}
            if not loads:
                return False
            kind = min(loads, key=lambda kind: self.costs[kind] / loads[kind])
            taken = Counter(at // (view.room + 1) for at in fills[kind])
            machines = min(stock[kind], *(left[number] // copies for number, copies in taken.items()))
            for number, copies in taken.items():
                left[number] -= machines * copies
            stock[kind], money = stock[kind] - machines, money - machines * view.costs[kind]
            self.pool[*fills[kind], view.first_kind + kind] = None
        return money >= 0

    def _filled(self, room: int, left: list[int]) -> list[int]:
        """The variables of one machine's jobs."""
        view, variables, load = self.view, [], 0
        for number, (size, copies) in enumerate(zip(view.sizes, left, strict=True)):
            for _ in range(min(copies, (room - load) // size)):
                variables.append(number * (view.room + 1) + load)
                load += size
        return variables

    def _closes(self, box: Box, offer: _Offer) -> bool:
        return not self.view.can_earn(box, self.view.owed(box, offer.own, offer.extras), offer.table)

    def _bounded(self, box: Box) -> list[int]:
        """The variables that get a row. The number of a lone kind is what the program makes least."""
        first, kinds = self.view.first_kind, len(self.costs)
        split = np.flatnonzero((box.low > 0)[:first] | (box.high < self.whole.high)[:first]).tolist()
        needs(len(split) <= _MOST_PAIRS, "the proof grows too deep")
        return split + (list(range(first, first + kinds)) if kinds > 1 else [])

    def prices(self, box: Box, depth: int) -> Iterator[list[int]]:
        if not depth:  # the sizes themselves say how much material it takes
            self.recent.append(self._richest(self.view.sizes, {})[0])
        yield from (offer.line() for offer in self.recent if self._closes(box, offer))
        view, sizes, bounded = self.view, len(self.view.sizes), self._bounded(box)
        model, height = Model(view.budget), sizes + len(bounded)
        model.add_rows([*view.counts, *box.low[bounded]], [*[np.inf] * sizes, *box.high[bounded]])
        model.add_columns(np.full(height, _DEAR), 0, np.inf, np.arange(height), np.arange(height), np.ones(height))
        fresh = list(self.pool)
        while True:
            view.budget.check()
            self._enter(model, fresh, bounded)
            needs(model.run() == "optimal", "a linear program failed")
            duals = np.clip(model.duals() * _UNIT, -LARGEST_PRICE, LARGEST_PRICE).astype(np.int64).tolist()
            offer, patterns = self._richest(duals[:sizes], dict(zip(bounded, duals[sizes:], strict=True)))
            if self._closes(box, offer):
                self.recent.appendleft(offer)
                yield offer.line()
            if not (fresh := [pattern for pattern in patterns if pattern not in self.pool]):
                break
            self.pool.update(dict.fromkeys(fresh))
        self.recent.appendleft(offer)
        self.flows = Counter()
        for pattern, machines in zip(self.pool, model.values()[height:].tolist(), strict=True):
            if machines > _SLIGHT:
                self.flows.update(dict.fromkeys(pattern, machines))

    def _enter(self, model: Model, patterns: list[Pattern], bounded: list[int]) -> None:
        if not patterns:
            return
        view, height = self.view, len(self.view.sizes) + len(bounded)
        variables = np.fromiter(chain.from_iterable(patterns), np.int64)
        column = np.repeat(np.arange(len(patterns)), list(map(len, patterns)))
        of_jobs, has_row = variables < view.first_kind, np.isin(variables, bounded)
        by_size = column[of_jobs] * height + variables[of_jobs] // (view.room + 1)
        by_variable = column[has_row] * height + len(view.sizes) + np.searchsorted(bounded, variables[has_row])
        cells, amounts = np.unique(np.append(by_size, by_variable), return_counts=True)
        starts = np.searchsorted(cells, np.arange(len(patterns)) * height)
        costs = self.costs[variables[~of_jobs] - view.first_kind]
        model.add_columns(costs, 0, np.inf, starts, cells % height, amounts)

    def _richest(self, own: list[int], of_variables: dict[int, int]) -> tuple[_Offer, list[Pattern]]:
        """With some patterns that earn more than their machines cost."""
        view, patterns = self.view, []
        extras = {at: price for at, price in of_variables.items() if price and at < view.first_kind}
        tables = list(view.tables(own, extras))
        final = tables[-1][1]
        order = np.argsort(-final, kind="stable")
        for at, (room, cost) in enumerate(zip(view.rooms, self.costs, strict=True), view.first_kind):
            least = _UNIT * (cost + _SLIGHT) - of_variables.get(at, 0)
            loads = order[order <= room][:_AT_ONCE].tolist()
            patterns += [(*sorted(self._traced(tables, load)), at) for load in loads if final[load] > least]
        return _Offer(own, extras, final), patterns

    def _traced(self, tables: Sequence[tuple[int, Ints]], load: int) -> Iterator[int]:
        """The variables of the richest pattern with that load."""
        for at in reversed(range(len(tables))):
            number, earned = tables[at]
            if load and (not at or earned[load] != tables[at - 1][1][load]):
                load -= self.view.sizes[number]
                yield number * (self.view.room + 1) + load

    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        """The numbers of dear machines go first, and then long jobs."""
        view, doubts = self.view, {}
        for at, flow in self.flows.items():
            if (doubt := min(flow % 1, -flow % 1)) > 100 * _SLIGHT and box.low[at] < flow < box.high[at]:
                if at < view.first_kind:
                    doubts[at] = False, doubt * view.sizes[at // (view.room + 1)]
                elif len(self.costs) > 1:
                    doubts[at] = True, doubt * self.costs[at - view.first_kind]
        if not doubts:
            return None
        variable = max(doubts, key=doubts.__getitem__)
        return variable, int(self.flows[variable])
