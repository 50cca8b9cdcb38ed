"""What the two models share: whole numbers, and the limits of their range and size."""

from collections.abc import Iterable
from math import lcm
from typing import Any

from fptsched.model.numbers import Number, ratio, size_of

_RANGE, _MOST_PARTS = 1 << 60, 1_500_000


class NoModel(Exception):
    """The message says why the problem has none."""


class Grid:
    """The common denominator of some numbers."""

    def __init__(self, numbers: Iterable[Any]) -> None:
        self.steps = lcm(*{number.denominator for number in numbers if number is not None})

    def __call__(self, number: Number) -> int:
        whole = number * self.steps
        assert whole.denominator == 1
        if size_of(whole) >= _RANGE:
            raise NoModel("its numbers do not fit CP-SAT's range")
        return int(whole)

    def back(self, whole: int) -> Number:
        return ratio(whole, self.steps)


def check_size(parts: int) -> None:
    if parts > _MOST_PARTS:
        raise NoModel(f"a plain model would have more than {_MOST_PARTS:,} parts")
