"""Unrelated machines with many job types, after Åblad, Strömberg and Spensieri: relax "each job once"."""

from functools import partial

import numpy as np

from fptsched.makespan import lagrangian_kernel, quick
from fptsched.makespan.assignment_lp import relax
from fptsched.makespan.expanded import Expanded
from fptsched.makespan.instance import Fit, Instance, Plan, Refuted, Verdict
from fptsched.makespan.local_search import anneal_lane
from fptsched.makespan.probing import ascend
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import compiled
from fptsched.runtime.lanes import Steps, race, slowed
from fptsched.runtime.ledger import Ledger

_SLICE = 1_500_000  # kernel steps, of about 2 ns, between two looks at the ledger


def _decide(expanded: Expanded, budget: Budget, fit: Fit) -> Steps[Verdict]:
    kernel = compiled(lagrangian_kernel, budget)
    allowed, room = expanded.allowed(fit), expanded.room(fit)
    shift = max(0, int(room.max()).bit_length() - 30)
    size, room = np.where(allowed, expanded.size >> shift, 0), room >> shift
    jobs, machines = size.shape
    masks, prices = np.zeros((jobs + 2, jobs), np.int64), np.zeros((jobs + 2, jobs + machines), np.int64)
    masks[0] = (allowed.astype(np.int64) << np.arange(machines)).sum(axis=1)
    cheapest = np.where(allowed, size * expanded.weight + 1e-9, 2.0**31).min(axis=1)
    prices[0, :jobs] = cheapest * (lagrangian_kernel.MEAN_PRICE / cheapest.mean())
    status, home = np.array([1, 0, 0]), np.zeros(jobs, np.int64)
    frontiers = np.empty((2, 3, 1 << 21), np.int64)
    fixed = (size, expanded.slots, room, expanded.limit, np.array(expanded.kinds))
    while (outcome := kernel.search(*fixed, masks, prices, status, home, frontiers, _SLICE)) == lagrangian_kernel.OPEN:
        yield int(status[lagrangian_kernel.WORK]) // 500
    return Refuted() if outcome == lagrangian_kernel.REFUTED else expanded.plan(home)


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    relaxation = relax(instance, ledger, budget)
    if not ledger.done:
        expanded = Expanded(instance, relaxation)
        annealing = anneal_lane(instance, expanded, ledger, budget)
        exact = ascend(instance, ledger, partial(_decide, expanded, budget))
        provable = expanded.size.size <= 5_000  # beyond that, time is better spent on the schedule
        race(
            [exact, slowed(annealing, factor=2)] if provable else [slowed(exact, 300_000, 3), annealing], ledger, budget
        )
        race([quick.completion_lane(instance, ledger), annealing], ledger, budget)
