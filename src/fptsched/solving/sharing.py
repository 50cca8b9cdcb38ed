"""Shares the time among several problems.

Each first gets a short try. Those that are left open start afresh with what remains, so that an answer that comes
before the limit does not depend on where a try was cut off.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from time import perf_counter
from typing import Any

from fptsched.model.numbers import size_of
from fptsched.solvers.step import Outcome, Step
from fptsched.solving.search import Glimpse, News, Terms, glimpse_through

_FIRST_TRIES = 0.25  # of the time
_SHORTEST = 0.02  # seconds; a shorter search costs more to start and stop than it gains


def _better(old: Outcome | None, new: Outcome) -> Outcome:
    """The better schedule of the two, with the better bound."""
    if old is None or new.closed or old.best is None or old.bound is None or new.bound is None:
        return new
    if size_of(old.best.value - old.bound) < size_of(old.best.value - new.bound):
        new = replace(new, bound=old.bound, evidence=old.evidence, reason=old.reason)
    assert new.bound is not None
    if new.best is None or size_of(old.best.value - new.bound) < size_of(new.best.value - new.bound):
        return replace(new, best=old.best)
    return new


class Sharing:
    def __init__(self, step: Step, terms: Terms, solve: Callable[[Any, Terms], Outcome]) -> None:
        self._step, self._terms, self._solve = step, terms, solve
        self._outcomes: dict[int, Outcome] = {}
        self._news: dict[int, tuple[Any, Any]] = {}
        self._glimpses: list[Glimpse] = [cache(partial(self._at_once, part)) for part in step.simpler]
        self._interrupted = False

    def _at_once(self, simpler: Any) -> Outcome:
        """Stands in for a part whose turn has not come."""
        return self._solve(simpler, replace(self._terms, deadline=0, listener=None))

    def _hear(self, part: int, news: News) -> None:
        """Only what narrows a part's gap is passed on. There are no sums until every part has been heard of."""
        value, bound = news.value, news.bound
        old_value, old_bound = self._news.get(part, (None, None))
        if old_value is not None and value is not None and bound is not None:
            value = min(old_value, value, key=lambda own: size_of(own - bound))
            bound = min(old_bound, bound, key=lambda own: size_of(own - value))
        if (old_value is not None and value is None) or (value, bound) == (old_value, old_bound):
            return
        self._news[part] = value, bound
        if value == news.value:
            self._glimpses[part] = news.glimpse
        if self._terms.listener is None:
            return
        value = bound = None
        if len(self._news) == len(self._step.simpler):
            columns = zip(*self._news.values(), strict=True)
            value, bound = (None if None in own else self._step.value(*own) for own in columns)
        self._terms.listener(News(value, bound, news.moment, partial(glimpse_through, self._step, [*self._glimpses])))

    def _try(self, part: int, seconds: float) -> None:
        listener = None if self._terms.listener is None else partial(self._hear, part)
        terms = replace(self._terms, deadline=perf_counter() + (0 if self._interrupted else seconds), listener=listener)
        outcome = self._solve(self._step.simpler[part], replace(terms, glance=seconds < _SHORTEST))
        self._outcomes[part] = _better(self._outcomes.get(part), outcome)
        self._interrupted = self._interrupted or outcome.stopped == "interrupt"

    def _round(self, parts: list[int], share: float) -> None:
        for at, part in enumerate(parts):
            left = self._terms.deadline - perf_counter()
            seconds = share * left / (len(parts) - at)
            if part in self._outcomes:  # where there is not time for all, some at least are searched
                seconds = max(seconds, min(left, 5 * _SHORTEST))
            if part not in self._outcomes or (seconds >= _SHORTEST and not self._interrupted):
                self._try(part, seconds)
                if self._outcomes[part].bound is None:
                    return

    def outcomes(self) -> list[Outcome]:
        """Of all parts, unless one has no schedule."""
        parts, share = list(range(len(self._step.simpler))), _FIRST_TRIES
        while parts and not any(outcome.bound is None for outcome in self._outcomes.values()):
            try:
                self._round(parts, share)
            except KeyboardInterrupt:
                self._interrupted = True
            over = self._interrupted or self._terms.deadline - perf_counter() < _SHORTEST
            parts, share = [part for part in parts if self._is_due(part, over)], 1
        found = [outcome for _, outcome in sorted(self._outcomes.items())]
        return [replace(outcome, stopped="interrupt") for outcome in found] if self._interrupted else found

    def _is_due(self, part: int, over: bool) -> bool:
        outcome = self._outcomes.get(part)
        return outcome is None or not (over or outcome.closed or outcome.stopped != "time limit")
