"""The continuous rejection problem, in floats, and one layer of the exact table around its solution."""

from __future__ import annotations

import numpy as np

from fptsched.runtime.kernels import Floats, Index, Ints2, entry


def _shoot(time: Floats, weight: Floats, slope: Floats, low: Floats, high: Floats, shift: float, x: Floats) -> float:
    """Minimise Σ(slope - shift)·x + ½xᵀQx over the box, and return Σx.

    A guess at the total weight decides every job in turn, and is right if no weight is left over.
    A higher guess takes fewer jobs, so bisect; jobs on which both ends agree drop out. If the ends
    meet and still disagree, the first such job is fractional, and its value is bisected in the same way.
    """
    count = len(time)
    active, gap_time, gap_weight = np.arange(count), np.zeros(count + 1), np.zeros(count + 1)
    taken = np.zeros(count, np.bool_)
    time_a = time_b = weight_a = weight_b = 0.0
    for j in range(count):
        weight_a += weight[j] * low[j]
        weight_b += weight[j] * high[j]
    fractional, start = -1, 0
    for _ in range(2_000):
        lower, upper = 0.0, 1.0
        for _ in range(54):
            share = (lower + upper) / 2
            clock, rest = time_a + share * (time_b - time_a), weight_a + share * (weight_b - weight_a)
            for at in range(start, count):
                j = active[at]
                clock, rest = clock + gap_time[at], rest - gap_weight[at]
                taken[j] = slope[j] - shift + weight[j] * clock + time[j] * rest < 0
                value = high[j] if taken[j] else low[j]
                clock, rest = clock + time[j] * value, rest - weight[j] * value
            too_high = rest > gap_weight[count]
            lower, upper = (lower, share) if too_high else (share, upper)
            kept, held_time, held_weight = start, 0.0, 0.0
            for at in range(start, count):
                j = active[at]
                held_time, held_weight = held_time + gap_time[at], held_weight + gap_weight[at]
                if taken[j] == too_high:  # taken at a high guess, or left at a low one: that is final
                    x[j] = high[j] if too_high else low[j]
                    held_time, held_weight = held_time + time[j] * x[j], held_weight + weight[j] * x[j]
                else:
                    active[kept], gap_time[kept], gap_weight[kept] = j, held_time, held_weight
                    kept, held_time, held_weight = kept + 1, 0.0, 0.0
            gap_weight[kept], count = gap_weight[count] + held_weight, kept
        if fractional >= 0:
            x[fractional] = high[fractional] + lower * (low[fractional] - high[fractional])
        if start == count:
            break
        fractional = active[start]
        clock = time_a + lower * (time_b - time_a) + gap_time[start]
        rest = weight_a + lower * (weight_b - weight_a) - gap_weight[start]
        time_a, weight_a = clock + time[fractional] * high[fractional], rest - weight[fractional] * high[fractional]
        time_b, weight_b = clock + time[fractional] * low[fractional], rest - weight[fractional] * low[fractional]
        start += 1
    for at in range(max(0, start - 1), count if start < count else 0):
        x[active[at]] = low[active[at]]
    total = 0.0
    for j in range(len(x)):
        total += x[j]
    return total


@entry
def continuous(
    time: Floats,
    weight: Floats,
    slope: Floats,
    low: Floats,
    high: Floats,
    fewest: float,
    most: float,
    zero: float,
    x: Floats,
) -> float:
    """The same with Σx between `fewest` and `most`. Returns the multiplier of that limit, or `zero` if it is slack.

    `slope` may already hold a multiplier; `zero` is the shift that takes it out again.
    """
    total = _shoot(time, weight, slope, low, high, zero, x)
    if fewest <= total <= most:
        return zero
    goal, reach, longest, heaviest = (fewest if total < fewest else most), 1e-300, 0.0, 0.0
    for j in range(len(x)):
        longest += time[j] * max(-low[j], high[j])
        heaviest += weight[j] * max(-low[j], high[j])
    for j in range(len(x)):
        if low[j] < high[j]:
            reach = max(
                reach, min(abs(slope[j]), 1e6 * (1 + longest * heaviest)) + weight[j] * longest + time[j] * heaviest
            )
    lower, upper = (max(zero, -2 * reach), 2 * reach) if total < fewest else (-2 * reach, min(zero, 2 * reach))
    for _ in range(60):
        middle = (lower + upper) / 2
        total = _shoot(time, weight, slope, low, high, middle, x)
        if total == goal:
            return middle
        lower, upper = (middle, upper) if total < goal else (lower, middle)
    other = np.zeros(len(x))
    below, above = (
        _shoot(time, weight, slope, low, high, lower, x),
        _shoot(time, weight, slope, low, high, upper, other),
    )
    share = min(1.0, max(0.0, (goal - below) / (above - below))) if above > below else 0.0
    for j in range(len(x)):
        x[j] += share * (other[j] - x[j])
    return (lower + upper) / 2


@entry
def next_layer(states: Ints2, move: Ints2, slack: int, merged: Ints2, origins: Index) -> int:
    """Rows of `states` are (time, count, cost, loss), sorted by time and count. Merge them with their moved copies.

    move[0] is what the move adds to each column, and move[1, 0] its further cost for each unit of
    time. move[2] is the least and most time, then count, from which the rest can still end well.
    """
    size, count, plain, moved = len(states), 0, 0, 0
    while plain < size or moved < size:
        take = plain == size or (
            moved < size
            and (states[moved, 0] + move[0, 0], states[moved, 1] + move[0, 1]) < (states[plain, 0], states[plain, 1])
        )
        at = moved if take else plain
        plain, moved = plain + 1 - take, moved + take
        clock, number, cost, loss = states[at, 0], states[at, 1], states[at, 2], states[at, 3]
        if take:
            cost += move[0, 2] + move[1, 0] * clock
            clock, number, loss = clock + move[0, 0], number + move[0, 1], loss + move[0, 3]
        if loss > slack or not (move[2, 0] <= clock <= move[2, 1] and move[2, 2] <= number <= move[2, 3]):
            continue
        if count and merged[count - 1, 0] == clock and merged[count - 1, 1] == number:
            if merged[count - 1, 2] <= cost:
                continue
            count -= 1
        merged[count, 0], merged[count, 1], merged[count, 2], merged[count, 3] = clock, number, cost, loss
        origins[count] = 2 * at + take
        count += 1
    return count
