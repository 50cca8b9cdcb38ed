"""Branch and bound for "does every job fit?", bounded by one knapsack a machine.

A node holds, for each job, a bit mask of the machines still open to it. With a price u on each
job, each machine takes the dearest set that fits. If together they earn less than all jobs are
worth, nothing fits. Floats move the prices, keeping their mean; all else is in integers.
"""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import Floats, Ints, Ints2, Ints3, entry

OPEN, FITS = 0, 1
HEIGHT, WORK, NODES = range(3)  # the entries of `status`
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


def _joined(lists: Ints3, span: tuple[int, int, int, int], room: int) -> int:
    """The best gain within `room` of one subset from a forward frontier and one from a backward frontier."""
    a, a_end, b_start, b = span
    best, b = 0, b - 1
    while a < a_end and lists[0, 0, a] <= room:
        while b > b_start and lists[0, 0, a] + lists[1, 0, b] > room:
            b -= 1
        best = max(best, lists[0, 1, a] + lists[1, 1, b])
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


def _losses(
    k: int,
    jobs: Ints,
    size: Ints2,
    gain: Ints,
    sack: Ints2,
    items: int,
    shift: int,
    space: int,
    lists: Ints3,
    ends: Ints2,
    losses: Ints3,
) -> None:
    """What machine k would lose by taking each job (losses[0]), and by leaving it (losses[1])."""
    _frontiers(sack[1], sack[2], items - 1, -1, items, space, lists[1], ends[1])
    earned, item = lists[0, 1, ends[0, items + 1] - 1], 0
    for j in jobs:
        listed = gain[j] > 0
        before, after = (item, items - item - 1) if listed else (0, items)
        span = ends[0, before], ends[0, before + 1], ends[1, after], ends[1, after + 1]
        losses[0, j, k] = earned - gain[j] - _joined(lists, span, space - (size[j, k] >> shift))
        losses[1, j, k] = earned - _joined(lists, span, space) if listed else 0
        item += listed


def _knapsacks(
    size: Ints2,
    slots: Ints,
    room: Ints,
    candidates: Ints2,
    widths: Ints,
    price: Ints,
    final: bool,
    weight: float,
    slope: Floats,
    share: Floats,
    taker: Ints,
    lists: Ints3,
    losses: Ints3,
    status: Ints,
) -> tuple[int, bool]:
    """Give each machine its dearest set. Returns their earnings, and whether each set really fits its machine.

    Each job taken lowers its `slope` by one, and adds `weight` to its `share` of that machine.
    """
    jobs, machines = size.shape
    sack, gain, ends = np.empty((3, jobs), np.int64), np.empty(jobs, np.int64), np.zeros((2, jobs + 2), np.int64)
    earnings, real = 0, True
    for k in range(machines):
        toll, free, shift, items, total = price[jobs + k], room[machines + k], 0, 0, 0
        for position in range(widths[k]):
            j = candidates[k, position]
            gain[j] = price[j] - toll * slots[j]
            if gain[j] > 0:
                sack[0, items], sack[1, items], sack[2, items] = j, size[j, k], gain[j]
                items, total = items + 1, total + size[j, k]
        while items > 14 and room[k] >> shift >= min(1 << 15, lists.shape[2] // (items + 2)):
            shift += 1  # rounding sizes down relaxes the knapsack, and bounds its frontiers
        for item in range(items if shift else 0):
            sack[1, item] >>= shift
        easy = total <= room[k] and not final
        if not easy:
            _frontiers(sack[1], sack[2], 0, 1, items, room[k] >> shift, lists[0], ends[0])
            status[WORK] += (8 if final else 2) * ends[0, items + 1]
        status[WORK] += 20 + widths[k]
        state, used, filled = ends[0, items + 1] - 1, 0, 0
        for item in range(items - 1, -1, -1):
            if easy or lists[0, 2, state] & 1:
                j = sack[0, item]
                earnings, used, filled, taker[j] = earnings + gain[j], used + slots[j], filled + size[j, k], k
                slope[j] -= 1
                share[j, k] += weight
            state = state if easy else lists[0, 2, state] >> 1
        earnings += toll * free
        real &= used <= free and filled <= room[k]
        slope[jobs + k] = used - free if toll > 0 or used > free else 0
        if final:
            _losses(
                k, candidates[k, : widths[k]], size, gain, sack, items, shift, room[k] >> shift, lists, ends, losses
            )
    return earnings, real


def _optimise_prices(
    size: Ints2,
    slots: Ints,
    room: Ints,
    mask: Ints,
    home: Ints,
    left: int,
    best: Ints,
    share: Floats,
    lists: Ints3,
    losses: Ints3,
    status: Ints,
) -> int:
    """The least excess of earnings over prices that was found; below 0, nothing fits.

    If some prices give every job a machine, `home` is completed instead.
    """
    jobs, machines = size.shape
    candidates, widths = np.empty((machines, jobs), np.int64), np.zeros(machines, np.int64)
    price, taker = np.zeros(jobs + machines, np.int64), np.zeros(jobs, np.int64)
    slope, direction, mean = np.zeros(jobs + machines), np.zeros(jobs + machines), 1.0
    for j in range(jobs):
        mean += best[j] / left if home[j] < 0 else 0.0
        for k in range(machines):
            share[j, k] = 0.0
            if home[j] < 0 and mask[j] >> k & 1:
                candidates[k, widths[k]] = j
                widths[k] += 1
    for j in range(jobs + machines):
        price[j] = int(min(best[j] * (MEAN_PRICE / mean), HIGHEST_PRICE))
    gap, pace, stalled, began = 1 << 62, 1.0, 0, status[WORK]
    rounds = FIRST_ROUNDS if status[NODES] == 1 else ROUNDS
    for turn in range(rounds + 1):
        final = turn == rounds or status[WORK] - began > NODE_WORK  # at the best prices, to find the losses
        worth = 0
        for j in range(jobs + machines):
            price[j] = best[j] if final else price[j]
            slope[j] = 1.0 if j < jobs and home[j] < 0 else 0.0
            worth += price[j] if slope[j] else 0
        earnings, covered = _knapsacks(
            size, slots, room, candidates, widths, price, final, float(turn), slope, share, taker, lists, losses, status
        )
        if earnings - worth < gap:
            gap, stalled = earnings - worth, 0
            for j in range(jobs + machines):
                best[j] = price[j]
        elif (stalled := stalled + 1) % 3 == 0:
            pace *= 0.7
        norm = drift = 0.0
        for j in range(jobs):
            drift += slope[j] / left
            covered &= slope[j] <= 0
        for j in range(jobs if covered else 0):  # leaving a job out of its other sets does no harm
            home[j] = taker[j] if home[j] < 0 else home[j]
        if gap < 0 or covered or final:
            break
        for j in range(jobs + machines):
            direction[j] = slope[j] - (drift if j < jobs and home[j] < 0 else 0.0) + 0.5 * direction[j]
            norm += direction[j] * direction[j]
        stride = pace * (earnings - worth + MEAN_PRICE / 20) / max(norm, 1e-9)
        for j in range(jobs + machines):
            price[j] = int(min(max(price[j] + stride * direction[j], 0.0), HIGHEST_PRICE))
    return gap


def _narrow(mask: Ints, home: Ints, price: Ints, share: Floats, losses: Ints3, gap: int) -> tuple[int, int, int]:
    """Close a machine to a job if taking it there, and nowhere else, loses more than the gap.

    Returns the job to branch on (dear, and in doubt), its likeliest machine, and the machines closed.
    """
    jobs, machines = share.shape
    job, machine, merit, closed = -1, -1, -1.0, 0
    for j in range(jobs):
        lost, likeliest, mass = 0, -1, 1e-9
        for k in range(machines if home[j] < 0 else 0):
            lost += losses[1, j, k] if mask[j] >> k & 1 else 0
        for k in range(machines if home[j] < 0 else 0):
            if mask[j] >> k & 1 and lost - losses[1, j, k] + losses[0, j, k] > gap:
                mask[j] ^= 1 << k
                closed += 1
            elif mask[j] >> k & 1:
                mass += share[j, k]
                likeliest = k if likeliest < 0 or share[j, k] > share[j, likeliest] else likeliest
        if mask[j] & (mask[j] - 1):
            score = (1.05 - share[j, likeliest] / mass) ** 2 * (price[j] + 1)
            if score > merit:
                job, machine, merit = j, likeliest, score
    return job, machine, closed


def _twins(mask: Ints, home: Ints, kinds: Ints, room: Ints, machine: int) -> int:
    """The mask of the machines in the very same state as this one: a job that fails here fails there."""
    twins, machines = 0, len(kinds)
    for k in range(machines):
        same = kinds[k] == kinds[machine] and room[k] == room[machine]
        same &= room[machines + k] == room[machines + machine]
        for j in range(len(mask) if same else 0):
            same &= home[j] >= 0 or (mask[j] >> k & 1) == (mask[j] >> machine & 1)
        twins |= int(same) << k
    return twins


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
    lists: Ints3,
    allowance: int,
) -> int:
    """Work through the stack of nodes in `masks` and `prices` for `allowance` steps. `lists` is scratch.

    A price vector holds the jobs' prices, then one for each machine's slots.
    """
    jobs, machines = size.shape
    room, share = np.zeros(2 * machines, np.int64), np.zeros((jobs, machines))
    losses = np.zeros((2, jobs, machines), np.int64)
    status[WORK] = 0
    while status[HEIGHT] > 0 and status[WORK] < allowance:
        top = status[HEIGHT] - 1
        mask, price = masks[top], prices[top]
        status[NODES] += 1
        status[WORK] += 10 * jobs * machines
        gap = left = _propagate(size, slots, capacity, limit, mask, room, home)
        if left > 0:
            gap = _optimise_prices(size, slots, room, mask, home, left, price, share, lists, losses, status)
        if gap < 0:
            status[HEIGHT] -= 1
            continue
        if home.min() >= 0:
            return FITS
        job, machine, closed = _narrow(mask, home, price, share, losses, gap)
        if job < 0 or 2 * closed > left:  # so much has changed that the node is worth pricing again
            continue
        for j in range(jobs):
            masks[top + 1, j] = mask[j]
        for j in range(jobs + machines):
            prices[top + 1, j] = price[j]
        masks[top + 1, job] = 1 << machine
        mask[job] &= ~_twins(mask, home, kinds, room, machine)
        status[HEIGHT] += 1
    return OPEN
