"""The table of methods, and how `auto` picks from it. `explain` reads the same table."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.errors import InputError, unknown
from fptsched.model.problems import Problem
from fptsched.runtime.ledger import Ledger
from fptsched.solvers import method as choice
from fptsched.solvers.assignment.methods import ASSIGNMENT
from fptsched.solvers.bins.methods import BINS
from fptsched.solvers.cp_sat.method import CP_SAT_BINS, CP_SAT_TIMED
from fptsched.solvers.loads.methods import LOADS
from fptsched.solvers.method import Family, Method
from fptsched.solvers.one_machine.methods import ONE_MACHINE
from fptsched.solvers.timed.methods import TIMED
from fptsched.solving.routes import Route, routes

FAMILIES = (LOADS, ONE_MACHINE, TIMED, BINS, ASSIGNMENT)
METHODS = (*(method for family in FAMILIES for method in family.methods), CP_SAT_TIMED, CP_SAT_BINS)
NONE = METHODS[0]._replace(solver=lambda: lambda *_: None)  # leaves the first schedule and bound as they are


def family_of(instance: Any) -> Family:
    return next(family for family in FAMILIES if isinstance(instance, family.instance))


def check_name(name: object) -> None:
    names = ["auto", *dict.fromkeys(method.name for method in METHODS)]
    if not isinstance(name, str) or name not in names:
        raise unknown("method", name, names)


def for_instance(instance: Any) -> list[Method]:
    """One row for each name: the instance's own where two families share a name."""
    own = [method for method in METHODS if isinstance(instance, method.family)]
    others = {method.name: method for method in METHODS[::-1] if all(method.name != other.name for other in own)}
    return own + list(others.values())[::-1]


def named(name: str, problem: Problem) -> tuple[Route, Method]:
    """The method of that name and the first route to which it applies. If none, the error lists those that do."""
    reasons, usable = [], dict[str, None]()
    for route in routes(problem):
        methods = for_instance(route.instance)
        method = next(method for method in methods if method.name == name)
        if not isinstance(reason := method.estimate(route.instance), str):
            return route, method
        reasons.append((not isinstance(route.instance, method.family), reason))
        usable |= dict.fromkeys(other.name for other in methods if not isinstance(other.estimate(route.instance), str))
    reason = min(reasons, key=lambda pair: pair[0])[1]
    raise InputError(f"method {name!r} does not apply: {reason}. These do: auto, {', '.join(usable)}")


def automatic(instance: Any, ledger: Ledger[Any]) -> Iterator[Method]:
    return choice.automatic(METHODS, instance, ledger)


def settled_at_once(instance: Any, ledger: Ledger[Any]) -> Method | None:
    return choice.settled_at_once(METHODS, instance, ledger)
