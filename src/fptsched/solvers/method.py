"""What a method says about itself. Each algorithm's folder has a `method` module, which imports nothing heavy."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from fptsched.model.rules import Rules, spelt
from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger

Estimate = float | str  # the work in rough steps, or the reason why the method does not apply
Solver = Callable[[Any, Ledger[Any], Budget], None]


class Method(NamedTuple):
    """It applies to instances of its `family` that use none but its `rules`, and for which `work` is a number."""

    name: str
    role: Literal["quick", "direct", "search", "named"]  # "direct" needs no quick tier; auto never picks "named"
    summary: str
    family: type
    rules: Rules
    work: Callable[[Any], Estimate]
    solver: Callable[[], Solver]  # imports it only now, so that an easy problem never loads NumPy or HiGHS

    def estimate(self, instance: Any) -> Estimate:
        if unknown := instance.rules - self.rules:
            return f"it does not handle {spelt(unknown)}"
        if not isinstance(instance, self.family):
            return "it is for another kind of problem"
        return self.work(instance)

    def run(self, instance: Any, ledger: Ledger[Any], budget: Budget) -> None:
        self.solver()(instance, ledger, budget)
