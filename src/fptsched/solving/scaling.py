"""The step between a problem in the user's names and units, and the integers that a solver sees."""

from collections.abc import Iterator
from typing import Any, Protocol, cast

from fptsched.model.errors import InputError
from fptsched.model.numbers import Number
from fptsched.model.problems import Problem, rules_of
from fptsched.model.results import Proof
from fptsched.model.rules import Rule, spelt
from fptsched.runtime.ledger import Evidence, Found, Ledger
from fptsched.solving.machines import ScaledMachines
from fptsched.solving.makespans import ScaledMakespan, is_balancing
from fptsched.solving.sequences import ScaledSequence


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


def scalings(problem: Problem) -> Iterator[Scaled]:
    """Those that carry all of the problem's rules into their instances, the one that suits it best first."""
    rules, given = rules_of(problem), cast(Any, problem)
    if rules <= ScaledMachines.RULES:
        yield ScaledMachines(given)
    if rules <= ScaledSequence.RULES:
        yield ScaledSequence(given)
    if Rule.ORDERING not in rules and not rules <= ScaledMachines.RULES:
        from fptsched.solving.bins import ScaledBins, ScaledKerf

        yield from (scaling(given) for scaling in (ScaledKerf, ScaledBins) if rules <= scaling.RULES)
    if is_balancing(problem):
        yield ScaledMakespan(given)
    if Rule.ORDERING in rules and Rule.PREEMPTION not in rules:
        from fptsched.solving.shops import ScaledShop

        if rules <= ScaledShop.RULES:
            yield (shop := ScaledShop(given))
            if shop.instance is not shop.shop:
                yield ScaledShop(given, reduce=False)


def scale(problem: Problem) -> Scaled:
    for scaled in scalings(problem):
        return scaled
    raise InputError(f"these rules cannot be combined: {spelt(rules_of(problem))}")
