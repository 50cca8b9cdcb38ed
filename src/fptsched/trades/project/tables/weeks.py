"""Dates that leave something to the plan's start: `KW 12`, `Week 3`, `5 March`."""

import re
from datetime import date, timedelta
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, quote
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import plain

WEEK_WORDS = "kw|cw|kalenderwoche|calendar week|project week|projektwoche|week|wk|woche|semaine|semana|sem|w|s"
_WEEK = re.compile(
    rf"(?:(?P<before>20\d\d)[-/ ]?)?(?P<word>{WEEK_WORDS})\.? ?(?P<number>\d{{1,3}})(?:[/ ](?P<after>20\d\d))?"
)
_WEEKS = re.compile(rf"(({WEEK_WORDS})\.? ?\d{{1,3}}) ?[-–] ?(?:\2\.? ?)?(\d{{1,3}})")
_WITHOUT_YEAR = re.compile(
    r"(?:[a-z]{2,10}\.?,? )?(\d\d?(?:st|nd|rd|th|er)?(?:\.? (?:de |of )?|-)[a-z]{3,10}"
    r"|[a-z]{3,10}\.? \d\d?(?:st|nd|rd|th)?|\d\d?\.\d\d?(?=\.)|\d\d?/\d\d?)\.?"
)
_RECENT = timedelta(weeks=13)  # so long before the start may a date lie that names no year


class Week(NamedTuple):
    """`of_year` says whether it counts the weeks of the year or of the plan, and is None if the cell does not say."""

    number: int
    of_year: bool | None
    year: int | None = None


def week_in(cell: Any) -> Week | None:
    if type(cell) is not str or len(cell) > 30 or not (found := _WEEK.fullmatch(plain(cell))):
        return None
    year, word = found["before"] or found["after"], found["word"]
    of_year = True if year or word[0] in "kc" else False if word[0] == "p" else None
    return Week(int(found["number"]), of_year, int(year) if year else None)


def ends_of_weeks(text: str) -> list[str] | None:
    """Of a range such as KW 12-14."""
    return [found[1], f"{found[2]} {found[3]}"] if (found := _WEEKS.fullmatch(plain(text))) else None


def with_year(cell: Any, year: int) -> str | None:
    """None unless the cell is a day and a month."""
    if type(cell) is not str or len(cell) > 30 or not (found := _WITHOUT_YEAR.fullmatch(plain(cell))):
        return None
    mark = " " if re.search("[a-z]", found[1]) else "/" if "/" in found[1] else "."
    return text if dates.is_date(text := f"{found[1]}{mark}{year}") else None


def is_loose_date(cell: Any) -> bool:
    return week_in(cell) is not None or with_year(cell, 2000) is not None


def _first_that_is_recent(days: list[date], start: date) -> date | None:
    return min((day for day in days if day >= start - _RECENT), default=None)


def _near(start: date) -> range:
    return range(max(1, start.year - 1), min(date.max.year, start.year + 2))


def day_near(cell: str, order: str | None, start: date) -> date:
    days, fault = [], InputError(f"is not a real date: {quote(cell)}")
    for year in _near(start):
        try:
            days.append(dates.moment(with_year(cell, year), order).date())
        except InputError as error:
            fault = error if "ambiguous" in str(error) else fault
    if (day := _first_that_is_recent(days, start)) is None:
        raise fault
    return day


def counts_the_year(numbers: list[int], start: date) -> bool:
    """Of weeks that do not say. A plan's own begin near 1, and the year's near the week in which the plan starts."""
    own = start.isocalendar().week
    crosses_new_year = own > 40 and max(numbers) >= own
    return max(numbers) <= 53 and (crosses_new_year or abs(min(numbers) - own) < min(numbers))


def monday_of(week: Week, start: date) -> date:
    if not week.of_year:
        return start + timedelta(7 * (week.number - 1) - start.weekday())
    years = [week.year] if week.year else _near(start)
    mondays = [
        date.fromisocalendar(year, week.number, 1)
        for year in years
        if 1 <= week.number <= date(year, 12, 28).isocalendar().week
    ]
    if (monday := min(mondays, default=None) if week.year else _first_that_is_recent(mondays, start)) is None:
        raise InputError(f"is week {week.number}, which that year does not have")
    return monday
