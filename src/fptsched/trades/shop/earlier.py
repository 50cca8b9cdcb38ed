"""An earlier plan, from its workbook, its JSON or Python, on the clock of the new one."""

import os
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from fptsched.formats.documents import parse_result
from fptsched.formats.sources import about, decode, is_workbook, read_bytes
from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, exact, ratio, size_of, whole
from fptsched.model.results import Result, Run
from fptsched.reading.cells import dates
from fptsched.reading.cells.numerals import as_text
from fptsched.reading.cells.units import Calendar
from fptsched.trades.shop.model import HOUR, Shop

DISPATCH = "Dispatch"  # the sheet that holds the plan, and those of its columns that are read again
NAME, CENTRE, UNIT, START, END = _COLUMNS = ("ID", "Work centre", "Machine", "Start", "End")


class Slot(NamedTuple):
    """Where and when a step was to run, in seconds from the new start."""

    centre: str
    unit: int
    start: Number
    end: Number

    def is_at(self, other: "Slot") -> bool:
        """Whether that has the same machine and, to the second, the same start."""
        return self[:2] == other[:2] and size_of(self.start - other.start) < 1


def _from_result(result: Result, clock: Calendar) -> dict[str, Slot]:
    """Its summary tells its start and its unit: `finish` is the last end, `hours` after the start."""
    summary = result.summary or {}
    if result.schedule is None or not {"finish", "hours"} <= summary.keys():
        raise InputError("holds no plan of a shop; give the workbook or the JSON that `fptsched shop` wrote")
    length, last = exact(summary["hours"]) * HOUR, max((run.end for run in result.schedule), default=0)
    unit = 60 if last and length < 600 * last else HOUR
    finish = clock.time_of(dates.moment(summary["finish"], None))
    start = round(finish - last * unit)
    return {
        run.job: Slot(run.machine or "", run.unit or 1, start + run.start * unit, start + run.end * unit)
        for run in result.schedule
    }


def _moment(cell: Any, clock: Calendar) -> Number:
    """A spreadsheet's moments are good to a millisecond."""
    zone = getattr(clock.start, "tzinfo", None)
    when: datetime = dates.moment(cell, None) + timedelta(microseconds=500)
    return clock.time_of(when.replace(microsecond=when.microsecond // 1_000 * 1_000, tzinfo=zone))


def _from_workbook(data: bytes, clock: Calendar) -> dict[str, Slot]:
    from fptsched.formats.tables.workbooks import Workbook

    book = Workbook(data)
    rows = book.sheet(DISPATCH).rows if DISPATCH in book.names else []
    top = next((at for at, row in enumerate(rows[:10]) if set(_COLUMNS) <= set(map(as_text, row))), None)
    if top is None:
        raise InputError(f"has no sheet {quote(DISPATCH)} as `fptsched shop` writes it")
    places, found = {name: list(map(as_text, rows[top])).index(name) for name in _COLUMNS}, {}
    for number, row in enumerate(rows[top + 1 :], top + 2):
        cells = {name: row[at] if at < len(row) else "" for name, at in places.items()}
        if not as_text(cells[NAME]):
            continue
        read: dict[str, Any] = {}
        for name in (UNIT, START, END):
            try:
                read[name] = whole(cells[name] or 1, least=1) if name == UNIT else _moment(cells[name], clock)
            except InputError as error:
                raise InputError(f"sheet {quote(DISPATCH)}: row {number}, column {quote(name)}: {error}") from None
        found[as_text(cells[NAME]).strip()] = Slot(as_text(cells[CENTRE]), read[UNIT], read[START], read[END])
    return found


def _on_present_machine(slot: Slot, shop: Shop) -> Slot:
    """Like machines may have been told apart in only one of the two plans."""
    whole, _, unit = slot.centre.rpartition(" #")
    if slot.centre in shop.centres:
        return slot
    if (label := f"{slot.centre} #{slot.unit}") in shop.centres:
        return slot._replace(centre=label, unit=1)
    return slot._replace(centre=whole, unit=int(unit)) if whole in shop.centres and unit.isdecimal() else slot


def read_earlier(given: Any, shop: Shop) -> dict[str, Slot]:
    """By the names of the steps."""
    return {name: _on_present_machine(slot, shop) for name, slot in _slots(given, shop).items()}


def _slots(given: Any, shop: Shop) -> dict[str, Slot]:
    clock = replace(shop.calendar, unit=1)
    if isinstance(result := getattr(given, "result", given), Result):
        with about("previous"):
            return _from_result(result, clock)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"--from must be a plan, or the path of its workbook or JSON, not {quote(given)}")
    with about(path := os.fspath(given)):
        if is_workbook(data := read_bytes(path)):
            return _from_workbook(data, clock)
        if not (text := decode(data, None, [])).lstrip().startswith("{"):
            raise InputError("--from takes the workbook or the JSON of an earlier plan")
        return _from_result(parse_result(text), clock)


def as_hint(slots: dict[str, Slot], shop: Shop) -> Result:
    unit = shop.calendar.unit or 1
    known = [(step.name, slots[step.name]) for step in shop.steps if step.name in slots]
    runs = [
        Run(name, ratio(max(0, slot.start), unit), ratio(max(0, slot.end), unit), 1, slot.centre, slot.unit)
        for name, slot in sorted(known, key=lambda pair: pair[1].start)
    ]
    return Result("sequencing", "feasible", schedule=runs, rejected={})
