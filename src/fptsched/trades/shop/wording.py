"""Moments, times and counts as a planner writes them."""

from datetime import date, datetime, time, timedelta

from fptsched.model.errors import InputError
from fptsched.model.numbers import Number
from fptsched.trades.shop.model import HOUR, Shop


def date_of(shop: Shop, moment: Number) -> datetime:
    """To the millisecond."""
    assert shop.calendar.start is not None
    try:
        return shop.calendar.start + timedelta(milliseconds=round(moment * 1_000))
    except OverflowError:
        raise InputError("the plan reaches beyond the year 9999; check the units of the times") from None


def due_date(shop: Shop, due: Number) -> date:
    """A due date at the end of a day is that day."""
    when = date_of(shop, due)
    return when.date() - timedelta(days=1) if when.time() == time() else when


def written(shop: Shop, when: date) -> str:
    """With the year, if that is not the start's."""
    assert shop.calendar.start is not None
    day = f"{when:%a} {when.day} {when:%b}" + f" {when.year}" * (when.year != shop.calendar.start.year)
    return f"{day} {when:%H:%M}" if isinstance(when, datetime) else day


def at(shop: Shop, moment: Number) -> str:
    """To the nearest minute."""
    return written(shop, date_of(shop, moment + 30))


def by(shop: Shop, deadline: Number) -> str:
    """Midnight is the end of the day before, as a date alone is read."""
    when = due_date(shop, deadline)
    return at(shop, deadline) if isinstance(when, datetime) else f"the end of {written(shop, when)}"


def lasting(seconds: Number) -> str:
    if 0 < seconds < 60:
        return f"{max(1, round(seconds))} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours >= 100:
        return f"{round(seconds / HOUR):,} h"
    return " ".join([f"{hours} h"] * (hours > 0) + [f"{minutes} min"] * (minutes > 0 or not hours))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def several(names: list[str], most: int = 5) -> str:
    shown = [*names[:most], *[f"{len(names) - most:,} more"] * (len(names) > most)]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
