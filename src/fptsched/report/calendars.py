"""The off times that a chart shades, and those that it can fold away."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from math import inf

from fptsched.model.numbers import Number
from fptsched.report.display import Bar, Span
from fptsched.verify.off_times import OffTimes

_MOST_SPANS = 20_000  # of one calendar
_MOST_IN_ALL = 200_000
_NEARLY = 0.8


def _common(some: Sequence[Span], others: Sequence[Span]) -> list[Span]:
    found, at = [], 0
    for begin, end in some:
        while at < len(others) and others[at][0] < end:
            if others[at][1] > begin:
                found.append((max(begin, others[at][0]), min(end, others[at][1])))
            if others[at][1] > end:
                break
            at += 1
    return found


def _outside(spans: Iterable[Span]) -> list[Span]:
    """They may overlap."""
    found, free = [], -inf
    for begin, end in sorted(spans):
        if begin > free:
            found.append((free, begin))
        free = max(free, end)
    return [*found, (free, inf)]


class Calendars:
    """Between two times. `place` turns a time into one of the axis."""

    def __init__(self, begin: Number, end: Number, place: Callable[[Number], float] = float) -> None:
        self._begin, self._end, self._place = begin, end, place
        self._known: dict[object, int | None] = {}
        self._by_identity: dict[OffTimes, int | None] = {}
        self._room = _MOST_IN_ALL
        self.spans: list[list[Span]] = []
        self.meaning = "off time"

    def index(self, off: OffTimes) -> int | None:
        """Its place in `spans`; None if it has nothing to show."""
        if off not in self._by_identity:
            if (key := (off.spans, off.shifts)) not in self._known:
                spans = self._listed(off)
                self._known[key] = len(self.spans) if spans else None
                self.spans += [spans] * bool(spans)
            self._by_identity[off] = self._known[key]
        return self._by_identity[off]

    def _listed(self, off: OffTimes) -> list[Span]:
        most = min(_MOST_SPANS, self._room)
        spans = list(islice(off.within(self._begin, self._end), most + 1))
        if len(spans) > most:
            spans = list(OffTimes(off.spans).within(self._begin, self._end))
            self.meaning = "off time, but for that between shifts"
        if len(spans) > most:
            spans = sorted(sorted(spans, key=lambda span: span[0] - span[1])[:most])
            self.meaning = "off time, but for the shorter stretches"
        self._room -= len(spans)
        return [(self._place(begin), self._place(end)) for begin, end in spans]

    @property
    def remark(self) -> str:
        """On what had to be left out."""
        return "" if self.meaning == "off time" else f"Shaded is {self.meaning}."

    def off_but_for(self, index: int | None, stretches: Iterable[Span]) -> list[Span]:
        """A calendar's off times outside some stretches."""
        return [] if index is None else _common(self.spans[index], _outside(stretches))

    def _length(self, index: int | None) -> float:
        return 0 if index is None else sum(end - begin for begin, end in self.spans[index])

    def folds(self, bars: Iterable[Bar]) -> list[Span]:
        """The times at which the calendars of all these bars are off.

        One that is not nearly as much off as the usual one, such as an oven's, keeps only its work in view.
        """
        busy: dict[int | None, list[Span]] = {}
        for bar in bars:
            busy.setdefault(bar.get("calendar"), []).append((bar.get("setup", bar["start"]), bar["end"]))
        usual = max(busy.keys() - {None}, key=lambda index: (len(busy[index]), index), default=None)
        if usual is None:
            return []
        folds = self.spans[usual]
        for index, stretches in busy.items():
            off = [] if index is None else self.spans[index]
            if self._length(index) < _NEARLY * self._length(usual):
                off = _outside(_outside([*off, *_outside(stretches)]))  # joined with the times without work
            folds = _common(folds, off)
        return folds
