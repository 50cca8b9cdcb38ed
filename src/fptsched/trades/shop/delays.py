"""What an order waited for, in a planner's words."""

from collections.abc import Iterator

from fptsched.model.numbers import Number
from fptsched.report.timeline import Timeline
from fptsched.report.waits import Wait, Waits
from fptsched.trades.shop.outcome import Booking, Outcome
from fptsched.trades.shop.wording import at, counted, lasting, several

_MOST_CAUSES = 4


class Delays:
    def __init__(self, outcome: Outcome, timeline: Timeline) -> None:
        self._shop, self._waits = outcome.shop, Waits(timeline)
        self._unit = outcome.shop.calendar.unit or 1
        self._bookings = {booking.step.name: booking for booking in outcome.bookings}

    def _chain(self, last: Booking) -> list[Wait]:
        """From the order's last step back, along those of its steps that held up the next."""
        chain, seen = [], set()
        booking: Booking | None = last
        while booking is not None and booking.order is last.order and booking.step not in seen:
            seen.add(booking.step)
            chain.append(wait := self._waits.of(self._waits.runs[booking.step.name]))
            booking = self._bookings.get(wait.ready.after.job) if wait.ready.after else None
        return chain[::-1]

    def _beginning(self, first: Wait) -> Iterator[str]:
        ready, own = first.ready, self._bookings[first.run.job]
        if own.order.due is not None and own.order.due <= 0:
            yield "It is already due when the plan starts."
        if ready.moment:
            held = "was not released" if ready.after is None else f"had to wait for {ready.after.job}"
            yield f"{own.step.name} {held} until {at(self._shop, ready.moment * self._unit)}."

    def _causes(self, wait: Wait) -> Iterator[tuple[Number, str]]:
        """Each with its time."""
        own, queue, link = self._bookings[wait.run.job], wait.queue, wait.ready.link
        if queue.time:
            ahead = [run.job for run in queue.last]
            ahead += [f"{queue.entries - len(ahead):,} more"] * (queue.entries > len(ahead))
            yield queue.time, f"for {own.machine}, behind {several(ahead)}"
        if link.lag and link.lag > 0 and wait.ready.after is not None:
            yield link.lag, f"that must pass after {'the start of ' * (link.kind[0] == 'S')}{wait.ready.after.job}"
        if wait.handover is not None:
            yield wait.held, f"for {wait.handover.resource}, busy with {wait.handover.run.job}"
        if wait.idle and (own.step.frozen or own.step.fixed_start is not None):
            yield wait.idle, f"for the {'frozen' if own.step.frozen else 'fixed'} start of {own.step.name}"
        elif wait.idle and not own.step.pausable:
            yield wait.idle, f"before {own.step.name}, which may not pause"
        elif wait.idle:
            yield wait.idle, f"before {own.step.name}, in which {own.machine} stood idle"

    def _end_alone(self, chain: list[Wait]) -> Number:
        """Before this the steps cannot end on the same work centres, whatever else is planned."""
        end: Number = 0
        for wait in chain:
            own, link = self._bookings[wait.run.job], wait.ready.link
            lag = link.lag or 0
            follows = wait is not chain[0] and link.kind == "FS" and lag >= 0
            ready = end + lag * self._unit * link.elapsed if follows else 0
            end = own.centre.end_of(max(ready, 0 if own.step.running else own.step.release), own.run)
        return end

    def of(self, steps: list[Booking]) -> list[str]:
        """The longest waits of the order that has these steps."""
        chain = self._chain(max(steps, key=lambda own: (own.end, own.start)))
        causes = [cause for wait in chain for cause in self._causes(wait)]
        causes.append((sum(wait.setup for wait in chain), "for set-ups"))
        causes = sorted((cause for cause in causes if cause[0]), key=lambda cause: -cause[0])
        if len(rest := causes[_MOST_CAUSES:]) > 1:
            causes[_MOST_CAUSES:] = [(sum(time for time, _ in rest), f"in {counted(len(rest), 'shorter wait')}")]
        lines = [*self._beginning(chain[0]), *(f"{lasting(time * self._unit)} {why}." for time, why in causes)]
        if away := list(dict.fromkeys(name for wait in chain for name in wait.away)):
            lines.append(f"The working hours of {several(away)}.")
        lines = lines or ["No machine, and no other order."]
        chained = [self._bookings[wait.run.job] for wait in chain]
        off = sum(wait.off for wait in chain) * self._unit + sum(own.end - own.start - own.run for own in chained)
        work = f"Its own work takes {lasting(sum(own.run for own in steps))}"
        lines.append(f"{work}, and off time adds {lasting(off)}." if off else f"{work}.")
        if (due := steps[0].order.due) is not None and 0 < due < self._end_alone(chain):
            lines.append("It would be late even with these machines to itself.")
        return lines
