"""Who there is, and when they are away."""

import re
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from fptsched.model.errors import InputError, unknown
from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells.headings import key_of, plain
from fptsched.reading.cells.hours import DAY, Hours
from fptsched.reading.cells.numerals import as_text, is_absent
from fptsched.trades.project.clock import days_of
from fptsched.trades.project.tables.columns import read_units
from fptsched.trades.project.tables.days import Days, period
from fptsched.trades.project.tables.progress import is_called_off
from fptsched.trades.project.tables.roles import names_holidays
from fptsched.trades.project.tasks import FAR_OFF, OUTSIDE_HOURS, Period, Person, Project
from fptsched.trades.table import Table

EVERYONE = frozenset(
    "all everyone everybody allhands allstaff wholeteam entireteam fullteam allteam alle ganzesteam gesamtesteam "
    "tous toutlemonde toutelequipe todos todas todoelequipo".split()
)
_NO_PEOPLE = frozenset("material cost kosten materiel cout costo".split())


@lru_cache(1 << 15)
def _key(name: str) -> str:
    return " ".join(plain(name).split()).rstrip(".")


def read_hours(cell: Any) -> Hours:
    """Days without times are whole days."""
    text = as_text(cell)
    return Hours.parse(text if re.search(r"\d", text) else f"{text} 0-24")


def _works_other_hours(person: Person, project: Project) -> bool:
    """On another day, or before or after the project's day. Days without times ask for no more than its hours."""
    for own, usual in zip(days_of(person.hours or project.hours), days_of(project.hours), strict=True):
        if own and (not usual or (own != ((0, DAY),) and (own[0][0] < usual[0][0] or own[-1][1] > usual[-1][1]))):
            return True
    return False


def _period(table: Table, name: str, row: int, first: date, last: date) -> Period:
    try:
        return period(first, last)
    except InputError as error:
        raise table.fault(name, row, error) from None


class Staff:
    """With a table of people, no other name is known. Otherwise, or with a list of leave, a new name is one person."""

    def __init__(self, project: Project, days: Days) -> None:
        self.project, self.people, self._days = project, project.people, days
        self._names = {_key(name): [name] for name in project.people}  # a role stands for several
        self._materials: set[str] = set()
        self.sized = set(project.people)  # those whose units were given
        self.is_closed = bool(project.people)

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._names or _key(name) in self._materials

    def person(self, name: str) -> Person:
        """A new one if need be."""
        if name not in self.people:
            name = self._names.setdefault(_key(name), [name])[0]
        return self.people.setdefault(name, Person(name))

    def meant_by(self, name: str) -> list[Person]:
        """One person, or all who have a role, or nobody for a material."""
        if name not in self and self.is_closed:
            raise InputError(f"has the {unknown('person', name, self.people)}")
        if name not in self:
            return [self.person(name)]
        return [self.people[own] for own in self._names.get(_key(name), ())]

    def set_units(self, units: dict[str, Number]) -> None:
        for name, amount in units.items():
            self.person(name).units = amount
            self.sized.add(self.person(name).name)

    def read_people(self, table: Table) -> None:
        names, units = table.texts("name"), read_units(table, "units")
        self.is_closed = self.is_closed or "units" in table or not names_holidays(table.title_of_sheet)
        kinds = table.texts("type") if "type" in table else [""] * len(table)
        hours = table.each("hours", read_hours) if "hours" in table else [None] * len(table)
        if "working_time" in table:
            units = [share if own is None else own for own, share in zip(units, self._shares(table), strict=True)]
        rows = {}
        for row, name in enumerate(names):
            if key_of(kinds[row]) in _NO_PEOPLE:
                self._materials.add(_key(name))
            elif name:
                person = rows[row] = self.person(name)
                person.hours = hours[row] or person.hours
                if hours[row] and _works_other_hours(person, self.project):
                    self.project.caveats.add(OUTSIDE_HOURS, person.name)
                self.sized.add(person.name)
                if (amount := units[row]) is not None:
                    person.units = amount
        self._read_absences(table, rows)
        for field in [*table.all_of("alias"), *table.all_of("role")]:
            members: dict[str, list[str]] = {}
            for row, cell in enumerate(table.texts(field)):
                for word in re.split("[;,]", cell) if cell and row in rows else ():
                    members.setdefault(_key(word), []).append(rows[row].name)
            self._names = members | self._names

    def _shares(self, table: Table) -> list[Number | None]:
        """Of the project's hours. Unless the heading says, up to 12 hours are those of a day, and more of a week."""
        hours, title = table.numbers("working_time"), plain(table.title("working_time").text)
        is_daily = not re.search("week|woch|sem", title) and max(filter(None, hours), default=0) <= 12
        table.remarks["working_time"] = f"in hours a {'day' if is_daily else 'week'}"
        whole = self.project.day if is_daily else self.project.hours.week
        for row in (row for row, own in enumerate(hours) if own and own < 0):
            raise table.fault("working_time", row, "must be 0 or more")
        return [own and ratio(3_600 * own, whole) for own in hours]

    def _read_absences(self, table: Table, rows: dict[int, Person]) -> None:
        lists = [table.each(name, self._days.periods) for name in table.all_of("away")]
        first, last, joins, leaves = (
            self._days.column(table, own) for own in ("away_from", "away_to", "from", "until")
        )
        for row, person in rows.items():
            person.away += [span for column in lists for span in column[row] or ()]
            if day := first[row] or last[row]:
                person.away.append(_period(table, "away_to", row, day, last[row] or day))
            if day := joins[row]:
                person.away.append((datetime.min, _period(table, "from", row, day, day)[0]))
            if (day := leaves[row]) and day.year < FAR_OFF.year:
                person.away.append((_period(table, "until", row, day, day)[1], FAR_OFF))

    def read_holidays(self, table: Table) -> None:
        """A row without a person is everyone's. Under "Name" may also stand the names of the holidays."""
        if "person" in table and table.title("person").key in ("name", "nom", "nombre"):
            if not any(name in self for name in table.texts("person")):
                strangers = filter(None, table.texts("person"))
                self.project.caveats.add("Days off under a name that is nobody's are taken for everyone's", *strangers)
                table.release("person")
        names = table.texts("person") if "person" in table else [""] * len(table)
        ends = self._days.column(table, "to")
        for row, spans in enumerate(table.each("from", self._days.periods)):
            if "status" in table and is_called_off(as_text(table.cells("status")[row])):
                continue
            if spans and (last := ends[row]):
                spans = [_period(table, "to", row, spans[0][0], last)]
            if is_absent(names[row]) or key_of(names[row]) in EVERYONE:
                self.project.holidays += spans or []
            elif names[row] not in self:
                raise table.fault("person", row, f"has the {unknown('person', names[row], self.people)}")
            else:
                for person in self.meant_by(names[row]):
                    person.away += spans or []
