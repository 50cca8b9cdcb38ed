"""Smith's rule: with nothing to reject, run jobs by weight over time, highest first. O(n log n)."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.heuristics import quick
from fptsched.solvers.one_machine.instance import Instance, Order


def smith_order(instance: Instance) -> list[int]:
    """Jobs of no length come first. Different ratios differ by at least 1/p², so the shifted quotient is exact."""
    shift = 2 * max(instance.times, default=0).bit_length()
    keys = [
        (curve[0][2] << shift) // time if time else float("inf")
        for time, curve in zip(instance.times, instance.curves, strict=True)
    ]
    return sorted(range(len(keys)), key=keys.__getitem__, reverse=True)


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    quick.offer(instance, ledger, [(job, instance.counts[job]) for job in smith_order(instance)])
    ledger.exhausted()
