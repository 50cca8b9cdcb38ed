"""From a problem down its steps to the searches, and back up with their outcomes."""

from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import Any

from fptsched.model.problems import Problem
from fptsched.solvers.step import Outcome, Step
from fptsched.solving.routes import Route, first_route, steps_for, without_route
from fptsched.solving.search import Listener, News, Search, Terms, glimpse_through
from fptsched.solving.sharing import Sharing


def _mapped(step: Step, listener: Listener, news: News) -> None:
    value = step.value(news.value) if news.value is not None and step.allows(news.value) else None
    bound = None if news.bound is None else step.value(news.bound)
    listener(News(value, bound, news.moment, partial(glimpse_through, step, [news.glimpse])))


def _news_of(outcome: Outcome) -> News:
    return News(outcome.best and outcome.best.value, outcome.bound, perf_counter(), lambda: outcome)


def _beyond(step: Step, terms: Terms) -> Terms:
    """The terms for a step's simpler problem. Nothing is heard of a tentative one until it is known to hold."""
    listener = None if terms.listener is None or step.tentative else partial(_mapped, step, terms.listener)
    hint = None if terms.hint is None or step.tentative else step.hint(terms.hint)
    method = step.method or terms.method
    return replace(terms, deadline=terms.deadline - step.finishing, method=method, listener=listener, hint=hint)


def _outcomes(step: Step, terms: Terms) -> list[Outcome]:
    if len(step.simpler) > 1:
        return Sharing(step, replace(_beyond(step, terms), listener=terms.listener), automatically).outcomes()
    simpler, beyond = step.simpler[0], _beyond(step, terms)
    return [along(first_route(simpler), beyond) if step.method else automatically(simpler, beyond)]


def automatically(given: Any, terms: Terms) -> Outcome:
    for step in steps_for(given):
        if (outcome := step.back(*_outcomes(step, terms))) is not None:
            if step.tentative and terms.listener is not None:
                terms.listener(_news_of(outcome))
            return outcome
    if isinstance(given, Problem):
        raise without_route(given)
    return Search(given, terms).outcome()


def along(route: Route, terms: Terms) -> Outcome:
    for step in route.steps:
        terms = _beyond(step, terms)
    outcome = Search(route.instance, terms).outcome()
    for step in reversed(route.steps):
        outcome = step.back(outcome)
    return outcome
