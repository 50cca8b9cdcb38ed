"""The table of methods, and how `auto` picks from it. `explain` reads the same table."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, unknown
from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger

Estimate = float | str  # the work in rough steps, or the reason why the method does not apply


def _find(path: str) -> Any:
    """A function by name, imported only now: an easy problem never loads NumPy, Numba or HiGHS."""
    module, name = path.split(":")
    return getattr(import_module(f"fptsched.{module}"), name)


class Method(NamedTuple):
    family: str  # the package whose instances it solves, and whose `estimates` has a function of its name
    name: str
    role: str  # "quick"; "direct", which needs no quick tier; "search"; or "named", which auto never picks
    solver: str
    summary: str

    def estimate(self, instance: Any) -> Estimate:
        if self.family != _family(instance):
            return "it is for " + ("balancing and packing" if self.family == "makespan" else "one machine")
        estimator: Callable[[Any], Estimate] = _find(f"{self.family}.estimates:{self.name.replace('-', '_')}")
        return estimator(instance)

    def run(self, instance: Any, ledger: Ledger[Any], budget: Budget) -> None:
        _find(self.solver)(instance, ledger, budget)


_on_machines, _on_one = partial(Method, "makespan"), partial(Method, "sequencing")
METHODS = (
    _on_machines("quick", "quick", "makespan.quick:solve", "bounds, greedy and subset-sum repair"),
    _on_machines("branch-and-price", "search", "makespan.configurations:solve_with_repair", "LP, dives and branching"),
    _on_machines(
        "meet-in-the-middle", "search", "makespan.meet:solve", "subsets near the average load, from two lists"
    ),
    _on_machines("lagrangian", "search", "makespan.lagrangian:solve", "one knapsack a machine, in a branch and bound"),
    _on_machines(
        "type-ilp", "search", "makespan.type_ilp:solve", "Theorem 3: one integer for each machine and job type"
    ),
    _on_machines("local-search", "search", "makespan.local_search:solve", "repair and annealing beside a plain search"),
    _on_machines(
        "configuration-ilp", "named", "makespan.configurations:solve_by_theorem_2", "Theorem 2: configurations"
    ),
    _on_one("quick", "quick", "sequencing.quick:solve", "dispatch rules, local search and simple bounds"),
    _on_one("smith", "direct", "rejection.smith:solve", "Smith's rule"),
    _on_one(
        "shortest-remaining-time", "direct", "sequencing.shortest_remaining:solve", "the job nearest its end first"
    ),
    _on_one("moore-hodgson", "direct", "sequencing.late:solve_unweighted", "drop the longest job whenever one is late"),
    _on_one("lawler-moore", "direct", "sequencing.late_table:solve", "a knapsack table in order of due dates"),
    _on_one("rejection-dp", "direct", "rejection.vectors:solve", "Theorem 4: a table over vectors of rejections"),
    _on_one("convex-ip", "direct", "rejection.convex:solve", "Theorem 6: the convex integer program over job types"),
    _on_one("sublimation", "search", "sequencing.sublimation:solve", "priced paths through time, ever stricter"),
    _on_one("set-search", "search", "sequencing.set_search:solve", "sets of jobs in order of completion"),
    _on_one("color-coding", "named", "sequencing.color_coding:solve", "Theorems 7 and 8: tables over colours"),
)


def _family(instance: Any) -> str:
    return type(instance).__module__.split(".")[1]


def check_name(name: object) -> None:
    names = ["auto", *dict.fromkeys(method.name for method in METHODS)]
    if not isinstance(name, str) or name not in names:
        raise unknown("method", name, names)


def for_instance(instance: Any) -> list[Method]:
    """One row for each name: the instance's own where two families share a name."""
    own = [method for method in METHODS if method.family == _family(instance)]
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
    own = [method for method in METHODS if method.role == role and method.family == _family(instance)]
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
