"""Iterated local search on one machine: dynasearch, and moves that add and drop optional jobs."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import WHOLE, Ints, Ints2, entry
from fptsched.sequencing.curves_kernel import LEAST, MOST, RELEASE, TIME, cost_at

SWAP, EARLIER, LATER = 0, 1, 2  # what a move does to the two ends of a stretch
LENGTH, SEED, WORK, BEST_LENGTH = range(4)  # the entries of `state`
FAR = 1 << 62
WINDOW = 100  # the stretch of a long sequence that is searched after a kick


def _draw(state: Ints, below: int) -> int:
    state[SEED] = state[SEED] * 48271 % 2147483647
    return state[SEED] % below


def _time_all(jobs: Ints2, curves: Ints2, order: Ints, state: Ints, line: Ints2) -> None:
    """line[0, k] and line[1, k]: the end and the cost of the first k jobs."""
    for k in range(state[LENGTH]):
        line[0, k + 1] = max(line[0, k], jobs[order[k], RELEASE]) + jobs[order[k], TIME]
        line[1, k + 1] = line[1, k] + cost_at(jobs, curves, order[k], line[0, k + 1])
    state[WORK] += state[LENGTH]


def _apply(order: Ints, move: int, i: int, k: int) -> None:
    first, last = order[i], order[k]
    if move == EARLIER:
        for at in range(k, i, -1):
            order[at] = order[at - 1]
    if move == LATER:
        for at in range(i, k):
            order[at] = order[at + 1]
    if move != LATER:
        order[i] = last
    if move != EARLIER:
        order[k] = first


def _dynasearch(jobs: Ints2, curves: Ints2, order: Ints, state: Ints, line: Ints2, low: int, high: int) -> bool:
    """Apply the best set of moves on disjoint stretches, which are independent when nothing idles."""
    gain, shifted, slope = np.zeros(high + 1, WHOLE), np.zeros(high + 1, WHOLE), np.zeros(high + 1, WHOLE)
    moves, lefts = np.zeros(high + 1, np.int64), np.zeros(high + 1, np.int64)
    for k in range(low, high):
        last, end = order[k], line[0, k + 1]
        own = line[1, k + 1] - line[1, k]
        slope[k + 1] = (
            slope[k] + own - cost_at(jobs, curves, last, max(end - 1, jobs[last, RELEASE] + jobs[last, TIME]))
        )
        gain[k + 1], lefts[k + 1], delayed = gain[k], k, 0 * own
        for i in range(k - 1, max(low, k - 3 * WINDOW) - 1, -1):
            first, before = order[i], line[1, i + 1] - line[1, i]
            back = before - cost_at(jobs, curves, first, end)
            front = own - cost_at(jobs, curves, last, line[0, i] + jobs[last, TIME])
            delayed += before - cost_at(jobs, curves, first, line[0, i + 1] + jobs[last, TIME])
            shifted[i] += own - cost_at(jobs, curves, last, end - jobs[first, TIME])
            best, move = front + delayed, EARLIER
            if back + shifted[i] > best:
                best, move = back + shifted[i], LATER
            change = jobs[last, TIME] - jobs[first, TIME]
            hope = front + back - (slope[k] - slope[i + 1]) * change  # only a guess, so overflow does no harm
            if hope > best and gain[i] + hope > gain[k + 1]:
                hope = front + back + line[1, k] - line[1, i + 1]
                for at in range(i + 1, k):
                    hope -= cost_at(jobs, curves, order[at], line[0, at + 1] + change)
                state[WORK] += k - i
                if hope > best:
                    best, move = hope, SWAP
            if gain[i] + best > gain[k + 1]:
                gain[k + 1], moves[k + 1], lefts[k + 1] = gain[i] + best, move, i
        state[WORK] += 4 * min(k - low, 3 * WINDOW)
    k = high
    while k > low:
        _apply(order, moves[k], lefts[k], k - 1)
        k = lefts[k]
    return gain[high] > 0


def _tail(
    jobs: Ints2, curves: Ints2, order: Ints, state: Ints, line: Ints2, at: int, clock: int, change: int, enough: int
) -> int:
    """`change`, plus what it costs to run the jobs from position `at` at `clock`. Stops once past `enough`."""
    while at < state[LENGTH] and clock != line[0, at] and (clock < line[0, at] or change < enough):
        clock = max(clock, jobs[order[at], RELEASE]) + jobs[order[at], TIME]
        change += cost_at(jobs, curves, order[at], clock) - line[1, at + 1] + line[1, at]
        at += 1
        state[WORK] += 1
    return change


def _with_releases(jobs: Ints2, curves: Ints2, order: Ints, state: Ints, line: Ints2, low: int, high: int) -> bool:
    """The same moves one at a time, since idling ties them together."""
    improved = False
    for i in range(low, high):
        for k in range(i + 1, min(high, i + WINDOW // 4)):
            for move in range(3 if k > i + 1 else 1):
                if move != LATER and jobs[order[k], RELEASE] >= line[0, i + 1]:
                    continue  # the job that it overtakes would fit into the wait
                clock, change = line[0, i], line[1, i] - line[1, k + 1]
                for at in range(i, k + 1):
                    source = at + (move == LATER) - (move == EARLIER)
                    job = order[k if at == i and move != LATER else i if at == k and move != EARLIER else source]
                    clock = max(clock, jobs[job, RELEASE]) + jobs[job, TIME]
                    change += cost_at(jobs, curves, job, clock)
                state[WORK] += k - i + 2
                if _tail(jobs, curves, order, state, line, k + 1, clock, change, 0) < 0:
                    _apply(order, move, i, k)
                    _time_all(jobs, curves, order, state, line)
                    improved = True
    return improved


def _remove(order: Ints, state: Ints, uses: Ints, at: int) -> None:
    uses[order[at]] -= 1
    state[LENGTH] -= 1
    _apply(order, LATER, at, state[LENGTH])


def _add_or_drop(
    jobs: Ints2, curves: Ints2, order: Ints, state: Ints, line: Ints2, uses: Ints, fewest: int, most: int, barred: int
) -> bool:
    """Make the best single change to the set of jobs: one that the limits demand, or one that pays."""
    length, missing = state[LENGTH], -1
    for job in range(len(jobs)):
        missing = job if uses[job] < jobs[job, LEAST] else missing
    state[WORK] += len(jobs) // 4
    best, chosen, place = 0 * line[1, 0], -1, -1
    forced = length > most or (missing >= 0 and length == most)
    for at in range(length if forced or (length > fewest and missing < 0) else 0):
        if uses[order[at]] > jobs[order[at], LEAST]:
            change = _tail(jobs, curves, order, state, line, at + 1, line[0, at], line[1, at] - line[1, at + 1], best)
            if change < best or forced:
                best, place, forced = change, at, False
    forced = length < fewest or missing >= 0
    offset = _draw(state, len(jobs))
    for turn in range(len(jobs) if length < most else 0):
        job = (turn + offset) % len(jobs) if missing < 0 else missing
        if uses[job] < jobs[job, MOST] and (job != barred or missing >= 0):
            for at in range(length + 1):
                clock = max(line[0, at], jobs[job, RELEASE]) + jobs[job, TIME]
                change = cost_at(jobs, curves, job, clock)
                state[WORK] += 1
                if change >= best and not forced:
                    break
                if at < length and line[0, at + 1] <= jobs[job, RELEASE]:
                    continue
                change = _tail(
                    jobs, curves, order, state, line, at, clock, change, max(FAR, change) if forced else best
                )
                if change < best or forced:
                    best, chosen, place, forced = change, job, at, False
        if missing >= 0 or (chosen >= 0 and turn * length > 20_000):
            break
    if chosen >= 0:
        order[length] = chosen
        uses[chosen] += 1
        state[LENGTH] += 1
        _apply(order, EARLIER, place, length)
    elif place >= 0:
        _remove(order, state, uses, place)
    return place >= 0


@entry
def improve(
    jobs: Ints2,
    curves: Ints2,
    fewest: int,
    most: int,
    order: Ints,
    best: Ints,
    record: Ints,
    state: Ints,
    kicks: int,
    allowance: int,
) -> bool:
    """Descend from `order`, then kick and descend `kicks` times. Better sequences go to `best`, their cost to `record`.

    With no kicks, returns whether the descent reached its end within the allowance.
    """
    line, uses = np.zeros((2, len(order) + 1), WHOLE), np.zeros(len(jobs), np.int64)
    together, optional = True, False
    for job in range(len(jobs)):
        together &= jobs[job, RELEASE] == jobs[0, RELEASE]
        optional |= jobs[job, LEAST] < jobs[job, MOST]
    line[0, 0] = jobs[0, RELEASE] if together else 0
    state[WORK] = 0
    for _ in range(max(1, kicks)):
        length = state[LENGTH]
        if kicks and (length > WINDOW or _draw(state, 6) == 0):
            state[LENGTH] = length = state[BEST_LENGTH]
            for at in range(length):
                order[at] = best[at]
        for job in range(len(jobs)):
            uses[job] = 0
        for at in range(length):
            uses[order[at]] += 1
        low, high, barred = 0, len(order), -1
        if kicks and length:
            low = min(max(0, _draw(state, length + WINDOW) - WINDOW), max(0, length - WINDOW))
            high, width = low + WINDOW + 3, min(length, WINDOW)
            for _ in range(_draw(state, 4) if optional else 2 + _draw(state, 5)):
                i = _draw(state, width)
                k = _draw(state, width) if together else min(width - 1, i + 1 + _draw(state, 8))
                _apply(order, _draw(state, 3), low + min(i, k), low + max(i, k))
            for _ in range(1 + _draw(state, 3) if optional else 0):
                at = _draw(state, min(length, WINDOW)) + low
                if at < state[LENGTH] and uses[order[at]] > jobs[order[at], LEAST]:
                    barred = order[at]
                    _remove(order, state, uses, at)
        settled, reorder = False, False
        while not settled and state[WORK] < allowance:
            _time_all(jobs, curves, order, state, line)
            if reorder:
                top = min(high, state[LENGTH])
                if together:
                    changed = _dynasearch(jobs, curves, order, state, line, min(low, top), top)
                else:
                    changed = _with_releases(jobs, curves, order, state, line, low, top)
                if changed:
                    continue
            changed = _add_or_drop(jobs, curves, order, state, line, uses, fewest, most, barred)
            settled, reorder = reorder and not changed and barred < 0, not changed
            barred = -1 if reorder else barred
        _time_all(jobs, curves, order, state, line)
        complete = fewest <= state[LENGTH] <= most
        for job in range(len(jobs)):
            complete &= uses[job] >= jobs[job, LEAST]
        if complete and line[1, state[LENGTH]] <= record[0]:
            record[0], state[BEST_LENGTH] = line[1, state[LENGTH]], state[LENGTH]
            for at in range(state[LENGTH]):
                best[at] = order[at]
        if state[WORK] >= allowance:
            return settled
    return True
