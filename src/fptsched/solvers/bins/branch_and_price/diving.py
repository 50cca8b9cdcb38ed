"""Schedules from the LP, by fixing its patterns one after another."""

from collections.abc import Callable, Generator
from random import Random
from typing import Any

from fptsched.runtime.ledger import Finding, Found
from fptsched.solvers.bins.branch_and_price.master import Master, Node, Relaxed

Stage = Generator[int | Finding, None, Any]
WHOLE = 1e-5


class Diver:
    """`cutoff` gives the price to stay below."""

    def __init__(self, master: Master, cutoff: Callable[[], int]) -> None:
        self.master, self.cutoff, self.random = master, cutoff, Random(1)

    def dive(self, node: Node, relaxed: Relaxed, noise: float) -> Stage:
        """Fixes the whole parts of the LP, or else its likeliest pattern. A step that closes the node is taken back.

        Returns the node at which it is stuck, or None after a schedule.
        """
        failures = 0
        while relaxed.uses:
            uses, child = sorted(relaxed.uses, key=lambda own: -own[0] * (1 + noise * self.random.random())), node
            for use, pattern in uses if not failures else ():
                child = self.master.after(child, pattern, int(use * (1 - 1e-9) + WHOLE) - (use > 1.5 and noise > 0))
            if len(child.fixed) == len(node.fixed):
                child = self.master.after(node, uses[min(max(0, failures - 1), len(uses) - 1)][1], 1)
            if not child.demand.any():
                yield Found(self.master.instance.value(child.fixed), child.fixed)
                return None
            outcome = yield from self.master.solve(child, self.cutoff(), thorough=False)
            if outcome.is_below(self.cutoff()) and len(child.fixed) > len(node.fixed):
                node, relaxed, failures = child, outcome, 0
            elif (failures := failures + 1) > min(3, len(uses)):
                break
        return node
