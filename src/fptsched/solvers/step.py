"""The one shape of whatever turns a problem into simpler ones: a step says whether it applies, and knows the way back.

A family's scaling is a step too, from a problem in the user's names and units to an instance in integers.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

from fptsched.model.numbers import Number, size_of
from fptsched.runtime.ledger import Evidence, Found
from fptsched.solvers.method import Method

PER_ROW = 7e-6  # seconds that mapping a job back and verifying it take
PER_ENTRY = 15e-6  # and an entry of a schedule with machines


@dataclass(frozen=True)
class Outcome:
    """What is known of a problem or an instance, in its own terms. A problem's schedule is its fields of the result.

    With `evidence` and no `bound`, there is no schedule. `reason` is what the evidence means, in a sentence.
    """

    best: Found | None
    bound: Number | None
    evidence: Evidence
    method: str
    gap: Number = 0
    stopped: str | None = None
    reason: str | None = None
    wants_cp_sat: bool = False  # it suits the instance, and is not installed

    @property
    def status(self) -> str:
        if self.bound is None or self.best is None:
            return "infeasible" if self.bound is None else "unknown"
        if self.best.value == self.bound:
            return "optimal"
        nearer = min(size_of(self.best.value), size_of(self.bound))
        return "within_gap" if size_of(self.best.value - self.bound) <= self.gap * nearer else "feasible"

    @property
    def closed(self) -> bool:
        return self.status not in ("feasible", "unknown")


class Step(ABC):
    simpler: list[Any]  # problems or instances
    method: Method | None = None  # to solve them with, in place of `auto`
    tentative = False  # whether the simpler problems' bounds may fail to hold for the given one
    finishing = 0.0  # seconds that the way back and its check will take, which are kept back from the search

    @staticmethod
    @abstractmethod
    def applies(given: Any) -> bool:
        """To this problem or instance, with all of its rules. If so, the step can be made from it."""

    @abstractmethod
    def __init__(self, given: Any) -> None: ...

    @abstractmethod
    def value(self, *values: Number) -> Number:
        """From one value of each simpler problem. Unless the step is `tentative`, that holds for bounds too."""

    def allows(self, value: Number) -> bool:
        """Whether a schedule of the simpler problem with that value is one of the given problem."""
        return True

    def hint(self, hint: Any) -> Any:
        """An earlier schedule in the simpler problems' terms. For a problem it is a `Result`, which goes by names."""
        return hint

    @abstractmethod
    def back(self, *outcomes: Outcome) -> Outcome | None:
        """From the outcome of each simpler problem. None if they say too little, which only a tentative step may."""


class Restatement(Step):
    """To one problem or instance that is as good as the given one. So a named method can be run on it."""

    def value(self, *values: Number) -> Number:
        return values[0]

    def schedule(self, found: Found) -> Found:
        return Found(self.value(found.value), found.solution)

    def proof(self, evidence: Evidence, bound: Number | None, reason: str | None) -> tuple[Evidence, str | None]:
        """The evidence for a bound in the given problem's units, or for None; and its meaning."""
        return evidence, reason

    def back(self, *outcomes: Outcome) -> Outcome:
        (simpler,) = outcomes
        bound = None if simpler.bound is None else self.value(simpler.bound)
        evidence, reason = self.proof(simpler.evidence, bound, simpler.reason)
        best = None if simpler.best is None else self.schedule(simpler.best)
        return replace(simpler, best=best, bound=bound, evidence=evidence, reason=reason)
