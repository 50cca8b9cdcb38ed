"""Guides for small problems, which try everything in turn."""

from fptsched.proving.sampling import Sampled
from fptsched.verify.proofs.lists import Lists
from fptsched.verify.proofs.view import Box


class InTurn(Sampled):
    """Try each value of the first variable that has several."""

    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        return next(((at, low) for at, (low, high) in enumerate(zip(*box, strict=True)) if low < high), None)


class ListFirst(Sampled):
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
