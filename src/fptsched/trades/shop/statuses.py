"""What the columns of status, holds and ticks say of each row."""

import re
from typing import Any

from fptsched.model.errors import InputError, listing, quote
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.numerals import as_text
from fptsched.reading.cells.states import State, state_of
from fptsched.reading.columns.links import yes_or_no
from fptsched.trades.shop.cells import Reader, is_chosen, names, values
from fptsched.trades.shop.lexicon import ideas_of
from fptsched.trades.table import Table

_BLOCKED = re.compile("blocked|bloqu", re.I)  # which Odoo says of any step that waits for another


def _carried_on(table: Table, cells: list[Any]) -> list[Any]:
    """Where an order is named on its first row alone, what only such rows say holds for the rows below them too."""
    further = [not order for order in names(table, "order")]
    if "order" not in table or any(cell and own for cell, own in zip(cells, further, strict=True)):
        return cells
    found: list[Any] = []
    for cell, is_further in zip(cells, further, strict=True):
        found.append(found[-1] if is_further and found else cell)
    return found


def states(reader: Reader, table: Table) -> list[State | None]:
    """Of several columns, such as the order's status and the step's, the one that says most counts."""
    found: list[State | None] = [None] * len(table)
    for name in table.all_of("status"):
        cells = names(table, name)
        known = {text: state_of(text) for text in set(cells) if text}
        strange = sorted(text for text, state in known.items() if state is None)
        if strange and len(strange) == len(known) and not is_chosen(table, name):
            table.release(name)
            continue
        title = quote(table.title(name).text)
        if strange:
            reader.pass_over(f"{listing(strange)} in {title}, whose rows are planned as open (write done or running)")
        if blocked := sorted(text for text, state in known.items() if state is State.HELD and _BLOCKED.match(text)):
            reader.pass_over(f"{listing(blocked)} in {title}, whose rows are planned as open (or write on hold)")
            known |= dict.fromkeys(blocked, State.WAITING)
        if letters := sorted(text for text, state in known.items() if state and len(text) == 1):
            meanings = ", ".join(f"{text} is {(known[text] or State.WAITING).name.lower()}" for text in letters)
            reader.assume(f"In {title}, {meanings}.")
        is_orders = "order" in ideas_of(title) or len(table.all_of("status")) > 1 and "step" not in ideas_of(title)
        for row, text in enumerate(_carried_on(table, cells) if is_orders else cells):
            state, earlier = known.get(text), found[row]
            if state is not None and (earlier is None or (state >= State.HELD and state > earlier)):
                found[row] = state
    held = _carried_on(table, values(table, "hold", _is_held))
    return [max(state or State.HELD, State.HELD) if own else state for state, own in zip(found, held, strict=True)]


def _is_held(cell: Any) -> bool:
    """A tick, or the reason for the hold."""
    try:
        return yes_or_no(cell)
    except InputError:
        return state_of(cell) in (None, State.HELD) and key_of(as_text(cell)) != "ok"


def is_done(cell: Any) -> bool:
    return as_text(cell) in ("-1", "✓", "✔") or (state_of(cell) or 0) >= State.DONE or yes_or_no(cell)
