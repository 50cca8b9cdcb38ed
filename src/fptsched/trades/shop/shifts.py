"""The shifts that the rows of a table of work centres, or of shifts, give."""

import re
from collections.abc import Mapping

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.hours import DAY, Hours
from fptsched.reading.cells.numerals import as_text
from fptsched.trades.shop import calendars
from fptsched.trades.shop.calendars import Shift
from fptsched.trades.shop.cells import Reader, amounts, filled_at, folded, is_chosen, move, names, unit_of, values
from fptsched.trades.shop.lexicon import ideas_of
from fptsched.trades.shop.model import HOUR
from fptsched.trades.table import Table

_SPAN = re.compile(r"\d.*(?:[-–]|to|bis| [aà] ).*\d|24 ?[/x] ?[57]")
_A_WEEK = re.compile(r"(\d+(?:[.,]\d)?) ?(?:h|st)\w* ?/ ?(?:week|woche|sem)", re.I)  # as Odoo names its calendars
_LENGTHS = ("daily", "weekly", "shifts", "shift_length")  # the fields that say how long, but not when
_USUAL_SHIFT = 8 * HOUR


def holds_spans(table: Table, place: int) -> bool:
    return any(isinstance(cell, str) and _SPAN.search(cell) for cell in filled_at(table, place))


def _settle_bare_hours(table: Table, name: str) -> None:
    """Numbers under "Shifts" count them. Those under "Hours" are a day's, or a week's if they are too many."""
    numbers, title = [own for own in table.tried_numbers(name) if isinstance(own, Number)], table.title(name)
    most = max(numbers, default=0)
    if "shift" in ideas_of(title.text):
        field = "shifts" if title.key.endswith(("s", "en")) and 0 < most <= 3 else None
    else:
        field = "daily" if 0 < most <= 24 else "weekly" if 24 < most <= 168 else None
    if field is None or field in table:
        table.release(name)
    else:
        move(table, name, field)


def settle_hours(table: Table) -> None:
    """Cells say more than headings here: "Shift" may hold hours, names or a count."""
    for name in table.all_of("hours"):
        if "weekly" not in table and all(weeks := [_A_WEEK.search(text) for text in names(table, name)]):
            table.grid.rewrite(table.places[name], [found[1] for found in weeks if found])
            move(table, name, "weekly")
        elif not is_chosen(table, name) and all(re.fullmatch(r"[\d.,]*( ?h)?", text) for text in names(table, name)):
            _settle_bare_hours(table, name)
    if "pause" in table and not holds_spans(table, table.places["pause"]):
        if unit_of(table.title("pause")) and "from" in table and "to" in table:
            move(table, "pause", "pause_length")
        else:
            table.release("pause")
    for place in table.spare():
        if "shift" in ideas_of(table.heading_at(place)) and holds_spans(table, place):
            table.take(f"hours#at{place}", place)
    given = [name for name in _LENGTHS if name in table]
    is_timed = "from" in table and "to" in table or any(holds_spans(table, at) for at in _places(table, "hours"))
    kept = [] if is_timed else given[:1] if given[:1] != ["shifts"] else given
    for name in set(given) - set(kept):
        table.release(name)
    if "from" in table and any(map(dates.is_moment, table.cells("from"))) and "to" not in table:
        if "ready" in table:
            table.release("from")
        else:
            move(table, "from", "ready")
    for name, others in (("from", ("to", *_LENGTHS)), ("to", ("from",))):
        if name in table and not any(other in table for other in others):
            table.release(name)


def _places(table: Table, field: str) -> list[int]:
    return [table.places[name] for name in table.all_of(field)]


def _take_weekdays(table: Table) -> dict[str, str]:
    """The columns that are headed with a day of the week and hold its hours, each with that day."""
    found = {place: day for place in table.spare() if (day := key_of(table.heading_at(place))) in dates.WEEKDAYS}
    if len(found) < 5 and not any(holds_spans(table, place) for place in found):
        return {}
    for place, day in found.items():
        table.take(f"hours#{day}", place)
    return {f"hours#{day}": day for day in found.values()}


def _weekdays(days: str) -> set[int]:
    return {day for day, _, _ in Hours.parse(f"{days} 0-1").listed}


class ShiftReader:
    """`patterns` are the shifts that have names, and `common` the hours of --hours."""

    def __init__(self, reader: Reader, table: Table, patterns: Mapping[str, set[Shift]], common: Hours | None) -> None:
        self.reader, self.table, self.patterns, self.common = reader, table, patterns, common
        self.days = values(table, "days", calendars.days_text)
        self.found: list[set[Shift]] = [set() for _ in range(len(table))]

    def _add(self, row: int, name: str, text: str, days: str | None) -> None:
        text = calendars.hours_text(text)
        is_undated = text[0].isdigit() and "24/7" not in text
        if is_undated and not days:
            self.reader.assume("Hours that name no days hold on all seven.")
        try:
            self.found[row] |= set(Hours.parse(f"{days or ''} {text}" if is_undated else text).listed)
        except InputError as error:
            raise self.table.fault(name, row, error) from None

    def _seconds(self, name: str) -> list[Number | None]:
        """Hours, unless the heading says minutes."""
        minutes = name in self.table and (unit_of(self.table.title(name)) == 60 or "min" in self.table.title(name).key)
        return self.reader.seconds(self.table, name, [60 if minutes else HOUR] * len(self.table))

    def _add_length(self, row: int, name: str, length: Number, days: set[int], opens: str | None) -> None:
        """So much work on each of those days. Where nothing says when it begins, the verdict does."""
        if not 0 < length <= DAY:
            raise self.table.fault(name, row, "hours must be more than 0, and at most 24 a day")
        if opens is not None:
            begin = calendars.seconds_of(opens)
        elif self.common is not None:
            begin = min(begin for _, begin, _ in self.common.listed)
        else:
            begin = 0 if length == DAY else 6 * HOUR if length > 12 * HOUR else 8 * HOUR
            self.reader.assume(
                "Hours without a time of day are each machine's, from 08:00, or from 06:00 if they are more than 12; "
                "a column 'From' says otherwise."
            )
        self.found[row] |= {(day, begin, begin + round(length)) for day in days}

    def _working_days(self, row: int, is_whole_day: bool) -> set[int]:
        if self.days[row]:
            return _weekdays(self.days[row])
        if self.common is not None:
            return {day for day, _, _ in self.common.listed}
        self.reader.assume(
            "Hours a day hold from Monday to Friday, but 24 on all days; a column 'Days' says otherwise."
        )
        return set(range(7 if is_whole_day else 5))

    def _read_starts(self) -> None:
        """Each with an end, or with the hours of a day, a week, or so many shifts."""
        table = self.table
        opens, closes = (values(table, name, calendars.clock_text) for name in ("from", "to"))
        daily, weekly, each = map(self._seconds, ("daily", "weekly", "shift_length"))
        field = next((name for name in _LENGTHS if name in table), "to")
        for row, count in enumerate(amounts(table, "shifts")):
            length = each[row] if count is None else count * (each[row] or _USUAL_SHIFT)
            if count and not each[row]:
                self.reader.assume(f"Each of the {quote(table.title('shifts').text)} lasts 8 h.")
            if (
                length := next((own for own in (daily[row], weekly[row], length) if own is not None), None)
            ) is not None:
                is_weekly = field == "weekly"
                days = self._working_days(row, length > 5 * DAY if is_weekly else length == DAY and count is None)
                self._add_length(row, field, ratio(length, len(days)) if is_weekly else length, days, opens[row])
            elif (opens[row] is None) != (closes[row] is None):
                raise table.fault("from" if opens[row] is None else field, row, "is missing")
            elif opens[row] is not None:
                self._add(row, "from", f"{opens[row]}-{closes[row]}", self.days[row])

    def _read_cells(self, name: str, weekday: str | None) -> None:
        """Hours in one cell, or the names of shifts. Under a weekday there may be just their number."""
        for row, text in enumerate(names(self.table, name)):
            named = [folded(piece) for piece in re.split("[,;+/&]", text)]
            if text and all(piece in self.patterns for piece in named):
                self.found[row] |= {shift for piece in named for shift in self.patterns[piece]}
            elif weekday and not re.search("[1-9]", text):
                continue
            elif weekday and re.fullmatch(r"\d+(?:[.,]\d\d?)?", text):
                hours = self.table.numerals(name).number(text)
                self._add_length(row, name, hours * HOUR, _weekdays(weekday), None)
            elif text:
                self._add(row, name, text, weekday or self.days[row])

    def _rest(self, row: int, length: int) -> None:
        if any(end - begin <= length for _, begin, end in self.found[row]):
            raise self.table.fault("pause_length", row, "must be shorter than the shift")
        self.reader.assume(f"{quote(self.table.title('pause_length').text)} is taken in the middle of the shift.")
        halves = ((day, begin, (begin + end - length) // 2, end) for day, begin, end in self.found[row])
        self.found[row] = {
            own for day, begin, rest, end in halves for own in ((day, begin, rest), (day, rest + length, end))
        }

    def read(self) -> list[set[Shift]]:
        """Those of each row."""
        table, found, weekdays = self.table, self.found, _take_weekdays(self.table)
        self._read_starts()
        for name in table.all_of("hours"):
            if "from" not in table or holds_spans(table, table.places[name]):  # else it names the shifts
                self._read_cells(name, weekdays.get(name))
        for row, days in enumerate(self.days):
            if days and not found[row]:
                common = self.common or calendars.ROUND_THE_CLOCK
                found[row] = {(day, begin, end) for day in _weekdays(days) for _, begin, end in common.listed}
        for row, length in enumerate(self._seconds("pause_length")):
            if length:
                self._rest(row, round(length))
        for row, breaks in enumerate(values(table, "pause", lambda cell: Hours.parse(as_text(cell)))):
            found[row] = calendars.without_breaks(found[row], breaks) if breaks else found[row]
        return found
