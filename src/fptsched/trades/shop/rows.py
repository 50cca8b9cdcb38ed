"""The rows of a table of steps or of orders, each as what it says."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise, repeat, zip_longest
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number
from fptsched.reading.cells import dates
from fptsched.reading.cells.hours import DAY
from fptsched.reading.cells.numerals import is_absent, looks_numeric
from fptsched.reading.cells.states import State
from fptsched.reading.columns.links import yes_or_no
from fptsched.reading.columns.weights import read_money
from fptsched.trades.shop.across import ACROSS, ACROSS_CENTRE, ACROSS_SETUP, centre_named
from fptsched.trades.shop.cells import Reader, amounts, folded, holds_ticks, is_chosen, names, shares, values
from fptsched.trades.shop.lexicon import ideas_of
from fptsched.trades.shop.paces import RATE, RUN_FIELDS, Pace, Times
from fptsched.trades.shop.statuses import is_done, states
from fptsched.trades.table import Table

_RUSH = 10  # the weight of an order that is just marked as urgent
_ROLES_OF_RESOURCES = {"primary", "primär"}  # what Dynamics 365 calls the priority of a step
_OF_AN_ORDER = ("part", "quantity", "family", "parent", "due", "deadline", "release", "weight", "state")
_MOMENTS = ("due", "deadline", "release", "fixed_start", "actual_start", "actual_end")


@dataclass(eq=False)
class Row:
    """Row `at` of its `table`. `head` is the row of its order, where orders have a table of their own."""

    table: Table
    at: int
    head: "Row | None" = None
    id: str = ""
    order: str = ""
    part: str = ""
    line: str = ""
    step: str = ""
    description: str = ""
    centre: str = ""
    centre_field: str = "centre"  # the field of the column that names it
    machine: str = ""
    alternative: str = ""
    family: str = ""
    after: str = ""
    next: str = ""
    parent: str = ""
    quantity: Number | None = None
    completed: Number | None = None
    remaining_quantity: Number | None = None
    pace: Pace | None = None
    alternative_pace: Pace | None = None
    setup: Number | None = None
    teardown: Number | None = None
    wait: Number = 0
    remaining: Number | None = None
    worked: Number | None = None
    percent: Number | None = None
    state: State | None = None
    done: bool | None = None
    pausable: bool | None = None
    weight: Number | None = None
    due: Number | None = None
    deadline: Number | None = None
    release: Number | None = None
    fixed_start: Number | None = None
    fixed_day: bool = False  # whether the fixed start is a date alone
    actual_start: Number | None = None
    actual_end: Number | None = None

    def fault(self, field: str, error: object) -> InputError:
        return self.table.fault(self.centre_field if field == "centre" else field, self.at, error)


def _weights(reader: Reader, table: Table) -> list[Any]:
    if "priority" not in table:
        return [None] * len(table)
    if holds_ticks(table, table.places["priority"]):
        reader.assume(f"An order that is ticked in {quote(table.title('priority').text)} counts {_RUSH} times.")
        return [_RUSH if own else 1 for own in values(table, "priority", yes_or_no)]
    if not is_chosen(table, "priority") and {folded(own) for own in names(table, "priority")} & _ROLES_OF_RESOURCES:
        table.release("priority")
        return [None] * len(table)
    table.places["weight"] = table.places["priority"]
    said = len(table.account.warnings), len(table.account.notes)
    try:
        found = read_money(table)["weight"]
        for row, weight in enumerate(found):
            if weight is not None and (not isinstance(weight, Number) or weight < 0):
                raise table.fault("priority", row, "must be a number of 0 or more, or a word such as high")
    finally:
        del table.places["weight"]
    for lines, known in zip((table.account.warnings, table.account.notes), said, strict=True):
        for line in lines[known:]:
            reader.assume(f"{line[0].upper()}{line[1:]}.")
        del lines[known:]
    if 0 in found and "weight" not in table.title("priority").key:  # the least urgent order still counts
        return [(weight or 0) + 1 for weight in found]
    return found


def _drop_totals(table: Table) -> None:
    timed = [name for field in (*RUN_FIELDS, ACROSS, "remaining", "quantity") for name in table.all_of(field)]
    label = next((name for name in ("order", "id", "part", "description") if name in table), None)
    if not timed or label is None:
        return

    def amount(row: int) -> Any:
        cell = next((cell for name in timed if not is_absent(cell := table.cells(name)[row])), None)
        return None if cell is None else 1 if looks_numeric(cell) else InputError()

    numbers = table.tried_numbers(timed[0])
    table.places["name"] = table.places[label]
    try:
        table.drop_totals([own if isinstance(own, Number) else amount(row) for row, own in enumerate(numbers)])
    finally:
        del table.places["name"]


def shared_columns(reader: Reader, table: Table) -> dict[str, list[Any]]:
    """Those that orders and steps can both have."""
    _drop_totals(table)
    found: dict[str, list[Any]] = {name: names(table, name) for name in ("order", "part", "after", "parent")}
    families = zip(*(names(table, name) for name in table.all_of("family") or ["family"]), strict=True)
    found["family"] = [" / ".join(filter(None, own)) for own in families]
    found |= {name: amounts(table, name) for name in ("quantity", "completed", "remaining_quantity")}
    if "fixed_start" in table:
        found["fixed_day"] = list(map(dates.lacks_time, table.cells("fixed_start")))
    return found | reader.moments(table, _MOMENTS) | {"weight": _weights(reader, table), "state": states(reader, table)}


def rows_of(table: Table, columns: dict[str, list[Any]]) -> list[Row]:
    fields = list(columns)
    return [
        Row(table, at, **dict(zip(fields, cells, strict=True)))
        for at, cells in enumerate(zip(*columns.values(), strict=True))
    ]


def _doubt_actual_dates(reader: Reader, table: Table, columns: dict[str, list[Any]]) -> None:
    """A "Completion Date" may be a planned one. It is, if it has dates beyond the first day of the plan."""
    for name in (name for name in ("actual_start", "actual_end") if name in table and not is_chosen(table, name)):
        title = table.title(name).text
        if "actual" in ideas_of(title):
            continue
        if any(moment is not None and moment > DAY for moment in columns[name]):
            columns[name] = [None] * len(table)
            table.release(name)
        elif name == "actual_end" and any(moment is not None for moment in columns[name]):
            reader.assume(f"A step with a date in {quote(title)} is done.")


def _centres_across(table: Table, name: str, centres: Collection[str]) -> list[str]:
    """Each row's work centre for a column of times: from the column beside it, or else from its heading."""
    if (beside := name.replace(ACROSS, ACROSS_CENTRE)) in table:
        return names(table, beside)
    centre = centre_named(title := table.title(name).text, centres)
    if centres and folded(centre) not in centres:
        raise table.error(
            f"column {quote(title)} names no work centre; add it to their table, or leave it out with --ignore-column"
        )
    return [centre] * len(table)


def _skip_to_current(reader: Reader, table: Table, rows: list[Row], steps: list[list[Row]]) -> None:
    """In a table with a row for each order, a step is the one that the order has got to: its number or work centre."""
    for row, own in zip(rows, steps, strict=True):
        places = [at for at, step in enumerate(own) if folded(row.step) in (str(at + 1), folded(step.centre))]
        if row.step and not places:
            raise row.fault("step", f"must be the number or the work centre of one of its {len(own)} steps")
        for at, step in enumerate(own if row.step else ()):
            step.step, step.done = "", step.done or at < places[0]
            reader.assume(f"The steps before that in {quote(table.title('step').text)} are done.")


def _spread(rows: list[Row], times: Times, counted: bool, centres: Collection[str]) -> list[Row]:
    """A row for each time in a table that has a column for each work centre or step."""
    table, steps = times.table, [list[Row]() for _ in rows]
    for name in sorted(table.all_of(ACROSS), key=table.places.__getitem__):
        setups, source = times.seconds(name.replace(ACROSS, ACROSS_SETUP)), name.replace(ACROSS, ACROSS_CENTRE)
        columns = zip(rows, _centres_across(table, name, centres), times.paces(name, False), setups, strict=True)
        for row, centre, pace, setup in columns:
            if pace and pace.time:
                own = replace(row, order=row.order or row.id, id="", centre=centre, pace=pace, centre_field=source)
                own.setup = row.setup if setup is None else setup
                steps[row.at].append(replace(own, after="", fixed_start=None) if steps[row.at] else own)
    _skip_to_current(times.reader, table, rows, steps)
    if counted:
        times.reader.assume("The work centres' times are taken for each piece; --ignore-column drops the quantity.")
    if any(row.completed or row.remaining_quantity or 0 < (row.percent or 0) < 1 for row in rows):
        times.reader.assume("What an order has made so far is taken off each of its steps.")
    return [step for own in steps for step in own]


def _continue_orders(reader: Reader, table: Table, rows: list[Row]) -> None:
    """An order is often named on its first row alone, and so is the part of a routing."""
    field = "order" if "order" in table else "part"
    if field not in table or not any(name in table for name in ("step", "centre", "machine", "description")):
        return
    for above, row in zip(rows, rows[1:], strict=False):
        if not getattr(row, field) and getattr(above, field):
            setattr(row, field, getattr(above, field))
            reader.assume(f"A row with an empty {quote(table.title(field).text)} belongs with the row above.")


def _without_captions(reader: Reader, table: Table, rows: list[Row]) -> list[Row]:
    """A row with no work centre and no time heads those below it: with what holds for their order, or as a title."""
    if "order" not in table or not any(name in table for name in ("centre", "machine")):
        return rows
    found: list[Row] = []
    caption = None
    for row, below in zip_longest(rows, rows[1:]):
        says = [name for name in _OF_AN_ORDER if getattr(row, name) not in (None, "")]
        is_bare = not (row.centre or row.machine or row.step or row.pace or row.setup or row.wait or row.remaining)
        if is_bare and below is not None and below.order == row.order and (not found or found[-1].order != row.order):
            caption = row
        elif is_bare and below is not None and not (says or row.description):
            reader.pass_over(f"row {table.grid.numbers[row.at]} of {table.where}, which has no step")
        else:
            for name in _OF_AN_ORDER if caption is not None and caption.order == row.order else ():
                if getattr(row, name) in (None, "") or (
                    name == "state" and (getattr(caption, name) or 0) >= State.HELD
                ):
                    setattr(row, name, getattr(caption, name))
            found.append(row)
    return found


def _continue_centres(reader: Reader, table: Table, rows: list[Row]) -> None:
    """A list by work centre names each just once, in its first column."""
    field = next((name for name in ("centre", "machine") if table.places.get(name) == 0), None)
    named = [name for row in rows if field and (name := getattr(row, field))]
    if field and named and getattr(rows[0], field) and len(set(named)) == len(named) < len(rows):
        for above, row in pairwise(rows):
            setattr(row, field, getattr(row, field) or getattr(above, field))
        reader.assume(f"A row with an empty {quote(table.title(field).text)} runs where the row above does.")


def _choose_lines(table: Table, rows: list[Row]) -> None:
    """A table of each product's rate on each line is no routing."""
    if RATE in table and "centre" in table and "area" in ideas_of(table.title("centre").text):
        if not any(name in table for name in ("order", "id", "step", "description")):
            for row in rows:
                row.step = "run"


def _pace_alternatives(times: Times, rows: list[Row]) -> None:
    """The time on the alternative is for as many pieces as the row's own."""
    table, name = times.table, "alternative_time"
    if name in table and (RATE in table or "alternative" not in table):
        table.release(name)
    for row, time in zip(rows, times.seconds(name), strict=True):
        if time is not None and row.pace is not None:
            row.alternative_pace = row.pace._replace(time=time)


def step_rows(reader: Reader, table: Table, counted: bool, centres: Collection[str]) -> list[Row]:
    """`counted` says whether any table has quantities."""
    columns = shared_columns(reader, table)
    times = Times(reader, table)
    columns |= {name: names(table, name) for name in ("id", "line", "step", "description", "centre", "machine", "next")}
    others = zip(*(names(table, name) for name in table.all_of("alternative") or ["alternative"]), strict=True)
    columns["alternative"] = [";".join(filter(None, own)) for own in others]
    columns |= {name: times.seconds(name) for name in ("setup", "teardown", "remaining", "worked")}
    columns["setup"] = [
        0 if done else own for own, done in zip(columns["setup"], values(table, "setup_done", is_done), strict=True)
    ]
    waits = [times.seconds(name, elapsed=True) for name in table.all_of("wait")]
    columns["wait"] = [sum(filter(None, own)) for own in zip(repeat(0, len(table)), *waits, strict=True)]
    columns["percent"] = shares(table, "percent", 1)
    if 1 in columns["percent"] and "1" in table.cells("percent") and max(filter(None, amounts(table, "percent"))) == 1:
        reader.assume(f"In {quote(table.title('percent').text)}, 1 is 100%.")
    _doubt_actual_dates(reader, table, columns)
    ticks = zip(*(values(table, name, is_done) for name in table.all_of("done") or ["done"]), strict=True)
    columns["done"], columns["pausable"] = list(map(any, ticks)), values(table, "pausable", yes_or_no)
    if table.all_of(ACROSS):
        for name in [name for field in (*RUN_FIELDS, "alternative_time") for name in table.all_of(field)]:
            table.release(name)
        return _spread(rows_of(table, columns), times, counted, centres)
    rows = rows_of(table, columns | {"pace": times.run(counted, columns["quantity"], columns["setup"])})
    _pace_alternatives(times, rows)
    _continue_orders(reader, table, rows)
    _continue_centres(reader, table, rows)
    _choose_lines(table, rows)
    return _without_captions(reader, table, rows)
