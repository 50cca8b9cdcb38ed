"""The table of methods, and how `auto` picks from it. `explain` reads the same table."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.errors import InputError, unknown
from fptsched.model.problems import Problem
from fptsched.runtime.ledger import Ledger
from fptsched.solvers import method as choice
from fptsched.solvers.bins.methods import METHODS as IN_BINS
from fptsched.solvers.cp_sat.method import CP_SAT_BINS, CP_SAT_SHOPS
from fptsched.solvers.loads.methods import METHODS as ON_LOADS
from fptsched.solvers.method import Method
from fptsched.solvers.one_machine.methods import METHODS as ON_ONE_MACHINE
from fptsched.solvers.timed.methods import METHODS as IN_SHOPS
from fptsched.solving.scaling import Scaled, scalings

METHODS = (*ON_LOADS, *ON_ONE_MACHINE, *IN_SHOPS, *IN_BINS, CP_SAT_SHOPS, CP_SAT_BINS)


def check_name(name: object) -> None:
    names = ["auto", *dict.fromkeys(method.name for method in METHODS)]
    if not isinstance(name, str) or name not in names:
        raise unknown("method", name, names)


def for_instance(instance: Any) -> list[Method]:
    """One row for each name: the instance's own where two families share a name."""
    own = [method for method in METHODS if isinstance(instance, method.family)]
    others = {method.name: method for method in METHODS[::-1] if all(method.name != other.name for other in own)}
    return own + list(others.values())[::-1]


def named(name: str, problem: Problem) -> tuple[Scaled, Method]:
    """The method of that name and the first scaling to which it applies. If none, the error lists those that do."""
    reasons, usable = [], dict[str, None]()
    for scaled in scalings(problem):
        methods = for_instance(scaled.instance)
        method = next(method for method in methods if method.name == name)
        if not isinstance(reason := method.estimate(scaled.instance), str):
            return scaled, method
        reasons.append((not isinstance(scaled.instance, method.family), reason))
        usable |= dict.fromkeys(other.name for other in methods if not isinstance(other.estimate(scaled.instance), str))
    reason = min(reasons, key=lambda pair: pair[0])[1]
    raise InputError(f"method {name!r} does not apply: {reason}. These do: auto, {', '.join(usable)}")


def automatic(instance: Any, ledger: Ledger[Any]) -> Iterator[Method]:
    return choice.automatic(METHODS, instance, ledger)


def settled_at_once(instance: Any, ledger: Ledger[Any]) -> Method | None:
    return choice.settled_at_once(METHODS, instance, ledger)
