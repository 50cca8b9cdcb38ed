"""`shop`, `project` and `cut` for Python."""

import logging
from typing import TYPE_CHECKING, Any

from fptsched.model.errors import InputError
from fptsched.model.fields import checked, switch

if TYPE_CHECKING:
    from fptsched.trades.plan import Plan

_OF_SOLVE = ("method", "time_limit", "gap", "threads", "progress")


def _plan(name: str, tables: tuple[Any, ...], keywords: dict[str, Any]) -> "Plan":
    from fptsched.reading.keywords import in_keywords
    from fptsched.trades.asking import ask, keywords_of
    from fptsched.trades.plan import Plan
    from fptsched.trades.reading import read
    from fptsched.trades.trade import trade_named

    trade, settings = trade_named(name), {own: keywords.pop(own) for own in _OF_SOLVE if own in keywords}
    varies = checked("what_if", switch, keywords.pop("what_if", False))
    try:
        reading = read(ask(trade, tables, keywords))
    except InputError as error:
        raise InputError(in_keywords(str(error), keywords_of(trade))) from None
    for line in [*reading.notes(), *reading.warnings()]:
        logging.getLogger("fptsched").info("%s", in_keywords(line, keywords_of(trade)))
    return Plan(reading, (reading.brief.solve_and_vary if varies else reading.brief.solve)(**settings))


def shop(*tables: Any, **keywords: Any) -> "Plan":
    """Plan a shop's orders. Takes paths or frames, the options of `fptsched shop`, and the keywords of `solve`."""
    return _plan("shop", tables, keywords)


def project(*tables: Any, **keywords: Any) -> "Plan":
    """Plan a project. Takes paths or frames, the options of `fptsched project`, and the keywords of `solve`."""
    return _plan("project", tables, keywords)


def cut(*tables: Any, **keywords: Any) -> "Plan":
    """Cut pieces from bars. Takes paths or frames, the options of `fptsched cut`, and the keywords of `solve`."""
    return _plan("cut", tables, keywords)
