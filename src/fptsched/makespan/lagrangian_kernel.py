"""Branch and bound for "does every job fit?", bounded by one knapsack a machine.

A node holds, for each job, a bit mask of the machines still open to it. With a price u on each
job, each machine takes the dearest set that fits. If together they earn less than all jobs are
worth, nothing fits. Floats move the prices, keeping their mean; all else is in integers.
"""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import Ints, Ints2, entry

OPEN, FITS, REFUTED = 0, 1, 2
FIRST_ROUNDS, ROUNDS = 150, 15  # subgradient steps at the root, and at other nodes
NODE_WORK = 100_000_000  # steps, so that a large node still lets the clock and the other lanes in
MEAN_PRICE, HIGHEST_PRICE = 2.0**22, 2.0**28


def _frontiers(size: Ints, gain: Ints, first: int, step: int, items: int, room: int, lists: Ints2, ends: Ints) -> None:
    """After each item, the undominated (size, gain, origin) of the subsets so far, by rising size."""
    loads, gains, origins = lists[0], lists[1], lists[2]
    loads[0] = gains[0] = ends[0] = 0
    ends[1] = 1
    for stage in range(items):
        extra, profit = size[first + stage * step], gain[first + stage * step]
        a = b = ends[stage]
        end = out = last = ends[stage + 1]
        while last > b and loads[last - 1] + extra > room:
            last -= 1
        best = -1
        while a < end or b < last:
            if b >= last or (a < end and loads[a] <= loads[b] + extra):
                load, worth, origin = loads[a], gains[a], 2 * a
                a += 1
            else:
                load, worth, origin = loads[b] + extra, gains[b] + profit, 2 * b + 1
                b += 1
            if worth > best:
                out -= out > end and loads[out - 1] == load
                loads[out], gains[out], origins[out], best = load, worth, origin, worth
                out += 1
        ends[stage + 2] = out


def _joined(left: Ints2, a: int, a_end: int, right: Ints2, b_start: int, b: int, room: int) -> int:
    """The best gain of one subset from each of two frontiers within `room`."""
    best = 0
    b -= 1
    while a < a_end and left[0, a] <= room:
        while b > b_start and left[0, a] + right[0, b] > room:
            b -= 1
        best = max(best, left[1, a] + right[1, b])
        a += 1
    return best


def _propagate(size: Ints2, slots: Ints, capacity: Ints, limit: int, mask: Ints, room: Ints, home: Ints) -> int:
    """Place the jobs with one machine left and close machines that they fill. Returns the free jobs, or -1."""
    jobs, machines = size.shape
    free = np.zeros(machines, np.int64)
    for k in range(machines):
        room[k], free[k] = capacity[k], limit
    for j in range(jobs):
        home[j] = -1
    left, changed = jobs, True
    while changed:
        changed = False
        for j in range(jobs):
            if home[j] >= 0:
                continue
            last = -1
            for k in range(machines):
                if mask[j] >> k & 1:
                    if size[j, k] > room[k] or slots[j] > free[k]:
                        mask[j] ^= 1 << k
                    else:
                        last = k
            if last < 0:
                return -1
            if mask[j] == 1 << last:
                home[j], left, changed = last, left - 1, True
                room[last] -= size[j, last]
                free[last] -= slots[j]
    for k in range(machines):
        room[machines + k] = free[k]
    return left


@entry
def search(
    size: Ints2,
    slots: Ints,
    capacity: Ints,
    limit: int,
    kinds: Ints,
    masks: Ints2,
    prices: Ints2,
    status: Ints,
    home: Ints,
    lists: Ints2,
    back: Ints2,
    allowance: int,
) -> int:
    """Work through the stack of nodes in `masks` and `prices`. `status` is its height, the work and the nodes.

    A price vector holds the jobs' prices, then one for each machine's slots.
    """
    jobs, machines = size.shape
    room = np.zeros(2 * machines, np.int64)
    ends, back_ends = np.zeros(jobs + 2, np.int64), np.zeros(jobs + 2, np.int64)
    names, weights, gains = np.zeros(jobs, np.int64), np.zeros(jobs, np.int64), np.zeros(jobs, np.int64)
    candidates, widths = np.zeros((machines, jobs), np.int64), np.zeros(machines, np.int64)
    slope, direction = np.zeros(jobs + machines), np.zeros(jobs + machines)
    price, taker = np.zeros(jobs + machines, np.int64), np.zeros(jobs, np.int64)
    share, force, spare = np.zeros((jobs, machines)), np.zeros((jobs, machines), np.int64), np.zeros((jobs, machines), np.int64)
    status[1] = 0
    while status[0] > 0 and status[1] < allowance:
        top = status[0] - 1
        mask, best_price = masks[top], prices[top]
        status[2] += 1
        status[1] += 10 * jobs * machines
        left = _propagate(size, slots, capacity, limit, mask, room, home)
        if left == 0:
            return FITS
        if left < 0:
            status[0] -= 1
            continue
        for k in range(machines):
            widths[k] = 0
            for j in range(jobs):
                share[j, k] = 0.0
                if home[j] < 0 and mask[j] >> k & 1:
                    candidates[k, widths[k]] = j
                    widths[k] += 1
        mean = 1.0
        for j in range(jobs):
            mean += best_price[j] / left if home[j] < 0 else 0.0
        for j in range(jobs + machines):
            price[j], direction[j] = int(min(best_price[j] * (MEAN_PRICE / mean), HIGHEST_PRICE)), 0.0
        rounds = FIRST_ROUNDS if status[2] == 1 else ROUNDS
        gap, pace, stalled = 1 << 62, 1.0, 0
        turn, final, began = -1, False, status[1]
        while not final:  # the last turn is at the best prices, and finds what each choice would lose
            turn += 1
            final = turn == rounds or status[1] - began > NODE_WORK
            slack, covered = 0, True
            for j in range(jobs + machines):
                price[j] = best_price[j] if final else price[j]
                slope[j] = 1.0 if j < jobs and home[j] < 0 else 0.0
                slack -= price[j] if slope[j] else 0
            for k in range(machines):
                toll, shift, items, total = price[jobs + k], 0, 0, 0
                slack += toll * room[machines + k]
                for position in range(widths[k]):
                    j = candidates[k, position]
                    gain = price[j] - toll * slots[j]
                    if gain > 0:
                        names[items], weights[items], gains[items] = j, size[j, k], gain
                        total += size[j, k]
                        items += 1
                while items > 14 and room[k] >> shift >= min(1 << 15, lists.shape[1] // (items + 2)):
                    shift += 1  # rounding sizes down relaxes the knapsack, and bounds its frontiers
                space, used, filled = room[k] >> shift, 0, 0
                for item in range(items if shift else 0):
                    weights[item] >>= shift
                easy = total <= room[k] and not final
                if not easy:
                    _frontiers(weights, gains, 0, 1, items, space, lists, ends)
                    status[1] += 2 * ends[items + 1]
                status[1] += 20 + widths[k]
                state = ends[items + 1] - 1
                for item in range(items - 1, -1, -1):
                    if easy or lists[2, state] & 1:
                        j = names[item]
                        slack += gains[item]
                        slope[j] -= 1
                        share[j, k] += turn
                        taker[j], used, filled = k, used + slots[j], filled + size[j, k]
                    state = state if easy else lists[2, state] >> 1
                covered &= used <= room[machines + k] and filled <= room[k]
                slope[jobs + k] = (used - room[machines + k]) if toll > 0 or used > room[machines + k] else 0
                if final:
                    _frontiers(weights, gains, items - 1, -1, items, space, back, back_ends)
                    status[1] += 6 * ends[items + 1]
                    earned, item = lists[1, ends[items + 1] - 1], 0
                    for position in range(widths[k]):
                        j = candidates[k, position]
                        gain, rest = price[j] - toll * slots[j], space - (size[j, k] >> shift)
                        after = items - item - (gain > 0)
                        span = (ends[item], ends[item + 1], back_ends[after], back_ends[after + 1])
                        if gain <= 0:
                            span = (0, 1, back_ends[items], back_ends[items + 1])
                        force[j, k] = earned - gain - _joined(lists, span[0], span[1], back, span[2], span[3], rest)
                        spare[j, k] = 0
                        if gain > 0:
                            spare[j, k] = earned - _joined(lists, span[0], span[1], back, span[2], span[3], space)
                            item += 1
            if slack < gap:
                gap, stalled = slack, 0
                for j in range(jobs + machines):
                    best_price[j] = price[j]
            elif (stalled := stalled + 1) % 3 == 0:
                pace *= 0.7
            if gap < 0:
                break
            norm = drift = 0.0
            for j in range(jobs):
                drift += slope[j] / left
            for j in range(jobs + machines):
                covered &= j >= jobs or slope[j] <= 0
                direction[j] = slope[j] - (drift if j < jobs and home[j] < 0 else 0.0) + 0.5 * direction[j]
                norm += direction[j] * direction[j]
            if covered:  # every job is in some machine's set, and leaving it out of the others does no harm
                for j in range(jobs):
                    home[j] = taker[j] if home[j] < 0 else home[j]
                return FITS
            stride = pace * (slack + MEAN_PRICE / 20) / max(norm, 1e-9)
            for j in range(jobs + machines):
                price[j] = int(min(max(price[j] + stride * direction[j], 0.0), HIGHEST_PRICE))
        if gap < 0:
            status[0] -= 1
            continue
        # A machine is closed to a job if taking it there, and nowhere else, loses more than the gap.
        job, machine, merit, closed = -1, -1, -1.0, 0
        for j in range(jobs):
            if home[j] >= 0:
                continue
            lost, likeliest, mass = 0, -1, 1e-9
            for k in range(machines):
                lost += spare[j, k] if mask[j] >> k & 1 else 0
            for k in range(machines):
                if mask[j] >> k & 1:
                    if lost - spare[j, k] + force[j, k] > gap:
                        mask[j] ^= 1 << k
                        closed += 1
                    else:
                        mass += share[j, k]
                        if likeliest < 0 or share[j, k] > share[j, likeliest]:
                            likeliest = k
            if mask[j] & (mask[j] - 1):
                doubt = 1.0 - share[j, likeliest] / mass
                score = (doubt + 0.05) ** 2 * (best_price[j] + 1)
                if score > merit:
                    job, machine, merit = j, likeliest, score
        if job < 0 or 2 * closed > left:
            continue
        for j in range(jobs):
            masks[top + 1, j] = mask[j]
        for j in range(jobs + machines):
            prices[top + 1, j] = best_price[j]
        masks[top + 1, job] = 1 << machine
        for k in range(machines):  # the other branch also closes the machines that are in the very same state
            same = kinds[k] == kinds[machine] and room[k] == room[machine]
            same &= room[machines + k] == room[machines + machine]
            for j in range(jobs if same else 0):
                same &= home[j] >= 0 or (masks[top + 1, j] >> k & 1) == (masks[top + 1, j] >> machine & 1) or j == job
            if same:
                mask[job] &= ~(1 << k)
        status[0] += 1
    return OPEN if status[0] else REFUTED
