"""The off times of a kind of machine, and its own clock, which stands still during them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate


class Calendar:
    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        self.begins: list[int] = []
        self.ends: list[int] = []
        for begin, end in sorted(span for span in spans if span[0] < span[1]):
            if self.ends and begin <= self.ends[-1]:
                self.ends[-1] = max(end, self.ends[-1])
            else:
                self.begins.append(begin)
                self.ends.append(end)
        self.lost = [0, *accumulate(end - begin for begin, end in zip(self.begins, self.ends, strict=True))]
        self.worked = [begin - lost for begin, lost in zip(self.begins, self.lost, strict=False)]  # before each

    def __len__(self) -> int:
        return len(self.begins)

    def work(self, moment: int) -> int:
        """The working time up to the moment."""
        at = bisect_right(self.ends, moment)
        return min(moment, self.begins[at] if at < len(self) else moment) - self.lost[at]

    def end(self, work: int) -> int:
        """The first moment by which so much has been worked."""
        return work + self.lost[bisect_left(self.worked, work)]

    def after(self, moment: int, work: int) -> int:
        return self.end(self.work(moment) + work) if work and self.begins else moment + work

    def start(self, moment: int, length: int, pausable: bool) -> int:
        """The first start from `moment` on for work of that length."""
        at = bisect_right(self.ends, moment)
        while length and at < len(self) and moment + (1 if pausable else length) > self.begins[at]:
            moment, at = self.ends[at], at + 1
        return moment

    def stretch(self, moment: int, most: int) -> int:
        """The working time from the moment to the next off time, up to `most`."""
        at = bisect_right(self.ends, moment)
        return most if at == len(self) else min(most, max(0, self.begins[at] - moment))
