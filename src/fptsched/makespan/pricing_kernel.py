"""Pricing for the configuration LP: a knapsack table that bounds a depth-first search.

The table may relax the real problem (sizes rounded down, clashes and slots ignored). The search
obeys every rule, so its columns are real, and its verdict that none is left is exact.
"""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import WHOLE, Bytes2, Ints, Ints3, entry

NOTHING = -(1 << 61)


@entry
def fill_table(table: Ints3, size: Ints, slots: Ints, most: Ints, value: Ints, shift: int, waste: int) -> None:
    """table[i, s, c]: the most value from items i.. in s slots and c << shift of room, leaving at most `waste`."""
    items, places, width = len(size), table.shape[1], table.shape[2]
    before = np.zeros((places, width), WHOLE)
    for s in range(places):
        for c in range(width):
            table[items, s, c] = 0 if shift or c <= waste else NOTHING
    for i in range(items - 1, -1, -1):
        source, left, bunch = table[i + 1], most[i], 1
        while True:
            bunch = min(bunch, left)
            step, gain = min(width, (bunch * size[i]) >> shift), bunch * value[i]
            needed = bunch * slots[i] if places > 1 else 0
            for s in range(places):
                row, kept = table[i, s], source[s]
                reach = step if s >= needed else width
                for c in range(reach):
                    row[c] = kept[c]
                upper, kept, lower = row[reach:], kept[reach:], source[max(0, s - needed)]
                for c in range(width - reach):
                    upper[c] = max(kept[c], lower[c] + gain)
            left -= bunch
            if left == 0:
                break
            bunch *= 2
            for s in range(places):
                row, kept = table[i, s], before[s]
                for c in range(width):
                    kept[c] = row[c]
            source = before


@entry
def find_columns(
    table: Ints3,
    size: Ints,
    slots: Ints,
    most: Ints,
    value: Ints,
    names: Ints,
    clash: Bytes2,
    room: int,
    limit: int,
    shift: int,
    waste: int,
    threshold: int,
    reuse: int,
    patience: int,
    starts: Ints,
    entries: Ints,
) -> tuple[int, int, bool]:
    """For each item, the best configuration above `threshold` in which it is the first.

    An item stops being used after `reuse` columns, which spreads them. Columns are written as
    (name, copies) pairs to `entries`. Returns their number, the steps, and whether no search was cut short.
    """
    items, deep = len(size), table.shape[1] > 1
    promise = np.zeros(items, WHOLE)
    for i in range(items):
        promise[i] = NOTHING
        for copies in range(1, min(most[i], 3) + 1):
            below = i + 1 if copies < 3 else i
            free = limit - copies * slots[i] if deep else 0
            promise[i] = max(promise[i], copies * value[i] + table[below, free, (room - copies * size[i]) >> shift])
    uses = np.zeros(items, np.int64)
    path, taken = np.zeros(items, np.int64), np.zeros(items, WHOLE)
    found = steps = 0
    complete = True
    while found + 1 < len(starts) and 2 * items + starts[found] <= len(entries):
        first = 0
        for i in range(items):
            if promise[i] > promise[first]:
                first = i
        if promise[first] <= threshold:
            break
        hope, promise[first] = promise[first], NOTHING
        if uses[first] >= reuse * most[first]:
            continue
        length = 0
        for attempt in range(2):  # first straight down to the table's value, then to anything good enough
            best = hope - 1 if attempt == 0 else threshold
            allowed = steps + (4 * items if attempt == 0 else patience if found == 0 else 20 * items)
            space, free, worth, depth = room, limit, 0 * best, 0
            i, copies = first, most[first]
            while steps < allowed:
                steps += 1
                if copies > 0:
                    rest = free - copies * slots[i]
                    ahead = table[i + 1, rest if deep else 0, (space - copies * size[i]) >> shift]
                    if worth + copies * value[i] + ahead <= best:
                        copies -= 1
                        continue
                    path[depth], taken[depth] = i, copies
                    depth += 1
                    space, free, worth = space - copies * size[i], rest, worth + copies * value[i]
                    if worth > best and space <= waste:
                        best, length = worth, depth
                        for k in range(depth):
                            entries[starts[found] + 2 * k] = path[k]
                            entries[starts[found] + 2 * k + 1] = taken[k]
                elif depth == 0:
                    break
                i += 1
                while i < items and (size[i] > space or slots[i] > free or uses[i] >= reuse * most[i]):
                    i += 1
                if i < items and worth + table[i, free if deep else 0, space >> shift] > best:
                    copies = most[i]
                    if copies > 1:
                        copies = min(copies, free // slots[i], space // size[i] if size[i] else copies)
                    for k in range(depth):
                        if clash[names[path[k]], names[i]]:
                            copies = 0
                    continue
                depth -= 1
                i, copies = path[depth], taken[depth]
                space, free, worth = space + copies * size[i], free + copies * slots[i], worth - copies * value[i]
                copies -= 1
            if length:
                break
            if attempt == 1 and steps >= allowed:
                complete = False
        if length:
            starts[found + 1] = starts[found] + 2 * length
            for k in range(starts[found], starts[found + 1], 2):
                uses[entries[k]] += entries[k + 1]
                entries[k] = names[entries[k]]
            found += 1
    return found, steps, complete
