"""Dates, lengths, people and links as a project manager writes them. What is written here can be read again."""

from datetime import date, datetime
from functools import lru_cache
from itertools import groupby

from fptsched.model.numbers import Number, ratio, spell
from fptsched.reading.cells.hours import DAY, Hours
from fptsched.trades.project.clock import Clock, days_of, midnight
from fptsched.trades.project.tasks import Choice, Period, Team

_WEEKDAYS = "Mon Tue Wed Thu Fri Sat Sun".split()
_MONTHS = "January February March April May June July August September October November December".split()


def to_places(number: Number, places: int) -> Number:
    return number if type(number) is int else ratio(round(number * 10**places), 10**places)


def rounded(number: Number) -> str:
    return f"{float(number):,.2f}".rstrip("0").rstrip(".")


def counted(number: Number, noun: str) -> str:
    return f"{rounded(number)} {noun}{'s' * (number != 1)}"


class Wording:
    """A time of day is shown only within a day's work, and a year only if it is not that of the start."""

    def __init__(self, clock: Clock, short: bool = False) -> None:
        self._clock, self._letters = clock, 3 if short else None

    def day(self, day: date, year: bool = False) -> str:
        text = f"{_WEEKDAYS[day.weekday()]} {day.day} {_MONTHS[day.month - 1][: self._letters]}"
        return f"{text} {day.year}" if year or day.year != self._clock.start.year else text

    def start(self, moment: int, year: bool = False) -> str:
        when = self._clock.when(moment)
        is_first = self._clock.work(moment) == self._clock.work(self._clock.moment(midnight(when)))
        return self.day(when, year) + f" {when:%H:%M}" * (not is_first)

    def finish(self, moment: int) -> str:
        """Midnight is the end of the day before."""
        day, clock = self._clock.when(moment - (moment > 0)).date(), self._clock
        is_last = clock.work(moment) == clock.work(clock.close_of(day))
        return self.day(day) + f" {clock.when(moment):%H:%M}" * (not is_last)


@lru_cache(1_024)
def length_text(seconds: int, day: int, elapsed: bool = False) -> str:
    """In the largest unit that says it exactly with two decimals."""
    units = {"day": DAY if elapsed else day, "hr": 3_600, "min": 60}
    word = next((word for word, size in units.items() if 100 * seconds % size == 0), "min")
    amount = to_places(ratio(seconds, units[word]), 2)
    return f"{spell(amount)} {'e' * elapsed}{word}{'s' * (amount != 1)}"


def link_text(name: str, kind: str, lag: int, elapsed: bool, day: int) -> str:
    if not lag:
        return name if kind == "FS" else f"{name}{kind}"
    return f"{name}{kind}{'+' if lag > 0 else '-'}{length_text(abs(lag), day, elapsed)}"


@lru_cache(1_024)
def percent_text(share: Number) -> str:
    return f"{spell(to_places(100 * share, 9))}%"


def _booking(name: str, units: Number) -> str:
    return name if units == 1 else f"{name}[{percent_text(units)}]"


def team_text(team: Team) -> str:
    return needs_text([{name: units} for name, units in team.items()])


def names_in_team(text: str) -> frozenset[str]:
    """Of what `team_text` has written."""
    return frozenset(name.partition("[")[0].strip() for name in text.split(";") if name.strip())


def needs_text(needs: list[Choice]) -> str:
    return "; ".join(" or ".join(_booking(*own) for own in choice.items()) for choice in needs)


def hours_text(hours: Hours) -> str:
    parts = []
    for times, run in groupby(enumerate(days_of(hours)), key=lambda pair: pair[1]):
        days = [_WEEKDAYS[day] for day, _ in run]
        spans = ",".join("-".join(f"{end // 3_600:02}:{end // 60 % 60:02}" for end in span) for span in times)
        parts += [f"{'-'.join(dict.fromkeys([days[0], days[-1]]))} {spans}"] * bool(times)
    return "; ".join(parts)


def period_text(period: Period, since: datetime) -> str:
    begin, end = max(period[0], midnight(since)), period[1]
    if begin != midnight(begin) or end != midnight(end):
        return f"{begin:%Y-%m-%d %H:%M}..{end:%Y-%m-%d %H:%M}"
    return "..".join(dict.fromkeys(map(str, [begin.date(), date.fromordinal(end.toordinal() - 1)])))
