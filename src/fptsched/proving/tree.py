"""Grow a tree of case splits, and write it down as it grows."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import BinaryIO

from fptsched.verify.proofs.replay import MAX_BYTES, deepest
from fptsched.verify.proofs.view import Box, View, needs

Case = Box | None  # None once it is closed


class Guide(ABC):
    """Chooses the splits and the prices. Nothing that it does can make a false proof pass."""

    patience: float = float("inf")  # splits, after which a guide that learns starts again

    def __init__(self, view: View) -> None:
        self.view = view

    def prices(self, box: Box, depth: int) -> Iterator[list[int]]:
        """Each is applied to the box before the next is asked for."""
        return iter(())

    @abstractmethod
    def split(self, box: Box, depth: int) -> tuple[int, int] | None:
        """A variable and a value, or None if the box holds what the view cannot refute."""

    def cases(self, box: Box, variable: int, value: int) -> list[Case]:
        return [half if self.view.narrow(half) else None for half in box.halves(variable, value)]


def write_tree(guide: Guide, stream: BinaryIO) -> None:
    """Raises `Unfit` if the view cannot prove the claim."""
    beginning, patience = stream.tell(), guide.patience
    while not _grown(guide, stream, patience):
        stream.seek(beginning)
        stream.truncate()
        patience *= 2


def _grown(guide: Guide, stream: BinaryIO, patience: float) -> bool:
    view, size = guide.view, stream.tell()
    root = view.root()
    most = deepest(root)
    waiting: list[tuple[Case, int]] = [(root if view.narrow(root) else None, 0)]
    while waiting:
        view.budget.check()
        box, depth = waiting.pop()
        for prices in () if box is None else guide.prices(box, depth):
            assert box is not None
            if (left := view.priced(box, prices)) is not None:
                size += stream.write(f"prices {' '.join(map(str, prices))}\n".encode())
            if left is False:
                box = None
                break
        if box is None:
            size += stream.write(b"closed\n")
            continue
        if (patience := patience - 1) < 0:
            return False
        split = guide.split(box, depth)
        needs(split is not None, "a case cannot be closed")
        needs(len(waiting) < most and size < 0.99 * MAX_BYTES, "the proof grows too large")
        assert split is not None
        size += stream.write(f"split {split[0]} {split[1]}\n".encode())
        waiting += [(case, depth + 1) for case in reversed(guide.cases(box, *split))]
    return True
