"""Preemptive flow time with equal weights: always run the job that is nearest its end. O(n log n)."""

from heapq import heappop, heappush

from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.heuristics import quick
from fptsched.solvers.one_machine.instance import Instance, Order


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    releases = instance.releases
    arrivals = sorted(range(len(releases)), key=releases.__getitem__, reverse=True)
    waiting: list[tuple[int, int, int]] = []  # time left on each copy, job, copies
    order, clock = [], 0
    while arrivals or waiting:
        budget.check()
        clock = clock if waiting else releases[arrivals[-1]]
        while arrivals and releases[arrivals[-1]] <= clock:
            job = arrivals.pop()
            heappush(waiting, (instance.times[job], job, instance.counts[job]))
        left, job, copies = heappop(waiting)
        span = min(left * copies, releases[arrivals[-1]] - clock) if arrivals else left * copies
        finished, begun = divmod(span, left) if left else (copies, 0)
        clock += span
        if finished:
            order.append((job, finished))
        if begun:
            heappush(waiting, (left - begun, job, 1))
        if untouched := copies - finished - (begun > 0):
            heappush(waiting, (left, job, untouched))
    quick.offer(instance, ledger, order)
    ledger.exhausted()
