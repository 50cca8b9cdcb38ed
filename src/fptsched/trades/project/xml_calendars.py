"""The calendars of Microsoft Project XML, as weekly hours and periods off."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from fptsched.formats.mspdi import Record
from fptsched.model.errors import quote
from fptsched.model.limits import MAX_OFF_TIMES
from fptsched.model.periods import gaps, merged
from fptsched.reading.cells.hours import DAY, Hours
from fptsched.trades.project.clock import Day, days_of, midnight
from fptsched.trades.project.tasks import OFFICE_HOURS, Period

_YEARLY, _YEARLY_BY_POSITION, _MONTHLY, _MONTHLY_BY_POSITION, _WEEKLY = range(2, 7)
_LAST_POSITION = 4


def _working_times(record: Record) -> Day | None:
    """None for a working day that leaves its times to the calendar that it is based on."""
    if not record.flag("DayWorking"):
        return ()
    times = record.records("WorkingTimes", "WorkingTime")
    spans = [
        (own.time_of_day("FromTime") or 0, own.time_of_day("ToTime") or DAY) for own in times if own.text("ToTime")
    ]
    parts = [part for begin, end in spans for part in ([(begin, end)] if begin <= end else [(begin, DAY), (0, end)])]
    return merged(parts) or None  # type: ignore[return-value]


class _Recurrence:
    """On which days of its period an exception falls."""

    def __init__(self, exception: Record, first: datetime) -> None:
        fields = ("Type", "Period", "Month", "MonthDay", "DaysOfWeek", "MonthItem", "MonthPosition")
        kind, every, self._month, self._day, self._weekdays, self._item, self._position = (
            int(exception.number(name) or 0) for name in fields
        )
        self._kind, self._every, self._first = kind, every or 1, first

    def _is_at_position(self, day: datetime) -> bool:
        """Such as the last Monday of its month."""
        weekdays = {0: range(7), 1: range(5), 2: range(5, 7)}.get(self._item, [(self._item - 4) % 7])
        first, length = monthrange(day.year, day.month)
        days = [number for number in range(1, length + 1) if (first + number - 1) % 7 in weekdays]
        return day.day == days[self._position if 0 <= self._position < _LAST_POSITION else -1]

    def falls_on(self, day: datetime) -> bool:
        since, kind = (day - self._first).days, self._kind
        if kind == _WEEKLY:
            week = (since + self._first.isoweekday() % 7) // 7
            return week % self._every == 0 and bool(self._weekdays >> day.isoweekday() % 7 & 1)
        if kind in (_YEARLY, _YEARLY_BY_POSITION):
            in_month = day.month == self._month + 1
        elif kind in (_MONTHLY, _MONTHLY_BY_POSITION):
            in_month = (12 * (day.year - self._first.year) + day.month - self._first.month) % self._every == 0
        else:
            return since % self._every == 0
        if kind in (_YEARLY, _MONTHLY):
            return in_month and day.day == min(self._day, monthrange(day.year, day.month)[1])
        return in_month and self._is_at_position(day)


class Calendar(NamedTuple):
    week: list[Day]
    special: dict[datetime, Day]

    @property
    def hours(self) -> Hours:
        spans = merged((at * DAY + begin, at * DAY + end) for at, day in enumerate(self.week) for begin, end in day)
        lengths = [sum(end - begin for begin, end in day) for day in self.week if day]
        return Hours(spans, max(lengths, key=lengths.count, default=0))  # type: ignore[arg-type]

    @property
    def is_always_open(self) -> bool:
        return all(times == ((0, DAY),) for times in [*self.week, *self.special.values()])

    def off(self) -> list[Period]:
        """All of each special day that is not worked."""
        return [
            (day + timedelta(seconds=int(begin)), day + timedelta(seconds=int(end)))
            for day, times in sorted(self.special.items())
            for begin, end in gaps(times, DAY)
        ]

    def works_beyond(self, other: "Calendar") -> bool:
        """Whether it is ever at work outside the other's usual week."""
        days = [*enumerate(self.week), *((day.weekday(), times) for day, times in self.special.items())]
        return any(merged([*times, *other.week[weekday]]) != other.week[weekday] for weekday, times in days)


STANDARD = Calendar(days_of(OFFICE_HOURS), {})


class Calendars:
    def __init__(self, project: Record) -> None:
        self._records = {record.text("UID"): record for record in project.records("Calendars", "Calendar")}
        self._known: dict[str, Calendar] = {}
        self._days_left = 10 * MAX_OFF_TIMES

    def __contains__(self, uid: str) -> bool:
        return uid in self._records

    def get(self, uid: str, default: Calendar) -> Calendar:
        if uid not in self._records:
            return default
        if uid not in self._known:
            record = self._records[uid]
            base = self._records.get(record.text("BaseCalendarUID"))
            below = default if base is None or base is record else self._read(base, STANDARD)
            self._known[uid] = self._read(record, below)
        return self._known[uid]

    def _read(self, record: Record, base: Calendar) -> Calendar:
        record.place = f"calendar {quote(record.text('Name'))}"
        week, special = self._week(record, base.week), dict(base.special)
        for other in record.records("WorkWeeks", "WorkWeek"):
            days = self._week(other, week)
            special.update((day, days[day.weekday()]) for day in self._days(other))
        exceptions = record.records("Exceptions", "Exception")
        older = [day for day in record.records("WeekDays", "WeekDay") if day.text("DayType") == "0"]
        for exception in older + exceptions:
            times = _working_times(exception)
            for day in self._days(exception):
                special[day] = (week[day.weekday()] or STANDARD.week[0]) if times is None else times
        return Calendar(week, special)

    def _week(self, record: Record, base: list[Day]) -> list[Day]:
        week = list(base)
        for day in record.records("WeekDays", "WeekDay") + record.records("WeekDay"):
            if day.text("DayType") in list("1234567"):  # from Sunday
                weekday, times = (int(day.text("DayType")) - 2) % 7, _working_times(day)
                week[weekday] = (week[weekday] or STANDARD.week[0]) if times is None else times
        return week

    def _days(self, record: Record) -> Iterator[datetime]:
        for period in record.records("TimePeriod"):
            first, last = period.moment("FromDate"), period.moment("ToDate")
            if first is None or last is None or last.year == datetime.max.year:
                raise period.error("TimePeriod", "needs a FromDate and a ToDate")
            first, count = midnight(first), (last.date() - first.date()).days + 1
            self._days_left -= max(0, count)
            if self._days_left < 0:
                raise period.error(
                    "TimePeriod", f"the exceptions span more days than the limit of {10 * MAX_OFF_TIMES:,}"
                )
            yield from filter(_Recurrence(record, first).falls_on, (first + timedelta(days) for days in range(count)))
