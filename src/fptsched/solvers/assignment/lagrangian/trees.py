"""The kernels of one search, and what the root's prices say."""

from typing import NamedTuple

import numpy as np

from fptsched.runtime.arrays import Floats, Index, Ints, Ints2, Mask
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import Steps
from fptsched.solvers.assignment.lagrangian.model import Model
from fptsched.solvers.assignment.lagrangian.node_kernel import FREE, Node
from fptsched.solvers.assignment.lagrangian.prices_kernel import Pricing
from fptsched.solvers.assignment.lagrangian.search_kernel import Search

BARRED = 1 << 61  # as a loss
SLICE = 500_000  # kernel steps between two looks at the ledger


class Root(NamedTuple):
    """A schedule that gives a job a machine costs at least `bound` plus the loss of that pair."""

    prices: Floats
    bound: int
    losses: Ints2
    earnings: Ints


class Tree:
    def __init__(self, model: Model, cost: Ints2, budget: Budget) -> None:
        self.model, self.backend = model, Backend(0, budget)
        self.node = Node(self.backend, self.backend.array(model.size), self.backend.array(cost))
        self.pricing = Pricing(self.backend, self.node, int(model.room.max()))
        self.search = Search(self.backend, self.node, self.pricing)
        self.all_free = np.full(self.node.jobs, FREE, np.int32)

    def reset(self, home: Index, allowed: Mask, prices: Floats) -> None:
        self.node.reset(self.backend.array(self.model.room), home, allowed.view(np.uint8))
        self.pricing.best[:] = prices
        self.pricing.begin()

    def work(self) -> int:
        """The microseconds since this was last asked."""
        steps, self.pricing.work = self.pricing.work, 0
        return self.backend.microseconds(steps)

    def optimise(self, rounds: int, cutoff: int, reach: float) -> Steps[None]:
        """With more care than a node of the search takes."""
        for _ in range(0, rounds, 10):
            self.pricing.optimise(min(10, rounds), cutoff, reach, 0.8, 6)
            yield self.work()
            if self.pricing.complete or self.pricing.bound > cutoff:
                return

    def homes(self) -> Index:
        """Once the sets are complete."""
        return np.where(self.node.home == FREE, self.pricing.taker, self.node.home)
