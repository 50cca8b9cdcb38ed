"""The quick tier: bounds, greedy and repair, in plain Python with a fixed amount of work."""

from collections.abc import Iterator
from functools import partial
from itertools import count

from fptsched.runtime.budget import Budget
from fptsched.runtime.counts import bunches
from fptsched.runtime.lanes import Lane, Steps, limited, race, within
from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.loads import bounds
from fptsched.solvers.loads.completion import complete_bins
from fptsched.solvers.loads.heuristics.filling import fill_in_turn
from fptsched.solvers.loads.heuristics.greedy import first_fit, longest_first, longest_first_work
from fptsched.solvers.loads.heuristics.repair import Repair
from fptsched.solvers.loads.heuristics.subset_sum import by_bitset
from fptsched.solvers.loads.instance import Instance, Load, Plan, add_copies
from fptsched.solvers.loads.probing import ascend

_MANY_MACHINES = 100  # too many to repair pair by pair


def first_schedule(instance: Instance, ledger: Ledger[Plan]) -> None:
    if (evidence := bounds.obstacle(instance)) is not None:
        ledger.impossible = evidence
        return
    plan: Plan | None
    if instance.deadline is None:
        plan, found = longest_first(instance), bounds.balancing_bounds(instance)
    else:
        plan = first_fit(instance.kinds[0].sizes, instance.slots, instance.counts, instance.deadline, instance.limit)
        found = bounds.packing_bounds(instance)
    ledger.prove(*max(found, key=lambda bound: bound.value))
    offer(instance, ledger, plan)


def offer(instance: Instance, ledger: Ledger[Plan], plan: Plan | None) -> None:
    if plan is not None and (value := instance.value(plan)) is not None:
        ledger.offer(value, plan)


def completion_lane(instance: Instance, ledger: Ledger[Plan]) -> Lane:
    weights = [1 if instance.uniform else kind.unit for kind in instance.kinds]
    return ascend(instance, ledger, partial(complete_bins, weights=weights))


def _repaired(instance: Instance, plan: Plan, goal: int, effort: int) -> Steps[Found]:
    repair = Repair(instance, plan, effort)
    crowd = instance.copies // instance.machines  # with few jobs a machine, the LP is the better bet
    countless = not instance.uniform and instance.copies > 500 * len(instance.counts)  # it moves a copy at a time
    allowance = (60_000 if crowd > 5 and not countless else 1_500) + 3 * min(len(instance.counts), 200_000)
    patience = (12 if crowd > 5 else 6) + len(repair.loads) // 4
    yield 50 + len(instance.counts) // 3
    yield from within(repair.lower(goal, patience << min(effort, 6)), allowance << min(effort // 2, 4))
    return Found(repair.makespan(), repair.plan())


def _multifit(instance: Instance, ledger: Ledger[Plan]) -> Iterator[int | Found]:
    """Bisect on the capacity at which first fit needs no more machines than there are."""
    low, high = ledger.good_enough(), ledger.upper
    for _ in range(8):
        if low >= high:
            return
        fit = instance.fit(target := (low + high - 1) // 2)
        plan = first_fit(fit.sizes[0], fit.slots, fit.counts, fit.capacity[0], fit.limit)
        yield 4 * len(fit.counts)
        if sum(load.machines for load in plan) <= instance.machines:
            yield Found(high := instance.value(plan) or 0, plan)
        else:
            low = target + 1


def _repair_round(instance: Instance, ledger: Ledger[Plan], effort: int) -> Iterator[int | Found]:
    if ledger.best is None:
        yield 1_000
    elif instance.deadline is None:
        many = _MANY_MACHINES < instance.machines and instance.copies < 6 * instance.machines
        if effort == 0 and many and len(instance.kinds) == 1 and len(instance.counts) < 50_000:
            yield from _multifit(instance, ledger)
        plan, goal = ledger.solution, ledger.good_enough()
        if (
            effort % 2
            and instance.uniform
            and instance.limit is None
            and 3 * instance.machines < instance.copies < 1_000
        ):
            plan = yield from fill_in_turn(instance.fit(goal), effort // 2)
            yield Found(instance.value(plan), plan)
        yield (yield from _repaired(instance, plan, goal, effort))
    else:
        low, high, work = ledger.good_enough(), ledger.upper, longest_first_work(instance)
        for attempt in range(6):
            if low >= high or work > (100_000 + 10 * len(instance.counts)) << min(effort, 10):
                yield 50
                break
            machines = low if attempt == 0 else (low + high) // 2
            balancing = instance.on_machines(machines)
            yield work
            start = longest_first(balancing)
            plan = [] if start is None else (yield from _repaired(balancing, start, instance.deadline, effort)).solution
            if plan and (value := instance.value(plan)) is not None:
                high = value
                yield Found(value, plan)
            else:
                low = machines + 1


def repair_lane(instance: Instance, ledger: Ledger[Plan]) -> Lane:
    """Repair for ever, with rising effort."""
    for effort in count(1):
        yield from _repair_round(instance, ledger, effort)


def _two_machines(instance: Instance, ledger: Ledger[Plan]) -> None:
    """Two identical machines are one subset sum, which a bitset solves exactly."""
    sizes = instance.kinds[0].sizes
    parts = [(item, bunch) for item, copies in enumerate(instance.counts) for bunch in bunches(copies)]
    if len(parts) * instance.volume > 1_500_000_000:
        return
    plan = [Load(0, 1, {}), Load(0, 1, {})]
    chosen = by_bitset([sizes[item] * bunch for item, bunch in parts], instance.volume // 2)
    for (item, bunch), side in zip(parts, chosen, strict=True):
        add_copies(plan[side].items, item, bunch)
    offer(instance, ledger, plan)
    ledger.exhausted()


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    race([_repair_round(instance, ledger, 0)], ledger, budget)
    plain = instance.deadline is None and instance.limit is None and len(instance.kinds) == 1
    if not ledger.done and plain and instance.machines == 2:
        _two_machines(instance, ledger)
    if not ledger.done and instance.copies <= 24:
        race([limited(completion_lane(instance, ledger), 15_000)], ledger, budget)
