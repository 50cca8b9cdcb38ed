"""What can be said of a one-machine problem without a search."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Any

from fptsched.solvers.one_machine.instance import Instance


def alone(instance: Instance) -> list[Any]:
    """For each job, its cost at its earliest end less its penalty; None if even that is too late."""
    rows = zip(instance.times, instance.releases, instance.penalties, strict=True)
    return [
        None if (cost := instance.cost(job, release + time)) is None else cost - (penalty or 0)
        for job, (time, release, penalty) in enumerate(rows)
    ]


def best_alone(instance: Instance, nets: list[Any]) -> dict[int, int]:
    """The copies to run if no job were in another's way: all mandatory ones, then the most rewarding."""
    chosen = {job: instance.counts[job] for job, penalty in enumerate(instance.penalties) if penalty is None}
    optional = [job for job, net in enumerate(nets) if net is not None and job not in chosen]
    scheduled = instance.mandatory
    for job in sorted(optional, key=nets.__getitem__):
        copies = min(instance.counts[job], (instance.most if nets[job] < 0 else instance.fewest) - scheduled)
        if copies <= 0:
            break
        chosen[job] = copies
        scheduled += copies
    return chosen


def copies_within(instance: Instance, job: int, start: int, copies: int, ceiling: Any = None) -> int:
    """How many of the copies, run from `start`, end in time and each cost less than `ceiling`."""
    low, high = 0, copies
    while low < high:
        middle = (low + high + 1) // 2
        cost = instance.cost(job, start + middle * instance.times[job])
        low, high = (low, middle - 1) if cost is None or (ceiling is not None and cost >= ceiling) else (middle, high)
    return low


def separate_bound(instance: Instance, nets: list[Any], chosen: dict[int, int]) -> Any:
    """Each job on a machine of its own: with the limits on all copies, or with its copies queueing."""
    limited = sum([(nets[job] or 0) * copies for job, copies in chosen.items()]) + forced_lateness(instance, nets)
    if instance.copies == len(nets) or instance.functions:
        return instance.all_penalties + limited
    queued = 0
    for job, (count, penalty, release) in enumerate(
        zip(instance.counts, instance.penalties, instance.releases, strict=True)
    ):
        if count == 1 or instance.times[job] == 0:
            queued += count * (nets[job] if penalty is None else min(0, nets[job] or 0))
        elif (
            copies := count
            if penalty is None
            else copies_within(instance, job, release, min(count, instance.most), penalty)
        ):
            queued += instance.cost(job, release + instance.times[job], copies) - (penalty or 0) * copies
    return instance.all_penalties + max(limited, queued)


def overfull_window(instance: Instance, last_end: Callable[[int], Any]) -> list[int]:
    """Mandatory jobs that are too long for the time between their first release and last end.

    Earliest deadline first, with preemption, finds such a set whenever there is one.
    """
    ends = {
        j: end for j, penalty in enumerate(instance.penalties) if penalty is None and (end := last_end(j)) is not None
    }
    timed = list(ends)
    arrivals = sorted(timed, key=instance.releases.__getitem__, reverse=True)
    left = {job: instance.times[job] * instance.counts[job] for job in timed}
    for job in timed:
        if instance.releases[job] + left[job] > ends[job]:
            return [job]
    waiting: list[tuple[int, int]] = []
    clock = 0
    while arrivals or waiting:
        clock = clock if waiting else instance.releases[arrivals[-1]]
        while arrivals and instance.releases[arrivals[-1]] <= clock:
            heappush(waiting, (ends[arrivals[-1]], arrivals.pop()))
        deadline, job = waiting[0]
        if left[job] and clock + left[job] > deadline:
            rivals = sorted((job for job in timed if ends[job] <= deadline), key=lambda job: -instance.releases[job])
            work = 0
            for count, rival in enumerate(rivals, 1):
                work += instance.times[rival] * instance.counts[rival]
                if instance.releases[rival] + work > deadline:
                    return rivals[:count]
        run = min(left[job], instance.releases[arrivals[-1]] - clock) if arrivals else left[job]
        clock, left[job] = clock + run, left[job] - run
        if not left[job]:
            heappop(waiting)
    return []


def forced_lateness(instance: Instance, nets: list[Any]) -> Any:
    """If the mandatory jobs cannot all end while their costs are still flat, the least that one of them adds."""

    def flat_until(job: int) -> int | None:
        until, _, slope = instance.curves[job][0]
        return None if slope or job in instance.functions or len(instance.curves[job]) == 1 else until

    late = overfull_window(instance, flat_until)
    return min((instance.cost(job, (flat_until(job) or 0) + 1) - nets[job] for job in late), default=0)


def conflict(instance: Instance) -> list[int]:
    """Mandatory jobs that cannot all meet their deadlines unbroken, cut down while a short search allows.

    Empty if they can, so that a limit on rejections must be at fault.
    """
    jobs = [j for j, penalty in enumerate(instance.penalties) if penalty is None and instance.last_end(j) is not None]
    allowance = 60_000

    def fits(chosen: list[int]) -> bool | None:
        nonlocal allowance
        earliest = {tuple(instance.counts[job] for job in chosen): 0}
        while earliest and any(next(iter(earliest))):
            later: dict[tuple[int, ...], int] = {}
            for left, clock in earliest.items():
                if (allowance := allowance - len(chosen)) < 0:
                    return None
                ends = [
                    (at, max(clock, instance.releases[j]) + instance.times[j])
                    for at, j in enumerate(chosen)
                    if left[at]
                ]
                if all(end <= instance.last_end(chosen[at]) for at, end in ends):  # type: ignore[operator]
                    for at, end in ends:
                        rest = (*left[:at], left[at] - 1, *left[at + 1 :])
                        later[rest] = min(end, later.get(rest, end))
            earliest = later
        return bool(earliest)

    if instance.fewest > instance.mandatory and (instance.preemptive or fits(jobs) is not False):
        return []
    for job in list(jobs):
        if allowance > 0 and fits(rest := [other for other in jobs if other != job]) is False:
            jobs = rest
    return jobs
