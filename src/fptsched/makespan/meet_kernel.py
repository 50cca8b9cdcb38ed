"""Meet in the middle: list the subsets whose sum is near the average, and cover the items with them."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import WHOLE, Index, Ints, entry


@entry
def half_sums(sizes: Ints, most: int, sums: Ints, masks: Index) -> int:
    """The subset sums up to `most` in rising order, merged in place from the back. -1 if they overflow."""
    count = 1
    sums[0] = masks[0] = 0
    for bit in range(len(sizes)):
        size = sizes[bit]
        shifted = count
        while shifted and sums[shifted - 1] + size > most:
            shifted -= 1
        if count + shifted > len(sums):
            return -1
        plain, count = count - 1, count + shifted
        shifted -= 1
        while shifted >= 0:
            take = plain < 0 or sums[shifted] + size >= sums[plain]
            source = shifted if take else plain
            sums[plain + shifted + 1] = sums[source] + size * take
            masks[plain + shifted + 1] = masks[source] | take << bit
            shifted -= take
            plain -= 1 - take
    return count


@entry
def in_window(
    left: Ints,
    left_masks: Index,
    right: Ints,
    right_masks: Index,
    bits: int,
    low: int,
    high: int,
    sums: Ints,
    masks: Ints,
) -> int:
    """Every union of a left and a right subset with a sum in low..high. -1 if they overflow."""
    count, top = 0, len(right) - 1
    for a in range(len(left)):
        while top >= 0 and left[a] + right[top] > high:
            top -= 1
        b = top
        while b >= 0 and left[a] + right[b] >= low:
            if count == len(sums):
                return -1
            sums[count] = left[a] + right[b]
            masks[count] = int(left_masks[a]) | int(right_masks[b]) << bits
            count += 1
            b -= 1
    return count


@entry
def best_cover(
    sums: Ints,
    masks: Ints,
    everything: int,
    total: int,
    machines: int,
    high: int,
    enough: int,
    part: int,
    parts: int,
    best: Ints,
    stop: Ints,
) -> int:
    """The least makespan up to `high` of a partition into listed subsets, whose masks go to `best`; else -1.

    The subsets come sorted by their lowest bit. Each level covers the lowest item left, and keeps
    the subsets that are disjoint from its choice and heavy enough for the rest to fit. Only every
    `parts`-th choice of the first level is tried, so that threads can share the work.
    """
    pool_sums, pool_masks = np.zeros(3 * len(sums) + 64, WHOLE), np.zeros(3 * len(sums) + 64, WHOLE)
    for k in range(len(sums)):
        pool_sums[k], pool_masks[k] = sums[k], masks[k]
    at, end = np.zeros(machines + 1, np.int64), np.zeros(machines + 1, np.int64)
    rest, work = np.zeros(machines + 1, WHOLE), np.zeros(machines + 1, WHOLE)
    peak, chosen = np.zeros(machines + 1, WHOLE), np.zeros(machines + 1, WHOLE)
    at[0], end[0], rest[0], work[0] = part, len(sums), everything, total
    depth, found = 0, -1
    while depth >= 0 and not stop[0] and high >= enough:
        k = at[depth]
        if k >= end[depth] or not pool_masks[k] & rest[depth] & -rest[depth] or peak[depth] > high:
            depth -= 1
            continue
        at[depth] += parts if depth == 0 else 1
        mask, left, others = pool_masks[k], work[depth] - pool_sums[k], machines - depth - 1
        if pool_sums[k] > high or left > others * high:
            continue
        chosen[depth] = mask
        remaining, latest = rest[depth] ^ mask, max(peak[depth], pool_sums[k])
        if left <= latest or others == 1:
            found = max(latest, left)
            high = found - 1
            for level in range(machines):
                best[level] = chosen[level] if level <= depth else remaining if level == depth + 1 else 0
            continue
        if 2 * end[depth] - k > len(pool_sums):
            pool_sums, pool_masks = np.concatenate((pool_sums, pool_sums)), np.concatenate((pool_masks, pool_masks))
        count, least, covered = end[depth], left - (others - 1) * high, 0 * mask
        for other in range(k + 1, end[depth]):
            if not pool_masks[other] & mask and pool_sums[other] >= least:
                pool_sums[count], pool_masks[count] = pool_sums[other], pool_masks[other]
                covered |= pool_masks[other]
                count += 1
        if covered == remaining:
            depth += 1
            at[depth], end[depth] = end[depth - 1], count
            rest[depth], work[depth], peak[depth] = remaining, left, latest
    return found
