"""The off times that a chart shades, and those that it can fold away."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import islice

from fptsched.model.numbers import Number
from fptsched.report.display import Span
from fptsched.verify.off_times import OffTimes

_MOST_SPANS = 20_000  # of one calendar
_MOST_IN_ALL = 200_000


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


def _between(spans: Iterable[Span]) -> Iterator[Span]:
    free = -float("inf")
    for begin, end in sorted(spans):
        if begin > free:
            yield free, begin
        free = max(free, end)
    yield free, float("inf")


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

    def folds(self, indexes: Iterable[int | None], kept: Iterable[Span] = ()) -> list[Span]:
        """The times at which all of these calendars are off, outside some stretches that are to stay in view."""
        calendars = [self.spans[index] for index in set(indexes) if index is not None]
        return reduce(_common, calendars, list(_between(kept))) if calendars else []
