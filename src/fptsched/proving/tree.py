"""Grow a tree of case splits, and write it down as it grows."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import BinaryIO

from fptsched.verify.proofs.replay import MAX_BYTES, deepest
from fptsched.verify.proofs.view import Box, Unfit, View

Case = Box | None  # None once it is closed
_PERSISTENCE = 4  # times the patience that is added for a tree that is nearly done


class Hopeless(Unfit):
    """The view fits the problem, but will not prove the claim. The message is for the user."""


class TooWeak(Hopeless):
    """A case holds what the view cannot refute."""

    def __init__(self) -> None:
        super().__init__("the bound rests on rules that the checker can use only in smaller problems")


class Guide(ABC):
    """Chooses the splits and the prices. Nothing that it does can make a false proof pass."""

    patience: float = float("inf")  # splits, after which a guide that learns starts again

    def __init__(self, view: View) -> None:
        self.view = view

    def prices(self, box: Box, depth: int) -> Iterator[list[int]]:
        """Each is applied to the box before the next is asked for."""
        return iter(())

    def look_ahead(self) -> None:  # noqa: B027
        """Before each split. It raises `Hopeless` once the tree is seen to be far too large."""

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
    waiting: list[tuple[Case, int, float]] = [(root if view.narrow(root) else None, 0, 1.0)]
    splits, done = 0, 0.0  # the share of the tree, if the open cases of each split are equally hard
    while waiting:
        view.budget.check()
        box, depth, share = waiting.pop()
        for prices in () if box is None else guide.prices(box, depth):
            assert box is not None
            if (left := view.priced(box, prices)) is not None:
                size += stream.write(f"prices {' '.join(map(str, prices))}\n".encode())
            if left is False:
                box = None
                break
        if box is None:
            size += stream.write(b"closed\n")
            done += share
            continue
        if (splits := splits + 1) > patience * (1 + _PERSISTENCE * done):
            return False
        guide.look_ahead()
        if (split := guide.split(box, depth)) is None:
            raise TooWeak
        if len(waiting) >= most or size >= 0.99 * MAX_BYTES:
            raise Hopeless("it would be too large")
        size += stream.write(f"split {split[0]} {split[1]}\n".encode())
        cases = guide.cases(box, *split)
        sharing = [case is not None for case in cases] if any(cases) else [True, True]
        waiting += [(cases[side], depth + 1, share * sharing[side] / sum(sharing)) for side in (1, 0)]
    return True
