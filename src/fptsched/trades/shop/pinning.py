"""Fixes the steps that may not move: those that are running, and those that an earlier plan is about to begin."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction

from fptsched.model.errors import listing
from fptsched.model.numbers import Number, ratio, simplest, size_of
from fptsched.trades.shop.cells import Reader
from fptsched.trades.shop.earlier import Slot
from fptsched.trades.shop.model import Shop, Step
from fptsched.trades.shop.timetable import Unit

_CLOSE = Fraction(1, 500)  # of a second: a workbook's moments are no more exact


@dataclass
class Pins:
    """`units` has the machine of each step that is fixed here, and `thawed` the steps that could not be frozen."""

    shop: Shop
    slots: dict[str, Slot]
    early_setups: bool
    units: dict[Step, Unit] = field(default_factory=dict)
    thawed: list[Step] = field(default_factory=list)
    _last: dict[Unit, Step] = field(default_factory=dict)

    def _pin(self, step: Step, unit: Unit, start: Number) -> None:
        step.times, step.fixed_start = {unit[0]: step.times[unit[0]]}, start
        self.units[step] = unit
        if not self._slips_in(step, unit, start):
            self._last[unit] = step

    def _slips_in(self, step: Step, unit: Unit, start: Number) -> bool:
        """A step that takes no time can go before the one that is running."""
        last = self._last.get(unit)
        return last is not None and last.running and not step.times[unit[0]] and start <= (last.fixed_start or 0)

    def _free_unit(self, step: Step) -> Unit | None:
        """The one that the earlier plan gave it, if it can be."""
        slot, centres = self.slots.get(step.name), self.shop.centres
        had = [(slot.centre, slot.unit)] if slot and slot.centre in step.times else []
        others = (
            (name, unit) for name in step.times for unit in range(1, min(centres[name].count, len(self._last) + 1) + 1)
        )
        return next((own for own in [*had, *others] if own[1] <= centres[own[0]].count and own not in self._last), None)

    def running(self, reader: Reader) -> None:
        """Each goes on at once, with no set-up. Where too many claim a machine, the last to be started has it."""
        steps = [step for step in self.shop.steps if step.running]
        crowded = []
        for step in sorted(steps, key=lambda own: (len(own.times), own.started is None, -(own.started or 0))):
            if not any(step.times.values()):  # it needs its machine no more
                step.running, step.setup = False, 0
            elif (unit := self._free_unit(step)) is None:
                step.running = False
                crowded.append(step.name)
            else:
                step.setup = 0
                self._pin(step, unit, self.shop.centres[unit[0]].first_open(0))
        if crowded:
            reader.assume(
                f"Another step is running on the machine of {listing(crowded)}, so what is left is set up anew."
            )

    def _end(self, step: Step) -> Number:
        name = self.units[step][0]
        centre = self.shop.centres[name]
        return centre.end_of(step.fixed_start or 0, ratio(step.times[name], centre.efficiency))

    def _setup(self, step: Step, unit: Unit) -> Number:
        return self.shop.setup_of(step, self.shop.centres[unit[0]], self._last.get(unit))

    def _start(self, step: Step, slot: Slot) -> Number | None:
        """Its earlier start, unless that can no longer be kept."""
        centre, unit = self.shop.centres.get(slot.centre), (slot.centre, slot.unit)
        if centre is None or slot.centre not in step.times or slot.unit > centre.count:
            return None
        if any(before not in self.units for before in [*step.after, *(tie.to for tie in step.ties)]):
            return None
        arrival = max([0, step.release, *(self._end(before) for before in step.after)])
        if self._slips_in(step, unit, slot.start):
            return slot.start if arrival <= slot.start else None
        free = self._end(self._last[unit]) if unit in self._last else 0
        since, setup = free if self.early_setups else max(free, arrival), self._setup(step, unit)
        if since == 0:  # the set-up may have begun before this plan does
            setup = min(setup, centre.clock.working(0, slot.start))
        earliest = max([arrival, centre.end_of(since, setup), *(self._end(own) + own.wait for own in step.after)])
        start = earliest if size_of(earliest - slot.start) <= _CLOSE else slot.start
        if start < earliest or (step.times[slot.centre] and centre.first_open(start) != start):
            return None
        if setup != self._setup(step, unit):
            step.setup = setup
        return simplest(start)

    def freeze(self, until: Number) -> None:
        """In the order of their starts, so that each can be held against those that are fixed before it."""
        timed = [(step, self.slots[step.name]) for step in self.shop.steps if step.name in self.slots]
        for step, slot in sorted(timed, key=lambda pair: (pair[1].start, pair[1].end)):
            if step.running or slot.start >= until:
                continue
            start = self._start(step, slot) if slot.start >= 0 else None
            if start is not None and step.fixed_start in (None, start):
                step.frozen = True
                self._pin(step, (slot.centre, slot.unit), start)
            elif step.fixed_start is None:
                self.thawed.append(step)

    def groups(self) -> dict[Step, str]:
        """The steps that are fixed on one of several like machines stay together."""
        sizes, centres = Counter(self.units.values()), self.shop.centres
        shared = {unit for unit, size in sizes.items() if size > 1 and centres[unit[0]].count > 1}
        return {step: centres[unit[0]].label(unit[1]) for step, unit in self.units.items() if unit in shared}

    def fixed(self) -> dict[str, Slot]:
        """By the steps' names."""
        return {step.name: Slot(*unit, step.fixed_start or 0, self._end(step)) for step, unit in self.units.items()}
