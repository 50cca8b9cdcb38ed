"""Keeps what need not move of an earlier plan.

Plans are tried in turn, until one is as good as the search's. A *mended* plan is the earlier one, with its steps put
off only as far as they must be, and the new ones in its gaps. Steps that end too late in it go first in the next one.
The *blended* plan takes those from the search as they are, with all that they push aside. The checker values each.
"""

from collections import defaultdict
from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from math import floor

from fptsched.model.errors import InvalidSchedule
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Sequencing
from fptsched.model.results import Result, Run
from fptsched.trades.shop.earlier import Slot
from fptsched.trades.shop.model import Shop, Step
from fptsched.trades.shop.timetable import Slots, Timetable, Unit, arrival, ties_of
from fptsched.verify import value_of

SMALL_GAIN = Fraction(1, 20)  # of the objective. For less, a plan that is not proved best is not worth moving steps for
_MOST_MENDINGS, _MOST_BLENDINGS = 3, 30


def _lists(slots: Slots) -> dict[Unit, list[Step]]:
    found = defaultdict(list)
    for step in sorted(slots, key=lambda own: slots[own][2:]):
        found[slots[step][:2]].append(step)
    return found


def _with_forerunners(steps: Set[Step]) -> set[Step]:
    """Them, and all that they wait for."""
    found, waiting = set[Step](), list(steps)
    while waiting:
        found.add(step := waiting.pop())
        waiting += [tie.to for tie in ties_of(step) if tie.to not in found]
    return found


@dataclass
class Keeper:
    shop: Shop
    problem: Sequencing
    earlier: dict[str, Slot]
    found: Result

    def __post_init__(self) -> None:
        steps, unit = {step.name: step for step in self.shop.steps}, self.shop.calendar.unit or 1
        self.searched = {
            steps[run.job]: Slot(run.machine or "", run.unit or 1, run.start * unit, run.end * unit)
            for run in self.found.schedule or ()
            if run.job in steps
        }
        self.passed_over: tuple[int, Number] | None = None  # the moves and the value of the first plan that was too bad
        self.wanted = {
            step: slot
            for step in self.searched
            if (slot := self.earlier.get(step.name)) and step.fixed_start is None and slot.centre in step.times
            if slot.unit <= self.shop.centres[slot.centre].count
        }

    def _in_turn(self, aims: Slots, urgent: Set[Step]) -> Iterator[Step]:
        """The urgent steps, the others that have an aim, and then the new ones; each behind what it waits for."""
        sorter = TopologicalSorter({step: [tie.to for tie in ties_of(step)] for step in self.searched})
        sorter.prepare()
        steps, ready = list(self.searched), list[tuple[int, Number, Number, int]]()
        places = {step: at for at, step in enumerate(steps)}
        while sorter.is_active():
            for step in sorter.get_ready():
                slot = aims.get(step) or self.searched[step]
                rank = 0 if step in urgent or step.fixed_start is not None else 1 if step in aims else 2
                heappush(ready, (rank, slot.start, slot.end, places[step]))
            yield (step := steps[heappop(ready)[-1]])
            sorter.done(step)

    def mended(self, urgent: Set[Step]) -> Slots:
        """An urgent step aims for its place in the search's plan, unless its earlier one ends no later."""
        table, aims = Timetable(self.shop, self.problem.early_setups), dict(self.wanted)
        aims |= {own: self.searched[own] for own in urgent if own not in aims or aims[own].end > self.searched[own].end}
        for step in (step for step in self.searched if step.fixed_start is not None):
            table.put(step, self.searched[step])
        for step in (step for step in self._in_turn(aims, urgent) if step.fixed_start is None):
            if aim := aims.get(step):  # a workbook has rounded a start that lies within a second
                slot = table.first_slot(step, aim[:2], floor(aim.start))
            else:
                slot = min((table.first_slot(step, unit) for unit in table.units(step)), key=lambda own: own.end)
            table.put(step, slot)
        return table.slots

    def _clashes(self, slots: Slots) -> Iterator[tuple[Step, Step | None]]:
        """Each step that starts too early, with the one that it starts too soon after."""
        for (name, _), steps in _lists(slots).items():
            centre = self.shop.centres[name]
            for before, step in zip([None, *steps], steps, strict=False):
                free, start = 0 if before is None else slots[before].end, slots[step].start
                since = free if self.problem.early_setups else max(free, arrival(step, slots))
                setup = self.shop.setup_of(step, centre, before)
                if start < free or (setup and centre.clock.working(since, start) < setup):
                    yield step, before
                    yield from ((step, own) for own in step.waits_for if slots[own].end == since != free)
        for step, slot in slots.items():
            for tie in ties_of(step):
                since = slots[tie.to].start if tie.kind[0] == "S" else slots[tie.to].end
                until = slot.start if tie.kind[1] == "S" else slot.end
                clock = self.shop.centres[slot.centre].clock
                if (until - since if tie.elapsed else clock.working(since, until)) < tie.lag:
                    yield step, tie.to

    def _gains(self, mended: Slots) -> set[Step]:
        """The steps that the search ends at a better time."""
        finish, gains = max(slot.end for slot in self.searched.values()), set()
        objective = self.problem.objective
        for order in self.shop.orders:
            end = max(self.searched[step].end for step in order.steps)
            due = end if order.due is None or objective in ("completion", "flow") else max(end, order.due)
            limit = finish if objective == "makespan" else due
            if order.due is not None or objective in ("makespan", "completion", "flow"):
                gains |= {step for step in order.last_steps() if mended[step].end > limit}
        jobs = {job.name: job for job in self.problem.jobs}
        for step, slot in mended.items():
            is_early = jobs[step.name].early_weight and slot.end < self.searched[step].end
            if is_early or (step.deadline is not None and slot.end > step.deadline):
                gains.add(step)
        return gains

    def blended(self, mended: Slots) -> Slots:
        """Of two steps that clash, one is not yet where the search has it, or else one that belongs between them."""
        slots = {step: mended[step] for step in self.searched}
        ahead = {
            step: before for own in _lists(self.searched).values() for before, step in zip(own, own[1:], strict=False)
        }
        taken = self._gains(mended)
        for _ in range(_MOST_BLENDINGS):
            slots |= {step: self.searched[step] for step in taken}
            taken = set()
            for step, other in self._clashes(slots):
                suspects = (other, step, ahead.get(step))
                taken |= set([own for own in suspects if own and slots[own] != self.searched[own]][:1])
            if not taken:
                break
        return slots

    def _result(self, slots: Slots) -> Result:
        """Raises `InvalidSchedule` if they break a rule."""
        unit, runs = self.shop.calendar.unit or 1, []
        for (name, number), steps in _lists(slots).items():
            for before, step in zip([None, *steps], steps, strict=False):
                setup = self.shop.setup_of(step, self.shop.centres[name], before)
                start, end = (ratio(moment, unit) for moment in slots[step][2:])
                runs.append(Run(step.name, start, end, 1, name, number, ratio(setup, unit) or None))
        ends, jobs = {run.job: run.end for run in runs}, {job.name: job for job in self.problem.jobs}
        for run in (run for run in self.found.schedule or () if run.job not in ends):  # the end of an order's branches
            end = max(ends[name] for name in jobs[run.job].after)
            runs.append(replace(run, start=end, end=end))
        result = replace(self.found, schedule=sorted(runs, key=lambda run: run.start))
        return replace(result, value=value_of(self.problem, result))

    def moved(self, slots: Slots) -> int:
        return sum(not was.is_at(slots[step]) for step, was in self.wanted.items())

    def _plans(self) -> Iterator[Slots]:
        """A rush order is not left late just because it counts for little in the whole."""
        urgent: set[Step] = set()
        mended = first = self.mended(urgent)
        rushed = {step for step in self._gains(first) if step.name not in self.earlier}
        if not rushed or self.found.status != "feasible":
            yield first
        for attempt in range(_MOST_MENDINGS):
            if more := _with_forerunners(self._gains(mended) if attempt else rushed) - urgent:
                urgent |= more
                yield (mended := self.mended(urgent))
        yield self.blended(first)

    def steadiest(self) -> Result:
        """The first plan that is good enough and moves fewer steps than the search's, or else that."""
        assert self.found.value is not None
        most = self.moved(self.searched)
        limit = self.found.value * (1 + SMALL_GAIN * (self.found.status == "feasible"))
        with suppress(CycleError):  # ties may form one
            for slots in (own for own in (self._plans() if most else ()) if self.moved(own) < most):
                with suppress(InvalidSchedule):
                    if ((kept := self._result(slots)).value or 0) <= limit:
                        if self.passed_over and self.passed_over[0] >= self.moved(slots):
                            self.passed_over = None
                        return replace(kept, status="optimal", stopped=None) if kept.value == kept.bound else kept
                    self.passed_over = self.passed_over or (self.moved(slots), kept.value or 0)
        return self.found
