"""The search of one instance: a first schedule and bound, and then one method after another until the time is up."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple

from fptsched.model.errors import InputError
from fptsched.model.numbers import Number
from fptsched.runtime.budget import Absent, Budget, Declined, Stopped
from fptsched.runtime.ledger import SEARCH, Bound, Contradiction, Found, Ledger
from fptsched.solvers.cp_sat.method import would_help
from fptsched.solvers.method import Method
from fptsched.solvers.step import Outcome, Step
from fptsched.solving import methods
from fptsched.solving.mishaps import Mishaps
from fptsched.solving.supervise import supervise

Glimpse = Callable[[], Outcome | None]  # maps the best so far back, which takes time; None if there is no schedule yet


class News(NamedTuple):
    """A better value or bound. `moment` is a reading of `perf_counter`."""

    value: Number | None
    bound: Number | None
    moment: float
    glimpse: Glimpse


Listener = Callable[[News], object]


@dataclass(frozen=True)
class Terms:
    """What a search is held to. `deadline` is a reading of `perf_counter`."""

    deadline: float = float("inf")
    gap: Number = 0
    threads: int = 1
    method: Method | None = None  # in place of `auto`
    listener: Listener | None = None  # which is called on the calling thread
    hint: Any = None  # an earlier schedule, in the terms of what is being solved
    glance: bool = False  # a first schedule is enough, where there is one
    seeks_conflict: bool = False  # where there is no schedule, what is left of the time may go into finding why
    mishaps: Mishaps = field(default_factory=Mishaps)


def glimpse_through(step: Step, glimpses: Sequence[Glimpse]) -> Outcome | None:
    """From one glimpse of each of the step's simpler problems."""
    outcomes = [outcome for glimpse in glimpses if (outcome := glimpse()) is not None]
    return step.back(*outcomes) if len(outcomes) == len(glimpses) else None


class Search:
    def __init__(self, instance: Any, terms: Terms) -> None:
        self._instance, self._terms, self._family = instance, terms, methods.family_of(instance)
        self._budget = Budget(terms.deadline - perf_counter(), terms.threads)
        self._news: deque[News] = deque()
        self._wake = threading.Event()
        self._ledger: Ledger[Any] = Ledger(terms.gap, self._note)
        self._method = terms.method.name if terms.method else "quick"
        self._first_bound: Bound | None = None
        self._withheld: Found | None = None
        self._refusal: Declined | None = None

    def _glimpse(self, best: Found | None, proved: Bound | None) -> Outcome | None:
        if best is None or proved is None:
            return None
        return Outcome(best, proved.value, proved.evidence, self._method, self._ledger.gap)

    def _note(self) -> None:
        if self._terms.listener is not None:
            glimpse = partial(self._glimpse, self._ledger.best, self._ledger.proved)
            self._news.append(News(self._ledger.upper, self._ledger.lower, perf_counter(), glimpse))
            self._wake.set()

    def _report(self) -> None:
        while self._news and self._terms.listener is not None:
            self._terms.listener(self._news.popleft())

    @contextmanager
    def _guarded(self, name: str) -> Iterator[None]:
        """A method that declines, for lack of memory, precision or a library, leaves its findings to the next.

        So does one that fails, but for the bounds that are no longer to be trusted.
        """
        ledger, trusted = self._ledger, self._ledger.proved
        try:
            yield
        except Declined as error:
            if isinstance(error, Absent) and self._terms.method is not None:
                raise InputError(f"method {name!r} does not apply: {error}") from None
            self._refusal = error.with_traceback(None)
        except (Stopped, MemoryError, InputError):
            raise
        except Exception as error:
            self._terms.mishaps.note(f"the method {name} failed", error)
            ledger.proved = trusted
            if isinstance(error, Contradiction):
                ledger.best, ledger.proved = error.schedule, self._first_bound

    def _run_methods(self) -> None:
        instance, ledger, named = self._instance, self._ledger, self._terms.method
        with self._guarded("quick"):
            self._family.warm_up(instance, ledger, self._budget)
        if named and named.role != "quick" and ledger.best and ledger.done:
            self._withheld = ledger.withhold()  # or the named method would have nothing to do
        for method in [named] if named else methods.automatic(instance, ledger):
            self._method = method.name
            with self._guarded(method.name):
                method.run(instance, ledger, self._budget)
            self._family.conclude(instance, ledger)
        if self._refusal is not None and not ledger.done:
            raise self._refusal

    def outcome(self) -> Outcome:
        instance, ledger, named = self._instance, self._ledger, self._terms.method
        try:
            if settled := None if named else methods.settled_at_once(instance, ledger):
                self._method = settled.name
            else:
                self._family.begin(instance, ledger)
            if self._terms.hint is not None and ledger.impossible is None and instance.counts:
                self._family.adopt(instance, self._terms.hint, ledger)
        except Contradiction as error:  # the self-check will refuse this outcome, and mend it
            return Outcome(error.schedule, error.bound, SEARCH, self._method, ledger.gap)
        self._first_bound, stopped = ledger.proved, None
        if self._terms.glance and ledger.best is not None:
            stopped = None if ledger.done else "time limit"
        elif ledger.impossible is None and instance.counts and not settled:
            stopped = supervise(self._run_methods, self._budget, self._wake, self._report)
        best, proved, impossible = ledger.best or self._withheld, ledger.proved, ledger.impossible
        self._report()
        if impossible is not None:
            return Outcome(None, None, impossible, self._method, ledger.gap)
        assert proved is not None
        wanted = not named and not ledger.done and would_help(instance)
        return Outcome(best, proved.value, proved.evidence, self._method, ledger.gap, stopped, wants_cp_sat=wanted)
