"""Routes that are written in one cell, such as "Saw 30m > Lathe 2h". The table is given a row for each step."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from fptsched.model.errors import quote
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.cells.units import UNIT_NAMES, UNITS
from fptsched.trades.headings import FURTHER
from fptsched.trades.shop.cells import Reader, filled_at, folded, is_chosen, is_numeric, unit_of
from fptsched.trades.shop.lexicon import ideas_of
from fptsched.trades.shop.paces import RUN_FIELDS, UNSAID
from fptsched.trades.table import Table

ROUTE = "route"
_ARROW = re.compile(r"[-=–]*[>→⇒➔»]+| (?:then|dann|puis|luego) ", re.I)
_SEPARATORS = [_ARROW, *map(re.compile, (r"[;|\n]", r"(?<!\d),|,(?!\d)", r" [-–] ", "/"))]
_TIMED = re.compile(r"(.*?\S)(\s*[(\[:=]\s*|\s+)(\d[\d.,:]*(?: ?([^\W\d]+)\.?(?: ?\d+ ?[^\W\d]*)?)?)\s*[)\]]?")
_FIRST_ONLY, _LAST_ONLY = ("after", "fixed_start", "actual_start"), ("next",)
_OF_THE_ORDER = ("remaining", "worked")


class _Stop(NamedTuple):
    centre: str
    time: str = ""


def _pieces(text: str, separators: list[re.Pattern[str]] = _SEPARATORS) -> list[str]:
    """Split at the plainest kind of separator that it has."""
    mark = next((own for own in separators if own.search(text)), separators[0])
    return [piece.strip() for piece in mark.split(text) if piece.strip()]


def _stop(piece: str, timed_elsewhere: bool, centres: Collection[str]) -> _Stop:
    """The 2 of "Lathe 2" is a time only if the table has no others, and no work centre has that name."""
    found = _TIMED.fullmatch(piece) if len(piece) < 200 else None
    if found is None or folded(piece) in centres or (found[4] and found[4].casefold() not in UNITS):
        return _Stop(piece)
    return _Stop(piece) if timed_elsewhere and not (found[2].strip() or found[4]) else _Stop(found[1], found[3])


def _texts(table: Table, place: int) -> list[str]:
    return [cell for cell in filled_at(table, place) if isinstance(cell, str) and len(cell) < 2_000]


def _titles(table: Table) -> dict[str, int]:
    """The place of each column, by its heading without the brackets."""
    return {folded(re.sub(r"[(\[].*", "", table.heading_at(at))): at for at in range(len(table.grid.header))}


def _headed(table: Table, text: str) -> list[str]:
    """The steps of a route such as Mill-Saw, if each is the heading of a column."""
    pieces = _pieces(text, [*_SEPARATORS, re.compile("-")])
    return pieces if len(pieces) > 1 and _titles(table).keys() >= set(map(folded, pieces)) else []


def route_place(table: Table) -> int | None:
    """A column with arrows, or one whose heading speaks of steps and whose cells list them with their times."""
    if ROUTE in table and is_chosen(table, ROUTE):
        return table.places[ROUTE]
    named = [ROUTE, "step", "centre", "machine", *["description"] * ("centre" not in table and "machine" not in table)]
    places = [table.places[name] for name in named if name in table and not is_chosen(table, name)]
    if "centre" not in table and "machine" not in table:
        places += table.spare()
    for place in places:
        texts, ideas = _texts(table, place), ideas_of(table.heading_at(place))
        lists = [pieces for text in texts if len(pieces := _pieces(text)) > 1]
        if sum(len(_headed(table, text)) > 1 for text in texts[:50]) > len(texts[:50]) // 2:
            return place
        if place == table.places.get(ROUTE) and lists:
            return place
        if texts and 2 * len(lists) >= len(texts) and not ideas & {"text", "other"} and not is_numeric(table, place):
            timed = all(_stop(piece, True, ()).time for pieces in lists for piece in pieces)
            if timed or 2 * sum(bool(_ARROW.search(text)) for text in texts) >= len(texts):
                return place
    return None


def _listed_times(cell: Any, count: int) -> list[Any]:
    """1,5 is two times only where two are wanted."""
    if not isinstance(cell, str) or count == 1:
        return [cell]
    return _pieces(cell, [_ARROW, re.compile(r"[;|\n/+]|, "), re.compile("[,-]")])


def _spread(table: Table, name: str, routes: list[list[_Stop]]) -> list[Any]:
    """A column's cell for each step. Only a run time cannot be the same for them all."""
    found = []
    for row, (cell, route) in enumerate(zip(table.cells(name), routes, strict=True)):
        is_shared = is_absent(cell) or (looks_numeric(cell) and not name.startswith(RUN_FIELDS))
        is_shared = is_shared and not re.search(r", |,.*,", as_text(cell))
        listed = [cell] * len(route) if is_shared else _listed_times(cell, len(route))
        if len(listed) != len(route):
            raise table.fault(name, row, f"must list a time for each of the {len(route)} steps of the route")
        found += listed
    return found


def _columns_of_centres(table: Table, routes: list[list[_Stop]]) -> dict[str, int]:
    """Of their times, if each has one."""
    headed = _titles(table)
    used = {folded(stop.centre) for route in routes for stop in route} - {""}
    return {name: headed[name] for name in used} if used <= headed.keys() else {}


def _add_times(table: Table, title: str, cells: list[Any]) -> None:
    table.grid.header, table.grid.columns = [*table.grid.header, title], [*table.grid.columns, cells]
    table.take(UNSAID, len(table.grid.header) - 1)


def _gather_times(table: Table, across: dict[str, int], centres: list[str]) -> None:
    """Each step's time from the column of its work centre, with that column's unit."""
    for at in across.values():
        table.take(f"{ROUTE}{FURTHER}{at}", at)
    units = {name: UNIT_NAMES.get(unit_of(heading(table.grid.header[at])) or 0, "") for name, at in across.items()}
    cells = []
    for row, centre in enumerate(map(folded, centres)):
        cell = table.grid.columns[across[centre]][row] if centre else ""
        is_bare = centre and re.fullmatch(r"[\d.,]+", as_text(cell))
        cells.append(f"{as_text(cell)} {units[centre]}".strip() if is_bare else cell)
    _add_times(table, table.heading_at(min(across.values())), cells)


def unfold_routes(reader: Reader, table: Table, centres: Collection[str]) -> None:
    """The times stand in the route, in a list beside it, or in a column for each work centre."""
    if (place := route_place(table)) is None:
        if ROUTE in table:
            table.release(ROUTE)
        return
    timed = [name for field in RUN_FIELDS for name in table.all_of(field) if table.places[name] != place]
    cells, title = table.grid.columns[place], table.heading_at(place)
    texts = ["" if is_absent(cell) else as_text(cell) for cell in cells]
    written = [_headed(table, text) or _pieces(text) or [""] for text in texts]
    routes = [[_Stop(piece) for piece in pieces] for pieces in written]
    if not (across := _columns_of_centres(table, routes)):
        routes = [[_stop(piece, bool(timed), centres) for piece in pieces] for pieces in written]
    inline = any(stop.time for route in routes for stop in route)
    is_choice = "step" in table and is_numeric(table, table.places["step"])  # each row is one step already
    spare = [*timed * bool(inline or across), *[*_OF_THE_ORDER, "step"] * (not is_choice), "centre", "machine", ROUTE]
    for name, at in list(table.places.items()):
        if at == place or name in spare or at in across.values():
            table.release(name)
    listed = [name for field in (*RUN_FIELDS, "setup", "wait", "teardown") for name in table.all_of(field)]
    spread = {table.places[name]: _spread(table, name, routes) for name in listed}
    stops = [(row, at, stop) for row, route in enumerate(routes) for at, stop in enumerate(route)]
    table.keep([row for row, _, _ in stops])
    spread[place] = [stop.centre for _, _, stop in stops]
    for name in (name for name in (*_FIRST_ONLY, *_LAST_ONLY) if name in table and not is_choice):
        ends = (0 if name in _FIRST_ONLY else len(routes[row]) - 1 for row, _, _ in stops)
        own = zip(table.cells(name), stops, ends, strict=True)
        spread[table.places[name]] = [cell if at == end else "" for cell, (_, at, _), end in own]
    for at, column in spread.items():
        table.grid.rewrite(at, column)
    table.take("centre", place)
    if inline:
        _add_times(table, title, [stop.time for _, _, stop in stops])
    elif across:
        _gather_times(table, across, spread[place])
    if not is_choice:
        reader.assume(f"{quote(title)} lists each order's work centres, in turn.")
        if any(name in table for name in ("completed", "remaining_quantity", "percent")):
            reader.assume("What an order has made so far is taken off each of its steps.")
