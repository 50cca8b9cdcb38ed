"""Steps at their places on the machines: where there is room for one more, and the result that they make."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from fptsched.model.numbers import Number, ratio
from fptsched.trades.shop.earlier import Slot
from fptsched.trades.shop.model import Shop, Step, Tie

Unit = tuple[str, int]  # a work centre, and the number of one of its machines
Slots = Mapping[Step, Slot]
_MOST_PAUSES = 100  # that a step which cannot pause is moved across, before it is given up


def arrival(step: Step, slots: Slots) -> Number:
    """When its lot is there, though it may have to wait further."""
    return 0 if step.running else max([0, step.release, *(slots[before].end for before in step.after)])


def ties_of(step: Step) -> list[Tie]:
    """All that it waits for."""
    return [] if step.running else [*(Tie(before, "FS", before.wait, True) for before in step.after), *step.ties]


class _Entry(NamedTuple):
    start: Number
    end: Number
    step: Step


def _times(entry: _Entry) -> tuple[Number, Number]:
    return entry.start, entry.end


class Timetable:
    def __init__(self, shop: Shop, early_setups: bool) -> None:
        self.shop, self.early_setups = shop, early_setups
        self.slots: dict[Step, Slot] = {}
        self._lists: dict[Unit, list[_Entry]] = defaultdict(list)

    def put(self, step: Step, slot: Slot) -> None:
        self.slots[step] = slot
        insort(self._lists[slot.centre, slot.unit], _Entry(slot.start, slot.end, step), key=_times)

    def _ready(self, step: Step, name: str) -> Number:
        """By the steps that it waits for. A tie to its end is kept if its start keeps it."""
        ready, centre = max(0, step.release), self.shop.centres[name]
        for tie in ties_of(step):
            since = self.slots[tie.to].start if tie.kind[0] == "S" else self.slots[tie.to].end
            ready = max(ready, since + tie.lag if tie.elapsed else centre.end_of(since, max(0, tie.lag)))
        return ready

    def _after(self, step: Step, unit: Unit, before: _Entry | None, since: Number) -> Slot:
        """Its first slot from that moment on, behind that entry and its own set-up."""
        centre = self.shop.centres[unit[0]]
        free = max(0, centre.ready) if before is None else before.end
        free = free if self.early_setups else max(free, arrival(step, self.slots))
        work = ratio(step.times[centre.name], centre.efficiency)
        start = max(since, centre.end_of(free, self.shop.setup_of(step, centre, before and before.step)))
        for _ in range(_MOST_PAUSES):
            start = centre.first_open(start) if work else start
            end = centre.end_of(start, work)
            if step.pausable or end - start == work:
                break
            start = next(centre.clock.within(start, end))[1]
        return Slot(*unit, start, end)

    def first_slot(self, step: Step, unit: Unit, since: Number = 0) -> Slot:
        """The first from that moment on that moves no other step. Those that it waits for must be there."""
        centre, listed = self.shop.centres[unit[0]], self._lists[unit]
        since, work = max(since, self._ready(step, centre.name)), ratio(step.times[centre.name], centre.efficiency)
        for at in range(bisect_right(listed, (since, since), key=_times), len(listed)):
            before, following = listed[at - 1] if at else None, listed[at]
            if following.start - max(since, before.end if before else 0) < work:
                continue
            slot, setup = self._after(step, unit, before, since), self.shop.setup_of(following.step, centre, step)
            if slot.end <= following.start and centre.clock.working(slot.end, following.start) >= setup:
                return slot
        return self._after(step, unit, listed[-1] if listed else None, since)

    def units(self, step: Step) -> list[Unit]:
        """The machines that can run it, with just one idle machine of each work centre."""
        found = []
        for name in step.times:
            used = [unit for unit, listed in self._lists.items() if unit[0] == name and listed]
            idle = next((name, number) for number in range(1, len(used) + 2) if (name, number) not in used)
            found += [*sorted(used), *[idle] * (idle[1] <= self.shop.centres[name].count)]
        return found
