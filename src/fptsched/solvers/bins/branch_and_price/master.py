"""The configuration LP of what is left to place. HiGHS proposes weights; the bound from them is in integers."""

from collections.abc import Generator
from fractions import Fraction
from math import ceil, lcm
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from fptsched.runtime.arrays import SAFE, Floats, Ints
from fptsched.runtime.budget import Budget, Declined
from fptsched.runtime.highs import INFINITY, Model
from fptsched.runtime.ledger import Evidence
from fptsched.solvers.bins.bounds import weighed
from fptsched.solvers.bins.branch_and_price.pricing import Offer, Pattern, Pricing, Question
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.prices import cheapest_cover, totals_of
from fptsched.solvers.bins.shelves import shelf_of
from fptsched.solvers.loads.instance import Load, Plan

_FINE = 1_000.0  # for an item that is left out, in the dearest machines
_LIGHT_SEARCH = 100_000
_SPREAD = 10_000  # the most by which one price may exceed another in the LP, whose floats only guide


class Node(NamedTuple):
    """After those of `fixed`, between `low` and `high` of each kind take the demand, none within a barred one."""

    demand: Ints
    low: list[int]
    high: list[int]
    fixed: Plan
    cost: int
    barred: tuple[Pattern, ...] = ()


class Relaxed(NamedTuple):
    """`bound` is None if the node holds no schedule."""

    bound: int | None
    evidence: Evidence
    uses: list[tuple[float, Pattern]]

    def is_below(self, cutoff: int) -> bool:
        return self.bound is not None and self.bound < cutoff


class Master:
    def __init__(self, instance: Instance, target: int, budget: Budget) -> None:
        shelf = shelf_of(instance, budget)
        self.instance, self.backend, self.items = instance, shelf.backend, shelf.items
        self.pricing, self.prices = (
            Pricing(instance, shelf, target),
            [kind.price for kind in instance.kinds],
        )
        dearest = min(max(self.prices), _SPREAD * min(filter(None, self.prices), default=0)) or 1
        self._costs = [min(price, dearest) / dearest for price in self.prices]
        self.scale = (
            min(1 << 42, SAFE // (int(4 * _FINE) * (1 + self.pricing.fullest))) if self.backend.native else 1 << 42
        )
        if self.scale < 1 << 10:
            raise Declined("a machine holds too many jobs for 64 bits")
        self.model, self.patterns, self._known = (
            Model(budget, presolve="off", simplex_strategy=4),
            list[Pattern](),
            set[Any](),
        )
        rows = self.items + len(self.prices)
        self.model.add_rows(np.zeros(rows), np.zeros(rows))
        costs = [_FINE] * self.items + self._costs  # nothing, and empty machines
        self.model.add_columns(costs, 0, INFINITY, range(rows), range(rows), np.ones(rows))
        self._entries = np.zeros((3, 0), self.backend.dtype)  # pattern, item and copies
        self._usable = np.zeros(0, bool)
        self._barred, self._allowance = self.barred_rows(self.root()), _LIGHT_SEARCH  # for the node in hand

    def root(self) -> Node:
        kinds = self.instance.kinds
        return Node(self.backend.array(self.instance.counts), [0] * len(kinds), [kind.count for kind in kinds], [], 0)

    def add(self, patterns: list[Pattern]) -> bool:
        keyed = {(kind, *sorted(items.items())): (kind, items) for kind, items in patterns if items}
        fresh = [pattern for key, pattern in keyed.items() if key not in self._known]
        if fresh:
            self._known.update(keyed)
            entries = [(at, *pair) for at, (_, items) in enumerate(fresh, len(self.patterns)) for pair in items.items()]
            self._entries = np.hstack([self._entries, self.backend.array(entries).T])
            starts = np.cumsum([0] + [len(items) + 1 for _, items in fresh[:-1]])
            rows = [row for kind, items in fresh for row in (*items, self.items + kind)]
            values = [float(value) for _, items in fresh for value in (*items.values(), 1)]
            self.model.add_columns([self._costs[kind] for kind, _ in fresh], 0, INFINITY, starts, rows, values)
            self.patterns += fresh
            self._usable = np.append(self._usable, np.ones(len(fresh), bool))
        return bool(fresh)

    def _exceeding(self, limits: Ints) -> Any:
        patterns, items, copies = self._entries
        over = patterns[(copies > limits[items.astype(np.int64)]).astype(bool)].astype(np.int64)
        return np.bincount(over, minlength=len(self.patterns)) > 0

    def barred_rows(self, node: Node) -> Ints:
        """As the pricing wants them."""
        rows = self.backend.zeros(len(node.barred), self.items + 1)
        for own, (kind, items) in zip(rows, node.barred, strict=True):
            own[list(items)], own[-1] = list(items.values()), kind
        return rows

    def _set(self, node: Node, shrink: int) -> Ints:
        usable, barred = ~self._exceeding(node.demand), self.barred_rows(node)
        for own, (kind, _) in zip(barred, node.barred, strict=True):
            usable &= self._exceeding(own) | np.array([other != kind for other, _ in self.patterns], bool)
        changed, self._usable = np.flatnonzero(usable != self._usable), usable
        self.model.bound_columns(changed + self.items + len(self.prices), np.where(usable[changed], INFINITY, 0))
        lower, upper = ([amount / shrink for amount in own] for own in ([*node.demand.tolist(), *node.low], node.high))
        self.model.bound_rows(lower, [INFINITY] * self.items + upper)
        return barred

    def _rounded(self, cost: Any) -> int:
        return totals_of(self.instance).from_on(cost) if self.instance.packing else ceil(cost)

    def _question(self, node: Node, duals: Floats, scale: int, leeway: float) -> Question:
        """A pattern counts only if it is worth more than its machine by the share `leeway`."""
        values = self.backend.array([round(dual * scale) for dual in duals[: self.items].clip(0, _FINE).tolist()])
        worths = (self._costs - duals[self.items :].clip(-_FINE * self.pricing.fullest)) * (1 + leeway)
        noise = self.scale // 10**9 * (scale == self.scale)
        floors = [
            max(0, int(worth * scale) + noise) if high else None
            for worth, high in zip(worths.tolist(), node.high, strict=True)
        ]
        allowance = self._allowance if self.backend.native else self._allowance // 50
        return Question(values, node.demand, floors, self._barred, allowance)

    def _weigh(self, node: Node, question: Question) -> tuple[Offer, Relaxed]:
        offer, weights = self.pricing.price(question), question.values.tolist()
        most = [offer.most.get(kind, 0) for kind in range(len(self.prices))]
        total = sum(map(mul, weights, node.demand.tolist()))
        cost = cheapest_cover(total, most, self.prices, node.low, node.high)
        return offer, Relaxed(None if cost is None else self._rounded(node.cost + cost), weighed(weights, most), [])

    def _exactly(self, node: Node, duals: Floats) -> Relaxed | None:
        """With huge counts, rounding the weights costs too much of the bound. Their true values are small fractions."""
        scale = lcm(*(Fraction(dual).limit_denominator(100_000).denominator for dual in duals[: self.items].tolist()))
        floorless = np.append(duals[: self.items], np.ones(len(self.prices)))
        return self._weigh(node, self._question(node, floorless, scale, 0))[1] if scale < self.scale else None

    def _run(self) -> int:
        """Returns its work."""
        if self.model.run() != "optimal":
            self.model.forget_basis()
            if self.model.run() != "optimal":
                raise Declined("HiGHS could not solve the configuration LP")
        return 300 + self.model.pivots() * (3 + self.items // 25) + len(self.patterns) // 8

    def _excess(self, node: Node, duals: Floats, shrink: int) -> float:
        """By which the LP costs more than the machines that the node must have, as a share of the items' worth."""
        excess = self.model.objective() - sum(
            cost * (low / shrink) for cost, low in zip(self._costs, node.low, strict=True)
        )
        worth = float(duals[: self.items].clip(0) @ (node.demand / shrink).astype(float))
        return min(1.0, excess / worth) if worth > 1e-9 else 0.0

    def solve(self, node: Node, cutoff: int, thorough: bool = True) -> Generator[int, None, Relaxed]:
        """It stops once the bound reaches `cutoff`. Unless `thorough`, the pricing may give up early.

        Where any machine beyond `low` reaches the cutoff, patterns that cannot halve the excess are not sought.
        """
        shrink, best = 1 + int(max(node.demand)) // 1_000_000, Relaxed(node.cost, weighed([], []), [])
        self._barred, self._allowance = self._set(node, shrink), _LIGHT_SEARCH
        is_test = node.low == node.high or cutoff <= node.cost + sum(map(mul, self.prices, node.low)) + 1
        while True:
            work, duals, amounts = self._run(), self.model.duals(), self.model.values()
            leeway = max(0.0, self._excess(node, duals, shrink) / 2) if is_test else 0.0
            offer, found = self._weigh(node, self._question(node, duals, self.scale, leeway))
            yield work + self.backend.microseconds(offer.work)
            if found.bound is None or found.bound >= cutoff:
                return found
            best = found if found.bound > best.bound else best  # type: ignore[operator]
            if self.add(offer.patterns):
                self._allowance = max(_LIGHT_SEARCH, self._allowance // 2)
            elif not offer.exact and thorough and self._allowance < 1 << 32:
                self._allowance *= 8
            else:
                break
        if sum(node.demand.tolist()) > 100_000 and (exact := self._exactly(node, duals)):
            best = exact if exact.bound is None or exact.bound > best.bound else best  # type: ignore[operator]
        amounts = amounts[self.items + len(self.prices) :]
        uses = [
            (float(amounts[at]) * shrink, self.patterns[at]) for at in np.flatnonzero(amounts * shrink > 1e-6).tolist()
        ]
        return best._replace(uses=uses)

    def after(self, node: Node, pattern: Pattern, machines: int) -> Node:
        """The node with up to so many machines of the pattern fixed."""
        (kind, items), demand, low, high = pattern, node.demand.copy(), list(node.low), list(node.high)
        items = {item: min(copies, int(demand[item])) for item, copies in items.items() if demand[item]}
        machines = min(
            machines,
            high[kind],
            *(int(demand[item]) // copies for item, copies in items.items()),
            int(machines) * bool(items),
        )
        for item, copies in items.items():
            demand[item] -= machines * copies
        low[kind], high[kind] = max(0, low[kind] - machines), high[kind] - machines
        fixed = node.fixed + [Load(kind, machines, items)] * bool(machines)
        return Node(demand, low, high, fixed, node.cost + machines * self.prices[kind], node.barred)
