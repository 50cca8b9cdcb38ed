"""From a shop's tables and options to the shop."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from fptsched.model.errors import InputError, listing, quote
from fptsched.model.numbers import Number, simplest
from fptsched.reading.cells import dates
from fptsched.reading.cells.hours import DAY
from fptsched.reading.cells.numerals import as_text
from fptsched.reading.cells.units import Calendar
from fptsched.reading.setups import Rows, read_setups
from fptsched.trades.files import Files
from fptsched.trades.shop.across import ACROSS
from fptsched.trades.shop.by_hand import decide_by_hand
from fptsched.trades.shop.cells import Reader, folded, is_numeric, unit_of
from fptsched.trades.shop.centres import Plant
from fptsched.trades.shop.guessing import (
    doubt_spare_columns,
    find_rated_quantity,
    own_up,
    settle_columns,
    settle_routing,
)
from fptsched.trades.shop.joining import join_field, joined
from fptsched.trades.shop.model import HOUR, Shop, Step
from fptsched.trades.shop.paces import LOT, PIECE, UNSAID, units_in_cells
from fptsched.trades.shop.places import Places
from fptsched.trades.shop.roles import is_square
from fptsched.trades.shop.routing import route
from fptsched.trades.shop.rows import Row, step_rows
from fptsched.trades.table import Table


def _units_named(steps: Table) -> list[Number]:
    """By the headings of the times, the run time's first, or else by their columns of units."""
    fields = (UNSAID, LOT, PIECE, ACROSS, "setup", "remaining", "teardown")
    units = (unit_of(steps.title(name)) for field in fields for name in steps.all_of(field))
    return list(dict.fromkeys(filter(None, units))) or units_in_cells(steps)


def reader_of(files: Files) -> Reader:
    """Numbers without a unit take that of --unit, or else the only one that the steps' times name."""
    given, named = files.options.calendar, _units_named(files["steps"])
    unit = given.unit or (named[0] if len(named) == 1 else None)
    return Reader(files, Calendar(unit, given.start or dates.start_of("today", None)))


def _set_working_day(reader: Reader, plant: Plant) -> None:
    """A time in days counts the usual working day."""
    kept = Counter(filter(None, map(plant.hours_of, list(plant.centres) or [""])))
    for hours, _ in kept.most_common(1):
        reader.calendar = replace(reader.calendar, day=hours.day, week=hours.week)


def _drop_unrelated(reader: Reader, table: Table, steps: Table) -> None:
    """A list of parts or of stock looks like one of orders. As a sheet it is left out, but a file was meant."""
    if table.account.sheet is None or "order" not in steps:
        field = "order" if "order" in steps else "part"
        raise table.error(
            f"has no column of {field}s in common with {steps.where}; name it with --column orders.{field}=HEADING "
            f"or --column steps.{field}=HEADING"
        )
    reader.files.drop(table)


def _step_rows(reader: Reader, steps: Table, orders: Table, centres: Collection[str], by_part: bool) -> list[Row]:
    """Without a table of `orders`, that is the table of steps too."""
    settle_columns(reader, steps, centres)
    if by_part:
        settle_routing(steps)
    find_rated_quantity(reader, steps, orders)
    counted = any(name in table for table in (steps, orders) for name in ("quantity", "remaining_quantity"))
    for table in (steps, orders):
        if "completed" in table and not counted:
            table.release("completed")
    rows = step_rows(reader, steps, counted, centres)
    for table in (steps, orders):
        own_up(reader, table)
    doubt_spare_columns(steps)
    return rows


def _rows(reader: Reader, plant: Plant) -> list[Row]:
    tables, orders = reader.files.all("steps"), reader.files.get("orders")
    centres = {folded(name): name for name in [*plant.centres, *plant.groups]}
    field, *_ = [None if orders is None else join_field(orders, steps) for steps in tables]
    if orders is not None and (field is None or (field == "part" and "order" in tables[0])):
        _drop_unrelated(reader, orders, tables[0])
        orders = field = None
    rows = [row for steps in tables for row in _step_rows(reader, steps, orders or steps, centres, field == "part")]
    if len(tables) > 1:
        reader.assume(f"{listing([steps.where for steps in tables])} are one list of steps.")
    return rows if orders is None or field is None else joined(reader, orders, rows, field)


def _in_seconds(table: dict[str, Any], unit: Number) -> dict[str, Any]:
    return {name: _in_seconds(own, unit) if type(own) is dict else simplest(own * unit) for name, own in table.items()}


def _setups(reader: Reader, table: Table, families: list[str]) -> dict[str, Any]:
    if is_square(table):
        for name in list(table.places):
            table.release(name)
        for place in range(len(table.grid.header)):
            if not place or is_numeric(table, place):
                table.take(f"time#{place}" if place else "from", place)
    places = sorted(table.places.values())
    named = next(filter(None, (unit_of(table.title(name)) for name in table.places)), None)
    try:
        unit = named or reader.bare_unit("The table of set-ups")
    except InputError as error:
        raise table.error(f"the set-up time {error}") from None
    spelt = {folded(family): family for family in families}
    rows = [
        [spelt.get(folded(as_text(cell)), cell) for cell in row]
        for row in zip(*([table.grid.header[at], *table.grid.columns[at]] for at in places), strict=True)
    ]
    first = table.grid.numbers[0] - 1 if len(table) else 1
    options = replace(table.options, calendar=Calendar(unit))
    try:
        return _in_seconds(read_setups(Rows(rows, table.grid.usual, first), families, options, table.account), unit)
    except InputError as error:
        raise table.error(str(error)) from None


def _match_families(reader: Reader, shop: Shop, rows: dict[Step, Row]) -> None:
    """A table of set-ups may be between parts, and a machine's own family may be spelt otherwise."""
    table, steps = reader.files.get("setups"), shop.steps
    if table is not None and not any(step.family for step in steps):
        listed = {folded(as_text(cell)) for column in table.grid.columns for cell in column}
        for step in steps:
            step.family = next((name for name in (rows[step].part, step.order) if folded(name) in listed - {""}), None)
        if steps and not any(step.family for step in steps):
            raise table.error(
                "no step has a family that it lists; name their column with --column steps.family=HEADING"
            )
    families = {folded(step.family): step.family for step in steps if step.family}
    for centre in shop.centres.values():
        centre.family = centre.family and families.setdefault(folded(centre.family), centre.family)
    if table is not None and steps:
        shop.setups = _setups(reader, table, list(families.values()))


def _doubt_setups(reader: Reader, shop: Shop, rows: dict[Step, Row]) -> None:
    """A part is no family, but lots of one part on one machine may well share their set-up."""
    if any(step.family for step in shop.steps):
        return
    lots = Counter((rows[step].part, *step.times, step.label) for step in shop.steps if step.setup and rows[step].part)
    table = next((table for table in reader.files.tables if "part" in table), None)
    if table is not None and max(lots.values(), default=0) > 1:
        title = table.title("part").text
        shared = f"; {table.words.choice('family', title)} shares it" * (len(reader.files.all("orders")) == 0)
        reader.assume(f"Each lot pays its set-up, even after another of the same {quote(title)}{shared}.")


def _settle_starts(reader: Reader, shop: Shop, rows: dict[Step, Row]) -> None:
    """A fixed day begins with its first shift. A start that is past cannot be kept."""
    past = []
    for step in shop.steps:
        if (start := step.fixed_start) is None:
            continue
        day = DAY * rows[step].fixed_day
        if step.running or start < 0 and start + day <= 0:
            step.fixed_start = None
            past += [step.name] * (not step.running)
        elif day:
            opens = min(shop.centres[name].first_open(max(0, start)) for name in step.times)
            step.fixed_start = opens if opens < start + day else max(0, start)
    if past:
        reader.pass_over(f"the fixed start of {listing(past)}, which is before the plan begins")


def read_shop(reader: Reader) -> tuple[Shop, dict[Step, Row]]:
    """The shop, and the row that each step comes from."""
    plant = Plant(reader)
    plant.read()
    _set_working_day(reader, plant)
    rows = _rows(reader, plant)
    places = Places(reader, plant.centres, plant.groups)
    places.learn(rows)
    if not plant.centres and reader.files.given["machines"] is None and len(rows) > 1:
        reader.assume("No column names a work centre, so one machine does it all; --machines gives their number.")
    plant.count_machines(max(1, len(rows)))
    plant.set_calendars()
    orders, own_rows, over, held = route(reader, rows, places)
    named = [reader.calendar.unit, *_units_named(reader.files["steps"])]
    unit = 60 if next(filter(None, named), HOUR) < HOUR else HOUR
    shop = Shop(orders, plant.centres, Calendar(unit, reader.calendar.start), over=over, held=held)
    _match_families(reader, shop, own_rows)
    _doubt_setups(reader, shop, own_rows)
    _settle_starts(reader, shop, own_rows)
    decide_by_hand(reader, plant, shop)
    return shop, own_rows
