"""Which columns name the orders, the steps and the work centres, where several might or none plainly does."""

import re
from itertools import groupby

from fptsched.model.errors import quote
from fptsched.reading.cells.numerals import as_text, is_absent
from fptsched.reading.layout.naming import CLEAR, LAST_RESORT
from fptsched.trades.shop.cells import Reader, filled_at, is_chosen, is_numeric, move
from fptsched.trades.shop.lexicon import UNKNOWN, ideas_of
from fptsched.trades.table import Table


def _texts(table: Table, place: int) -> list[str]:
    return ["" if is_absent(cell) else as_text(cell) for cell in table.grid.columns[place][:2_000]]


def _rivals(table: Table, field: str) -> list[int]:
    """The spare columns whose headings are clearly that field's too."""
    spare = (place for place in table.spare() if table.naming.unwanted.get(place) == field)
    return [place for place in spare if table.words.matches(table.grid.header[place])[0].rank == CLEAR]


def _is_numbering(table: Table, place: int) -> bool:
    """Such as 10, 20 or OP10, OP20. Codes such as S20 and M10 say nothing of an order."""
    prefixes = {found and found[1] for text in _texts(table, place) if text for found in [re.match(r"(\D*)\d", text)]}
    return len(prefixes) <= 1 and None not in prefixes and "code" not in table.heading_at(place).casefold()


def _tell_rows_apart(table: Table, *places: int) -> bool:
    pairs = [own for own in zip(*(_texts(table, place) for place in places), strict=True) if all(own)]
    return len(set(pairs)) == len(pairs)


def _repeats(table: Table, place: int) -> bool:
    return not _tell_rows_apart(table, place)


def _choose_order(table: Table) -> None:
    """Odoo's "Work Order" names the step. And of a customer's order and its jobs, no job has a step twice."""
    if "order" not in table or is_chosen(table, "order") or not (rivals := _rivals(table, "order")):
        return
    own, step = table.places["order"], table.places.get("step")
    if step is not None and _is_numbering(table, step):
        if not _tell_rows_apart(table, own, step) and _tell_rows_apart(table, rivals[0], step):
            table.take("order", rivals[0])
    elif not any(map(str.isdigit, "".join(_texts(table, own)))) and not is_numeric(table, rivals[0]):
        if "description" not in table:
            move(table, "order", "description")
        table.take("order", rivals[0])


def _choose_step(reader: Reader, table: Table) -> None:
    """Of several columns of numbers, one in which no order has a number twice, and then one that speaks of steps."""
    if is_chosen(table, "step"):
        return
    given = [table.places["step"]] if "step" in table else []
    owner = table.places.get("order", table.places.get("part"))
    places = [*given, *_rivals(table, "step")]
    if "description" in table and table.naming.unwanted.get(table.places["description"]) is None:
        places += [at for at in [table.places["description"]] if ideas_of(table.heading_at(at)) <= {"step", "number"}]
    if owner is not None and _repeats(table, owner):  # "Order" may be the place in a job's routing
        places += [at for at in _rivals(table, "order") if not given and _tell_rows_apart(table, owner, at)]
        is_alone = len(set(_texts(table, owner))) == 1
        places = [at for at in places if at in given or is_alone or _repeats(table, at)]
    numbered = [place for place in places if filled_at(table, place) and _is_numbering(table, place)]
    if owner is not None and len(numbered) > 1:
        numbered = [place for place in numbered if _tell_rows_apart(table, owner, place)] or numbered
        numbered.sort(key=lambda place: "step" not in ideas_of(table.heading_at(place)))
    if numbered[:1] == given:
        return
    if given and "description" not in table and given[0] not in numbered:
        move(table, "step", "description")
    elif given:
        table.release("step")
    if numbered:
        if table.places.get("description") == numbered[0]:
            table.release("description")
        table.take("step", numbered[0])
        reader.assume(f"An order's steps run in the order of {quote(table.heading_at(numbered[0]))}.")


def _find_line(reader: Reader, table: Table) -> None:
    """Where step numbers begin anew within an order, the column that marks the blocks names its lines."""
    if "line" in table or "order" not in table or "step" not in table:
        return
    known = [table.places[name] for name in ("order", "step", "part") if name in table]
    if _tell_rows_apart(table, *known):
        return
    for place in table.spare():
        keys = list(zip(_texts(table, known[0]), _texts(table, place), strict=True))
        if _tell_rows_apart(table, *known, place) and len(list(groupby(keys))) == len(set(keys)) < len(keys):
            table.take("line", place)
            reader.assume(f"Each {quote(table.heading_at(place))} of an order has its own steps, beside the others.")
            return


def _find_order(reader: Reader, table: Table) -> None:
    if "order" in table:
        return
    ids = _texts(table, table.places["id"]) if "id" in table else []
    heads_blocks = (
        bool(ids and ids[0]) and not all(ids) and any(name in table for name in ("step", "centre", "machine"))
    )
    is_project = table.heading_at(0).casefold().startswith(("proje", "proyecto", "affaire", "kommission"))
    if ids and (heads_blocks or _repeats(table, table.places["id"])):
        move(table, "id", "order")
    elif table.places.get("step") == 0 and table.heading_at(0) == "OP" and not ids and not _repeats(table, 0):
        move(table, "step", "order")  # the Spanish orden de producción
        reader.assume("'OP' is taken for the order.")
    elif 0 in table.spare() and not any(name in table for name in ("id", "part", *["description"] * (not is_project))):
        table.take("order", 0)
        reader.assume(f"{quote(table.heading_at(0))} is taken for the order.")


def _find_centre(reader: Reader, table: Table) -> None:
    """Where nothing names machines, orders that go through the same operations share them."""
    if any(name in table for name in ("centre", "machine")) or reader.files.given["machines"] is not None:
        return
    if "description" not in table or is_chosen(table, "description") or reader.files.all("centres"):
        return
    place, owner = table.places["description"], table.places.get("order", table.places.get("part"))
    others = [at for at in table.spare() if not is_numeric(table, at) and len(set(_texts(table, at))) > 1]
    if owner is None or any(_repeats(table, at) and _tell_rows_apart(table, owner, at) for at in others):
        return
    if _repeats(table, owner) and _repeats(table, place):
        move(table, "description", "centre")
        reader.assume(f"Each name in {quote(table.heading_at(place))} is a work centre.")


def _find_typed_centre(table: Table) -> None:
    """Business Central heads the work centre just "No.", behind a column that says what kind of thing it numbers."""
    if "id" not in table or is_chosen(table, "id") or not (place := table.places["id"]):
        return
    kinds = set(_texts(table, place - 1)) - {""}
    if kinds and all(ideas_of(kind) & {"centre", "machine"} and UNKNOWN not in ideas_of(kind) for kind in kinds):
        if not any(name in table for name in ("centre", "machine")) and ideas_of(table.heading_at(place)) == {"number"}:
            move(table, "id", "centre")
            table.doubts[place - 1] = "", ""


def _settle_doubtful_centre(reader: Reader, table: Table) -> None:
    """A guess gives way to a column of machines. A department may have a number for a name, unlike an order's line."""
    if "machine" in table and "centre" in table and table.naming.ranks.get("centre") == LAST_RESORT:
        table.release("centre")
    for place in table.spare() if "machine" not in table and "centre" not in table else ():
        title = table.heading_at(place)
        if ideas_of(title) - {"work", "number"} == {"area"} and not title.casefold().startswith("li"):
            table.take("centre", place)
            reader.assume(f"{quote(title)} is taken for the work centre.")
            return


def settle_names(reader: Reader, table: Table) -> None:
    _find_typed_centre(table)
    _settle_doubtful_centre(reader, table)
    _choose_order(table)
    _choose_step(reader, table)
    if "order" not in table:
        _find_order(reader, table)
        _choose_step(reader, table)
    _find_line(reader, table)
    _find_centre(reader, table)
