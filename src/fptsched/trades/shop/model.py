"""A shop as its planner sees it. Times are seconds, and moments are seconds from the start of the plan."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from fptsched.model.fields import START, Spans, is_square
from fptsched.model.numbers import Number
from fptsched.model.records import Shifts
from fptsched.reading.cells.hours import WEEK
from fptsched.reading.cells.units import Calendar
from fptsched.verify.off_times import OffTimes

HOUR = 3_600


@dataclass
class WorkCentre:
    """`count` like machines, which work in `shifts`, or round the clock, but not in `off`."""

    name: str
    count: int = 1
    efficiency: Number = 1
    shifts: Shifts | None = None
    off: Spans = ()
    ready: Number = 0
    family: str | None = None  # what it is set up for now
    setup: Number | None = None  # for the steps that give none
    in_service: bool = True
    part_of: str | None = None  # the work centre of like machines that this one was told apart from

    @cached_property
    def clock(self) -> OffTimes:
        """Tells its working time."""
        return OffTimes([(0, self.ready), *self.off], self.shifts)

    def first_open(self, moment: Number) -> Number:
        """The first moment from this one on at which it works."""
        if self.clock.is_open_after(moment):
            return moment
        begin, end = next(self.clock.within(moment, self._beyond(moment, 0)), (None, None))
        return end if end is not None and begin == moment else moment

    def end_of(self, start: Number, work: Number) -> Number:
        """When so much work is over."""
        end = start + work
        for begin, resumed in self.clock.within(start, self._beyond(start, work)):
            if begin >= end:
                break
            end += resumed - begin
        return end

    def _beyond(self, start: Number, work: Number) -> Number:
        """A moment by which that work is surely over."""
        weekly = sum(end - begin for begin, end in self.shifts.open) if self.shifts else WEEK
        return max([start, self.ready, *(end for _, end in self.off)]) + (work // weekly + 2) * WEEK

    def label(self, unit: int | None) -> str:
        """Of one of its machines."""
        return self.name if self.count == 1 else f"{self.name} #{unit}"


class Tie(NamedTuple):
    """A link that says more than that one step follows another, such as a start 2 h after the other's."""

    to: "Step"
    kind: str
    lag: Number
    elapsed: bool


@dataclass(eq=False)
class Step:
    """One lot on one machine. `times` has what is left of it on each work centre that can do it, at full efficiency."""

    name: str
    order: str
    times: dict[str, Number]
    label: str = ""  # its number, as written
    description: str = ""
    quantity: Number | None = None
    setup: Number | None = None
    family: str | None = None
    wait: Number = 0  # before the steps that follow it
    after: list["Step"] = field(default_factory=list, repr=False)
    ties: list[Tie] = field(default_factory=list, repr=False)
    release: Number = 0
    deadline: Number | None = None
    fixed_start: Number | None = None
    pausable: bool = True
    running: bool = False
    frozen: bool = False
    started: Number | None = None  # when it really did, if that is known

    @property
    def waits_for(self) -> list["Step"]:
        """A step that is under way waits for nothing, though it may overlap with the one before."""
        return [] if self.running else self.after


@dataclass(eq=False)
class Order:
    name: str
    steps: list[Step] = field(default_factory=list)
    part: str = ""
    quantity: Number | None = None
    due: Number | None = None
    weight: Number = 1
    held: bool = False  # whether some of its steps are on hold, and so are not among these

    def last_steps(self) -> list[Step]:
        """Those that no other of its steps follows."""
        followed = {before for step in self.steps for before in step.waits_for}
        return [step for step in self.steps if step not in followed]


@dataclass
class Shop:
    """The orders hold only the steps that are still to do. `calendar` has the start and the unit of the problem."""

    orders: list[Order]
    centres: dict[str, WorkCentre]
    calendar: Calendar
    setups: dict[str, Any] | None = None
    over: set[str] = field(default_factory=set)  # the names of the steps that are done or cancelled
    held: list[str] = field(default_factory=list)  # and of those that are on hold, or wait for one that is

    @property
    def steps(self) -> list[Step]:
        return [step for order in self.orders for step in order.steps]

    def own_setup(self, step: Step) -> Number | None:
        """Its own, or else its work centre's, unless there is a table of set-ups."""
        if step.setup is not None or self.setups:
            return step.setup
        return max(filter(None, (self.centres[name].setup for name in step.times)), default=None)

    def setup_of(self, step: Step, centre: WorkCentre, before: Step | None) -> Number:
        """Behind another step, or as its machine's first."""
        own, table = self.own_setup(step), self.setups or {}
        previous = centre.family if before is None else before.family or before.name
        if own is None and is_square(table):
            return table.get(previous or START, {}).get(step.family, 0)
        if step.family is not None and step.family == previous:
            return 0
        return table.get(step.family or "", 0) if own is None else own
