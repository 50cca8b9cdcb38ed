"""What a planner decides by hand: `--pin` fixes a step's start, and `--away` takes a machine out for a time."""

import re
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from fptsched.model.errors import InputError, quote, unknown
from fptsched.model.fields import checked
from fptsched.model.periods import merged
from fptsched.reading.cells import dates
from fptsched.trades.shop import calendars
from fptsched.trades.shop.cells import Reader, folded
from fptsched.trades.shop.centres import Plant
from fptsched.trades.shop.model import Shop, Step

_PIN = re.compile(r"(.+?)=\s*(\d[^=]*?)(?: on (.+))?", re.S)
_NUMBERED = re.compile(r"(.+) #([1-9]\d{0,8})", re.S)
_MOST_APART = 200  # like machines of one work centre


class Pin(NamedTuple):
    step: str
    start: str
    machine: str | None = None

    @classmethod
    def parse(cls, text: str) -> "Pin":
        if (found := _PIN.fullmatch(text)) is None:
            raise InputError(f"takes values such as 'WO-1 20=2027-03-02 08:30 on LATHE', not {quote(text)}")
        return cls(found[1].strip(), found[2].strip(), found[3])

    def __str__(self) -> str:
        return f"{self.step}={self.start}" + (f" on {self.machine}" if self.machine else "")


class _Hand:
    """One of several like machines can be named as LATHE #2. Each of them then becomes a work centre of its own."""

    def __init__(self, reader: Reader, plant: Plant, shop: Shop) -> None:
        self.reader, self.plant, self.shop = reader, plant, shop
        self._groups = {folded(name): members for name, members in plant.groups.items()}

    def _take_apart(self, name: str) -> None:
        centre, centres = self.shop.centres[name], self.shop.centres
        if centre.count > _MOST_APART:
            raise InputError(f"cannot tell more than {_MOST_APART} machines of {quote(name)} apart")
        labels = [centre.label(unit) for unit in range(1, centre.count + 1)]
        self._groups[folded(name)] = labels
        parts = {label: replace(centre, name=label, count=1, part_of=name) for label in labels}
        listed = (parts if own == name else {own: centres[own]} for own in centres)
        self.shop.centres = {own: part for group in listed for own, part in group.items()}
        for step in (step for step in self.shop.steps if name in step.times):
            step.times |= dict.fromkeys(labels, step.times.pop(name))

    def _machines(self, name: str) -> list[str]:
        known = {folded(own): own for own in self.shop.centres}
        if folded(name) in known:
            return [known[folded(name)]]
        if folded(name) in self._groups:
            return [own for member in self._groups[folded(name)] for own in self._groups.get(folded(member), [member])]
        numbered = _NUMBERED.fullmatch(name.strip())
        if numbered and (whole := known.get(folded(numbered[1]))):
            if int(numbered[2]) > (count := self.shop.centres[whole].count):
                raise InputError(f"names {quote(name)}, but {quote(whole)} has {count:,} machine{'s' * (count > 1)}")
            if count == 1:
                return [whole]
            self._take_apart(whole)
            return self._machines(name)
        raise InputError(f"names an {unknown('work centre', name, self.shop.centres)}")

    def send_away(self, text: str) -> None:
        name, _, when = text.rpartition("=")
        if not name or not when.strip():
            raise InputError(f"takes values such as 'LATHE #2=2027-03-02..2027-03-04', not {quote(text)}")
        start = self.shop.calendar.start
        assert start is not None
        closed = calendars.closures(when, start, self.reader.files.options.date_order)
        for own in self._machines(name):
            hours = self.plant.hours_of(self.shop.centres[own].part_of or own) or calendars.ROUND_THE_CLOCK
            off = merged([*self.shop.centres[own].off, *calendars.off_times(closed, hours, start)])
            self.shop.centres[own] = replace(self.shop.centres[own], off=off)
        self.reader.files.account.notes.append(f"{name} is away {when}")

    def pin(self, steps: dict[str, Step], text: str) -> None:
        pin, clock = Pin.parse(text), replace(self.shop.calendar, unit=1)
        when = dates.moment(pin.start, self.reader.files.options.date_order)
        start = clock.time_of(when.replace(tzinfo=getattr(clock.start, "tzinfo", None)))
        if (step := steps.get(pin.step)) is None or step.running:
            if pin.step not in self.shop.over:
                self.reader.pass_over(f"the pin of {quote(pin.step)}, which {'is running' if step else 'is no step'}")
            return
        if start < 0:
            self.reader.pass_over(f"the pin of {quote(pin.step)}, which is before the plan begins")
            return
        if pin.machine is not None:
            named = self._machines(pin.machine)
            if not (times := {name: time for name, time in step.times.items() if name in named}):
                raise InputError(f"puts {quote(step.name)} on {quote(pin.machine)}, which cannot do it")
            step.times = times
        opens = min(self.shop.centres[name].first_open(start) for name in step.times)
        step.fixed_start = opens if dates.lacks_time(pin.start) else start
        self.reader.files.account.notes.append(f"{step.name} is pinned at {pin.start}")


def decide_by_hand(reader: Reader, plant: Plant, shop: Shop) -> None:
    hand, given = _Hand(reader, plant, shop), reader.files.given
    for text in given["away"]:
        checked("--away", hand.send_away, str(text))
    steps = {step.name: step for step in shop.steps}
    for text in given["pin"]:
        checked("--pin", partial(hand.pin, steps), str(text))
