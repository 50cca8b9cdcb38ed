"""What a proof argues about: whole-numbered variables, which any schedule that beats the claim would give values."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import ceil
from typing import Any, ClassVar, NamedTuple

from fptsched.model.numbers import Number, in_steps, ratio
from fptsched.model.problems import Problem
from fptsched.model.rules import Rules
from fptsched.runtime.budget import Budget

SCALE = 4096  # a price counts in such parts of the step that divides all costs
LARGEST_PRICE = 1 << 38
MAX_DIGITS = 4_000  # of a number in a proof


class Unfit(Exception):
    """The view is not for this problem, or would be too large."""


def needs(condition: object, words: str) -> None:
    if not condition:
        raise Unfit(words)


def checked_prices(prices: Sequence[int], count: int) -> Sequence[int]:
    needs(len(prices) == count, f"it takes {count:,} prices")
    needs(max(map(abs, prices), default=0) <= LARGEST_PRICE, f"it takes prices up to {LARGEST_PRICE:,}")
    return prices


class Box(NamedTuple):
    """The least and the greatest value that is left to each variable, in two lists or two arrays."""

    low: Any
    high: Any

    def copy(self) -> "Box":
        return Box(self.low.copy(), self.high.copy())

    def halves(self, variable: int, value: int) -> tuple["Box", "Box"]:
        """Where the variable is at most the value, and where it is more."""
        lower, upper = self.copy(), self.copy()
        lower.high[variable], upper.low[variable] = value, value + 1
        return lower, upper


class View(ABC):
    """If any schedule beats the claim, then one that does lies in the root, and no narrowing takes it out of a box."""

    name: ClassVar[str]
    rules: ClassVar[Rules]  # those that it is sound for: it honours them, or loses nothing true by ignoring them

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        """The claim is that no schedule beats `bound`, or with None that there is no schedule."""
        self.problem: Any = problem
        self.budget = budget
        self.sign = -1 if problem.kind == "selection" else 1
        self.cutoff = None if bound is None else self.sign * bound

    def beats(self, cost: Number) -> bool:
        """A profit counts as a negative cost."""
        return self.cutoff is None or cost < self.cutoff

    @abstractmethod
    def root(self) -> Box: ...

    @abstractmethod
    def narrow(self, box: Box) -> bool:
        """Shrink the box in place. False if nothing is left in it."""

    def price(self, box: Box, prices: Sequence[int]) -> bool:
        """As `narrow`, by the bound that these prices give. It only lowers `high`, of a box that has been narrowed."""
        raise Unfit("it takes no prices")

    def priced(self, box: Box, prices: Sequence[int]) -> bool | None:
        """Whether anything is left after the prices and a further narrowing. None if they change nothing."""
        high = box.high.copy()
        if not self.price(box, prices):
            return False
        return None if (high == box.high).all() else self.narrow(box)


def whole_costs(costs: list[Number], terms: int, cutoff: Number | None) -> tuple[list[int], int]:
    """In the unit of prices; and the greatest sum of so many of them that is below the cutoff."""
    whole, unit = in_steps(costs)
    dearest = max(map(abs, whole), default=0)
    needs(dearest * SCALE <= LARGEST_PRICE // 16, "its costs have too many digits")
    limit = terms * dearest if cutoff is None else min(terms * dearest, ceil(ratio(cutoff, unit)) - 1)
    return [cost * SCALE for cost in whole], SCALE * max(-terms * dearest - 1, limit)
