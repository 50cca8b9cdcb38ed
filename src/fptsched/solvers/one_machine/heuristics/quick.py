"""The quick tier for one machine: dispatch rules and greedy insertion, with a fixed amount of work."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Any

from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger, certificate
from fptsched.solvers.one_machine import bounds
from fptsched.solvers.one_machine.instance import Instance, Order

Rule = Callable[[int], Any]
_WORK = 6_000  # jobs timed, over all the orders that local search tries
_MANY = 50_000
_LONGEST_BLOCK = 100_000  # copies whose Python function is called one by one


def offer(instance: Instance, ledger: Ledger[Order], order: Order) -> None:
    if (value := instance.value(order)) is not None:
        ledger.offer(value, order)


def _rules(instance: Instance, nets: list[Any]) -> list[Rule]:
    """Earliest deadline, earliest due date, Smith's ratio and gain for the time; ties by the ratio."""
    times, curves, never = instance.times, instance.curves, instance.horizon + 1
    shift = 2 * max(times, default=0).bit_length()

    def ratio(job: int) -> Any:
        return -((curves[job][-1][2] << shift) // times[job]) if times[job] else -float("inf")

    def by_end(segment: int) -> Rule:
        return lambda job: (never if (end := curves[job][segment][0]) is None else end, ratio(job))

    def gain(job: int) -> Any:
        return nets[job] * (1 << shift) // (times[job] or 1)

    return [ratio] if instance.straight else [by_end(-1), by_end(0), ratio, gain]


def _dispatch(instance: Instance, chosen: dict[int, int], rule: Rule) -> Order:
    """Whenever the machine is free, start the first released job by the rule, unless rejecting it pays."""
    ranked = sorted(chosen, key=rule)
    arrivals = sorted(range(len(ranked)), key=lambda rank: instance.releases[ranked[rank]])[::-1]
    spare = sum(chosen.values()) - instance.fewest
    waiting: list[int] = []
    order, clock = [], 0
    while arrivals or waiting:
        clock = clock if waiting else max(clock, instance.releases[ranked[arrivals[-1]]])
        while not instance.together and arrivals and instance.releases[ranked[arrivals[-1]]] <= clock:
            heappush(waiting, arrivals.pop())
        job = ranked[arrivals.pop() if instance.together else heappop(waiting)]
        copies = chosen[job]
        if spare > 0 and instance.penalties[job] is not None:
            worthwhile = bounds.copies_within(instance, job, clock, copies, instance.penalties[job])
            dropped = min(spare, copies - worthwhile)
            copies, spare = copies - dropped, spare - dropped
        if job in instance.functions and instance.times[job]:
            copies = min(copies, _LONGEST_BLOCK)
        if copies:
            order.append((job, copies))
            clock += copies * instance.times[job]
    return order


def _hastily(instance: Instance, ledger: Ledger[Order]) -> None:
    """For very many jobs without deadlines: a bound and a schedule from one pass, with no sorting."""
    order, clock, value = [], 0, instance.all_penalties
    bound, spare = value, instance.fewest - instance.mandatory
    rows = zip(instance.times, instance.releases, instance.counts, instance.penalties, instance.curves, strict=True)
    for job, (time, release, count, penalty, ((_, base, slope),)) in enumerate(rows):
        net = base + slope * (release + time) - (penalty or 0)
        bound += net * count if net < 0 or penalty is None else 0
        if penalty is not None:
            count, spare = min(count, spare), spare - count
        if count > 0:
            wait = max(0, clock - release)
            value += count * (net + slope * wait) + slope * time * (count * (count - 1) // 2)
            clock = release + wait + count * time
            order.append((job, count))
    ledger.prove(bound)
    ledger.offer(value, order)


def _by_one_rule(instance: Instance, ledger: Ledger[Order]) -> None:
    nets = bounds.alone(instance)
    chosen = bounds.best_alone(instance, nets)
    if sum(chosen.values()) < instance.fewest:
        ledger.exhausted()
        return
    ledger.prove(bounds.separate_bound(instance, nets, chosen))
    offer(instance, ledger, _dispatch(instance, chosen, _rules(instance, nets)[0]))
    if not instance.fewest and not instance.mandatory:
        offer(instance, ledger, [])


def first_schedule(instance: Instance, ledger: Ledger[Order]) -> None:
    if instance.required > instance.most:
        ledger.impossible = certificate("limits")
    elif not instance.straight and (jobs := bounds.overfull_window(instance, instance.last_end)):
        ledger.impossible = certificate("window", jobs=jobs)
    elif instance.straight and len(instance.times) > _MANY and not instance.interrupts:
        _hastily(instance, ledger)
    else:
        _by_one_rule(instance, ledger)


def _by_modified_due_date(instance: Instance, chosen: dict[int, int]) -> Order:
    """Next comes the released job with the least max(time, due date - now) for its weight."""
    jobs = {job: (instance.times[job], instance.curves[job][0][0] or 0, instance.curves[job][-1][2]) for job in chosen}
    order, clock, shift = [], 0, 2 * max((weight for _, _, weight in jobs.values()), default=0).bit_length()
    while jobs:
        clock = max(clock, min(instance.releases[job] for job in jobs))
        *_, job = min(
            (not weight, (max(time, due - clock) << shift) // (weight or 1), job)
            for job, (time, due, weight) in jobs.items()
            if instance.releases[job] <= clock
        )
        order.append((job, chosen[job]))
        clock += jobs.pop(job)[0] * chosen[job]
    return order


def _insert_greedily(instance: Instance, ledger: Ledger[Order], candidates: list[int]) -> None:
    """Build a schedule from the most rewarding optional jobs, each at its best place if it has one."""
    order: Order = []
    value, work = instance.all_penalties, 0
    for job in candidates:
        if len(order) == instance.most or (work := work + (len(order) + 1) ** 2) > _WORK:
            break
        for trial in [[*order[:at], (job, 1), *order[at:]] for at in range(len(order), -1, -1)]:
            if (worth := instance.value(trial)) is not None and worth < value:
                order, value = trial, worth
    ledger.offer(value, order)


def _swap_neighbours(instance: Instance, ledger: Ledger[Order]) -> None:
    at = unchanged = 0
    for _ in range(_WORK // 10 // (len(ledger.solution) + 1)):
        order = list(ledger.solution)
        if unchanged >= len(order) - 1 or ledger.done:
            return
        at = (at + 1) % (len(order) - 1)
        order[at], order[at + 1] = order[at + 1], order[at]
        offer(instance, ledger, order)
        unchanged = 0 if ledger.solution is order else unchanged + 1


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    if instance.straight and len(instance.times) > _MANY:
        _by_one_rule(instance, ledger)
    if ledger.done:
        return
    nets = bounds.alone(instance)
    chosen = bounds.best_alone(instance, nets)
    for rule in _rules(instance, nets)[1:]:
        budget.check()
        offer(instance, ledger, _dispatch(instance, chosen, rule))
    if len(chosen) <= 500 and not instance.functions and not ledger.done:
        offer(instance, ledger, _by_modified_due_date(instance, chosen))
    if not instance.fewest and not instance.mandatory and not ledger.done:
        rewarding = [job for job, net in enumerate(nets) if net is not None and net < 0]
        _insert_greedily(instance, ledger, sorted(rewarding, key=nets.__getitem__))
    if ledger.best is not None and instance.copies < 10**6:
        _swap_neighbours(instance, ledger)
