"""What a method says about itself. Each algorithm's folder has a `method` module, which imports nothing heavy."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any, Literal, NamedTuple

from fptsched.model.rules import Rules, spelt
from fptsched.runtime.budget import Budget, Declined
from fptsched.runtime.lanes import OutOfWork
from fptsched.runtime.ledger import Ledger

Estimate = float | str  # the work in rough steps, or the reason why the method does not apply
Solver = Callable[[Any, Ledger[Any], Budget], None]
_LONGEST_TRY = 600_000  # microseconds
# Steps of another's estimate for each microsecond of a short try, and of a search that then gives way to a sure one.
_TRIED_STEPS, _SURE_STEPS = 1_000, 20


class Method(NamedTuple):
    """It applies to instances of its `family` that use none but its `rules`, and for which `work` is a number."""

    name: str
    role: Literal["quick", "direct", "search", "named"]  # "direct" needs no quick tier; auto never picks "named"
    summary: str
    family: type
    rules: Rules
    work: Callable[[Any], Estimate]
    solver: Callable[[], Solver]  # imports it only now, so that an easy problem never loads NumPy or HiGHS
    outruns_quick: Callable[[Any], bool] = lambda _: False  # where it does the quick tier's job in less time
    at_once: Callable[[Any, Ledger[Any]], None] | None = None  # a try in a millisecond or so of plain Python
    may_end_early: Callable[[Any], bool] = lambda _: False  # far below its estimate, so that a short try is worth it
    is_sure: Callable[[Any], bool] = lambda _: False  # to end within seconds, so that no other may keep it waiting
    patience: Callable[[Any], int | None] = lambda _: None  # microseconds of work after which it gives way to the next

    def estimate(self, instance: Any) -> Estimate:
        if unknown := instance.rules - self.rules:
            return f"it does not handle {spelt(unknown)}"
        if not isinstance(instance, self.family):
            return "it is for another kind of problem"
        return self.work(instance)

    def run(self, instance: Any, ledger: Ledger[Any], budget: Budget) -> None:
        self.solver()(instance, ledger, budget)


class Family(NamedTuple):
    """A kind of instance, and its rows in the table of methods."""

    instance: type
    methods: tuple[Method, ...]
    begin: Callable[[Any, Ledger[Any]], None]  # enters a first bound and schedule, off the clock: in about linear time
    adopt: Callable[[Any, Any, Ledger[Any]], None]  # then makes what it can of a hint, in the same way
    warm_up: Solver = lambda *_: None  # betters them on the clock, whichever method follows
    conclude: Callable[[Any, Ledger[Any]], None] = lambda *_: None  # draws what follows once a method has ended


def _ranked(methods: Sequence[Method], instance: Any, role: str) -> list[Method]:
    """The methods of a role that apply, least work first."""
    own = [method for method in methods if method.role == role and isinstance(instance, method.family)]
    rows = [(work, method) for method in own if not isinstance(work := method.estimate(instance), str)]
    return [method for _, method in sorted(rows, key=lambda row: row[0])]


def settled_at_once(methods: Sequence[Method], instance: Any, ledger: Ledger[Any]) -> Method | None:
    """The method that closes a small instance before `auto` has any schedule, thread or array, if one does."""
    used = instance.rules
    for method in methods:
        if method.at_once and isinstance(instance, method.family) and used <= method.rules:
            method.at_once(instance, ledger)
            if ledger.done:
                return method
    return None


def _limited(method: Method, work: float) -> Method:
    """The method, for so many microseconds of estimated work."""

    def solve(instance: Any, ledger: Ledger[Any], budget: Budget) -> None:
        with suppress(OutOfWork, Declined):
            method.run(instance, ledger, budget.share(int(work)))

    return method._replace(solver=lambda: solve)


def _in_turn(ranked: list[Method], instance: Any) -> list[Method]:
    """The least estimate may be far too low. So a search gives way to one that is sure to end, or when it says so."""
    first, *others = ranked
    if not first.is_sure(instance) and (sure := next((own for own in others if own.is_sure(instance)), None)):
        work = min(_LONGEST_TRY, float(sure.estimate(instance)) / _SURE_STEPS)
        return [_limited(first, work), sure, *(method for method in ranked if method is not sure)]
    work = min(_LONGEST_TRY, float(first.estimate(instance)) / _TRIED_STEPS)
    tries = [_limited(method, work) for method in others if method.may_end_early(instance)]
    if others and (patience := first.patience(instance)):
        return [*tries, _limited(first, patience), *others]
    return [*tries, *ranked]


def automatic(methods: Sequence[Method], instance: Any, ledger: Ledger[Any]) -> Iterator[Method]:
    """What `auto` runs: a direct method if one applies; else the quick tier, then searches until one closes."""
    searches = cache(partial(_ranked, methods, instance, "search"))
    own = (method for method in methods if isinstance(instance, method.family))
    if direct := _ranked(methods, instance, "direct"):
        yield direct[0]
    elif not any(method.outruns_quick(instance) and searches()[:1] == [method] for method in own):
        yield from _ranked(methods, instance, "quick")
    if ledger.done or not searches():
        return
    for method in _in_turn(searches(), instance):
        yield method
        if ledger.done:
            return


def solved_in_passing(
    instance: Any, begin: Callable[[Any, Ledger[Any]], None], methods: Sequence[Method], budget: Budget, work: int
) -> Ledger[Any]:
    """What `auto` reaches on a side problem in so much work. HiGHS's MIP is left out, as its bounds are not exact."""
    ledger, share = Ledger[Any](), budget.share(work)
    begin(instance, ledger)
    with suppress(OutOfWork, Declined):
        for method in automatic([method for method in methods if method.name != "type-ilp"], instance, ledger):
            if not ledger.done:
                method.run(instance, ledger, share)
    return ledger
