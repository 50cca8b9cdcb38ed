"""A shop's plan for the terminal and the summary."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fptsched.formats.tables.writing import Sheet
from fptsched.model.numbers import ratio, size_of
from fptsched.report.display import Display
from fptsched.report.labels import harmless, shortened
from fptsched.report.terminal import aligned
from fptsched.report.timeline import Timeline
from fptsched.trades.answers import Answer
from fptsched.trades.shop.model import HOUR
from fptsched.trades.shop.outcome import Outcome
from fptsched.trades.shop.sheets import sheets_of
from fptsched.trades.shop.wording import at, counted, date_of, due_date, lasting, several, written

_MOST_ROWS = 20
_MOST_STEPS = 40
_ALL = "-o plan.xlsx has them all"


def _table(header: list[str], rows: Sequence[list[str]], right: set[int], width: int, total: int) -> Iterator[str]:
    """Columns that are empty are left out, and names are shortened."""
    cells = [header, *([shortened(harmless(cell), max(21, width // 4)) for cell in row] for row in rows)]
    kept = [place for place in range(len(header)) if any(row[place] for row in rows)]
    flush = {at for at, place in enumerate(kept) if place in right}
    yield from aligned([[row[place] for place in kept] for row in cells], flush)
    if total > len(rows):
        yield f"... and {total - len(rows):,} more; {_ALL}"


class ShopAnswer(Answer):
    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.shop = outcome, outcome.shop

    def summary(self) -> dict[str, Any]:
        finish, late = self.outcome.finish, self.outcome.late
        when = date_of(self.shop, finish)
        return {
            "finish": when.isoformat(timespec="milliseconds" if when.microsecond else "seconds"),
            "hours": ratio(finish, HOUR),
            "late_orders": sorted(own.order.name for own in late),
            "late_hours": ratio(sum(own.late for own in late), HOUR),
        }

    def headline(self) -> str:
        orders, late = self.shop.orders, self.outcome.late
        if not orders:
            return "All that is left is on hold." if self.shop.held else "Nothing is left to do."
        end, opens = self.outcome.finish, self.outcome.opening
        taken = (
            f"{lasting(end - opens)} after work begins on {at(self.shop, opens)}" if opens else f"after {lasting(end)}"
        )
        finish = f"Finishes {at(self.shop, end)}, {taken}."
        if not late:
            return f"{finish} No order is late." if any(order.due is not None for order in orders) else finish
        named = several([f"{own.order.name} by {lasting(own.late)}" for own in late], 3)
        return f"{finish} {len(late):,} of {counted(len(orders), 'order')} {'are' if late[1:] else 'is'} late: {named}."

    def _orders(self, width: int) -> Iterator[str]:
        """If they are too many to list, the late ones come first."""
        shop, listed = self.shop, self.outcome.deliveries
        if len(listed) > _MOST_ROWS:
            listed = [*self.outcome.late, *(own for own in listed if not own.late)]
        rows = [
            [
                own.order.name,
                own.order.part * (own.order.part != own.order.name),
                at(shop, own.end),
                "" if own.order.due is None else written(shop, due_date(shop, own.order.due)),
                lasting(own.late) if own.late else "rest on hold" * own.order.held,
            ]
            for own in listed[:_MOST_ROWS]
        ]
        return _table(["Order", "Part", "Ends", "Due", "Late by"], rows, {4}, width, len(listed))

    def _loads(self, width: int) -> Iterator[str]:
        loads = sorted(self.outcome.loads, key=lambda load: -load.share)
        rows = [
            [
                load.centre.name + f" x{load.centre.count:,}" * (load.centre.count > 1),
                f"{load.steps:,}",
                lasting(load.run),
                lasting(load.setup) if load.setup else "",
                f"{float(load.share):.0%}",
                "" if load.end is None else at(self.shop, load.end),
            ]
            for load in loads[:_MOST_ROWS]
        ]
        header = ["Work centre", "Steps", "Run", "Set-up", "Load", "Free from"]
        return _table(header, rows, {1, 2, 3, 4}, width, len(loads))

    def _dispatch(self, width: int) -> Iterator[str]:
        """Each machine's first steps."""
        lists = self.outcome.dispatch[:_MOST_STEPS]
        each = _MOST_STEPS if len(self.outcome.bookings) <= _MOST_STEPS else _MOST_STEPS // len(lists)
        rows = [
            [
                "" if place else own.machine,
                "running" if own.step.running else at(self.shop, own.start),
                at(self.shop, own.end),
                own.step.name,
                lasting(own.setup) if own.setup else "",
            ]
            for listed in lists
            for place, own in enumerate(listed[:each])
        ]
        return _table(
            ["Machine", "Start", "End", "Step", "Set-up before"], rows, {4}, width, len(self.outcome.bookings)
        )

    def _changes(self, width: int) -> Iterator[str]:
        outcome, shop = self.outcome, self.shop
        moves, added = outcome.moves, [own.step.name for own in outcome.added]
        stayed = len(outcome.bookings) - len(moves) - len(added)
        new = f", {len(added):,} new ({several(added, 3)})" if added else ""
        yield f"Since the earlier plan: {counted(len(moves), 'step')} moved, {stayed:,} stayed{new}."
        rows = [
            [
                now.step.name,
                at(shop, was.start),
                at(shop, now.start),
                f"{lasting(size_of(now.start - was.start))} {'later' if now.start > was.start else 'earlier'}"
                * (size_of(now.start - was.start) >= 1),
                now.machine * ((now.centre.name, now.unit) != was[:2]),
            ]
            for now, was in moves[:_MOST_ROWS]
        ]
        yield from (
            _table(["Step", "Was", "Now", "Moved", "To machine"], rows, set(), width, len(moves)) if moves else ()
        )

    def lines(self, width: int) -> Iterable[str]:
        over = len(self.shop.over)
        blocks = [[f"Left out as done or cancelled: {counted(over, 'step')}."] * (over > 0)]
        if self.shop.orders:
            blocks += [list(self._changes(width))] if self.outcome.earlier is not None else []
            blocks += [list(block(width)) for block in (self._orders, self._loads, self._dispatch)]
        return [line for block in blocks if block for line in ["", *block]][1:]

    def display(self, timeline: Timeline) -> Display:
        from fptsched.trades.shop.page import display_of

        return display_of(self.outcome, timeline)

    def sheets(self) -> Sequence[Sheet]:
        return sheets_of(self.outcome)
