"""The lowest and highest that each measure has reached on any machine."""

from fptsched.runtime.arrays import Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel


class Hull(Kernel):
    """It has a row for each depth of a search."""

    measures: int
    weight: Ints
    low: Ints2
    high: Ints2

    def __init__(self, backend: Backend, weights: list[int], box: list[tuple[int, int]], depths: int) -> None:
        super().__init__(backend)
        self.measures, self.weight = len(weights), backend.array(weights)
        self.low, self.high = backend.zeros(2, depths + 1, len(weights))
        self.low[0], self.high[0] = (backend.array(ends) for ends in zip(*box, strict=True))

    def spread(self, depth: int, lows: Ints, highs: Ints) -> int:
        """With one more machine, which has at most `lows` and at least `highs`."""
        spread = 0
        for at in range(self.measures):
            width = max(self.high[depth, at], highs[at]) - min(self.low[depth, at], lows[at])
            spread += self.weight[at] * max(0, width)
        return spread

    def widen(self, depth: int, profile: Ints) -> None:
        for at in range(self.measures):
            self.low[depth + 1, at] = min(self.low[depth, at], profile[at])
            self.high[depth + 1, at] = max(self.high[depth, at], profile[at])
