"""Pick numbers whose sum is near a target: exactly on a bitset, or by differencing and meeting in the middle."""

from bisect import bisect_left
from heapq import heapify, heappop, heappush
from typing import Any

_LONG = 9  # values in a half from which NumPy lists its sums faster


def by_bitset(values: list[int], target: int) -> list[bool]:
    """The subset nearest to `target`. Time and memory: the number of values times their sum, in bits."""
    target = min(max(target, 0), sum(values))
    reachable, useful = [1], target + max(values, default=0) + 1
    for value in values:
        reachable.append(reachable[-1] | reachable[-1] << value)
        if reachable[-1].bit_length() > 2 * useful:
            reachable[-1] &= (1 << useful) - 1
        if reachable[-1] >> target & 1:
            break
    above = reachable[-1] >> target
    over = (above & -above).bit_length() - 1
    under = target + 1 - (reachable[-1] & ((2 << target) - 1)).bit_length()
    total = target + over if over <= under else target - under
    chosen = [False] * len(values)
    for index in range(len(reachable) - 2, -1, -1):
        if not reachable[index] >> total & 1:
            chosen[index] = True
            total -= values[index]
    return chosen


def _nearest_pair(first: list[int], second: list[int], target: int) -> tuple[int, int]:
    """The subsets of two lists, as bit masks, whose joint sum is nearest to `target`."""
    halves: list[Any] = []
    if len(second) > _LONG and sum(first) + sum(second) < 1 << 62:
        import numpy as np

        for values in (first, second):
            sums = np.zeros(1, np.int64)
            for value in values:
                sums = np.concatenate([sums, sums + value])
            halves.append(sums)
        left, right = np.sort(halves[0])[::-1], np.sort(halves[1])
        at = np.searchsorted(right, target - left).clip(1, len(right) - 1)
        errors = abs(np.stack([right[at - 1], right[at]]) + left - target)
        side, index = divmod(int(errors.argmin()), len(left))
        return int((halves[0] == left[index]).argmax()), int((halves[1] == right[at[index] - 1 + side]).argmax())
    for values in (first, second):
        listed = [0]
        for value in values:
            listed += [total + value for total in listed]
        halves.append(listed)
    ordered, least, mask, other = sorted(halves[1]), None, 0, 0
    ordered, last = [ordered[0], *ordered, ordered[-1]], len(ordered) + 1  # so that each place has two neighbours
    for own, total in enumerate(halves[0]):
        place = bisect_left(ordered, wanted := target - total, 1, last)
        near = ordered[place - 1] if wanted - ordered[place - 1] <= ordered[place] - wanted else ordered[place]
        if least is None or abs(near - wanted) < least:
            least, mask, other = abs(near - wanted), own, near
    return mask, halves[1].index(other)


def by_differencing(values: list[int], target: int, kept: int) -> list[bool]:
    """A subset near `target`; the nearest, if there are fewer than `kept` values.

    A dummy value turns the task into an even split. Karmarkar and Karp's differencing puts the two
    largest on opposite sides until `kept` are left, and those are split in the best way.
    """
    dummy = sum(values) - 2 * target
    heap = [(-value, index) for index, value in enumerate([*values, abs(dummy)])]
    heapify(heap)
    opposite = []
    while len(heap) > kept:
        (larger, stays), (smaller, goes) = heappop(heap), heappop(heap)
        opposite.append((goes, stays))
        heappush(heap, (larger - smaller, stays))
    rest, half = [-value for value, _ in heap], len(heap) // 2
    low, high = _nearest_pair(rest[:half], rest[half:], sum(rest) // 2)
    side = [False] * (len(values) + 1)
    for place, (_, index) in enumerate(heap):
        side[index] = bool((low | high << half) >> place & 1)
    for goes, stays in reversed(opposite):
        side[goes] = not side[stays]
    return [(own == side[-1]) == (dummy >= 0) for own in side[:-1]]
