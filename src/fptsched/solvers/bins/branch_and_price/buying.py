"""Tries one fleet at a time: the LP rules it out, with a weighing that rules out many more, or it is packed."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from random import Random

from fptsched.runtime.lanes import Lane, Steps
from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.bins.branch_and_price.diving import Diver, Stage
from fptsched.solvers.bins.branch_and_price.master import Master, Node
from fptsched.solvers.bins.fleets import Fleet, Fleets
from fptsched.solvers.bins.local_search.reach import suits
from fptsched.solvers.bins.local_search.repairs import Repairs
from fptsched.solvers.loads.instance import Load, Plan

_REOPENED = 300  # copies that the repair may move after a dive
_SLICES = 8
_FEW = 4  # machines for each item; with more, a dive fixes nearly all at once


class Buyer:
    def __init__(self, master: Master, fleets: Fleets, cutoff: Callable[[], int]) -> None:
        self.master, self.fleets, self._cutoff, self._root = master, fleets, cutoff, master.root()
        self._diver = Diver(master, cutoff)

    def node(self, fleet: Fleet) -> Node:
        return self._root._replace(low=list(fleet), high=list(fleet))

    def may_suffice(self, fleet: Fleet, thorough: bool) -> Steps[bool]:
        """The LP may buy more. If that is bound to cost anything, its weights are too heavy for the fleet."""
        price = self.fleets.price(fleet)
        relaxed = yield from self.master.solve(self._root._replace(low=list(fleet)), price + 1, thorough)
        if relaxed.bound != price:
            self.fleets.learn(relaxed.evidence["weights"], relaxed.evidence["most"])
        return relaxed.bound == price

    def _repaired(self, node: Node, slices: int) -> Stage:
        """What is left at the node, with the last machines that it fixed, by local search."""
        instance, kept, start = self.master.instance, list(node.fixed), list[Load]()
        counts = Counter(dict(enumerate(node.demand.tolist())))
        while kept and counts.total() < _REOPENED:
            load = kept.pop()
            kept += [load._replace(machines=load.machines - 1)] * (load.machines > 1)
            start.append(load._replace(machines=1))
            counts.update(load.items)
        rest = replace(instance, counts=list(counts.values()), shared={})
        if not suits(rest) or rest.copies > 4 * _REOPENED:
            return
        start += [Load(kind, 1, {}) for kind, left in enumerate(node.high) for _ in range(min(left, rest.copies))]
        plan = yield from Repairs(rest, self.master.backend.budget).repaired(start, 0, slices)
        if plan is not None:
            yield Found(instance.value(kept + plan), kept + plan)

    def dive(self, node: Node, noise: float) -> Stage:
        """And local search from where that is stuck."""
        relaxed = yield from self.master.solve(node, self._cutoff(), thorough=False)
        reached = yield from self._diver.dive(node, relaxed, noise)
        if reached is not None and reached.fixed and node.high != self._root.high:
            yield from self._repaired(reached, 2 * _SLICES)

    def pack(self, fleet: Fleet, noise: float) -> Stage:
        """Any solution of the LP is soonest found, but the cheapest keeps the spare room for the last machines."""
        node, price = self.node(fleet), self.fleets.price(fleet)
        yield from self._repaired(node, _SLICES)
        if price < self._cutoff() and sum(fleet) <= _FEW * self.master.items:
            yield from self.dive(node, noise)
        if price < self._cutoff():
            yield from self.dive(node._replace(low=self._root.low), noise)


def seek(buyer: Buyer, ledger: Ledger[Plan], cutoff: Callable[[], int]) -> Lane:
    """Schedules from fleets with some room to spare, while the tightest hold up the proof. It never ends."""
    random, root = Random(2), buyer.master.root()
    for attempt in count():
        listed = yield from buyer.fleets.roomy(ledger.lower, cutoff(), random)
        if listed is None or attempt % 16 == 15:
            yield from buyer.dive(root, 0.5)
        elif listed and (yield from buyer.may_suffice(fleet := random.choice(listed[:6]), thorough=False)):
            yield from buyer.pack(fleet, 0.5)
