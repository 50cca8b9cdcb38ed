"""A shop's plan as the sheets that are printed."""

from itertools import accumulate
from typing import Any

from fptsched.formats.tables.writing import Sheet
from fptsched.model.numbers import Number
from fptsched.trades.shop.earlier import CENTRE, DISPATCH, END, NAME, START, UNIT
from fptsched.trades.shop.model import HOUR, Step
from fptsched.trades.shop.outcome import Outcome
from fptsched.trades.shop.wording import date_of, due_date


def _hours(seconds: Number) -> float:
    return round(float(seconds) / HOUR, 2)


def _without_empty(sheet: Sheet) -> Sheet:
    """Without the columns that the shop's files gave nothing for."""
    rows: list[Any] = list(sheet.rows)
    kept = [at for at in range(len(sheet.header)) if not rows or any(row[at] not in (None, "") for row in rows)]
    return sheet._replace(header=[sheet.header[at] for at in kept], rows=[[row[at] for at in kept] for row in rows])


def _note(step: Step) -> str:
    return "running" if step.running else "frozen" if step.frozen else "fixed" * (step.fixed_start is not None)


def _dispatch(outcome: Outcome) -> Sheet:
    """Each machine's list begins a page."""
    shop, lists = outcome.shop, outcome.dispatch
    header = [CENTRE, UNIT, START, END, "Order", "Step", "Description", "Part", "Quantity", "Family"]
    header += ["Set-up before (h)", "Run (h)", "Note", NAME]
    rows = [
        [
            *(own.centre.name, own.unit, date_of(shop, own.start), date_of(shop, own.end)),
            *(own.order.name, own.step.label, own.step.description, own.order.part, own.step.quantity, own.step.family),
            *(_hours(own.setup) if own.setup else None, _hours(own.run)),
            _note(own.step),
            own.step.name,
        ]
        for listed in lists
        for own in listed
    ]
    return Sheet(DISPATCH, header, rows, "What each machine does", breaks=list(accumulate(map(len, lists[:-1]))))


def _orders(outcome: Outcome) -> Sheet:
    shop, weighted = outcome.shop, any(order.weight != 1 for order in outcome.shop.orders)
    rows = [
        [
            *(own.order.name, own.order.part, own.order.quantity, own.order.weight if weighted else None),
            *(date_of(shop, own.start), date_of(shop, own.end)),
            *((None, None) if own.order.due is None else (due_date(shop, own.order.due), _hours(own.late))),
            "rest on hold" * own.order.held if own.order.due is None else "late" if own.late else "on time",
        ]
        for own in outcome.deliveries
    ]
    header = ["Order", "Part", "Quantity", "Weight", "Start", "End", "Due", "Late by (h)", "Outlook"]
    return Sheet("Order ends", header, rows, "When each order ends")


def _loads(outcome: Outcome) -> Sheet:
    rows = [
        [
            *(load.centre.name, load.centre.count, load.steps),
            *map(_hours, (load.run, load.setup, load.available)),
            round(100 * load.share),
            None if load.end is None else date_of(outcome.shop, load.end),
        ]
        for load in outcome.loads
    ]
    header = ["Work centre", "Machines", "Steps", "Run (h)", "Set-up (h)", "Available (h)", "Load (%)", "Free from"]
    return Sheet("Load", header, rows, "Each work centre's load, until the plan's finish")


def _changes(outcome: Outcome) -> Sheet:
    shop, centres = outcome.shop, outcome.shop.centres
    rows: list[list[Any]] = [
        [
            *(now.step.name, "moved", centres[was.centre].label(was.unit) if was.centre in centres else was.centre),
            *(date_of(shop, was.start), now.machine, date_of(shop, now.start), _hours(now.start - was.start)),
        ]
        for now, was in outcome.moves
    ]
    rows += [[own.step.name, "new", None, None, own.machine, date_of(shop, own.start), None] for own in outcome.added]
    header = ["Step", "Change", "Was on", "Was to start", "Now on", "Now starts", "Later by (h)"]
    return Sheet("Changes", header, rows, "What has changed since the earlier plan")


def sheets_of(outcome: Outcome) -> list[Sheet]:
    sheets = [_dispatch(outcome), _orders(outcome), _loads(outcome)]
    return [_without_empty(sheet) for sheet in sheets] + ([] if outcome.earlier is None else [_changes(outcome)])
