"""Settles the number of machines of each kind, and then branches on a pattern: one machine has it, or none lies within
it. That is complete because a machine that lies within a pattern can be filled up to it from the others.

Where the fleets within a node's limits can be listed, they become its children, one at a time and cheapest first.
Otherwise it is split on the number of one kind.
"""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from fptsched.runtime.ledger import SEARCH, Bound, Evidence, Found
from fptsched.solvers.bins.branch_and_price.buying import Buyer
from fptsched.solvers.bins.branch_and_price.diving import WHOLE, Diver, Stage
from fptsched.solvers.bins.branch_and_price.master import Master, Node, Relaxed
from fptsched.solvers.bins.branch_and_price.pricing import Pattern, Question
from fptsched.solvers.bins.fleets import Fleet

_PATIENCE = 50  # fleets of one price that the LP may rule out, before it is left to choose among them


class _Waiting(NamedTuple):
    """The best bound comes first; of those, nodes that have a choice of fleets; and of those the newest."""

    bound: int
    settled: bool
    age: int
    node: Node
    fleets: list[Fleet]  # its cheapest, as far as they are known


class Search:
    """`cutoff` gives the price to stay below. Without a buyer, no fleets are listed."""

    def __init__(self, master: Master, cutoff: Callable[[], int], buyer: Buyer | None = None) -> None:
        self.master, self.instance, self.cutoff, self.buyer = master, master.instance, cutoff, buyer
        self.diver, self._waiting, self._ages = Diver(master, cutoff), list[_Waiting](), count()
        self._tried = set[Fleet]()  # those that have, or had, a node of their own
        self._visits = self._next_dive = self._next_listing = 0
        self._refuted = 0  # fleets, since the bound last rose
        self._by_weighings = buyer is not None  # they alone have ruled out all that is closed

    def _machines(self, relaxed: Relaxed) -> list[float]:
        return [sum(use for use, (kind, _) in relaxed.uses if kind == at) for at in range(len(self.instance.kinds))]

    def _any_pattern(self, node: Node) -> Pattern | None:
        """Where the LP uses none: one that the node allows, with an item that is left."""
        master = self.master
        values, floors = (
            master.backend.array((node.demand > 0).astype(int).tolist()),
            [0 if high else None for high in node.high],
        )
        offer = master.pricing.price(Question(values, node.demand, floors, master.barred_rows(node), 1 << 60))
        return offer.patterns[0] if offer.patterns else None

    def _by_kind(self, node: Node, relaxed: Relaxed) -> list[Node]:
        machines, prices = self._machines(relaxed), self.master.prices
        parts = [
            kind
            for kind, use in enumerate(machines)
            if WHOLE < use % 1 < 1 - WHOLE and node.low[kind] <= use < node.high[kind]
        ]
        if not parts or not self.instance.has_choice:
            return []
        kind = max(parts, key=lambda at: (prices[at] + 1) * int(100 * min(machines[at] % 1, 1 - machines[at] % 1) + 1))
        low, high = list(node.low), list(node.high)
        low[kind], high[kind] = int(machines[kind]) + 1, int(machines[kind])
        return [node._replace(high=high), node._replace(low=low)][:: 1 if machines[kind] % 1 > 0.5 else -1]

    def _by_pattern(self, node: Node, relaxed: Relaxed) -> list[Node]:
        pattern = max(relaxed.uses, key=lambda own: own[0])[1] if relaxed.uses else self._any_pattern(node)
        return (
            []
            if pattern is None
            else [node._replace(barred=(*node.barred, pattern)), self.master.after(node, pattern, 1)]
        )

    def _push(self, bound: int, node: Node, fleets: Sequence[Fleet] = ()) -> None:
        settled = node.low == node.high or bool(node.fixed or node.barred)
        heappush(self._waiting, _Waiting(bound, settled, -next(self._ages), node, list(fleets)))

    def _take_fleet(self, buyer: Buyer, waiting: _Waiting) -> Stage:
        """Tries the node's cheapest fleet, once its bound has come up to that."""
        bound, node, fleets = waiting.bound, waiting.node, buyer.fleets
        listed = fleets.allowed(waiting.fleets, self._tried) or (
            yield from fleets.cheapest(self.cutoff(), list(zip(node.low, node.high, strict=True)), self._tried)
        )
        if listed is None or self._refuted >= _PATIENCE:
            self._next_listing, self._refuted = 2 * self._visits + 20, 0
            yield from self._branch(bound, node)
        elif listed and (price := fleets.price(listed[0])) > bound:
            self._refuted = 0
            self._push(price, node, listed)
        elif listed:
            self._push(bound, node, listed)
            fleet = fleets.easiest(listed)
            if (yield from buyer.may_suffice(fleet, thorough=True)):
                self._tried.add(fleet)
                self._push(bound, buyer.node(fleet))
                yield from buyer.pack(fleet, 0)
            else:
                self._refuted += 1

    def _branch(self, bound: int, node: Node) -> Stage:
        self._visits, self._by_weighings = self._visits + 1, False
        if not node.demand.any():
            yield Found(self.instance.value(node.fixed), node.fixed)
            return
        relaxed = yield from self.master.solve(node, self.cutoff())
        if not relaxed.is_below(self.cutoff()):
            return
        bound = max(bound, relaxed.bound or 0)
        children = self._by_kind(node, relaxed)
        is_first = not self._waiting or bound <= self._waiting[0].bound
        if self._visits > self._next_dive or (not children and is_first and not node.fixed and not node.barred):
            noise, self._next_dive = 0.5 * (self._visits > 1), self._visits + 19 + self._visits // 4
            yield from self.diver.dive(node._replace(barred=()), relaxed, noise)
        for child in children or self._by_pattern(node, relaxed):
            self._push(bound, child)

    def evidence(self) -> Evidence:
        return self.buyer.fleets.evidence() if self.buyer and self._by_weighings else SEARCH

    def tree(self, root: Node, bound: int | None = None) -> Stage:
        """It ends once all is closed. Given a first bound, it reports better ones."""
        self._push(bound or 0, root)
        while self._waiting and self._waiting[0].bound < self.cutoff():
            first = heappop(self._waiting)
            if bound is not None and first.bound > bound:
                yield Bound(bound := first.bound, self.evidence())
            if self.buyer and not first.settled and (first.fleets or self._visits >= self._next_listing):
                yield from self._take_fleet(self.buyer, first)
            else:
                yield from self._branch(first.bound, first.node)
