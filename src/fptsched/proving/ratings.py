"""The guide for shops and projects: failure-directed search, after Vilím, Laborie and Shaw."""

import numpy as np

from fptsched.proving.sampling import Sampled
from fptsched.proving.tree import Case
from fptsched.verify.proofs.shops import Shops
from fptsched.verify.proofs.view import Box, View

_SPACING, _MOST_CHOICES = 0.7, 60  # of the mean length between a task's choices; and for each task
_MEMORY = 30  # tries that a rating averages
_TRIED_DEPTH, _TRIED = 8, 12  # near the root, so many choices are tried before one is taken


class Ratings(Sampled):
    """A choice is a task and a start. Each side is rated by how little it has left open, and the least sum is taken."""

    view: Shops
    patience = 200
    sampled_after, margin = 5.0, 100_000  # what it has yet to learn can shrink a tree thousands of times

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self.task, self.start = np.zeros(0, np.int64), self.view.backend.zeros(0)
        self.rating, self.tries = np.zeros(0), np.zeros(0)
        self.chosen: list[Case] = []
        root = view.root()
        if view.narrow(root):
            spacing = max(1, sum(self.view.times) * int(10 * _SPACING) // (10 * len(self.view.times)))
            choices = []
            for task, (low, high) in enumerate(zip(root.low.tolist(), root.high.tolist(), strict=True)):
                step = max(spacing, (high - low) // _MOST_CHOICES)
                choices += [(task, start) for start in range(low + min(step, high - low) // 2, high, step)]
            self._add(choices)

    def _add(self, choices: list[tuple[int, int]]) -> None:
        self.task = np.append(self.task, np.array([task for task, _ in choices], np.int64))
        self.start = np.append(self.start, self.view.backend.array([start for _, start in choices]))
        self.rating = np.append(self.rating, np.full(len(choices), 2.0))
        self.tries = np.append(self.tries, np.zeros(len(choices)))

    def _open(self, box: Box) -> np.ndarray:
        return np.flatnonzero((box.low[self.task] <= self.start) & (self.start < box.high[self.task]))

    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        if not len(choices := self._open(box)):
            self._add([(task, int(box.low[task] + box.high[task]) // 2) for task in self._crowded(box)])
            if not len(choices := self._open(box)):
                return None
        size = _size(box)
        if depth >= _TRIED_DEPTH:
            best = choices[self.rating[choices].argmin()]
            _, self.chosen = self._try(box, size, best)
        else:
            shortlist = choices[np.argsort(self.rating[choices], kind="stable")[:_TRIED]]
            (_, self.chosen), best = min(((self._try(box, size, own), own) for own in shortlist), key=lambda t: t[0][0])
        return int(self.task[best]), int(self.start[best])

    def cases(self, box: Box, variable: int, value: int) -> list[Case]:
        return self.chosen

    def _try(self, box: Box, size: float, choice: int) -> tuple[float, list[Case]]:
        cases = super().cases(box, int(self.task[choice]), int(self.start[choice]))
        rating = sum(0 if case is None else 1 + 2 ** (_size(case) - size) / 2 for case in cases)
        self.tries[choice] = min(_MEMORY, self.tries[choice] + 1)
        self.rating[choice] += (rating - self.rating[choice]) / self.tries[choice]
        return rating, cases

    def _crowded(self, box: Box) -> list[int]:
        """The tasks with a choice left that overfill something when each starts as early as it can."""
        found: set[int] = set()
        starts = box.low.tolist()
        for pool in self.view.shared:
            for moment in {starts[task] for task in pool.needs}:
                running = [task for task in pool.needs if 0 <= moment - starts[task] < self.view.times[task]]
                if sum(pool.needs[task] for task in running) > pool.supply:
                    found.update(running)
        return sorted(task for task in found if starts[task] < box.high[task])


def _size(box: Box) -> float:
    """The logarithm of its number of points."""
    widths = box.high - box.low + 1
    return float(np.log2(widths).sum()) if widths.dtype != object else sum(width.bit_length() for width in widths)
