"""A shop's chart: by machine, and by order."""

from collections.abc import Iterator
from functools import cache

from fptsched.model.numbers import Number, brief, simplest
from fptsched.report.calendars import Calendars
from fptsched.report.display import HUES, Axis, Bar, Chart, Group, Link, Mark, Row, View, in_lanes, legend_of
from fptsched.report.timeline import Timeline
from fptsched.trades.shop.delays import Delays
from fptsched.trades.shop.model import Order, WorkCentre
from fptsched.trades.shop.outcome import Booking, Delivery, Outcome
from fptsched.trades.shop.wording import at, date_of, due_date, lasting, written

_MOST_IDLE = 12  # machines of a work centre up to which those without work have rows too
_MEANINGS = {
    "late": "step of a late order",
    "due": "due",
    "overdue": "past its due date",
    "running": "running",
    "pinned": "fixed or frozen start",
    "setup": "set-up",
    "off": "off time",
}


def _hues(orders: list[Order]) -> dict[Order, int]:
    """By order; but by family where each order is a single step."""
    by_family = all(len(order.steps) == 1 for order in orders)
    keys = {order: (by_family and order.steps[0].family) or order for order in orders}
    places = {key: place for place, key in enumerate(dict.fromkeys(keys.values()))}
    return {order: places[key] % HUES for order, key in keys.items()}


class ShopChart:
    """The bars are in the order of the outcome's bookings."""

    def __init__(self, outcome: Outcome, timeline: Timeline) -> None:
        self._outcome, self._shop = outcome, outcome.shop
        self.at = cache(lambda moment: at(outcome.shop, moment))
        self.places = {booking.step: place for place, booking in enumerate(outcome.bookings)}
        self.steps: dict[Order, list[Booking]] = {}
        for booking in outcome.bookings:
            self.steps.setdefault(booking.order, []).append(booking)
        delays = Delays(outcome, timeline)
        self.waits = {own.order: delays.of(self.steps[own.order]) for own in outcome.late}
        self._deliveries = sorted(outcome.deliveries, key=lambda own: (own.start, own.end))
        self._groups = {own.order: place for place, own in enumerate(self._deliveries)}
        self._hues = _hues(self._shop.orders)
        dues = [order.due for order in self.steps if order.due is not None and order.due <= 1.1 * outcome.finish]
        self._end = max([outcome.finish, *dues]) or 60
        self._calendars = Calendars(0, self._end)
        self.setup_starts = [self._setup_start(booking) for booking in outcome.bookings]
        self._bars = list(map(self._bar, outcome.bookings, self.setup_starts))

    @staticmethod
    def _setup_start(own: Booking) -> Number:
        return own.centre.clock.back(simplest(own.start), simplest(own.setup)) if own.setup else own.start

    def due(self, order: Order) -> str:
        return "" if order.due is None else written(self._shop, due_date(self._shop, order.due))

    def _facts(self, own: Booking) -> Iterator[str]:
        step = own.step
        yield f"{own.machine}, {self.at(own.start)} to {self.at(own.end)}"
        pieces = "" if step.quantity is None else f" for {brief(step.quantity)}"
        yield f"Runs {lasting(own.run)}{pieces}" + (f", after a set-up of {lasting(own.setup)}" if own.setup else "")
        if step.family:
            yield f"Family {step.family}"
        if step.running or step.frozen or step.fixed_start is not None:
            yield "Running" if step.running else "Frozen" if step.frozen else "Fixed start"
        if step.deadline is not None:
            yield f"Must end by {self.at(step.deadline)}"

    def _bar(self, own: Booking, setup_start: Number) -> Bar:
        step, order = own.step, own.order
        flags = (
            ["running"] if step.running else ["movable"] + ["pinned"] * (step.frozen or step.fixed_start is not None)
        )
        title = f"{step.name}: {step.description}" if step.description not in step.name else step.name
        bar = Bar(
            id=step.name,
            start=float(own.start),
            end=float(own.end),
            title=title,
            facts=list(self._facts(own)),
            captions=list(dict.fromkeys([title, step.name, order.name])),
            in_group=[own.machine],
            flags=flags + ["late"] * (order in self.waits),
            hue=self._hues[order],
            group=self._groups[order],
            ref={"step": step.name, "order": order.name, "centre": own.centre.name, "unit": own.unit},
            centres=list(step.times),
        )
        if own.setup:
            bar["setup"] = float(setup_start)
        if (calendar := self._calendars.index(own.centre.clock)) is not None:
            bar["calendar"] = calendar
        return bar

    def _outlook(self, own: Delivery) -> str:
        if own.late:
            return f"{lasting(own.late)} late"
        return "rest on hold" if own.order.held else "" if own.order.due is None else "on time"

    def _group(self, own: Delivery) -> Group:
        order = own.order
        what = f"{brief(order.quantity)} × {order.part}" if order.quantity else order.part
        facts = [what] * bool(order.part) + [f"{self.at(own.start)} to {self.at(own.end)}"]
        group = Group(title=f"Order {order.name}", facts=facts)
        if order.due is not None:
            facts.append(f"Due {self.due(order)}: {self._outlook(own)}")
            group["due"] = float(order.due)
        if order.held:
            facts.append("Its further steps are on hold, and not planned")
        if own.late:
            group["waits"] = self.waits[order]
        return group

    def _machine_row(self, centre: WorkCentre, unit: int, bookings: list[Booking]) -> Row:
        share = sum(own.run + own.setup for own in bookings) / (centre.clock.working(0, self._outcome.finish) or 1)
        row = Row(
            key=centre.label(unit),
            label=centre.label(unit),
            note=f"{float(share):.0%} busy" if bookings else "no work",
            bars=[self.places[own.step] for own in bookings],
            ref={"centre": centre.name, "unit": unit},
        )
        if (calendar := self._calendars.index(centre.clock)) is not None:
            row["calendar"] = calendar
        return row

    def _machine_rows(self) -> Iterator[Row]:
        booked: dict[str, dict[int, list[Booking]]] = {name: {} for name in self._shop.centres}
        for listed in self._outcome.dispatch:
            booked[listed[0].centre.name][listed[0].unit] = listed
        for centre in self._shop.centres.values():
            own = booked[centre.name]
            units = range(1, centre.count + 1) if centre.count <= _MOST_IDLE else own
            yield from (self._machine_row(centre, unit, own.get(unit, [])) for unit in units)

    def _order_rows(self, shared_calendar: int | None) -> Iterator[Row]:
        """An order has several where its steps overlap."""
        for own in self._deliveries:
            order, marks = own.order, []
            if order.due is not None and own.late:
                marks.append(Mark(style="overdue", time=float(max(0, order.due)), until=float(own.end)))
            if order.due is not None and 0 <= order.due <= self._end:
                marks.append(Mark(style="due", time=float(order.due)))
            note = self._outlook(own) if own.late or order.held or order.due is None else f"due {self.due(order)}"
            for lane, bars in enumerate(in_lanes(self._bars, (self.places[step.step] for step in self.steps[order]))):
                row = Row(key=f"{order.name} {lane}", label=order.name, bars=bars, marks=marks)
                row["note"], row["ref"] = "at the same time" if lane else note, {"order": order.name}
                if own.late and not lane:
                    row["flags"] = ["late"]
                if shared_calendar is not None:
                    row["calendar"] = shared_calendar
                yield row

    def _links(self) -> Iterator[Link]:
        for step, place in self.places.items():
            ties = [(before, "FS") for before in step.after] + [(tie.to, tie.kind) for tie in step.ties]
            yield from (
                Link(source=self.places[own], target=place, kind=kind) for own, kind in ties if own in self.places
            )

    def chart(self) -> Chart:
        bars, machines = self._bars, list(self._machine_rows())
        calendars = {bar.get("calendar") for bar in bars}
        orders = list(self._order_rows(next(iter(calendars)) if len(calendars) == 1 else None))
        return Chart(
            axis=Axis(begin=0, end=float(self._end), start=date_of(self._shop, 0).replace(tzinfo=None).isoformat()),
            bars=bars,
            views=[
                View(title="By machine", heading="Machine", rows=machines, legend=legend_of(_MEANINGS, bars, machines)),
                View(
                    title="By order",
                    heading="Order",
                    rows=orders,
                    legend=legend_of(_MEANINGS, bars, orders),
                    of_groups=True,
                ),
            ],
            groups=list(map(self._group, self._deliveries)),
            links=list(self._links()),
            calendars=self._calendars.spans,
            folds=self._calendars.folds(bars),
            remark=self._calendars.remark,
        )
