"""Carlier's branch and bound: in a better schedule than Schrage's, one task goes before or after a whole block."""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.carlier.schrage_kernel import Schrage
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.shop_kernel import NONE
from fptsched.solvers.timed.shops import cutoff_of, shop_of, timed


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    shop = shop_of(instance, budget)
    schrage = Schrage(shop.backend, shop.jobs.time)

    def run(head: Ints, tail: Ints, preemptive: bool) -> Any:
        return max(0, schrage.run(head, tail, np.argsort(head, kind="stable").astype(np.int32), preemptive))

    head, tail = np.maximum(shop.jobs.release, shop.ready[0]), -shop.due
    waiting = [(run(head, tail, True), head, tail)]
    while waiting and not ledger.done:
        budget.check()
        ledger.prove(min(cutoff_of(shop, ledger), shop.rate * min(bound for bound, _, _ in waiting)))
        bound, head, tail = waiting.pop()
        if bound * shop.rate >= cutoff_of(shop, ledger):
            continue
        if run(head, tail, False) * shop.rate < cutoff_of(shop, ledger):
            for finding in timed(shop, schrage.order, np.zeros(shop.tasks)):
                ledger.offer(*finding)
        schrage.find_block(head, tail, -(-cutoff_of(shop, ledger) // shop.rate))
        if (task := schrage.culprit) != NONE:
            later, longer = head.copy(), tail.copy()
            later[task] = max(head[task], schrage.block_head + schrage.block_time)
            longer[task] = max(tail[task], schrage.block_tail + schrage.block_time)
            children = [(max(bound, run(*child, True)), *child) for child in ((later, tail), (head, longer))]
            waiting += sorted(children, key=lambda child: -child[0])
    if not ledger.done:
        ledger.exhausted()
