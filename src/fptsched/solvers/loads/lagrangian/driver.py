"""Unrelated machines with many job types, after Åblad, Strömberg and Spensieri: relax "each job once"."""

from functools import partial

import numpy as np

from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import Steps, race, slowed
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.loads.assignment_lp import relax
from fptsched.solvers.loads.expanded import Expanded
from fptsched.solvers.loads.heuristics import quick
from fptsched.solvers.loads.instance import Fit, Instance, Plan, Refuted, Verdict
from fptsched.solvers.loads.lagrangian.node_kernel import Node
from fptsched.solvers.loads.lagrangian.prices_kernel import MEAN_PRICE
from fptsched.solvers.loads.lagrangian.search_kernel import Stack
from fptsched.solvers.loads.local_search.driver import anneal_lane
from fptsched.solvers.loads.probing import ascend

_SLICE = 4_000_000  # kernel steps, of about 5 ns, between two looks at the ledger


def _decide(expanded: Expanded, budget: Budget, fit: Fit) -> Steps[Verdict]:
    """There are always two stacks, so that the course of the search is the same on one thread or two."""
    backend, allowed, room = Backend(0, budget), expanded.allowed(fit), expanded.room(fit)
    shift = max(0, int(room.max()).bit_length() - 30)
    size, room = np.where(allowed, expanded.size >> shift, 0), room >> shift
    jobs, machines = size.shape
    first, second = (
        Stack(backend, Node(backend, size, expanded.slots, room, expanded.limit, expanded.kinds)) for _ in range(2)
    )
    first.masks[0] = (allowed.astype(np.int64) << np.arange(machines)).sum(axis=1)
    cheapest = np.where(allowed, size * expanded.weight + 1e-9, 2.0**31).min(axis=1)
    first.prices[0, :jobs], first.height = (cheapest * (MEAN_PRICE / cheapest.mean())).astype(np.int64), 1
    while busy := [stack for stack in (first, second) if stack.height]:
        for stack, fits in zip(busy, budget.map(lambda stack: stack.search(_SLICE), busy), strict=True):
            if fits:
                return expanded.plan(stack.node.home)
        yield sum(stack.pricing.work for stack in busy) // 200
        if first.visited > jobs // 4:  # the first dive is left to itself, as it often succeeds
            first.take_from(second)
            second.take_from(first)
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
