"""Give up a tree that is far too large for the time. Its size is estimated from random dives, as Knuth did."""

from copy import deepcopy
from random import Random

from fptsched.proving.tree import Guide, Hopeless, TooWeak
from fptsched.verify.proofs.view import Box, View

_DIVES = 200


class Sampled(Guide):
    """A guide without prices, which looks at the size of its tree once."""

    sampled_after = 1.0  # seconds; the dives take at most one more
    margin = 20  # an unbiased estimate is so many times too high in at most one case of as many

    def __init__(self, view: View) -> None:
        super().__init__(view)
        self.started, self.splits, self.is_sampled = view.budget.elapsed(), 0, False

    def look_ahead(self) -> None:
        budget, self.splits = self.view.budget, self.splits + 1
        if self.is_sampled or (spent := budget.elapsed() - self.started) < self.sampled_after:
            return
        twin = deepcopy(self, {id(self.view): self.view})  # so that the clock has no say in what the guide learns
        self.is_sampled, random, sizes = True, Random(0), [0]
        while len(sizes) < _DIVES and budget.elapsed() - self.started < spent + min(1, self.sampled_after):
            sizes.append(_dive(twin, random))
        if sum(sizes) // len(sizes) > self.margin * budget.remaining() * self.splits / spent:
            raise Hopeless("it would take far longer than the time limit")


def _dive(guide: Guide, random: Random) -> int:
    """The splits of a tree in which all cases of one depth are like the one that the dive meets."""
    box, size, width, depth = guide.view.root(), 0, 1, 0
    alive = [box] if guide.view.narrow(box) else []
    while alive:
        width *= len(alive)
        alive, splits = _values(guide, random.choice(alive), depth)
        size, depth = size + width * splits, depth + 1
    return size


def _values(guide: Guide, box: Box, depth: int) -> tuple[list[Box], int]:
    """The open cases after splitting one variable again and again; and the number of those splits."""
    alive, splits, split = list[Box](), 0, guide.split(box, depth)
    if split is None:
        raise TooWeak
    while split is not None:
        (lower, upper), splits = guide.cases(box, *split), splits + 1
        alive += [] if lower is None else [lower]
        if upper is None:
            return alive, splits
        box, following = upper, guide.split(upper, depth)
        split = following if following and following[0] == split[0] else None
    return [*alive, box], splits
