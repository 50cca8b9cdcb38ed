"""Orders in one table, joined to their steps or routings in another."""

from dataclasses import replace

from fptsched.model.errors import listing, quote, unknown
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.states import State
from fptsched.trades.shop.cells import Reader, folded, move, names
from fptsched.trades.shop.guessing import take_by_names
from fptsched.trades.shop.rows import Row, rows_of, shared_columns
from fptsched.trades.table import Table


def join_field(orders: Table, steps: Table) -> str | None:
    """The field by which the two are joined. A column that holds the other table's names has it too."""
    for field in ("order", "part"):
        for one, other in ((orders, steps), (steps, orders)):
            if field in one and field not in other:
                take_by_names(other, field, set(map(folded, names(one, field))) - {""}, ("id",))
        if field in orders and field in steps:
            return field
    for place in (orders.places["id"],) if "id" in orders else orders.spare():  # under a heading that both have
        if "id" in steps and steps.title("id").key == heading(orders.grid.header[place]).key:
            if "id" in orders:
                orders.release("id")
            orders.take("part", place)
            move(steps, "id", "part")
            return "part"
    return None


def joined(reader: Reader, orders: Table, steps: list[Row], field: str) -> list[Row]:
    """The steps of each order. A routing that no order needs is left out, but an order's own steps never are."""
    if "order" not in orders and "id" in orders:
        move(orders, "id", "order")
    routings: dict[str, list[Row]] = {}
    for row in steps:
        routings.setdefault(folded(getattr(row, field)), []).append(row)
    found, seen = [], dict[str, int]()
    for head in rows_of(orders, shared_columns(reader, orders)):
        key, name = folded(getattr(head, field)), head.order or head.part
        if (head.state or 0) >= State.DONE and key not in routings:
            continue
        if key not in routings:
            known = dict.fromkeys(getattr(row, field) for row in steps)
            raise head.fault(
                field, f"has no steps in {steps[0].table.where}: {unknown(field, getattr(head, field), known)}"
            )
        seen[name] = seen.get(name, 0) + 1
        if seen[name] > 1 and field == "order":
            raise head.fault(field, f"{quote(name)} is listed twice")
        head.order = name + f" ({seen[name]})" * (seen[name] > 1)
        if head.quantity is not None and any(row.quantity not in (None, head.quantity) for row in routings[key]):
            reader.assume("A step's own quantity counts where its order's differs.", quote(name))
        found += [replace(row, head=head, order=head.order, part=row.part or head.part) for row in routings[key]]
    listed = {folded(getattr(row, field)) for row in found}
    strays = [row for row in steps if folded(getattr(row, field)) not in listed] if field == "order" else []
    if strays:
        missing = listing(list(dict.fromkeys(row.order for row in strays)))
        reader.assume(f"{missing} have steps but no row in {orders.where}, and are planned from their steps alone.")
    return found + strays
