"""Gives each open task a bit, and runs the sweep."""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import accumulate

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.budget import MEMORY, Budget, TooLarge
from fptsched.runtime.lanes import Lane, race, slowed
from fptsched.runtime.ledger import Exhausted, Ledger
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search.driver import shared
from fptsched.solvers.timed.open_sets.sweep_kernel import FREES, FULL, GOING, OPENS, WORD, Sweep
from fptsched.solvers.timed.open_sets.windows import sets_at_a_time, windows
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import cutoff_of, shop_of, timed


def _steady_rise(instance: Instance, job: int) -> tuple[int, int]:
    """The first end of the last segment of its cost, and the slope there."""
    *earlier, (_, _, slope) = instance.curves[job] or [(None, 0, 0)]
    if instance.penalties[job] is not None or job in instance.functions:
        return 0, 0
    return max(0, min(earlier[-1][0] or 0, instance.horizon) + 1) if earlier else 0, slope


def _set_queue(sweep: Sweep, instance: Instance, shop: Shop) -> None:
    steady, slopes = zip(*(_steady_rise(instance, job) for job in range(len(instance.counts))), strict=True)
    ratios = [Fraction(max(0, time), slope or 1) for time, slope in zip(instance.kinds[0].times, slopes, strict=True)]
    ranks = {ratio: at for at, ratio in enumerate(sorted(set(ratios)))}
    columns = steady, slopes, [ranks[ratio] for ratio in ratios]
    sweep.steady, sweep.slope, sweep.rank = (shop.backend.array(list(own))[shop.job_of] for own in columns)


def _sweep(instance: Instance, shop: Shop, cutoff: int) -> Sweep:
    latest, backend = (
        [last if span else -2 for last, span in zip(instance.latest, instance.earliest, strict=True)],
        shop.backend,
    )
    if instance.rate:
        latest = [
            min(last, (cutoff - 1) // instance.rate - tail) for last, tail in zip(latest, instance.tails, strict=True)
        ]
    spans, jobs = windows(instance, latest), shop.job_of.tolist()
    events = sorted((moment, what, task) for task, job in enumerate(jobs) for what, moment in enumerate(spans[job]))
    slots, free, used = backend.zeros(shop.tasks), list[int](), 0
    for _, what, task in events:
        if what == OPENS:
            slots[task], used = (heappop(free), used) if free else (used, used + 1)
        elif what == FREES:
            heappush(free, int(slots[task]))
    most = MEMORY // (100 + 16 * (used // WORD)) // (2 if backend.native else 100)
    room = int(min(most, 2_000 * (shop.tasks + 1) + 200 * shop.unset * sets_at_a_time(instance) * min(shop.tasks, 30)))
    sweep = Sweep(backend, shop, slots, room, min(8 * most, room * shop.tasks))
    costs = [instance.least_added(jobs[task]) * (what == OPENS) for _, what, task in reversed(events)]
    sweep.unopened, sweep.latest = (
        backend.array([*accumulate(costs, initial=0)][::-1]),
        backend.array(latest)[shop.job_of],
    )
    sweep.moments, sweep.events = (
        backend.array([row[0] for row in events]),
        np.array([row[1:] for row in events], np.int32),
    )
    sweep.counted = (shop.unset + 1) * (Rule.LIMITS in instance.rules)
    _set_queue(sweep, instance, shop)
    return sweep


def _lane(instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> Lane:
    sweep, status = _sweep(instance, shop, cutoff_of(shop, ledger)), GOING
    while status == GOING:
        sweep.cutoff = cutoff_of(shop, ledger) - instance.all_penalties
        status = sweep.run(500_000 if shop.backend.native else 3_000)
        yield shop.backend.microseconds(sweep.work)
    if status == FULL:
        raise TooLarge("the sets of open jobs")
    if (tasks := sweep.best()) is not None:
        yield from timed(shop, tasks, [0] * len(tasks))
    yield Exhausted()


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    lanes = [_lane(instance, shop_of(instance, budget), ledger), slowed(shared(instance, ledger, budget), factor=6)]
    race(lanes, ledger, budget)
