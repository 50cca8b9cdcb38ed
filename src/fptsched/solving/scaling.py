"""The step between a problem in the user's names and units, and the integers that a solver sees."""

from typing import Any, Protocol

from fptsched.model.numbers import Number
from fptsched.model.problems import Balancing, Packing, Problem
from fptsched.model.results import Proof
from fptsched.runtime.ledger import Evidence, Found, Ledger


class Scaled(Protocol):
    instance: Any

    def begin(self, ledger: Ledger[Any]) -> None:
        """Enter a first bound and schedule, or a plain reason why there is none. It is never cut short."""

    def conclude(self, ledger: Ledger[Any]) -> None:
        """Draw what follows once the methods have ended."""

    def value(self, value: Number) -> Number:
        """A value of the ledger in the problem's units."""

    def schedule(self, found: Found) -> tuple[Number, dict[str, Any]]:
        """The solution's value in the ledger's units, and its fields of the result."""

    def proof(self, evidence: Evidence, bound: Number | None) -> tuple[Proof, str | None]:
        """The evidence as a result holds it, and its meaning in a sentence if it has a particular one."""

    def infeasible_reason(self) -> str:
        """Why there is no schedule, when a search showed it."""


def scale(problem: Problem) -> Scaled:
    if isinstance(problem, Balancing | Packing):
        from fptsched.solving.machines import ScaledMachines

        return ScaledMachines(problem)
    from fptsched.solving.sequences import ScaledSequence

    return ScaledSequence(problem)
