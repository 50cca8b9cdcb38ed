"""Working time: seconds on the wall from the plan's start, against seconds of work."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from fptsched.model.errors import InputError
from fptsched.model.fields import Spans
from fptsched.model.periods import merged
from fptsched.reading.cells.hours import DAY, Hours
from fptsched.reading.cells.units import Calendar
from fptsched.trades.project.tasks import Period, Person
from fptsched.verify.off_times import OffTimes

Day = tuple[tuple[int, int], ...]  # its stretches of work, in seconds from midnight
_NEVER = 10**15
_SECOND = timedelta(seconds=1)


def midnight(day: date) -> datetime:
    return datetime.combine(day, time())


def days_of(hours: Hours) -> list[Day]:
    """From Monday."""
    return [
        merged((max(0, begin - day * DAY), min(DAY, end - day * DAY)) for begin, end in hours.stretches)  # type: ignore[misc]
        for day in range(7)
    ]


class Clock:
    """Work goes on when all of `hours` are open, outside the periods of `off`. Moments may be negative."""

    def __init__(self, start: datetime, hours: Iterable[Hours], off: Iterable[Period]) -> None:
        self.start, self._hours, self._periods = start, list(hours), list(off)
        self.off = OffTimes(self.spans(self._periods), *(own.shifts(Calendar(1, start)) for own in self._hours))
        self._works: dict[int, int] = {}  # a plan has few distinct moments, and asks about each many times
        self._moments: dict[int, int] = {}
        self._all_work = self.work(_NEVER)

    def with_people(self, people: Iterable[Person]) -> "Clock":
        if not (own := [person for person in people if person.hours or person.away]):
            return self
        hours = [person.hours for person in own if person.hours]
        return Clock(self.start, self._hours + hours, self._periods + [span for one in own for span in one.away])

    @property
    def is_ever_open(self) -> bool:
        return self._all_work > 0

    def spans(self, periods: Iterable[Period]) -> Spans:
        return merged((max(0, self.moment(begin)), self.moment(end)) for begin, end in periods)

    def moment(self, when: datetime) -> int:
        return (when - self.start) // _SECOND

    def when(self, moment: int) -> datetime:
        try:
            return self.start + moment * _SECOND
        except OverflowError:
            raise InputError("the plan would last beyond the year 9999; check the units of the durations") from None

    def work(self, moment: int) -> int:
        """The working time up to a moment."""
        if (work := self._works.get(moment)) is None:
            work = self._works[moment] = int(self.off.clock(moment))
        return work

    def last(self, work: int) -> int:
        """The last moment by which no more than so much work is done: where a task would start."""
        if (moment := self._moments.get(work)) is None:
            moment = self._moments[work] = int(self.off.back(_NEVER, self._all_work - work))
        return moment

    def first(self, work: int) -> int:
        """The first moment by which so much work is done: where a task would end."""
        return self.last(work - 1) + 1

    def after(self, moment: int, work: int) -> int:
        return self.first(self.work(moment) + work) if work else moment

    def before(self, moment: int, work: int) -> int:
        return self.last(self.work(moment) - work) if work else moment

    def opening(self, moment: int) -> int:
        """The moment itself, or the next at which work goes on."""
        return self.last(self.work(moment))

    def start_of(self, day: date) -> int:
        """A day without a time begins with its work."""
        return self.moment(day) if isinstance(day, datetime) else self.opening(self.moment(midnight(day)))

    def end_of(self, day: date) -> int:
        """A day without a time ends with its work."""
        return self.moment(day) if isinstance(day, datetime) else self.first(self.work(self.close_of(day)))

    def close_of(self, day: date) -> int:
        """The last moment that still counts as on that date."""
        return self.moment(day) if isinstance(day, datetime) else self.moment(midnight(day)) + DAY
