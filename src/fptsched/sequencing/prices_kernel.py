"""What a job is worth once time has a price. Time is cut into buckets, each with one price a unit."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import WHOLE, Ints, Ints2, entry
from fptsched.sequencing.curves_kernel import LATEST, RELEASE, TIME, cost_at


def paid_until(price: Ints, paid: Ints, width: int, moment: int) -> int:
    """The price of all time up to `moment`, counted from the first bucket."""
    bucket = moment // width
    return paid[bucket] + price[bucket] * (moment - bucket * width)


def _cheapest_stretch(price: Ints, paid: Ints, width: int, time: int, low: int, high: int) -> tuple[int, int]:
    """The least price of `time` units in one piece that ends in low..high, within one bucket; and its end."""
    kink = min(high, max(low, (high - time) // width * width + time))
    best, chosen = paid_until(price, paid, width, low) - paid_until(price, paid, width, low - time), low
    for end in (kink, high):
        if end > chosen:
            cost = paid_until(price, paid, width, end) - paid_until(price, paid, width, end - time)
            best, chosen = (cost, end) if cost < best else (best, chosen)
    return best, chosen


@entry
def net_costs(
    jobs: Ints2,
    curves: Ints2,
    origin: int,
    width: int,
    price: Ints,
    paid: Ints,
    broken: bool,
    never: int,
    copies: Ints,
    best: Ints,
    table: Ints2,
    usage: Ints,
) -> None:
    """best[j]: the least that job j can cost, with the price of the time that it takes.

    Bucket b holds the ends in (b·width, (b + 1)·width] after `origin`, all costed as the first.
    A `broken` job takes its cheapest units between its release and its end. With rows in `table`,
    table[b, j] gets the least cost of an end in bucket b or later. Without, and where `copies`
    has any, only those jobs are done, and the time that they take is added to `usage`.
    """
    buckets, booking = len(price) - 1, False
    for j in range(len(jobs)):
        booking |= copies[j] > 0
    held, amounts = np.zeros(buckets + 1, np.int64), np.zeros(buckets + 1, WHOLE)
    for j in range(len(jobs)):
        if booking and not copies[j]:
            continue
        time, release, latest = jobs[j, TIME], jobs[j, RELEASE] - origin, jobs[j, LATEST] - origin
        goal, best[j] = best[j], never
        count, units, spent = 0, 0 * time, 0 * time
        for b in range(len(table)):
            table[b, j] = never
        for b in range(max(0, (release + (0 if broken else time) - 1) // width), max(0, (latest - 1) // width) + 1):
            low, high = max(release + time, b * width + (b > 0)), min(latest, (b + 1) * width)
            if broken:  # keep the cheapest units so far, in order of price
                amount, place = high - max(release, b * width), count
                while place and price[held[place - 1]] > price[b]:
                    held[place], amounts[place] = held[place - 1], amounts[place - 1]
                    place -= 1
                held[place], amounts[place] = b, amount
                count, units, spent = count + 1, units + amount, spent + amount * price[b]
                while units > time:
                    surplus = min(units - time, amounts[count - 1])
                    amounts[count - 1] -= surplus
                    units, spent = units - surplus, spent - surplus * price[held[count - 1]]
                    count -= amounts[count - 1] == 0
            if low > high:
                continue
            value, end = cost_at(jobs, curves, j, low + origin), high
            if value >= best[j] and not len(table):
                break
            if not broken:
                spent, end = _cheapest_stretch(price, paid, width, time, low, high)
            value += spent
            best[j] = min(best[j], value)
            if len(table):
                table[b, j] = value
            elif booking and value == goal:
                for place in range(count):
                    usage[held[place]] += amounts[place] * int(copies[j])
                for bucket in range(0 if broken else (end - time) // width, 0 if broken else b + 1):
                    usage[bucket] += (min(end, (bucket + 1) * width) - max(end - time, bucket * width)) * int(copies[j])
                break
        for b in range(len(table) - 2, -1, -1):
            table[b, j] = min(table[b, j], table[b + 1, j])
