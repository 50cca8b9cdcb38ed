"""A knapsack table in several dimensions, which answers for several machines at once."""

from collections import Counter
from math import prod

from fptsched.verify.knapsack import Knapsacks, words_of

Item = tuple[tuple[int, ...], int, int]  # its size in each dimension, its weight and its copies
_LARGEST_TABLE = 20_000_000  # words of memory
_FEWEST_PIECES = 8  # for which NumPy is worth loading


def _pieces(items: list[Item], rooms: list[int]) -> list[tuple[list[int], int]]:
    """Bunches of 1, 2, 4 and so on, of which any number of copies that fits is a sum."""
    alike: Counter[tuple[tuple[int, ...], int]] = Counter()
    for sizes, weight, copies in items:
        alike[sizes, weight] += copies
    pieces = []
    for (sizes, weight), copies in alike.items():
        left, bunch = min([copies, *(room // size for room, size in zip(rooms, sizes, strict=True) if size)]), 1
        while left:
            bunch = min(bunch, left)
            pieces.append(([bunch * size for size in sizes], bunch * weight))
            left, bunch = left - bunch, 2 * bunch
    return pieces


def most_values(items: list[Item], machines: list[list[int]], knapsacks: Knapsacks) -> list[int] | None:
    """The most weight within each machine's limits. None where a table is not the way to it."""
    totals = [sum(sizes[at] * copies for sizes, _, copies in items) for at in range(len(machines[0]))]
    corners = [tuple(map(min, limits, totals)) for limits in machines]
    rooms = [max(own) for own in zip(*corners, strict=True)]
    pieces, cells = _pieces(items, rooms), prod(room + 1 for room in rooms)
    wide = (heaviest := sum(weight for _, weight in pieces)) >= 1 << 62
    work, words = cells * len(pieces) * (20 if wide else 1), cells * words_of(heaviest)
    if len(pieces) < _FEWEST_PIECES or len(rooms) > 8 or words > _LARGEST_TABLE or not knapsacks.can_afford(work):
        return None
    import numpy as np

    knapsacks.spend(work)
    best = np.zeros([room + 1 for room in rooms], object if wide else np.int64)
    for sizes, weight in pieces:
        before = best[tuple(slice(room + 1 - size) for room, size in zip(rooms, sizes, strict=True))]
        after = best[tuple(slice(size, None) for size in sizes)]
        np.maximum(after, before + weight, out=after)
    return [int(best[corner]) for corner in corners]
