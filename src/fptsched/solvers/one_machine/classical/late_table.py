"""Lawler–Moore: weighted late jobs as a knapsack in which each job has its own capacity, its due date."""

from typing import NamedTuple

import numpy as np

from fptsched.runtime.arrays import SAFE, Ints
from fptsched.runtime.budget import MEMORY, Budget, TooLarge
from fptsched.runtime.counts import bunches
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.classical import late
from fptsched.solvers.one_machine.heuristics import quick
from fptsched.solvers.one_machine.instance import Instance, Order

_CORE = 16  # the jobs on each side of the break that are searched first


class _Bunch(NamedTuple):
    job: int
    copies: int
    time: int
    gain: int
    due: int


def _dense(items: list[_Bunch], budget: Budget) -> list[_Bunch]:
    """best[t] is the most gain from jobs that take exactly t. O(n·due)."""
    total = sum(item.gain for item in items)
    best: Ints = np.full(
        min(items[-1].due, sum(item.time for item in items)) + 1, -total - 1, np.int32 if total < 1 << 30 else np.int64
    )
    best[0] = reach = 0
    marks = []
    for item in items:
        budget.check()
        reach = min(reach + item.time, item.due)
        taken, target = best[: reach + 1 - item.time] + item.gain, best[item.time : reach + 1]
        marks.append(np.packbits(taken > target))
        np.maximum(target, taken, out=target)
    clock, chosen = int(best.argmax()), []
    for item, mark in zip(items[::-1], marks[::-1], strict=True):
        start = clock - item.time
        if 0 <= start < 8 * len(mark) and mark[start >> 3] >> (7 - start % 8) & 1:
            chosen.append(item)
            clock = start
    return chosen


def _sparse(items: list[_Bunch], budget: Budget) -> list[_Bunch]:
    """The same over undominated (time, gain) pairs only, whatever the size of the numbers."""
    small = sum(item.time + item.gain for item in items) + items[-1].due < SAFE
    times = gains = np.zeros(1, np.int64 if small else object)
    steps, stored = [], 0
    for item in items:
        budget.check()
        fit, before = np.searchsorted(times, item.due - item.time, "right"), len(times)
        times, gains = np.append(times, times[:fit] + item.time), np.append(gains, gains[:fit] + item.gain)
        order = np.argsort(times, kind="stable")
        order = order[np.append(True, gains[order][1:] > np.maximum.accumulate(gains[order])[:-1])]
        times, gains = times[order], gains[order]
        steps.append((before, order.astype(np.int32)))
        if 4 * (stored := stored + len(order)) + (100 if small else 400) * len(order) > MEMORY:
            raise TooLarge("the table of late jobs")
    state, chosen = len(times) - 1, []
    for item, (before, order) in zip(items[::-1], steps[::-1], strict=True):
        if (state := int(order[state])) >= before:
            chosen.append(item)
            state -= before
    return chosen


def _best(items: list[_Bunch], budget: Budget) -> list[_Bunch]:
    items = [item for item in items if item.time <= item.due]
    if not items:
        return []
    width = min(items[-1].due, sum(item.time for item in items))
    dense = width < min(50_000_000, 20 << min(len(items), 30)) and len(items) * width < 4 * MEMORY
    return (_dense if dense and sum(item.gain for item in items) < SAFE else _sparse)(items, budget)


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    candidates = late.candidates(instance)
    essential = 1 + sum(instance.counts[job] * gain for _, job, gain in candidates if gain is not None)
    items = [
        _Bunch(job, copies, copies * time, copies * (essential if gain is None else gain), due)
        for due, job, gain in candidates
        for time in [instance.times[job]]
        for copies in bunches(min(instance.counts[job], due // time) if time else instance.counts[job])
    ]

    def report(chosen: list[_Bunch]) -> int:
        on_time = dict.fromkeys((candidate.job for candidate in candidates), 0)
        for item in chosen:
            on_time[item.job] += item.copies
        quick.offer(instance, ledger, late.order_of(instance, on_time))
        return sum(item.gain for item in chosen)

    # Price time at the ratio of the first job that the last due date shuts out. That bounds the gain.
    shift = 2 * max((item.time for item in items), default=0).bit_length()
    ranked = sorted(items, key=lambda item: (item.time > 0, -(item.gain << shift) // (item.time or 1)))
    room = due = items[-1].due if items else 0
    taken = 0
    while taken < len(ranked) and ranked[taken].time <= room:
        room, taken = room - ranked[taken].time, taken + 1
    if taken == len(ranked) or items[0].due < due:
        report(_best(items, budget))
    else:
        pivot = ranked[taken]
        margins = [item.gain * pivot.time - pivot.gain * item.time for item in ranked]
        ceiling = pivot.gain * due + sum(margins[:taken])
        core = range(max(0, taken - _CORE), min(len(ranked), taken + _CORE))
        free = set(core)
        while True:
            fixed = [item for at, item in enumerate(ranked[:taken]) if at not in free]
            left = due - sum(item.time for item in fixed)
            gain = report(fixed + _best([ranked[at]._replace(due=left) for at in sorted(free)], budget))
            # A job whose margin exceeds the gap is where the ratios put it in any better schedule.
            doubtful = [at for at, margin in enumerate(margins) if abs(margin) <= ceiling - (gain + 1) * pivot.time]
            if free.issuperset(doubtful):
                break
            if ledger.best is not None and all(candidate.gain is not None for candidate in candidates):
                ledger.prove(ledger.upper - (ceiling // pivot.time - gain))
            free = set(sorted(doubtful, key=lambda at: (abs(margins[at]), abs(at - taken)))[: 8 * len(free)]) | free
    ledger.exhausted()
