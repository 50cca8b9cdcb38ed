"""Theorem 7's table: the cheapest schedule by each time that uses each colour of a set once."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import WHOLE, Index, Ints, entry


@entry
def colourful(
    first: Ints, target: Index, job: Index, cost: Ints, palette: Ints, wanted: Ints, never: int, value: Ints, path: Ints
) -> int:
    """palette[j] has a bit for the colour of each copy of job j, and wanted[S] says if set S is a schedule.

    A cost below value[0] replaces it, and its jobs go to `path`, last first. Returns their number, or -1.
    """
    points, sets = len(first) - 1, len(wanted)
    table = np.empty((points, sets), WHOLE)
    for at in range(points):
        for colours in range(sets):
            table[at, colours] = never if colours else 0
    for at in range(points):
        for colours in range(sets if at else 0):
            table[at, colours] = min(table[at, colours], table[at - 1, colours])
        for instant in (True, False):  # jobs of no length first, since others may start as they end
            for slot in range(first[at], first[at + 1]):
                before, after, bits, price = table[at], table[target[slot]], palette[job[slot]], cost[slot]
                while bits and instant == (target[slot] == at):
                    colours = bit = bits & -bits
                    bits ^= bit
                    while colours < sets:
                        after[colours] = min(after[colours], before[colours ^ bit] + price)
                        colours = (colours + 1) | bit
    at, colours, length = points - 1, -1, 0
    for other in range(sets):
        if wanted[other] and table[at, other] < value[0]:
            value[0], colours = table[at, other], other
    if colours < 0:
        return -1
    while colours:
        while at and table[at - 1, colours] == table[at, colours]:
            at -= 1
        start, slot, bit = at, first[at + 1], 0
        while not bit:
            slot -= 1
            while first[start] > slot:
                start -= 1
            bits = palette[job[slot]] & colours if target[slot] == at else 0
            while bits and table[start, colours ^ (bits & -bits)] + cost[slot] != table[at, colours]:
                bits &= bits - 1
            bit = bits & -bits
        path[length], at, colours = job[slot], start, colours ^ bit
        length += 1
    return length
