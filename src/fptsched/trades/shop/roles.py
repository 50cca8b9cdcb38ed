"""A shop's kinds of table, and their fields. `headings.py` knows most headings by their ideas; the rest are here."""

import re
from functools import partial
from itertools import pairwise, zip_longest
from typing import Any

from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import key_of, words_of
from fptsched.reading.cells.numerals import as_text, looks_numeric
from fptsched.reading.cells.signs import Look
from fptsched.reading.cells.units import UNITS
from fptsched.reading.layout.finding import filled
from fptsched.reading.layout.naming import LAST_RESORT
from fptsched.trades.declaring import Field, Role
from fptsched.trades.headings import keys_of
from fptsched.trades.shop import headings
from fptsched.trades.shop.across import ACROSS, ACROSS_CENTRE, ACROSS_SETUP
from fptsched.trades.shop.cells import filled_at, folded, is_numeric
from fptsched.trades.shop.lexicon import ideas_of
from fptsched.trades.shop.paces import RUN_FIELDS
from fptsched.trades.shop.routes import ROUTE, route_place
from fptsched.trades.table import Table
from fptsched.trades.trade import Rows

_TIME = ("time",)
_LAST_CHOICE = -1_000  # outweighs all that other tables could gain in other roles
_PACED = ("rate", "time")
_SIZES = ("other", "length")


def _times(clear: str = "", loose: str = "", **more: Any) -> Field:
    return Field(clear, loose, holds="numbers", measures=_TIME, **more)


def _moment(clear: str = "", **more: Any) -> Field:
    return Field(clear, holds="dates", measures=_TIME, **more)


_ORDERS = {
    "order": Field("base id, workorder base id, production id", "production", rivals="first"),
    "part": Field("", rivals="first"),
    "quantity": Field("gamng", holds="numbers", measures=_SIZES, rivals="first", looks=(Look.COUNTS,)),
    "completed": Field("lmnga, gwemg, wemng", holds="numbers", measures=_SIZES),
    "remaining_quantity": Field("", holds="numbers", measures=_SIZES),
    "due": _moment("target date, date souhaitee, gltrp", rivals="first", looks=(Look.DATES,)),
    "deadline": _moment(),
    "release": _moment("received, eingang", rivals="first", looks=(Look.DATES,)),
    "priority": Field("", measures=("money", "percent"), rivals="first"),
    "status": Field("sttxt, vsttxt", rivals="all", looks=(Look.STATUS,)),
    "hold": Field(""),
    "family": Field("", rivals="all", looks=(Look.KINDS,)),
    "after": Field("", looks=(Look.ROWS,)),
    "parent": Field(""),
}
_STEPS = {
    "id": Field("job card, unique id", rivals="first"),
    "step": Field("", rivals="first", looks=(Look.STEPS,)),
    "line": Field(""),
    ROUTE: Field("", "arbeitsplan, operations, steps", holds="text", measures=_TIME, rivals="first"),
    "description": Field("ltxa1", holds="text", rivals="first"),
    "centre": Field("", holds="text", rivals="first", looks=(Look.NAMES,)),
    "machine": Field("", rivals="first"),
    "alternative": Field("", rivals="all"),
    "time": _times("prod standard, production standard, vgw02", rivals="all"),
    "alternative_time": _times(rivals="first"),
    "piece_time": _times("duration per"),
    "lot_time": _times(headings.WHOLE_LOTS, "load, load hours, load hrs, charge, carga", rivals="first"),
    "rate": Field("hourly production rate, hourly output", holds="numbers", measures=("rate", "time")),
    ACROSS: _times(rivals="all"),
    ACROSS_CENTRE: Field("", rivals="all"),
    ACROSS_SETUP: _times(rivals="all"),
    "base": Field("bmsch, process qty, process quantity, run units", "per, je, zeit je", holds="numbers"),
    "cavities": Field("", holds="numbers"),
    "unit": Field(
        "std format, standard factor, run method, vge01, vge02",
        holds="text",
        measures=_TIME,
        rivals="all",
        looks=(Look.UNITS,),
    ),
    "setup": _times("vgw01", rivals="all"),
    "setup_done": Field(""),
    "teardown": _times(),
    "wait": _times(rivals="all"),
    "remaining": _times(),
    "worked": _times(rivals="first"),
    "percent": Field("", holds="numbers", measures=("percent",)),
    "done": Field("", rivals="all"),
    "actual_start": _moment("started, started on, started at, date started, gestartet", rivals="first"),
    "actual_end": _moment(rivals="first"),
    "fixed_start": _moment(),
    "next": Field(""),
    "pausable": Field("can pause"),
    **_ORDERS,
}
_CENTRES = {
    "centre": Field("", rivals="first", looks=(Look.NAMES,)),
    "machine": Field("", rivals="first"),
    "name": Field("", rivals="first"),
    "count": Field("", holds="numbers", looks=(Look.COUNTS,)),
    "efficiency": Field("", "speed, speed factor", holds="numbers", measures=("percent", "time")),
    "hours": Field("arbeitszeiten", measures=_TIME, rivals="all", looks=(Look.HOURS,)),
    "daily": Field("tageskapazitat", holds="numbers", measures=_PACED, rivals="first"),
    "weekly": Field("wochenstunden, wochenkapazitat", holds="numbers", measures=_PACED, rivals="first"),
    "shifts": Field("", holds="numbers", measures=_PACED, rivals="first"),
    "shift_length": Field("schichtdauer", holds="numbers", measures=_PACED, rivals="first"),
    "days": Field("", measures=_PACED, rivals="first"),
    "from": Field("", measures=_TIME),
    "to": Field("", measures=_TIME),
    "pause": Field("", measures=_TIME),
    "pause_length": _times(),
    "off": Field("", measures=_TIME, looks=(Look.DATES,)),
    "off_from": _moment(),
    "off_to": _moment(),
    "status": Field("active, in service, aktiv", looks=(Look.STATUS,)),
    "ready": _moment(),
    "family": Field(""),
    "setup": _times(),
}
_DOWN_TIMES = {
    "centre": Field("", rivals="first", looks=(Look.NAMES,)),
    "day": _moment(rivals="first"),
    "from": Field("", measures=_TIME),
    "to": Field("", measures=_TIME, looks=(Look.DATES,)),
    "length": _times(looks=(Look.AMOUNTS,)),
}
_SETUPS = {"from": Field("from to"), "to": Field(""), "family": Field(""), "time": _times(rivals="all")}


def _has_dates(table: Table, name: str) -> bool:
    return name in table and any(map(dates.is_moment, filled_at(table, table.places[name])))


def _is_meant(table: Table) -> bool:
    """Whether it was given as a file of its own, or its sheet's name fits the role."""
    sheet = table.account.sheet
    return sheet is None or any(word in key_of(sheet) for word in keys_of(table.role.titles))


def _fit_steps(table: Table) -> float:
    """A table without times is still read as steps if no other is, since the error is then the plainest."""
    timed = [name for field in (*RUN_FIELDS, ACROSS, "remaining") for name in table.all_of(field)]
    timed = [name for name in timed if is_numeric(table, table.places[name])]
    if any(table.naming.ranks[name] < LAST_RESORT for name in timed) or route_place(table) is not None:
        return 1
    return 0 if timed or sum(is_numeric(table, place) for place in table.spare()) > 1 else _LAST_CHOICE


def _fit_orders(table: Table) -> float | None:
    says_more = any(name in table for name in _ORDERS if name not in ("order", "part"))
    return 0 if says_more or ("order" in table and "part" in table) else None


def _fit_centres(table: Table) -> float | None:
    """Any list has names, so those alone will do only in a file of their own, or on a sheet with the right title."""
    says_more = any(name in table for name in ("centre", "machine", "efficiency", "from"))
    if not says_more and "name" not in table and is_numeric(table, table.places["hours"]):
        return None
    says_more = says_more or "hours" in table
    if _has_dates(table, "to") or _has_dates(table, "from") and not ("centre" in table or "machine" in table):
        return None
    return 0 if says_more or _is_meant(table) else None


def _fit_down_times(table: Table) -> float | None:
    """Any log has dates, so something must say that these are times without work."""
    is_dated = _has_dates(table, "from") or _has_dates(table, "day")
    says_so = any(ideas_of(as_text(title)) & {"off", "closed"} for title in table.grid.header)
    is_span = "centre" in table and "from" in table and len(table.grid.header) < 6
    return 0.5 if is_dated and (says_so or is_span or _is_meant(table)) else None


def is_square(table: Table) -> bool:
    """Whether the columns are headed with the names in the first."""
    firsts = {folded(as_text(cell)) for cell in table.grid.columns[0]}
    return sum(folded(as_text(title)) in firsts for title in table.grid.header[1:]) > 1


def _fit_setups(table: Table) -> float | None:
    if is_square(table):
        return len(table.grid.header)
    named = "family" in table or ("from" in table and "to" in table)
    return 1 if named and "time" in table and len(table.grid.header) <= 4 and not _has_dates(table, "from") else None


def _head_the_corner(rows: Rows) -> Rows:
    """A square table of set-ups may have no heading but its families."""
    if len(rows) > 2 and len(rows[0]) > 2 and not filled(rows[0][:1]):
        if set(map(as_text, filled(rows[0]))) <= {as_text(row[0]) for row in rows[1:1_000] if row}:
            return [["from", *rows[0][1:]], *rows[1:]]
    return rows


def _join_headers(rows: Rows) -> Rows:
    """Headings such as "Set-up" and "Run" may be repeated below the name of each work centre."""
    for at, (upper, lower) in enumerate(pairwise(rows[:10])):
        names, titles = filled(upper), list(map(as_text, lower))
        if len(set(map(as_text, names))) < 2 or not all(type(cell) is str for cell in [*names, *filled(lower)]):
            continue
        repeated = {title for title in titles if titles.count(title) > 1 and ideas_of(title) & {"setup", "run", "time"}}
        repeated = {title for title in repeated if not set(words_of(title)) <= UNITS.keys()}
        if repeated and not any(map(looks_numeric, filled(lower))):
            tops = [*map(as_text, upper), *[""] * len(lower)]
            above = [next(filter(None, tops[place::-1]), "") for place in range(len(lower))]
            pairs = zip(above, titles, strict=False)
            header = [f"{name} {title}".strip() if title in repeated else title or name for name, title in pairs]
            return [*rows[:at], [], header, *rows[at + 2 :]]
    return rows


def _turn(rows: Rows) -> Rows:
    """A textbook's table has a row for each machine, and a column for each job."""
    titles = list(map(as_text, filled(rows[0]))) if 1 < len(rows) < 200 else []
    if len(titles) > 2 and ideas_of(titles[0]) & {"machine", "centre"}:
        if all(re.fullmatch(r"(?:job|order|auftrag|pedido|j) ?(?:\d+|[a-z])", own, re.I) for own in titles[1:]):
            return [list(column) for column in zip_longest(["Order", *rows[0][1:]], *rows[1:], fillvalue="")]
    return rows


def reshape(rows: Rows) -> Rows:
    return _turn(_join_headers(_head_the_corner(rows)))


ROLES = [
    Role(
        "steps",
        _STEPS,
        titles="step, operation, routing, vorgang, arbeitsplan, gamme, ruta",
        key=("id", "order"),
        fit=_fit_steps,
        continued=True,
        matches=partial(headings.matches, headings.STEPS),
    ),
    Role(
        "orders",
        {"id": Field("", "id, name, number, no, nr, reference", rivals="first"), **_ORDERS},
        needs=("order|part|id",),
        titles="order, demand, auftr, commande, orden, pedido",
        key=("order",),
        fit=_fit_orders,
        matches=partial(headings.matches, headings.ORDERS),
    ),
    Role(
        "centres",
        _CENTRES,
        needs=("centre|machine|name|hours|from",),
        titles="centre, center, machine, resource, shift, maschine, arbeitspl, schicht, poste, centro, maquina, turno",
        key=("centre", "machine"),
        several=True,
        fit=_fit_centres,
        matches=partial(headings.matches, headings.CENTRES),
    ),
    Role(
        "downtimes",
        _DOWN_TIMES,
        needs=("from|day",),
        titles="down, off, closed, calendar, kalender, holiday, maintenance, "
        "feiertag, stillstand, wartung, ferie, arret, festivo, parada",
        key=(),
        several=True,
        fit=_fit_down_times,
        matches=partial(headings.matches, headings.DOWN_TIMES),
    ),
    Role(
        "setups",
        _SETUPS,
        titles="setup, changeover, rust, reglage, preparacion, cambio",
        key=(),
        fit=_fit_setups,
        matches=partial(headings.matches, headings.SETUPS),
    ),
]
