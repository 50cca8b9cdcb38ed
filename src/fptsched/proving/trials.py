"""Guides for small problems, which try everything in turn."""

from random import Random

from fptsched.proving.tree import Guide
from fptsched.verify.proofs.lists import Lists
from fptsched.verify.proofs.view import Box, Unfit, View, needs

_SAMPLED_AFTER, _DIVES = 1.0, 200  # seconds, and the most dives in as many more
_MARGIN = 20  # an unbiased estimate is so many times too high in at most one case of as many


class Hopeless(Unfit):
    """The view would serve, but not in time."""


class _Exhaustive(Guide):
    """Once it has run for a while, it estimates the size of its tree from random dives, as Knuth did."""

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self.started, self.splits, self.is_sampled = view.budget.elapsed(), 0, False

    def look_ahead(self) -> None:
        budget, self.splits = self.view.budget, self.splits + 1
        if self.is_sampled or (spent := budget.elapsed() - self.started) < _SAMPLED_AFTER:
            return
        self.is_sampled, random, sizes = True, Random(0), [0]
        while len(sizes) < _DIVES and budget.elapsed() - self.started < spent + _SAMPLED_AFTER:
            sizes.append(self._dive(random))
        if sum(sizes) // len(sizes) > _MARGIN * budget.remaining() * self.splits / spent:
            raise Hopeless("trying every case would take far longer than the time limit")

    def _dive(self, random: Random) -> int:
        """The splits of a tree in which all cases of one depth are like the one that it meets."""
        box, size, width = self.view.root(), 0, 1
        alive = [box] if self.view.narrow(box) else []
        while alive:
            width *= len(alive)
            alive, splits = self._values(random.choice(alive))
            size += width * splits
        return size

    def _values(self, box: Box) -> tuple[list[Box], int]:
        """The open cases after splitting one variable again and again; and the number of those splits."""
        alive, splits, split = list[Box](), 0, self.split(box, 0)
        needs(split is not None, "a case cannot be closed")
        while split is not None:
            (lower, upper), splits = self.cases(box, *split), splits + 1
            alive += [] if lower is None else [lower]
            if upper is None:
                return alive, splits
            box, following = upper, self.split(upper, 0)
            split = following if following and following[0] == split[0] else None
        return [*alive, box], splits


class InTurn(_Exhaustive):
    """Try each value of the first variable that has several."""

    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        return next(((at, low) for at, (low, high) in enumerate(zip(*box, strict=True)) if low < high), None)


class ListFirst(_Exhaustive):
    """Settle the list, and then halve its starts, which only earliness and cycles of links call for."""

    view: Lists

    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        listed, whole = self.view.listed(box) or ([], True)
        if not whole:
            return 2 * len(listed), box.low[2 * len(listed)]
        starts = [at for at in range(1, 2 * len(listed), 2) if box.low[at] < box.high[at]]
        early = [at for at in starts if listed[at // 2].job.early_weight]
        if not starts:
            return None
        widest = max(early or starts, key=lambda at: box.high[at] - box.low[at])
        return widest, (box.low[widest] + box.high[widest]) // 2
