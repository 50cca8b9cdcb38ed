"""What can be said of a shop under any mix of rules, without a search."""

from collections.abc import Iterator
from heapq import heappop, heappush, heapreplace
from typing import Any, NamedTuple

from fptsched.model.numbers import ceil_div
from fptsched.runtime.ledger import SEARCH, Evidence, certificate
from fptsched.solvers.timed.instance import Instance

_MOST_POOLS = 200


class Pool(NamedTuple):
    """Machines, or a resource, of which these mandatory jobs each take `amounts` for at least `times`."""

    size: int
    jobs: list[int]
    times: list[int]
    amounts: list[int]
    kinds: tuple[int, ...] = ()


def pools(instance: Instance) -> Iterator[Pool]:
    """All machines, the sets of kinds that jobs are confined to, and each resource."""
    mandatory = [job for job, penalty in enumerate(instance.penalties) if penalty is None]
    confined: dict[tuple[int, ...], list[int]] = {}
    for job in mandatory:
        confined.setdefault(tuple(instance.options[job]) if len(instance.kinds) > 1 else (0,), []).append(job)
    fleets = [tuple(range(len(instance.kinds))), *sorted(confined, key=len)[:_MOST_POOLS]]
    for kinds in dict.fromkeys(fleets):
        jobs = sorted(job for own, listed in confined.items() if set(own) <= set(kinds) for job in listed)
        size = sum(instance.kinds[at].count for at in kinds)
        yield Pool(size, jobs, [instance.shortest[job] for job in jobs], [1] * len(jobs), kinds)
    for resource, capacity in enumerate(instance.capacities):
        jobs = [job for job in mandatory if resource in instance.needs[job]]
        yield Pool(capacity, jobs, [instance.shortest[j] for j in jobs], [instance.needs[j][resource] for j in jobs])


def least_use(instance: Instance, supply: int) -> int:
    return sum(
        instance.counts[job] * min((way.uses[supply] for way in ways), default=0)
        for job, ways in instance.ties.ways.items()
        if instance.penalties[job] is None
    )


def obstacle(instance: Instance) -> Evidence | None:
    """A plain reason why there is no schedule. Its `jobs` are the culprits."""
    if instance.contradiction:
        return {**SEARCH, "cycle": instance.contradiction}
    for supply, amount in enumerate(instance.ties.supplies):
        if (least := least_use(instance, supply)) > amount:
            return {**SEARCH, "supply": supply, "least": least}
    runnable = sum(count for count, span in zip(instance.counts, instance.earliest, strict=True) if span)
    for job, (span, penalty) in enumerate(zip(instance.earliest, instance.penalties, strict=True)):
        if span is None and penalty is None:
            return {**SEARCH, "stuck": job}
    if instance.required > instance.most:
        return certificate("limits")
    if runnable < instance.fewest:
        return {**SEARCH, "jobs": [job for job, span in enumerate(instance.earliest) if span is None]}
    for pool in pools(instance) if min(instance.latest, default=0) < instance.horizon else ():
        if jobs := _overlapping(instance, pool):
            return {**SEARCH, "jobs": jobs}
    return None


def _overlapping(instance: Instance, pool: Pool) -> list[int]:
    """Jobs that must all be under way at one moment, and are too many for the pool."""
    events = []
    for job, time, amount in zip(pool.jobs, pool.times, pool.amounts, strict=True):
        if (begin := instance.latest[job] - time) < (end := instance.earliest[job][1]) and time:
            events += [(begin, amount * instance.counts[job], job), (end, -amount * instance.counts[job], job)]
    used, running = 0, set[int]()
    for _, change, job in sorted(events):
        used += change
        running ^= {job}
        if used > pool.size:
            return sorted(running)
    return []


def alone(instance: Instance) -> Any:
    """Each job as if no other were in its way, within the limits on their number."""
    total, nets, scheduled = instance.all_penalties, [], instance.mandatory
    for job, (span, penalty, count) in enumerate(
        zip(instance.earliest, instance.penalties, instance.counts, strict=True)
    ):
        if span is not None and penalty is None:
            total += count * instance.cost(job, span[1])
        elif span is not None:
            nets.append((instance.cost(job, span[1]) - penalty, count))
    for net, count in sorted(nets):
        copies = max(0, min(count, (instance.most if net < 0 else instance.fewest) - scheduled))
        total, scheduled = total + copies * net, scheduled + copies
    return total


def _by_jackson(size: int, rows: list[tuple[int, int, int]]) -> int:
    """The pool as one machine that is `size` times as fast, with preemption: longest tail first is best."""
    rows, waiting, clock, best = sorted(rows, reverse=True), list[tuple[int, int]](), 0, 0
    while rows or waiting:
        clock = clock if waiting else max(clock, rows[-1][0] * size)
        while rows and rows[-1][0] * size <= clock:
            _, work, tail = rows.pop()
            heappush(waiting, (-tail, work))
        urgency, work = waiting[0]
        done = min(work, rows[-1][0] * size - clock) if rows else work
        clock += done
        if done < work:
            heapreplace(waiting, (urgency, work - done))
        else:
            best = max(best, ceil_div(clock, size) - heappop(waiting)[0])
    return best


def _by_load(instance: Instance, pool: Pool) -> int:
    """The machines' working time must hold the jobs and their set-ups; each family is set up at least once."""
    kinds = [instance.kinds[at] for at in pool.kinds]
    times, setups = [kind.times for kind in instance.kinds], instance.least_setups
    work = sum(
        instance.counts[j] * min([times[at][j] + setups[at][j] for at in instance.options[j]]) for j in pool.jobs
    )
    if all(kind.setups and kind.setups.flat for kind in kinds):
        shared = {instance.families[j] for j in pool.jobs if not any(setups[at][j] for at in pool.kinds)}
        work += sum(min(kind.setups.rows[0][family] for kind in kinds if kind.setups) for family in shared)
    low, high = 0, instance.horizon
    while low < high:
        end = (low + high) // 2
        room = sum(kind.count * max(0, kind.calendar.work(end) - kind.calendar.work(kind.ready)) for kind in kinds)
        low, high = (low, end) if room >= work else (end + 1, high)
    return low + min(instance.tails[job] for job in pool.jobs)


def bottleneck(instance: Instance) -> int:
    """A bound on the greatest end less due date, from the mandatory jobs: critical paths, energy and load."""
    spans, tails = instance.earliest, instance.tails
    best = max([0, *(spans[job][1] + tails[job] for job, penalty in enumerate(instance.penalties) if penalty is None)])
    for pool in pools(instance):
        if pool.jobs:
            columns = zip(pool.jobs, pool.times, pool.amounts, strict=True)
            rows = [(spans[job][0], time * amount * instance.counts[job], tails[job]) for job, time, amount in columns]
            best = max(best, _by_jackson(pool.size, rows), _by_load(instance, pool) if pool.kinds else 0)
    return best


def _by_smith(instance: Instance) -> Any:
    """Eastman, Even and Isaacs's bound for mandatory jobs, each cost replaced by its last line, which is below it."""
    rows, total, start = [], 0, min(kind.ready for kind in instance.kinds)
    for job, (curve, penalty, count) in enumerate(
        zip(instance.curves, instance.penalties, instance.counts, strict=True)
    ):
        span = instance.earliest[job]
        if penalty is not None:
            total += count * min(penalty, penalty if span is None else instance.cost(job, span[1]))
        elif job not in instance.functions and len(curve) <= 2 and curve[-1][2]:
            rows.append((curve[-1][2], instance.shortest[job], count))
            total += count * (curve[-1][1] + curve[-1][2] * start)
        else:
            total += count * instance.cost(job, span[1])
    shift = 2 * max((time for _, time, _ in rows), default=0).bit_length()
    queued = own = clock = 0
    for weight, time, count in sorted(rows, key=lambda row: (row[1] > 0, -((row[0] << shift) // (row[1] or 1)))):
        queued += weight * (count * clock + time * count * (count + 1) // 2)
        own, clock = own + weight * time * count, clock + time * count
    return total + ceil_div(2 * queued + (instance.units - 1) * own, 2 * instance.units)


def _setup_costs(instance: Instance) -> int:
    mandatory = (job for job, penalty in enumerate(instance.penalties) if penalty is None and instance.ties.setup_rate)
    return instance.ties.setup_rate * sum(
        instance.counts[job] * min(instance.least_setups[at][job] for at in instance.options[job]) for job in mandatory
    )


def first_bound(instance: Instance) -> Any:
    """For an instance without an obstacle."""
    if instance.rate:
        return alone(instance) + instance.rate * bottleneck(instance) + _setup_costs(instance)
    return max(alone(instance), _by_smith(instance)) + _setup_costs(instance)
