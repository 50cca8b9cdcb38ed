"""Bin completion in plain Python: complete for any rules and numbers, and the fastest start on tiny inputs."""

from collections.abc import Iterator
from itertools import accumulate

from fptsched.runtime.lanes import Steps
from fptsched.solvers.loads.instance import Fit, Load, Refuted, Verdict

_MEMORY = 2_000_000  # failed states kept
_Filling = tuple[int, dict[int, int], int]  # kind, items, capacity lost


class _Search:
    def __init__(self, fit: Fit, weights: list[int]) -> None:
        self.fit = fit
        self.weights = weights
        self.counts = list(fit.counts)
        self.bins = list(fit.bins)
        self.worth = [
            min((w * size for w, size in zip(weights, sizes, strict=True) if size >= 0), default=0)
            for sizes in zip(*fit.sizes, strict=True)
        ]
        room = sum(w * n * c for w, n, c in zip(weights, fit.bins, fit.capacity, strict=True))
        self.slack = room - sum(worth * count for worth, count in zip(self.worth, fit.counts, strict=True))

    def apply(self, filling: _Filling, sign: int) -> None:
        kind, items, lost = filling
        self.bins[kind] -= sign
        self.slack -= sign * lost
        for item, copies in items.items():
            self.counts[item] -= sign * copies

    def fillings(self) -> Iterator[_Filling | None]:
        """The ways to fill the bin of the first unplaced item. None marks a stretch of work."""
        unplaced = [item for item, count in enumerate(self.counts) if count]
        limit = self.fit.limit
        if limit is not None and sum(self.fit.slots[i] * self.counts[i] for i in unplaced) > limit * sum(self.bins):
            return
        for kind, sizes in enumerate(self.fit.sizes):
            room = self.fit.capacity[kind]
            if self.bins[kind] and 0 <= sizes[unplaced[0]] <= room:
                yield from self._of_kind(kind, [item for item in unplaced if 0 <= sizes[item] <= room])

    def _of_kind(self, kind: int, items: list[int]) -> Iterator[_Filling | None]:
        sizes, slots, counts, worth = self.fit.sizes[kind], self.fit.slots, self.counts, self.worth
        weight, room = self.weights[kind], self.fit.capacity[kind]
        free = self.fit.limit or sum(slots[item] * counts[item] for item in items)
        ahead = [*accumulate(worth[item] * counts[item] for item in reversed(items))][::-1] + [0]
        lost = weight * room
        chosen: dict[int, int] = {}
        stack: list[int] = []
        position, most, steps = 0, counts[items[0]], 0
        while True:
            steps += 1
            if steps % 64 == 0:
                yield None
            # The capacity that all bins together may waste is fixed, so a filling must come close to full.
            hopeful = lost - min(ahead[position], weight * room) <= self.slack
            if hopeful and position < len(items):
                item = items[position]
                copies = min(most, free // slots[item], room // sizes[item] if sizes[item] else most)
                if copies:
                    chosen[item] = copies
                    stack.append(position)
                    room, free = room - copies * sizes[item], free - copies * slots[item]
                    lost -= copies * worth[item]
                elif not position:
                    return
                position += 1
                most = counts[items[position]] if position < len(items) else 0
                continue
            # A filling with room for one more item is no better than the one that takes it.
            if hopeful and not any(
                sizes[i] <= room and slots[i] <= free and counts[i] > chosen.get(i, 0) for i in items
            ):
                yield kind, dict(chosen), lost
            if not stack:
                return
            position = stack.pop()
            item = items[position]
            copies = chosen.pop(item)
            room, free = room + copies * sizes[item], free + copies * slots[item]
            lost += copies * worth[item]
            most = copies - 1


def complete_bins(fit: Fit, weights: list[int]) -> Steps[Verdict]:
    """Decide a fit by filling one bin after another. `weights` put the kinds' sizes on one scale."""
    yield 5 * len(fit.counts)
    search = _Search(fit, weights)
    if not any(fit.counts):
        return []
    failed: set[tuple[int, ...]] = set()
    path: list[_Filling] = []
    stack = [search.fillings()]
    while stack:
        for filling in stack[-1]:
            yield 40 if filling is None else 10 + len(fit.counts) // 2
            if filling is None:
                continue
            search.apply(filling, 1)
            if not any(search.counts):
                return [Load(kind, 1, items) for kind, items, _ in [*path, filling]]
            if (*search.counts, *search.bins) not in failed:
                path.append(filling)
                stack.append(search.fillings())
                break
            search.apply(filling, -1)
        else:
            if (len(failed) + 1) * len(fit.counts) < 20 * _MEMORY:
                failed.add((*search.counts, *search.bins))
            stack.pop()
            if path:
                search.apply(path.pop(), -1)
        if len(stack) * len(fit.counts) > _MEMORY:
            return None
    return Refuted()
