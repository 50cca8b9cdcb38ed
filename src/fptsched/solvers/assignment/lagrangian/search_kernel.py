"""Depth-first search for schedules that cost no more than a cutoff."""

import numpy as np

from fptsched.runtime.arrays import Floats2, Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.assignment.lagrangian.node_kernel import FREE, Node
from fptsched.solvers.assignment.lagrangian.prices_kernel import Pricing

PAUSED, FOUND, EXHAUSTED = 0, 1, 2
NOT_YET = -1
ROUNDS = 25  # subgradient steps in a node


class Search(Kernel):
    """A node gives one job one machine. Once that has failed, the node goes on without that pair."""

    node: Node
    pricing: Pricing
    cutoff: int
    reach: float
    reported: int  # the jobs that were free when the node reported its schedule, if it has
    depth: int
    job: Index  # at each depth, the pair that is tried, and the node as it was before
    machine: Index
    left: Index
    spent: Ints
    room: Ints2
    candidate_count: Index2
    prices: Floats2

    def __init__(self, backend: Backend, node: Node, pricing: Pricing) -> None:
        super().__init__(backend)
        self.node, self.pricing = node, pricing
        self.job, self.machine, self.left = np.zeros((3, node.jobs), np.int32)
        self.spent, self.room = backend.zeros(node.jobs), backend.scratch(node.jobs, node.machines)
        self.candidate_count = np.empty((node.jobs, node.machines), np.int32)
        self.prices = np.empty((node.jobs, node.jobs))

    def restart(self, reach: float) -> None:
        self.reach, self.depth, self.reported = reach, 0, NOT_YET

    def _descend(self, job: int, machine: int) -> None:
        node: Node = self.node
        depth, self.depth = self.depth, self.depth + 1
        self.job[depth], self.machine[depth], self.left[depth], self.spent[depth] = job, machine, node.left, node.spent
        for own in range(node.machines):
            self.room[depth, own], self.candidate_count[depth, own] = node.room[own], node.candidate_count[own]
        for at in range(node.left):
            self.prices[depth, node.free[at]] = self.pricing.best[node.free[at]]
        node.place(job, machine)

    def _back(self) -> None:
        node: Node = self.node
        depth = self.depth = self.depth - 1
        node.left, node.spent = self.left[depth], self.spent[depth]
        for own in range(node.machines):
            node.room[own], node.candidate_count[own] = self.room[depth, own], self.candidate_count[depth, own]
        for at in range(node.left):
            job = node.free[at]
            node.home[job], self.pricing.best[job] = FREE, self.prices[depth, job]
        node.forbid(self.job[depth], self.machine[depth])

    def _fix(self) -> None:
        """Drop each pair that would lift the bound past the cutoff."""
        node: Node = self.node
        slack = self.cutoff - self.pricing.bound
        self.pricing.weigh_losses()
        for machine in range(node.machines):
            for at in range(node.candidate_count[machine] - 1, -1, -1):
                if self.pricing.loss(node.candidates[machine, at], machine) > slack:
                    node.drop(machine, at)

    def _branch(self) -> None:
        """On a large job that the machines share."""
        node: Node = self.node
        pricing: Pricing = self.pricing
        job = machine = -1
        best: float = -1.0
        for own in range(node.machines):
            for at in range(node.candidate_count[own]):
                other = node.candidates[own, at]
                share: float = pricing.share[own, other] / pricing.weight
                score: float = (share * (1 - share) + 0.01) * (1 + share) * (node.size[own, other] + 1)
                if score > best:
                    job, machine, best = other, own, score
        self._descend(job, machine)

    def _pairs(self) -> int:
        pairs = 0
        for machine in range(self.node.machines):
            pairs += self.node.candidate_count[machine]
        return pairs

    def _is_open(self) -> bool:
        """Tighten the node, as long as that pays."""
        node: Node = self.node
        pricing: Pricing = self.pricing
        if not node.settle():
            return False
        while not self.stopped():
            pricing.begin()
            pricing.optimise(ROUNDS, self.cutoff, self.reach, 0.7, 3)
            if pricing.bound > self.cutoff:
                return False
            if pricing.complete:
                return True
            pairs = self._pairs()
            self._fix()
            if not node.settle():
                return False
            if node.left and self._pairs() > 0.6 * pairs:
                pricing.complete = False
                return True
        return False

    @entry
    def run(self, cutoff: int, allowance: int) -> int:
        """The cutoff may fall from one call to the next. After FOUND, the sets are complete."""
        node: Node = self.node
        self.cutoff = cutoff
        while self.pricing.work < allowance and not self.stopped():
            self.pricing.work += 20
            is_open = self._is_open()
            if is_open and self.pricing.complete and self.reported != node.left:
                self.reported = node.left
                return FOUND
            self.reported = NOT_YET
            if is_open and node.left:
                self._branch()
            elif self.depth:
                self._back()
            else:
                return EXHAUSTED
        return PAUSED
