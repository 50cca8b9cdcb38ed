"""The table of methods, and how `auto` picks from it. `explain` reads the same table."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.errors import InputError, unknown
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.loads.branch_and_price.method import BRANCH_AND_PRICE, CONFIGURATION_ILP
from fptsched.solvers.loads.heuristics.method import QUICK as QUICK_LOADS
from fptsched.solvers.loads.lagrangian.method import LAGRANGIAN
from fptsched.solvers.loads.local_search.method import LOCAL_SEARCH
from fptsched.solvers.loads.meet.method import MEET_IN_THE_MIDDLE
from fptsched.solvers.loads.type_ilp.method import TYPE_ILP
from fptsched.solvers.method import Method
from fptsched.solvers.one_machine.classical.method import LAWLER_MOORE, MOORE_HODGSON, SHORTEST_REMAINING_TIME, SMITH
from fptsched.solvers.one_machine.color_coding.method import COLOR_CODING
from fptsched.solvers.one_machine.heuristics.method import QUICK as QUICK_ONE_MACHINE
from fptsched.solvers.one_machine.rejection.method import CONVEX_IP, REJECTION_DP
from fptsched.solvers.one_machine.set_search.method import SET_SEARCH
from fptsched.solvers.one_machine.sublimation.method import SUBLIMATION

METHODS = (
    QUICK_LOADS,
    BRANCH_AND_PRICE,
    MEET_IN_THE_MIDDLE,
    LAGRANGIAN,
    TYPE_ILP,
    LOCAL_SEARCH,
    CONFIGURATION_ILP,
    QUICK_ONE_MACHINE,
    SMITH,
    SHORTEST_REMAINING_TIME,
    MOORE_HODGSON,
    LAWLER_MOORE,
    REJECTION_DP,
    CONVEX_IP,
    SUBLIMATION,
    SET_SEARCH,
    COLOR_CODING,
)


def check_name(name: object) -> None:
    names = ["auto", *dict.fromkeys(method.name for method in METHODS)]
    if not isinstance(name, str) or name not in names:
        raise unknown("method", name, names)


def for_instance(instance: Any) -> list[Method]:
    """One row for each name: the instance's own where two families share a name."""
    own = [method for method in METHODS if isinstance(instance, method.family)]
    return own + [method for method in METHODS if all(method.name != other.name for other in own)]


def named(name: str, instance: Any) -> Method:
    """The method of that name, or an `InputError` that lists those that apply."""
    methods = for_instance(instance)
    method = next(method for method in methods if method.name == name)
    if isinstance(reason := method.estimate(instance), str):
        usable = [other.name for other in methods if not isinstance(other.estimate(instance), str)]
        raise InputError(f"method {name!r} does not apply: {reason}. These do: auto, {', '.join(usable)}")
    return method


def ranked(instance: Any, role: str) -> list[Method]:
    """The methods of a role that apply, least work first."""
    own = [method for method in METHODS if method.role == role and isinstance(instance, method.family)]
    rows = [(work, method) for method in own if not isinstance(work := method.estimate(instance), str)]
    return [method for _, method in sorted(rows, key=lambda row: row[0])]


def automatic(instance: Any, ledger: Ledger[Any]) -> Iterator[Method]:
    """What `auto` runs: a direct method if one applies; else the quick tier, then searches until one closes."""
    yield from ranked(instance, "direct")[:1] or ranked(instance, "quick")
    if not ledger.done:
        for method in ranked(instance, "search"):
            yield method
            if ledger.done:
                return
