"""The configuration LP, solved by column generation in HiGHS.

It minimises z, the extra machines that the items need. Floats only steer: a no is returned only
when integer duals y give Σ y·demand > Σ machines·(the best configuration), checked exactly.
"""

from fractions import Fraction
from operator import mul

import numpy as np

from fptsched.runtime import highs
from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.exact_lp import ExactLP
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import Steps
from fptsched.solvers.loads.branch_and_price.columns_kernel import HELPER, Pool
from fptsched.solvers.loads.branch_and_price.pricing import UNLIMITED, Column, Pricer, Residue
from fptsched.solvers.loads.instance import Fit, Load, Plan, Refuted

Relaxed = list[tuple[float | Fraction, Column]]  # the configurations in use, each with its machines
_PRECISE = 1_000_000  # counts up to which floats can tell one machine from none
_SPARE_COLUMNS = 100
_PRIMAL, _DUAL = 4, 1


class Master:
    """One LP, kept warm from target to target and from node to node. `residue` says what it is asked."""

    def __init__(self, fit: Fit, budget: Budget) -> None:
        self.residue = Residue(fit)
        self.budget = budget
        self._pool = Pool(Backend(0, budget))
        self._lp = highs.Model(budget, presolve="off", dual_feasibility_tolerance=1e-9, simplex_scale_strategy=0)
        self._kinds = len(fit.bins)
        self._shares = [max(1, count) for count in fit.bins]
        self._columns: list[Column] = [(HELPER, {})]
        self._alive = np.ones(1, np.uint8)
        self._usable = np.ones(1, np.uint8)
        self._lp.add_rows([-highs.INFINITY] * self._kinds, [0] * self._kinds)
        shares = [-max(share / sum(self._shares), 1e-6) for share in self._shares]
        self._lp.add_columns(1, -highs.INFINITY, highs.INFINITY, [0], range(self._kinds), shares)
        self._dear = 20 / -max(shares)
        self._add_items(0)

    def _add_items(self, first: int) -> None:
        items = range(first, len(self.residue.demand))
        self._lp.add_rows([0] * len(items), [highs.INFINITY] * len(items))
        self.add([(HELPER, {item: 1}) for item in items])

    def grow(self) -> None:
        self.residue.grow()
        self._add_items(len(self.residue.demand) - 1)

    def ask(self, fit: Fit) -> None:
        """Turn to another question about the same items."""
        spare = [0] * (len(self.residue.demand) - len(fit.counts))
        self.residue.demand = fit.counts + spare
        self.residue.bins, self.residue.capacity = list(fit.bins), list(fit.capacity)

    def seed(self, plan: Plan) -> None:
        size = self.residue.size
        self.add(
            [
                (load.kind, load.items)
                for load in plan
                if 0 < max(load.items.values(), default=0) <= highs.LARGEST
                and sum(int(size[load.kind, i]) * n + n for i, n in load.items.items()) < UNLIMITED
            ]
        )

    def configurations(self) -> Plan:
        """The columns that the last solve could use, to seed another master."""
        usable = zip(self._columns, self._usable.tolist(), strict=True)
        return [Load(kind, 1, items) for (kind, items), on in usable if on and kind != HELPER]

    def add(self, columns: list[Column]) -> None:
        if not columns:
            return
        kinds = np.array([kind for kind, _ in columns])
        lengths = np.array([len(items) for _, items in columns])
        items = np.array([item for _, held in columns for item in held])
        copies = np.array([n for _, held in columns for n in held.values()])
        ends = np.cumsum(lengths)
        starts, rows, values = ends - lengths, items + self._kinds, copies
        if kinds[0] != HELPER:
            rows, values = np.insert(rows, starts, kinds), np.insert(values, starts, 1)
            starts = starts + np.arange(len(columns))
        cost = self._dear if kinds[0] == HELPER else 0
        self._lp.add_columns(cost, 0, highs.INFINITY, starts, rows, values)
        self._columns += columns
        self._pool.extend(kinds, ends, items, copies)
        fresh = np.ones(len(columns), np.uint8)
        self._alive, self._usable = np.concatenate([self._alive, fresh]), np.concatenate([self._usable, fresh])

    def holding(self, item: int) -> Ints:
        """The positions of the configurations that hold the item."""
        found = self._pool.holding(item)
        return found[self._alive[found] > 0]

    def usable_with(self, item: int) -> list[Column]:
        return [self._columns[index] for index in self.holding(item).tolist() if self._usable[index]]

    def retire(self, item: int) -> None:
        """Bar the columns of a merged item for good, so that its row can serve another."""
        self._alive[self.holding(item)] = 0

    def _purge(self) -> None:
        """Drop the columns least likely to return to the basis."""
        kinds = self._pool.kinds
        badness = self._lp.reduced_costs() + np.where(self._usable, 0, 0.02) + 9.0 * (self._alive == 0)
        badness = np.where(self._usable, badness, np.abs(badness))
        badness[self._lp.basic_columns()] = badness[kinds == HELPER] = -np.inf
        keep = np.zeros(len(kinds), bool)
        keep[np.argsort(badness, kind="stable")[: 4 * len(self.residue.demand) + _SPARE_COLUMNS]] = True
        self._lp.delete_columns(np.flatnonzero(~keep))
        self._pool.keep(keep)
        self._columns = [column for column, kept in zip(self._columns, keep.tolist(), strict=True) if kept]
        self._alive, self._usable = self._alive[keep], self._usable[keep]

    def _pose(self, waste: int) -> int:
        """Bring the LP in line with the residue. Returns the factor by which counts are scaled down."""
        residue, usable = self.residue, self._alive.copy()
        capacity = [room if count else -1 for room, count in zip(residue.capacity, residue.bins, strict=True)]
        pool = self._pool
        pool.size, pool.demand, pool.capacity = map(
            pool.backend.array, (residue.size, residue.clipped_demand(), capacity)
        )
        pool.clash, pool.waste = residue.clash, waste
        pool.mark(usable)
        changed = np.flatnonzero(usable != self._usable)
        if len(changed):
            self._lp.bound_columns(changed, np.where(usable[changed], highs.INFINITY, 0))
        self._usable = usable
        scale = 1 + max(residue.demand) // _PRECISE
        most = sum(residue.demand) + 1
        lower = [-highs.INFINITY] * self._kinds + [count / scale for count in residue.demand]
        upper_rows = [min(count, most) / scale for count in residue.bins] + [highs.INFINITY] * len(residue.demand)
        self._lp.bound_rows(lower, upper_rows)
        return scale

    def pricers(self, waste: int = UNLIMITED) -> list[Pricer]:
        return [Pricer(self.residue, kind, waste, self.budget) for kind, n in enumerate(self.residue.bins) if n]

    def excess(self, duals: Ints, best: dict[int, int]) -> int:
        """By how much the demand's weight exceeds what the machines can carry. Above 0, nothing fits."""
        total = sum(map(mul, duals.tolist(), self.residue.demand))
        return total - sum(self.residue.bins[kind] * value for kind, value in best.items())

    def _price(self, pricers: list[Pricer], duals: Ints, thresholds: list[int]) -> Steps[list[Column] | Refuted]:
        """Columns that improve the LP, or a refutation. An empty list means that the LP is solved."""
        best = {pricer.kind: pricer.bound(duals) for pricer in pricers}
        yield sum(pricer.cost for pricer in pricers)
        columns: list[Column] = []
        patience = 2_000
        while pricers and not columns and self.excess(duals, best) <= 0:
            unsettled = []
            for pricer in pricers:
                found, work, complete = pricer.columns(thresholds[pricer.kind], patience)
                columns += found
                if not complete:
                    unsettled.append(pricer)
                elif not found:
                    best[pricer.kind] = min(best[pricer.kind], thresholds[pricer.kind])
                yield work
                if patience * len(pricer.names) > 2e9:
                    return []
            pricers, patience = unsettled, 4 * patience
        return Refuted(duals=duals.tolist()) if self.excess(duals, best) > 0 else columns

    def relax(self, thrifty: bool = True, enough: float = -highs.INFINITY) -> Steps[Relaxed | Refuted]:
        """Solve the LP, or stop once z is at most `enough`.

        A thrifty solve bars configurations that waste more than the slack of the whole schedule.
        It is tighter, but then its duals are no certificate.
        """
        residue = self.residue
        waste = residue.slack() if thrifty else UNLIMITED
        if waste < 0:
            return Refuted()
        scale, pricers = self._pose(waste), self.pricers(waste)
        precision = (1 << 56) // (max([pricer.crowd for pricer in pricers], default=0) + 3) >> 12
        # A trace of each item's size in its dual breaks ties towards full machines.
        tilt = residue.size.min(axis=0).clip(0, max(residue.capacity)) * (1e-10 / (1 + max(residue.capacity)))
        strategy = _DUAL
        while True:
            self._lp.set("simplex_strategy", strategy)
            if self._lp.run() != "optimal":
                self._lp.forget_basis()
                if self._lp.run() != "optimal":
                    return []
            pivots = self._lp.pivots()
            yield 250 + len(self._columns) // 2 + pivots * (5 + len(residue.demand) // 8)
            if (strategy == _PRIMAL and pivots == 0) or (scale == 1 and self._lp.objective() <= enough):
                break
            duals = self._lp.duals()
            duals /= max(np.abs(duals).max(), 1e-9)
            thresholds = [int(precision * (max(-dual, 0) + 1e-8)) for dual in duals[: self._kinds].tolist()]
            weights = (precision * (duals[self._kinds :].clip(0) + tilt)).astype(np.int64)
            columns = yield from self._price(pricers, weights, thresholds)
            if isinstance(columns, Refuted):
                return columns
            if not columns:
                break
            if len(self._columns) > 7 * len(residue.demand) + 3 * _SPARE_COLUMNS:
                self._purge()
            self.add(columns)
            pricers = self.pricers(waste) if any(pricer.coarse for pricer in pricers) else pricers
            strategy = _PRIMAL
        values = self._lp.values()
        used = np.flatnonzero((values > 1e-7) & (self._pool.kinds != HELPER)).tolist()
        relaxed: Relaxed = [(float(values[index]), self._columns[index]) for index in used]
        if scale > 1 and len(residue.demand) <= 60:
            return (yield from self._exactly(pricers, [column for _, column in relaxed]))
        return relaxed if scale == 1 else [(Fraction(x) * scale * (1 - Fraction(1, 10**7)), c) for x, c in relaxed]

    def _exactly(self, pricers: list[Pricer], columns: list[Column]) -> Steps[Relaxed | Refuted]:
        """Carry on from the float solution in rationals, for counts at which one machine is a rounding error."""
        kinds, residue = self._kinds, self.residue
        lp = ExactLP(residue.bins + residue.demand, self.budget)
        for sign in (1, -1):
            lp.add({kind: -sign * share for kind, share in enumerate(self._shares)}, sign)
        for row in range(kinds + len(residue.demand)):
            lp.add({row: 1 if row < kinds else -1})
        helpers = 2 + kinds + len(residue.demand)
        known: list[Column] = []
        while True:
            for kind, items in columns:
                lp.add({kind: 1} | {kinds + item: copies for item, copies in items.items()})
            known += columns
            lp.solve()
            yield 20 * len(residue.demand) ** 2
            duals = np.array(lp.duals[kinds:], object)
            priced = yield from self._price(pricers, duals, [-dual for dual in lp.duals[:kinds]])
            if isinstance(priced, Refuted):
                return priced
            if not (columns := priced):
                return [(x, known[index - helpers]) for index, x in lp.values().items() if index >= helpers]
