"""How far a row has got, and so what is left of it."""

from typing import NamedTuple

from fptsched.model.errors import quote
from fptsched.model.numbers import Number, simplest
from fptsched.reading.cells.states import State
from fptsched.trades.shop.cells import Reader
from fptsched.trades.shop.rows import Row


class Left(NamedTuple):
    """`begun` says whether any figure shows work on it, whatever its status says."""

    state: State
    time: Number = 0
    quantity: Number | None = None
    begun: bool = False


def _quantities(row: Row) -> tuple[Number | None, Number | None]:
    """Those left and those ordered. A routing's quantities are its order's, unless it has its own."""
    own = row if row.head is None or row.quantity is not None else row.head
    counted = row if row.completed is not None or row.remaining_quantity is not None else own
    if counted.remaining_quantity is not None:
        ordered = counted.remaining_quantity + (counted.completed or 0) if own.quantity is None else own.quantity
        return counted.remaining_quantity, ordered
    if own.quantity is None:
        return None, None
    return max(0, own.quantity - (counted.completed or 0)), own.quantity


def _state(row: Row, left: Number | None) -> State:
    stated = max(row.state or State.WAITING, row.head and row.head.state or State.WAITING)
    if stated >= State.DONE:
        return stated
    if row.done or row.percent == 1 or left == 0 or (row.actual_end is not None and row.state is not State.RUNNING):
        return State.DONE
    if row.remaining == 0 and (row.state is not State.WAITING or row.percent):
        return State.DONE
    if stated is State.HELD or row.state is not None:
        return stated if stated is State.HELD else row.state or State.WAITING
    return State.RUNNING if row.percent or row.actual_start is not None else State.WAITING


def left_of(reader: Reader, row: Row) -> Left:
    """A remaining time counts first, then the quantity made, the per cent complete, and the time worked."""
    if (row.percent or 0) > 1:
        raise row.fault("percent", "must be from 0 to 100")
    left, ordered = _quantities(row)
    if (state := _state(row, left)) >= State.DONE:
        return Left(state)
    if row.remaining:
        time = row.remaining
    elif row.pace is None:
        field = next((name for name in ("time", "piece_time", "lot_time", "rate") if name in row.table), "remaining")
        if not (row.setup or row.wait):
            raise row.fault(field, "is missing; write 0 for a step that takes no time")
        time = 0
    else:
        if left is None and row.pace.pieces is not None:
            _check_quantity(reader, row)
        time = row.pace.of(left, ordered)
        if row.percent and left == ordered:
            time = simplest(time * (1 - row.percent))
        elif row.worked and left == ordered:
            time = max(0, time - row.worked)
            reader.assume(f"{quote(row.table.title('worked').text)} is taken off the time that a step has left.")
    begun = bool(row.percent or row.worked) or left != ordered or row.actual_start is not None
    return Left(state, time + (row.teardown or 0), left, begun)


def _check_quantity(reader: Reader, row: Row) -> None:
    for own in filter(None, (row, row.head)):
        if "quantity" in own.table:
            reader.assume(f"An empty {quote(own.table.title('quantity').text)} is taken for one piece.")
