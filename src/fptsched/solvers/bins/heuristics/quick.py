"""The quick tier: counting bounds, first fit, and a fixed amount of local and exact search."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import limited, race
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.bins import bounds
from fptsched.solvers.bins.branch_and_bound import driver as branch_and_bound
from fptsched.solvers.bins.in_order.runs import first_plan
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.loads.instance import Plan

_PROBED = 400_000  # items, over all the probes of the first schedule


def first_schedule(instance: Instance, ledger: Ledger[Plan]) -> None:
    if (evidence := bounds.obstacle(instance)) is not None:
        ledger.impossible = evidence
        return
    ledger.prove(*bounds.first_bound(instance))
    if (plan := _first_plan(instance, ledger.lower)) is not None:
        ledger.offer(instance.value(plan), plan)


def _first_plan(instance: Instance, lower: int) -> Plan | None:
    if instance.in_order or not instance.counts:
        return first_plan(instance, lower)
    from fptsched.solvers.bins.heuristics import filling
    from fptsched.solvers.bins.shelves import shelf_of

    return filling.first_plan(instance, shelf_of(instance, Budget()), lower)


def better_fillings(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    """They come before any method, but on the clock."""
    if instance.in_order or ledger.upper == ledger.lower:
        return
    from fptsched.solvers.bins.heuristics.filling import plans
    from fptsched.solvers.bins.shelves import shelf_of

    probes = max(4, min(24, _PROBED // len(instance.counts)))
    for plan in plans(instance, shelf_of(instance, budget), ledger.lower, probes):
        ledger.offer(instance.value(plan), plan)


def without_search(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    """The part that does the same whether or not the kernels are compiled."""
    from fptsched.solvers.bins.heuristics import families
    from fptsched.solvers.bins.in_order.driver import solve as in_order

    if instance.in_order and not instance.packing:
        in_order(instance, ledger, budget)
    if not ledger.done and families.suits(instance) and (plan := families.by_families(instance, ledger.lower, budget)):
        ledger.offer(instance.value(plan), plan)


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    from fptsched.solvers.bins.local_search import driver as local_search
    from fptsched.solvers.bins.local_search import purchases

    without_search(instance, ledger, budget)
    if not ledger.done and not instance.in_order:
        lanes = [*purchases.shared(instance, ledger, budget), local_search.shared(instance, ledger, budget)]
        for lane in lanes:
            race([limited(lane, min(60_000, 20 * instance.copies**2) // len(lanes))], ledger, budget)
    if not ledger.done and not instance.in_order and instance.copies <= 10:
        race([limited(branch_and_bound.lane(instance, ledger), 5_000)], ledger, budget)
