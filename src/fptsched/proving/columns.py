"""The guide for machines that are all alike: prices and splits from a linear program over patterns."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from fptsched.proving.tree import Guide
from fptsched.runtime.highs import Model
from fptsched.verify.proofs.patterns import Patterns
from fptsched.verify.proofs.view import LARGEST_PRICE, Box, View, needs

Pattern = tuple[int, ...]  # the variables that a machine adds to
_UNIT = 1 << 30  # the price of a machine
_DEAR = 100.0  # machines, for doing without a row
_MOST_PAIRS, _AT_ONCE, _SLIGHT = 1_000, 8, 1e-6


class Columns(Guide):
    view: Patterns

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self.whole = view.root()
        self.pool: dict[Pattern, None] = {}
        self.flows: Counter[int] = Counter()

    def prices(self, box: Box, depth: int) -> Iterator[list[int]]:
        view, sizes = self.view, len(self.view.sizes)
        bounded = np.flatnonzero((box.low > 0) | (box.high < self.whole.high)).tolist()
        needs(len(bounded) <= _MOST_PAIRS, "the proof grows too deep")
        rows = {variable: sizes + at for at, variable in enumerate(bounded)}
        model, height = Model(view.budget), sizes + len(bounded)
        model.add_rows([*view.counts, *box.low[bounded]], [*[np.inf] * sizes, *box.high[bounded]])
        model.add_columns(np.full(height, _DEAR), 0, np.inf, np.arange(height), np.arange(height), np.ones(height))
        fresh = list(self.pool)
        while True:
            view.budget.check()
            self._enter(model, fresh, rows)
            needs(model.run() == "optimal", "a linear program failed")
            duals = np.clip(model.duals() * _UNIT, -LARGEST_PRICE, LARGEST_PRICE).astype(np.int64).tolist()
            own, extras = duals[:sizes], {variable: duals[row] for variable, row in rows.items() if duals[row]}
            richest, patterns = self._richest(own, extras)
            if view.owed(box, own, extras) > view.machines * richest:
                yield own + [number for pair in extras.items() for number in pair]
            if not (fresh := [pattern for pattern in patterns if pattern not in self.pool]):
                break
            self.pool.update(dict.fromkeys(fresh))
        self.flows = Counter()
        for pattern, machines in zip(self.pool, model.values()[height:].tolist(), strict=True):
            self.flows.update(dict.fromkeys(pattern if machines > _SLIGHT else (), machines))

    def _enter(self, model: Model, patterns: list[Pattern], rows: dict[int, int]) -> None:
        span = self.view.room + 1
        columns = [Counter([*(at // span for at in own), *(rows[at] for at in own if at in rows)]) for own in patterns]
        if columns:
            starts = [0, *accumulate(map(len, columns))][:-1]
            entries = [row for own in columns for row in own], [n for own in columns for n in own.values()]
            model.add_columns(np.ones(len(columns)), 0, np.inf, starts, *entries)

    def _richest(self, prices: list[int], extras: dict[int, int]) -> tuple[int, list[Pattern]]:
        """The most that a machine earns, and some patterns that earn more than it costs."""
        view = self.view
        tables = list(view.tables(prices, extras))
        final, patterns = tables[-1][1], []
        for load in np.argsort(-final, kind="stable")[:_AT_ONCE].tolist():
            pattern = []
            for at in reversed(range(len(tables)) if final[load] > _UNIT * (1 + _SLIGHT) else ()):
                number, earned = tables[at]
                if load and (not at or earned[load] != tables[at - 1][1][load]):
                    load -= view.sizes[number]
                    pattern.append(number * (view.room + 1) + load)
            patterns += [tuple(pattern)] if pattern else []
        return int(final.max()), patterns

    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        """Long jobs go first."""
        span, sizes = self.view.room + 1, self.view.sizes
        doubts = {
            variable: min(flow % 1, -flow % 1) * sizes[variable // span]
            for variable, flow in self.flows.items()
            if min(flow % 1, -flow % 1) > 100 * _SLIGHT and box.low[variable] < flow < box.high[variable]
        }
        if not doubts:
            return None
        variable = max(doubts, key=doubts.__getitem__)
        return variable, int(self.flows[variable])
