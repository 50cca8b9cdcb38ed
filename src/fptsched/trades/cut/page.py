"""A pattern as the page draws it."""

from collections.abc import Sequence
from fractions import Fraction

from fptsched.model.numbers import Number
from fptsched.report.display import HUES, Pieces
from fptsched.trades.cut.drawing import Marked
from fptsched.trades.cut.measure import Scale

_MOST_CUTS = 40  # of one mark on a bar; beyond these, only the last has its place written


class Ruler:
    """Lays pieces along bars, in shares of the longest. Pieces of one length have one hue."""

    def __init__(self, longest: Number, kerf: Number, trim: Number, scale: Scale) -> None:
        self._longest, self._kerf, self._trim, self._scale = longest, kerf, trim, scale
        self._hues: dict[Number, int] = {}

    def share(self, length: Number) -> float:
        return float(Fraction(length) / self._longest)

    def lay(self, marked: Sequence[Marked]) -> tuple[list[Pieces], list[tuple[float, str]], Number]:
        """The pieces, the far end of each, and where the rest begins."""
        pieces, cuts, at = [], [], self._trim
        for mark, length, copies in marked:
            pitch = length + self._kerf
            pieces.append(
                Pieces(
                    start=self.share(at),
                    pitch=self.share(pitch),
                    share=self.share(length),
                    copies=copies,
                    count=f"{copies:,}",
                    length=self._scale.number(length),
                    mark=mark,
                    hue=self._hues.setdefault(length, len(self._hues) % HUES),
                )
            )
            ends = [at + copy * pitch + length for copy in (range(copies) if copies <= _MOST_CUTS else [copies - 1])]
            cuts += [(self.share(end), self._scale.number(end)) for end in ends]
            at += copies * pitch
        return pieces, cuts, at
