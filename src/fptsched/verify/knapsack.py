"""The verifier's own bounded knapsack, for certificates made of LP duals.

This is the one place that decides whether such a certificate can be checked.
"""

from collections import Counter
from collections.abc import Iterable

from fptsched.verify.faults import Uncheckable

_LARGEST_TABLE = 100_000_000
_STATE_COST = 200  # table cells that take as long as one state of the sparse form
_MOST_STATES = 2_000_000
Piece = tuple[int, int, int]  # size, slots, value


def words_of(number: int) -> int:
    """The memory of each cell in a table of numbers up to this. Beyond 62 bits they are Python integers."""
    return 1 if number < 1 << 62 else 5 + number.bit_length() // 60


class Knapsacks:
    """Solves knapsacks until they have taken `allowance` table cells in all, and then raises `Uncheckable`."""

    def __init__(self, allowance: int) -> None:
        self._left = allowance

    def can_afford(self, cells: int) -> bool:
        return cells <= self._left

    def spend(self, cells: int) -> None:
        self._left -= cells
        if self._left < 0:
            raise Uncheckable

    def most_value(self, items: Iterable[tuple[int | None, int, int, int]], room: int, limit: int | None) -> int:
        """The most value of (size, slots, value, copies) within `room`, and within `limit` slots if that is given."""
        alike: Counter[Piece] = Counter()
        for size, slots, value, copies in items:
            if size is not None and size <= room and value:
                alike[size, slots, value] += copies
        if limit is not None and _most_slots(alike, room) <= limit:
            limit = None
        pieces = []
        for (size, slots, value), copies in alike.items():
            left = min(copies, room // size if size else copies, copies if limit is None else limit // slots)
            bunch = 1
            while left:
                bunch = min(bunch, left)
                pieces.append((bunch * size, 0 if limit is None else bunch * slots, bunch * value))
                left -= bunch
                bunch *= 2
        places = limit or 0
        cells = (room + 1) * (places + 1)
        words = cells * words_of(sum(value for _, _, value in pieces))
        if words > _LARGEST_TABLE or len(pieces) < 8 or cells * len(pieces) > self._left:
            return self._by_states(pieces, room, places)
        self.spend(cells * len(pieces))
        return _by_table(pieces, room, places)

    def _by_states(self, pieces: list[Piece], room: int, places: int) -> int:
        best = {(0, 0): 0}
        for done, (size, slots, value) in enumerate(pieces):
            if _STATE_COST * len(best) * (len(pieces) - done) > self._left:  # the states never become fewer
                raise Uncheckable
            self.spend(_STATE_COST * len(best))
            for (load, used), worth in list(best.items()):
                state = load + size, used + slots
                if state[0] <= room and state[1] <= places and best.get(state, -1) < worth + value:
                    best[state] = worth + value
            if len(best) > _MOST_STATES:
                raise Uncheckable
        return max(best.values())


def _most_slots(items: Counter[Piece], room: int) -> int:
    """At least the slots of any set that fits."""
    total = sum(slots * copies for (_, slots, _), copies in items.items())
    if not all(size for size, _, _ in items):
        return total
    return min(total, max((room * slots // size for size, slots, _ in items), default=0))


def _by_table(pieces: list[Piece], room: int, places: int) -> int:
    import numpy as np

    wide = sum(value for _, _, value in pieces) >= 1 << 62
    best = np.zeros((places + 1, room + 1), object if wide else np.int64)
    for size, slots, value in pieces:
        target = best[slots:, size:]
        np.maximum(target, best[: places + 1 - slots, : room + 1 - size] + value, out=target)
    return int(best[-1, -1])
