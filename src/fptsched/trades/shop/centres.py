"""The work centres, from their tables, those of shifts and down times, and the options."""

import re
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import checked
from fptsched.model.numbers import whole
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.hours import Hours
from fptsched.reading.cells.numerals import as_text, is_absent
from fptsched.reading.cells.units import Calendar
from fptsched.reading.layout.naming import LOOSE
from fptsched.trades.shop import calendars
from fptsched.trades.shop.calendars import Closure, Shift
from fptsched.trades.shop.cells import (
    Reader,
    amounts,
    filled_at,
    folded,
    is_chosen,
    is_numeric,
    move,
    names,
    shares,
    values,
)
from fptsched.trades.shop.model import WorkCentre
from fptsched.trades.shop.shifts import ShiftReader, holds_spans, settle_hours
from fptsched.trades.table import Table

_ENDLESS = frozenset("unlimited infinite inf ∞ unbegrenzt illimité illimitée ilimitado ilimitada".split())
_EVERY = ("", "all", "alle", "tous", "todas", "todos", "*", "plant", "shop")

_SERVICE = dict.fromkeys(
    "active available up ok running idle production normal yes true 1 aktiv verfugbar ja actif disponible oui activo "
    "activa si".split(),
    True,
) | dict.fromkeys(
    "down inactive broken outofservice outoforder maintenance offline no false 0 defekt inaktiv ausserbetrieb nein "
    "enpanne horsservice inactif non averiada inactivo inactiva fueradeservicio".split(),
    False,
)


def _is_in_service(cell: Any) -> bool:
    if (key := key_of(as_text(cell))) not in _SERVICE:
        raise InputError(f"must be a word such as active or down, not {quote(cell)}")
    return _SERVICE[key]


@dataclass
class Plant:
    """`groups` has the machines of each work centre that lists them one by one."""

    reader: Reader
    centres: dict[str, WorkCentre] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)
    _shifts: dict[str, set[Shift]] = field(default_factory=dict)  # by work centre
    _patterns: dict[str, set[Shift]] = field(default_factory=dict)  # the shifts that are no centre's, by their name
    _closed: dict[str, list[Closure]] = field(default_factory=dict)  # by work centre; "" for all
    _spellings: dict[str, str] = field(default_factory=dict)

    def read(self) -> None:
        tables = self.reader.files.all("centres")
        for table in tables:
            self._settle(table)
            self._name_as_the_steps_do(table)
        for table in sorted(tables, key=lambda own: ("centre" in own or "machine" in own, "machine" not in own)):
            if "centre" in table or "machine" in table:
                self._read_centres(table)
            else:
                self._read_patterns(table)

    @staticmethod
    def _settle(table: Table) -> None:
        """By the cells, where a heading may mean several things."""
        for name in (name for name in ("machine", "centre") if name in table and not is_chosen(table, name)):
            is_count = table.title(name).key.endswith(("s", "en")) and is_numeric(table, table.places[name])
            if is_count and "count" not in table and table.places[name]:  # as in "Machines" or "Stations"
                move(table, name, "count")
                if not any(own in table for own in ("machine", "centre", "name")) and 0 in table.spare():
                    table.take("centre", 0)
        if "name" in table and ("centre" in table or "machine" in table):
            table.release("name")
        elif "name" in table and "shift" not in key_of(table.where):
            move(table, "name", "centre")
        settle_hours(table)
        if "status" in table and not is_chosen(table, "status"):
            if not all(key_of(text) in _SERVICE for text in names(table, "status") if text):
                table.release("status")
        if "off_to" in table and "off_from" not in table:
            table.release("off_to")

    def _name_as_the_steps_do(self, table: Table) -> None:
        """A work centre may have a code and a name."""
        steps = self.reader.files["steps"]
        used = {folded(text) for name in ("centre", "machine") for text in names(steps, name)} - {""}
        own = [name for name in ("machine", "centre") if name in table]
        if own and used and all(used.isdisjoint(map(folded, names(table, name))) for name in own):
            for place in table.spare() if not is_chosen(table, own[0]) else ():
                if 2 * len(used.intersection(folded(as_text(cell)) for cell in filled_at(table, place))) > len(used):
                    table.take(own[0], place)
                    return

    def _row_shifts(self, table: Table) -> list[set[Shift]]:
        return ShiftReader(self.reader, table, self._patterns, self.common_hours()).read()

    def _read_patterns(self, table: Table) -> None:
        label = next((name for name in ("name", *table.all_of("hours")) if name in table), "name")
        if label != "name" and not holds_spans(table, table.places[label]):
            move(table, label, label := "name")
        for name, shifts in zip(names(table, label), self._row_shifts(table), strict=True):
            self._patterns.setdefault(folded(name), set()).update(shifts)
        for closed in self._closures(table, "off"):
            self._closed.setdefault("", []).extend(closed or ())

    def _closures(self, table: Table, name: str) -> list[Any]:
        start, order = self.reader.calendar.start, self._date_order(table, [name])
        assert start is not None
        return values(table, name, lambda cell: calendars.closures(cell, start, order))

    def _date_order(self, table: Table, fields: list[str]) -> str | None:
        cells = [cell for name in fields if name in table for cell in table.cells(name)]
        pieces = (piece.strip() for cell in cells for piece in re.split(r"[;,]|\.\.", as_text(cell)))
        return table.options.date_order or dates.order_shown(pieces)

    def _members(self, name: str) -> list[WorkCentre]:
        name = self._spellings.setdefault(folded(name), name)
        if name not in self.groups and name not in self.centres:
            self.centres[name] = WorkCentre(name)
        return [self.centres[own] for own in self.groups.get(name, [name])]

    def _figures(self, table: Table) -> dict[str, list[Any]]:
        if "count" in table:
            enough = sum(map(len, self.reader.files.all("steps"))) * len(self.reader.files.get("orders") or [0])
            cells = [str(enough) if folded(as_text(cell)) in _ENDLESS else cell for cell in table.cells("count")]
            table.grid.rewrite(table.places["count"], cells)
        counts = amounts(table, "count")
        for row, count in enumerate(counts):
            if count is not None and (count < 1 or count % 1):
                raise table.fault("count", row, "must be a whole number of machines, 1 or more")
        if "count" in table and table.naming.ranks.get("count") == LOOSE and max(filter(None, counts), default=1) > 1:
            self.reader.assume(f"{quote(table.title('count').text)} is taken for the number of machines.")
        efficiencies = shares(table, "efficiency", 3)
        if 0 in efficiencies:
            raise table.fault("efficiency", efficiencies.index(0), "must be more than 0")
        return {
            "count": counts,
            "efficiency": efficiencies,
            "ready": self.reader.moments(table, ["ready"])["ready"],
            "family": [name or None for name in names(table, "family")],
            "in_service": values(table, "status", _is_in_service),
            "setup": self.reader.seconds(table, "setup"),
        }

    def _read_centres(self, table: Table) -> None:
        """Several rows of one name add shifts and days off, and must agree on the rest."""
        figures, shifts, closed = self._figures(table), self._row_shifts(table), self._closures(table, "off")
        if "off_from" in table:
            ends = zip(names(table, "off_from"), names(table, "off_to"), strict=True)
            table.grid.rewrite(table.places["off_from"], ["..".join(filter(None, own)) for own in ends])
            more = self._closures(table, "off_from")
            closed = [[*(own or ()), *(other or ())] for own, other in zip(closed, more, strict=True)]
        given: dict[tuple[str, str], Any] = {}
        name = ""
        for row, (group, machine) in enumerate(zip(names(table, "centre"), names(table, "machine"), strict=True)):
            if not (name := machine or group or (name if shifts[row] else "")):
                raise table.fault("machine" if "machine" in table else "centre", row, "is missing")
            members = self._members(name)
            if machine and group:
                listed = self.groups.setdefault(self._spellings.setdefault(folded(group), group), [])
                listed += [own.name for own in members if own.name not in listed]
            for centre in members:
                self._shifts.setdefault(centre.name, set()).update(shifts[row])
                self._closed.setdefault(centre.name, []).extend(closed[row] or ())
                for own, column in figures.items():
                    if column[row] is None:
                        continue
                    if given.setdefault((centre.name, own), column[row]) != column[row]:
                        raise table.fault(
                            own.replace("in_service", "status"),
                            row,
                            f"differs from that in an earlier row of {quote(name)}",
                        )
                    setattr(centre, own, column[row])

    def common_hours(self) -> Hours | None:
        given = self.reader.files.given["hours"]
        return (
            checked("--hours", Hours.parse, "; ".join(calendars.hours_text(str(own)) for own in given))
            if given
            else None
        )

    def hours_of(self, name: str) -> Hours | None:
        """Its own; else those of --hours; else those of a table of shifts that names no work centres."""
        if own := self._shifts.get(name):
            return Hours.of(own)
        shared = {shift for shifts in self._patterns.values() for shift in shifts}
        return self.common_hours() or (Hours.of(shared) if shared else None)

    def count_machines(self, steps: int) -> None:
        """By --machines: a number of like machines where nothing names any, or NAME=N for those that are named."""
        given = self.reader.files.given["machines"]
        if isinstance(given, str) and "=" in given:
            given = dict(pair.strip().rpartition("=")[::2] for pair in given.split(","))
        if not isinstance(given, dict) and not self.centres:
            given = {"machine": 1 if given is None else given}
        if not isinstance(given, dict) and given is not None:
            example = f"{next(iter(self.centres))}=2"
            raise InputError(f"--machines: the files name the work centres, so say which is meant, as in {example}")
        known = {folded(name): centre for name, centre in self.centres.items()}
        for name, count in (given or {}).items():
            if known and folded(name) not in known:
                raise InputError(f"--machines: {unknown('work centre', name, self.centres)}")
            centre = known.get(folded(name)) or self.centres.setdefault(name, WorkCentre(name))
            centre.count = steps if count == "unlimited" else checked("--machines", lambda n: whole(n, least=1), count)

    def _read_down_times(self, table: Table) -> None:
        order, start = self._date_order(table, ["from", "to", "day"]), self.reader.calendar.start
        assert start is not None
        known = {folded(name): [name] for name in self.centres} | {folded(n): own for n, own in self.groups.items()}
        columns = [table.cells(name) if name in table else [None] * len(table) for name in ("day", "from", "to")]
        lengths = self.reader.seconds(table, "length", elapsed=True)
        for row, (cell, day, *ends) in enumerate(zip(names(table, "centre"), *columns, strict=True)):
            try:
                texts = [_moment_text(day, end) for end in ends if not is_absent(end)] or [as_text(day)]
                if len(texts) == 1 and lengths[row] is not None:
                    texts.append(f"{dates.moment(texts[0], order) + timedelta(seconds=float(lengths[row]))}")
                closed = calendars.closures("..".join(texts), start, order)
            except (InputError, OverflowError) as error:
                raise table.fault("from" if "from" in table else "day", row, error) from None
            for name in [cell] if folded(cell) in known else re.split("[,;]", cell):
                if folded(name) not in known and folded(name) not in _EVERY:
                    raise table.fault("centre", row, f"names an {unknown('work centre', name.strip(), self.centres)}")
                for member in known.get(folded(name), [""]):
                    self._closed.setdefault(member, []).extend(closed)

    def set_calendars(self) -> None:
        """Once all work centres are known."""
        files, start = self.reader.files, self.reader.calendar.start
        assert start is not None
        for table in files.all("downtimes"):
            self._read_down_times(table)
        for day in files.given["off"]:
            closed = checked("--off", lambda own: calendars.closures(own, start, files.options.date_order), day)
            self._closed.setdefault("", []).extend(closed)
        for name, centre in self.centres.items():
            hours = self.hours_of(name) or calendars.ROUND_THE_CLOCK
            centre.shifts = hours.shifts(Calendar(1, start))
            centre.off = calendars.off_times(self._closed.get("", []) + self._closed.get(name, []), hours, start)


def _moment_text(day: Any, end: Any) -> str:
    """One end of a down time: a date, or a time of day beside one."""
    return as_text(end) if is_absent(day) or dates.is_date(end) else f"{as_text(day)} {calendars.clock_text(end)}"
