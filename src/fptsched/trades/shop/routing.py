"""From rows to orders, each with the steps that are still to do, in their order."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from fptsched.model.errors import listing, quote
from fptsched.reading.cells.states import State
from fptsched.trades.shop.cells import Reader, folded
from fptsched.trades.shop.links import in_order, link, names_own_steps
from fptsched.trades.shop.model import Order, Step
from fptsched.trades.shop.places import Places
from fptsched.trades.shop.progress import Left, left_of
from fptsched.trades.shop.rows import Row


def _number_of(label: str) -> list[Any]:
    """So that OP20 comes before OP100, 0010 is 10, and 10.5 lies between 10 and 11."""
    if re.fullmatch(r"\d{1,15}(?:[.,]\d{1,9})?", label):
        return ["", float(label.replace(",", ".")), ""]
    return [int(piece[:30]) if at % 2 else piece for at, piece in enumerate(re.split(r"([0-9]+)", folded(label)))]


def _order_name(row: Row) -> str:
    routed = row.part if row.step or not row.id else ""
    whole = "order" if row.step and not {"order", "part", "id"} & row.table.places.keys() else ""  # one routing
    return row.order or routed or whole or row.id or row.description or f"row {row.table.grid.numbers[row.at]}"


def _first(rows: Iterable[Row], field: str) -> Any:
    return next((value for row in rows if (value := getattr(row, field)) not in (None, "")), None)


class _Router:
    def __init__(self, reader: Reader, places: Places) -> None:
        self.reader, self.places = reader, places
        self.orders: list[Order] = []
        self.rows: dict[Step, Row] = {}
        self.left: dict[Step, Left] = {}
        self._names: Counter[str] = Counter()
        self._families: dict[str, str] = {}

    def _step(self, row: Row, order: Order, alone: bool) -> Step:
        """Its name does not depend on the other rows, so that it is the same in next week's file."""
        left = left_of(self.reader, row)
        own = row.step or row.description or row.machine or row.centre
        name = row.id or (order.name if alone and not row.step else f"{order.name} {own}".strip())
        while self._names[name]:
            self._names[name] += 1
            name = f"{name} ({self._names[name]})"
        self._names[name] = 1
        family = row.family or (row.head.family if row.head else "")
        step = Step(
            name,
            order.name,
            dict.fromkeys(self.places.in_service(row), left.time) if left.state < State.DONE else {},
            label=row.step,
            description=row.description,
            quantity=left.quantity,
            setup=row.setup,
            family=self._families.setdefault(folded(family), family) if family else None,
            wait=row.wait,
            fixed_start=row.fixed_start,
            pausable=row.pausable is not False,
            started=row.actual_start,
        )
        if row.alternative_pace is not None:
            time, usual = (
                left_of(self.reader, replace(row, pace=row.alternative_pace)).time,
                replace(row, alternative=""),
            )
            step.times |= dict.fromkeys(step.times.keys() - self.places.of(usual), time)
        self.rows[step], self.left[step] = row, left
        return step

    def _stage(self, rows: list[Row], order: Order, alone: bool) -> list[Step]:
        """The rows of one step number. They are ways to do one step, or, if they are described apart, several."""
        steps = [self._step(rows[0], order, alone)]
        for row in rows[1:]:
            same = [step for step in steps if (self.rows[step].id, step.description) == (row.id, row.description)]
            if not same:
                self.reader.assume("Steps that share a number may run side by side.", quote(order.name))
                steps.append(self._step(row, order, alone))
                continue
            step, left, centres = same[0], left_of(self.reader, row), self.places.of(row)
            if set(centres) & set(self.places.of(self.rows[step])):
                raise row.fault("step", f"{row.step} of {quote(order.name)} is listed twice for the same work centre")
            self.reader.assume("Several rows of one step are a choice of work centres.", quote(order.name))
            if left.state > self.left[step].state and left.state is not State.CANCELLED or not step.times:
                step.times, self.rows[step], self.left[step] = {}, row, left
            if left.state is self.left[step].state:
                step.times |= {name: left.time for name in centres if self.places.centres[name].in_service}
            if (row.setup or 0) != (step.setup or 0):
                step.setup = max(row.setup or 0, step.setup or 0)
                self.reader.pass_over("the shorter set-ups of a step that has a choice of work centres")
        return steps

    def _route(self, rows: list[Row], order: Order, alone: bool) -> None:
        numbered = [row for row in rows if row.step]
        if numbered and len(numbered) < len(rows):
            raise next(row for row in rows if not row.step).fault(
                "step", "is missing, though its order's others have one"
            )
        stages = [[row] for row in rows]
        if numbered:
            ranked = sorted(rows, key=lambda row: _number_of(row.step))
            stages = [list(own) for _, own in groupby(ranked, key=lambda row: _number_of(row.step))]
        steps = [self._stage(own, order, alone) for own in stages]
        order.steps += [step for stage in steps for step in stage]
        if not names_own_steps(rows):
            for before, stage in pairwise(steps):
                for step in stage:
                    step.after += before

    def add(self, name: str, rows: list[Row]) -> None:
        heads = [*filter(None, [rows[0].head]), *rows]
        order = Order(name, part=_first(heads, "part") or "", quantity=_first(heads, "quantity"))
        for row in rows if rows[0].head is None else ():
            row.quantity = order.quantity if row.quantity is None else row.quantity
        lines: dict[tuple[str, str], list[Row]] = {}
        repeated = len({row.step for row in rows}) < len(rows) and all(row.step and row.part for row in rows)
        for row in rows:  # an order of several parts has a routing for each
            lines.setdefault((row.line, folded(row.part) if repeated else ""), []).append(row)
        for line in lines.values():
            self._route(line, order, len(rows) == 1)
        self._date(order, heads[: -len(rows)])
        self.orders.append(order)

    def _date(self, order: Order, heads: list[Row]) -> None:
        """A date that the rows agree on is the order's. Where they differ, each step keeps its own limits."""
        rows = [self.rows[step] for step in order.steps]
        order.due = _first([*heads, *rows[::-1]], "due")
        order.weight = max((row.weight for row in [*heads, *rows] if row.weight is not None), default=1)
        if any(row.due not in (None, order.due) for row in rows):
            self.reader.assume("The last step's due date counts where an order has several.", quote(order.name))
        releases, deadlines = ({getattr(row, own) for row in rows} - {None} for own in ("release", "deadline"))
        last = order.last_steps()
        for step, row in zip(order.steps, rows, strict=True):
            own = releases if len(releases) == 1 else [row.release]
            step.release = max(filter(None, [*own, _first(heads, "release")]), default=0)
            limits = [row.deadline] if len(deadlines) > 1 else [*deadlines] if step in last else []
            limits += [_first(heads, "deadline")] if step in last else []
            step.deadline = min((limit for limit in limits if limit is not None), default=None)

    def _pass_on(self, step: Step) -> None:
        """A step that is over, or under way, hands on what it would have waited for."""
        after: dict[Step, None] = {}
        for before in step.after:
            state, ended = self.left[before].state, self.rows[before].actual_end
            if state >= State.DONE or before.running:
                after |= dict.fromkeys(before.after)
            if state < State.DONE:
                after[before] = None
            elif state is State.DONE and ended is not None:
                step.release = max(step.release, ended + before.wait)
        step.after = list(after)
        step.ties = [tie for tie in step.ties if self.left[tie.to].state < State.DONE]

    def drop_what_is_over(self) -> set[str]:
        """Returns their names. A status may be the order's: then only a step that can have begun is running."""
        doubted = []
        for step in in_order(self.rows):
            self._pass_on(step)
            if (left := self.left[step]).state is State.RUNNING:
                step.running = left.begun or not step.after
                doubted += [step.name] * (not step.running)
        if doubted:
            self.reader.assume(f"{listing(doubted)} cannot be running yet, since an earlier step is still open.")
        over = {step for step, left in self.left.items() if left.state >= State.DONE}
        for order in self.orders:
            deadlines = [step.deadline for step in order.last_steps() if step in over and step.deadline is not None]
            order.steps = [step for step in order.steps if step not in over]
            for step in order.last_steps() if deadlines else ():
                step.deadline = min(deadlines if step.deadline is None else [step.deadline, *deadlines])
        self.orders = [order for order in self.orders if order.steps]
        return {step.name for step in over}

    def drop_what_is_held(self) -> list[str]:
        """With all that waits for it, unless it has a date from which it may go on. Returns their names."""
        held: dict[Step, None] = {}
        for step in in_order(self.rows) if any(left.state is State.HELD for left in self.left.values()) else ():
            state, before = self.left[step].state, [*step.waits_for, *(tie.to for tie in step.ties)]
            if state < State.DONE and (state is State.HELD and step.release <= 0 or any(own in held for own in before)):
                held[step] = None
        for order in self.orders if held else ():
            if any(step in held for step in order.steps):  # it will not be finished, so it cannot be on time or late
                order.steps, order.due, order.held = [step for step in order.steps if step not in held], None, True
            for step in order.steps:
                step.after = [own for own in step.after if own not in held]
        self.orders = [order for order in self.orders if order.steps]
        return [step.name for step in self.rows if step in held]


class Routed(NamedTuple):
    """The open orders, the row of each step, and the names of the steps that are left out."""

    orders: list[Order]
    rows: dict[Step, Row]
    over: set[str]
    held: list[str]


def route(reader: Reader, rows: list[Row], places: Places) -> Routed:
    grouped: dict[str, list[Row]] = {}
    for row in rows:
        grouped.setdefault(folded(_order_name(row)), []).append(row)
    router = _Router(reader, places)
    for own in grouped.values():
        router.add(_order_name(own[0]), own)
    link(reader, router.orders, router.rows)
    over = router.drop_what_is_over()
    held = router.drop_what_is_held()
    return Routed(router.orders, router.rows, over, held)
