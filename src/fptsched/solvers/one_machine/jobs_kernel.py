"""The jobs of a core and their costs, for all the one-machine kernels."""

from collections.abc import Sequence

from fptsched.runtime.arrays import Ints
from fptsched.runtime.kernels import Backend, Kernel

Line = tuple[int, int, int]  # up to this end, the cost is base + slope * end


def _hinge(curve: list[Line]) -> tuple[int, int, int, int]:
    (knee, floor, first_slope), (until, offset, rate) = curve[0], curve[1]
    if len(curve) > 2 and not first_slope and offset + rate * knee <= floor <= offset + rate * (knee + 1):
        return until, floor, offset, rate
    return knee, floor, floor, first_slope


class Jobs(Kernel):
    """Job j has lines first[j] to first[j + 1] - 1. The last of them is a fine for ending after `latest`."""

    count: int
    time: Ints
    release: Ints
    latest: Ints
    least: Ints  # copies that must run
    most: Ints  # and that may
    first: Ints
    until: Ints
    base: Ints
    slope: Ints
    hinged: Ints  # up to this end, the cost is the greater of `floor` and `offset + rate * end`, as most costs are
    floor: Ints
    offset: Ints
    rate: Ints

    def __init__(self, backend: Backend, rows: Sequence[Sequence[int]], curves: list[list[Line]]) -> None:
        super().__init__(backend)
        self.count = len(rows)
        self.time, self.release, self.latest, self.least, self.most = backend.array([*zip(*rows, strict=True)])
        self.first = backend.array([0, *map(len, curves)]).cumsum()
        lines = [line for curve in curves for line in curve]
        self.until, self.base, self.slope = backend.array([*zip(*lines, strict=True)])
        self.hinged, self.floor, self.offset, self.rate = backend.array([*zip(*map(_hinge, curves), strict=True)])

    def cost(self, job: int, end: int) -> int:
        if end <= self.hinged[job]:
            return max(self.floor[job], self.offset[job] + self.rate[job] * end)
        return self._by_lines(job, end)

    def _by_lines(self, job: int, end: int) -> int:
        line, last = self.first[job], self.first[job + 1] - 1
        while last - line > 4:
            middle = (line + last) >> 1
            if self.until[middle] < end:
                line = middle + 1
            else:
                last = middle
        while line < last and self.until[line] < end:
            line += 1
        return self.base[line] + self.slope[line] * end

    def end_after(self, job: int, clock: int) -> int:
        return max(clock, self.release[job]) + self.time[job]
