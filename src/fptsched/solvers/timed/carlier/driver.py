"""Carlier's branch and bound: in a better schedule than Schrage's, one task goes before or after a whole block."""

from typing import Any

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.carlier.schrage_kernel import Schrage
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.shop_kernel import NONE
from fptsched.solvers.timed.shops import cutoff_of, shop_of, timed

_EDGES_FROM, _MOST_EDGES = 30, 2_000  # nodes, after which edges are worth their quadratic work; and tasks


def _arrivals(head: Ints) -> Index:
    return np.argsort(head, kind="stable").astype(np.int32)


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    shop = shop_of(instance, budget)
    schrage, nodes = Schrage(shop.backend, shop.jobs.time), 0

    def run(head: Ints, tail: Ints, preemptive: bool) -> Any:
        return max(0, schrage.run(head, tail, _arrivals(head), preemptive))

    def cutoff() -> Any:
        return ceil_div(cutoff_of(shop, ledger), shop.rate)

    def tightened(head: Ints, tail: Ints) -> bool:
        """Whether it is still open. Turned round, tails must not be negative."""
        lead = max(0, -tail.min())
        while run(head, tail, True) < cutoff():
            later, longer = schrage.find_edges(head, tail, _arrivals(head), cutoff()), tail + lead
            if not schrage.find_edges(longer, head, _arrivals(longer), cutoff() + lead) and not later:
                return True
            tail[:] = longer - lead
        return False

    head, tail = np.maximum(shop.jobs.release, shop.ready[0]), -shop.due
    waiting = [(run(head, tail, True), head, tail)]
    while waiting and not ledger.done:
        budget.check()
        ledger.prove(min(cutoff_of(shop, ledger), shop.rate * min(bound for bound, _, _ in waiting)))
        (bound, head, tail), nodes = waiting.pop(), nodes + 1
        if bound >= cutoff() or (nodes > _EDGES_FROM and shop.tasks <= _MOST_EDGES and not tightened(head, tail)):
            continue
        if run(head, tail, False) < cutoff():
            for finding in timed(shop, schrage.order, np.zeros(shop.tasks)):
                ledger.offer(*finding)
        schrage.find_block(head, tail)
        if (task := schrage.culprit) != NONE:
            later, longer = head.copy(), tail.copy()
            later[task] = max(head[task], schrage.block_head + schrage.block_time)
            longer[task] = max(tail[task], schrage.block_tail + schrage.block_time)
            children = [(max(bound, run(*child, True)), *child) for child in ((later, tail), (head, longer))]
            waiting += sorted(children, key=lambda child: -child[0])
    if not ledger.done:
        ledger.exhausted()
