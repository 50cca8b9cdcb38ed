"""The subsets of some sizes whose sums lie in a narrow window."""

from itertools import pairwise

import numpy as np

from fptsched.runtime.arrays import Ints
from fptsched.runtime.kernels import Backend
from fptsched.solvers.loads.meet.subsets_kernel import Half, Side, Window

MOST_SUBSETS = 6_000_000
_GRID = 128  # steps up to the average load, on which subsets are counted roughly
_LONGEST_LIST = 22  # sizes
_SHARED = 10**7  # sums, from which their range is cut into parts for the threads
_TABLE = 1 << 15  # entries, which with their filter fit a second-level cache


def _counts(steps: list[int]) -> list[np.ndarray]:
    """For each prefix of the sizes, its number of subsets of each sum."""
    tables = [np.zeros(_GRID + 1)]
    tables[0][0] = 1
    for step in steps:
        tables.append(table := tables[-1].copy())
        table[step:] += tables[-2][: max(0, _GRID + 1 - step)]
    return tables


class Subsets:
    """`sizes` fall. The long ones make fewer sums that fit, so the left side takes more than half of them."""

    def __init__(self, backend: Backend, sizes: list[int], average: int, most: int) -> None:
        steps = [(size * _GRID + average // 2) // average for size in sizes]
        ahead, behind = _counts(steps), _counts(steps[::-1])[::-1]
        work = np.sum(ahead, axis=1) + 3 * np.sum(behind, axis=1)
        cut = min(int(work.argmin()), 2 * _LONGEST_LIST - 4)
        self.backend, self.work = backend, float(work[cut])
        self.density = float(ahead[-1][-8:].mean()) * _GRID / average  # of subsets near the average, for each unit
        self._reach = min(most, sum(sizes[cut:]))
        self._entries = min(_TABLE, 16 << len(sizes) - cut >> 6 or 1)
        self._halves = [Half(backend, part) for side in (sizes[:cut], sizes[cut:]) for part in self._parted(side)]
        for half in self._halves:
            half.fill(most)

    @staticmethod
    def _parted(sizes: list[int]) -> tuple[list[int], list[int]]:
        few = max(len(sizes) // 3, len(sizes) - _LONGEST_LIST)
        return sizes[:few], sizes[few:]

    def between(self, low: int, high: int) -> tuple[Ints, Ints] | None:
        """The subsets' sums and masks, or None if they are too many."""
        backend, halves, parts = self.backend, self._halves, 1 if self.work < _SHARED else 8
        room = min(MOST_SUBSETS, 2 << sum(len(half.sizes) for half in halves))

        def part(ends: tuple[int, int]) -> tuple[Ints, Ints] | None:
            window = Window(backend, Side(backend, *halves[:2]), Side(backend, *halves[2:]), self._entries, room)
            window.low, window.high = low, high
            if not window.fill(*ends):
                return None
            return window.sums[: window.count].astype(np.int64), window.masks[: window.count].astype(np.int64)

        cuts, found = [(min(high, self._reach) + 1) * at // parts for at in range(parts + 1)], list[tuple[Ints, Ints]]()
        for own in backend.budget.map(part, pairwise(cuts)):
            if own is None or sum(len(sums) for sums, _ in [*found, own]) > MOST_SUBSETS:
                return None
            found.append(own)
        return np.concatenate([sums for sums, _ in found]), np.concatenate([masks for _, masks in found])
