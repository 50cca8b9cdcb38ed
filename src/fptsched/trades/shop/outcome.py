"""A schedule as a planner sees it: when each order ends, what each machine does, and how loaded each centre is."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fptsched.model.numbers import Number, ratio
from fptsched.model.results import Result
from fptsched.trades.shop.earlier import Slot
from fptsched.trades.shop.model import Order, Shop, Step, WorkCentre


class Booking(NamedTuple):
    """A step on a machine. `run` and `setup` are working time."""

    step: Step
    order: Order
    centre: WorkCentre
    unit: int
    start: Number
    end: Number
    run: Number
    setup: Number

    @property
    def machine(self) -> str:
        return self.centre.label(self.unit)


class Delivery(NamedTuple):
    order: Order
    start: Number
    end: Number

    @property
    def late(self) -> Number:
        return 0 if self.order.due is None else max(0, self.end - self.order.due)


class Load(NamedTuple):
    """`available` is the working time of all its machines until the plan's finish."""

    centre: WorkCentre
    steps: int
    run: Number
    setup: Number
    available: Number
    end: Number | None

    @property
    def share(self) -> Number:
        return ratio(self.run + self.setup, self.available) if self.available else 0


class Move(NamedTuple):
    booking: Booking
    was: Slot


@dataclass
class Outcome:
    """All in seconds from the start. `earlier` is the plan that this one follows, if any."""

    shop: Shop
    result: Result
    earlier: dict[str, Slot] | None = None

    @cached_property
    def bookings(self) -> list[Booking]:
        """In the order of their starts."""
        owners = {step.name: (step, order) for order in self.shop.orders for step in order.steps}
        unit, found = self.shop.calendar.unit or 1, []
        for run in self.result.schedule or ():
            if run.job in owners:
                (step, order), centre = owners[run.job], self.shop.centres[run.machine or ""]
                start, end, setup = run.start * unit, run.end * unit, (run.setup or 0) * unit
                work = ratio(step.times[centre.name], centre.efficiency)
                found.append(Booking(step, order, centre, run.unit or 1, start, end, work, setup))
        return found

    @cached_property
    def finish(self) -> Number:
        return max((booking.end for booking in self.bookings), default=0)

    @cached_property
    def opening(self) -> Number:
        """When the first of the work centres that have work opens."""
        centres = {booking.centre.name: booking.centre for booking in self.bookings}
        return min([self.finish, *(centre.first_open(0) for centre in centres.values())])

    @cached_property
    def deliveries(self) -> list[Delivery]:
        """In the order of their ends."""
        found: dict[Order, Delivery] = {}
        for booking in self.bookings:
            known = found.get(booking.order) or Delivery(booking.order, booking.start, booking.end)
            found[booking.order] = Delivery(known.order, known.start, max(known.end, booking.end))
        return sorted(found.values(), key=lambda delivery: (delivery.end, delivery.order.name))

    @cached_property
    def late(self) -> list[Delivery]:
        """The latest first."""
        return sorted((own for own in self.deliveries if own.late), key=lambda own: (-own.late, own.order.name))

    @cached_property
    def dispatch(self) -> list[list[Booking]]:
        """A list for each machine that has work, in the order of the work centres."""
        places = {name: place for place, name in enumerate(self.shop.centres)}
        lists: dict[tuple[int, int], list[Booking]] = {}
        for booking in self.bookings:
            lists.setdefault((places[booking.centre.name], booking.unit), []).append(booking)
        return [lists[key] for key in sorted(lists)]

    @cached_property
    def loads(self) -> list[Load]:
        booked: dict[str, list[Booking]] = {name: [] for name in self.shop.centres}
        for booking in self.bookings:
            booked[booking.centre.name].append(booking)
        return [
            Load(
                centre,
                len(own),
                sum(booking.run for booking in own),
                sum(booking.setup for booking in own),
                centre.count * centre.clock.working(0, self.finish),
                max((booking.end for booking in own), default=None),
            )
            for centre, own in zip(self.shop.centres.values(), booked.values(), strict=True)
        ]

    @cached_property
    def moves(self) -> list[Move]:
        """The steps with another machine or start than in the earlier plan. One that is running has not moved."""
        earlier = self.earlier or {}
        pairs = (Move(booking, earlier[booking.step.name]) for booking in self.bookings if booking.step.name in earlier)
        return [
            Move(now, was)
            for now, was in pairs
            if not now.step.running and not was.is_at(Slot(now.centre.name, now.unit, now.start, now.end))
        ]

    @cached_property
    def added(self) -> list[Booking]:
        return [own for own in self.bookings if self.earlier is not None and own.step.name not in self.earlier]
