"""Unrelated machines with many job types, after Åblad, Strömberg and Spensieri: relax "each job once"."""

from functools import partial

import numpy as np

from fptsched.makespan import lagrangian_kernel, quick
from fptsched.makespan.assignment_lp import relax
from fptsched.makespan.expanded import Expanded
from fptsched.makespan.instance import Fit, Instance, Plan, Refuted, Verdict
from fptsched.makespan.lagrangian_kernel import FITS, HEIGHT, MEAN_PRICE, NODES, WORK
from fptsched.makespan.local_search import anneal_lane
from fptsched.makespan.probing import ascend
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import compiled
from fptsched.runtime.lanes import Steps, race, slowed
from fptsched.runtime.ledger import Ledger

_SLICE = 4_000_000  # kernel steps, of about 5 ns, between two looks at the ledger


class _Stack:
    """Open nodes. The search always has two stacks, so that its course is the same on one thread or two."""

    def __init__(self, jobs: int, machines: int) -> None:
        self.masks, self.prices = np.zeros((jobs + 2, jobs), np.int64), np.zeros((jobs + 2, jobs + machines), np.int64)
        self.status, self.home = np.zeros(3, np.int64), np.zeros(jobs, np.int64)
        self.frontiers = np.empty((2, 3, 1 << 21), np.int64)

    def take_from(self, other: "_Stack") -> None:
        """If idle, take over the other's oldest node, which has the largest subtree."""
        if not self.status[HEIGHT] and (height := other.status[HEIGHT]) > 1:
            for mine, theirs in ((self.masks, other.masks), (self.prices, other.prices)):
                mine[0], theirs[: height - 1] = theirs[0], theirs[1:height].copy()
            self.status[HEIGHT], other.status[HEIGHT] = 1, height - 1


def _decide(expanded: Expanded, budget: Budget, fit: Fit) -> Steps[Verdict]:
    kernel = compiled(lagrangian_kernel, budget)
    allowed, room = expanded.allowed(fit), expanded.room(fit)
    shift = max(0, int(room.max()).bit_length() - 30)
    size, room = np.where(allowed, expanded.size >> shift, 0), room >> shift
    jobs, machines = size.shape
    stacks = [_Stack(jobs, machines) for _ in range(2)]
    stacks[0].masks[0] = (allowed.astype(np.int64) << np.arange(machines)).sum(axis=1)
    cheapest = np.where(allowed, size * expanded.weight + 1e-9, 2.0**31).min(axis=1)
    stacks[0].prices[0, :jobs] = cheapest * (MEAN_PRICE / cheapest.mean())
    stacks[0].status[HEIGHT], stacks[1].status[NODES] = 1, 1
    fixed = (size, expanded.slots, room, expanded.limit, np.array(expanded.kinds))

    def advance(stack: _Stack) -> int:
        return kernel.search(*fixed, stack.masks, stack.prices, stack.status, stack.home, stack.frontiers, _SLICE)

    while busy := [stack for stack in stacks if stack.status[HEIGHT]]:
        for stack, outcome in zip(busy, budget.map(advance, busy), strict=True):
            if outcome == FITS:
                return expanded.plan(stack.home)
        yield sum(int(stack.status[WORK]) for stack in busy) // 200
        if stacks[0].status[NODES] > jobs // 4:  # the first dive is left to itself, as it often succeeds
            stacks[0].take_from(stacks[1])
            stacks[1].take_from(stacks[0])
    return Refuted()


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    relaxation = relax(instance, ledger, budget)
    if not ledger.done:
        expanded = Expanded(instance, relaxation)
        annealing = anneal_lane(instance, expanded, ledger, budget)
        exact = ascend(instance, ledger, partial(_decide, expanded, budget))
        provable = expanded.size.size <= 5_000  # beyond that, time is better spent on the schedule
        race(
            [exact, slowed(annealing, factor=4)] if provable else [slowed(exact, 300_000, 3), annealing], ledger, budget
        )
        race([quick.completion_lane(instance, ledger), annealing], ledger, budget)
