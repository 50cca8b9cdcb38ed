"""Why a shop has no plan, in a planner's words. It is asked only once that has been proved."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import TopologicalSorter

from fptsched.model.advice import Condition, Conflict
from fptsched.model.numbers import Number, ratio
from fptsched.model.periods import longest_shift
from fptsched.solving.conflicts.wording import Telling
from fptsched.trades.shop.model import Order, Shop, Step, WorkCentre
from fptsched.trades.shop.wording import at, by, lasting, several

_MOST_STEPS = 400  # of one work centre, between whose limits an overload is looked for


def _work(step: Step, centre: WorkCentre) -> Number:
    return ratio(step.times[centre.name], centre.efficiency)


def _with_state(step: Step) -> str:
    """Where nobody wrote a fixed start, it says what gave the step one."""
    return step.name + (" (running)" if step.running else " (frozen)" if step.frozen else "")


class _Limits:
    """Each step's earliest start and latest end, as if no other order wanted its machines."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.steps = list(TopologicalSorter({step: step.waits_for for step in shop.steps}).static_order())
        self.arrivals: dict[Step, Number] = {}
        self.ends: dict[Step, Number] = {}
        for step in self.steps:
            arrival = max([0, step.release, *(self.ends[before] + before.wait for before in step.waits_for)])
            self.arrivals[step] = 0 if step.running else arrival
            self.ends[step] = min(own.end_of(self.start(step), _work(step, own)) for own in self.centres(step))
        # The latest end of each, and the step whose deadline that comes from.
        self.latest = {step: (step.deadline, step) for step in self.steps if step.deadline is not None}
        for step in (step for step in reversed(self.steps) if step in self.latest):
            end, cause = self.latest[step]
            start = max(own.clock.back(end, _work(step, own)) for own in self.centres(step))
            for before in step.waits_for:
                if before not in self.latest or start - before.wait < self.latest[before][0]:
                    self.latest[before] = start - before.wait, cause

    def centres(self, step: Step) -> list[WorkCentre]:
        return [self.shop.centres[name] for name in step.times]

    def start(self, step: Step) -> Number:
        return self.arrivals[step] if step.fixed_start is None else step.fixed_start

    def of_single_steps(self) -> Iterator[str]:
        shop = self.shop
        for step in self.steps:
            centres, fixed = self.centres(step), step.fixed_start
            shifts = [(longest_shift(own.shifts) if own.shifts else None, _work(step, own)) for own in centres]
            if not (step.pausable or step.running) and all(
                shift is not None and shift < work for shift, work in shifts
            ):
                shift, work = shifts[0]
                needed, longest = lasting(work), lasting(shift or 0)
                yield f"{step.name} needs {needed} without a pause, and the longest shift is {longest}."
            if fixed is not None and fixed < self.arrivals[step]:
                earliest = at(shop, self.arrivals[step])
                yield f"{step.name} is fixed at {at(shop, fixed)}, but cannot start before {earliest}."
            if fixed is not None and all(centre.first_open(fixed) > fixed for centre in centres):
                yield f"{step.name} is fixed at {at(shop, fixed)}, when {centres[0].name} does not work."
            setup = 0 if step.family and any(own.family == step.family for own in centres) else step.setup or 0
            if fixed is not None and all(own.clock.working(0, fixed) < setup for own in centres):
                yield f"{step.name} is fixed at {at(shop, fixed)}, which leaves no time for its set-up."
            if step.deadline is not None and self.ends[step] > step.deadline:
                limit, end = by(shop, step.deadline), at(shop, self.ends[step])
                yield f"{step.name} must end by {limit}, but cannot before {end}, even with the shop to itself."

    def clashes(self, centre: WorkCentre, steps: list[Step]) -> Iterator[str]:
        busy: list[Step] = []
        for step in sorted((step for step in steps if step.fixed_start is not None), key=self.start):
            busy = [*(other for other in busy if self.ends[other] > self.start(step)), step]
            if len(busy) > centre.count:
                names, when = several([_with_state(own) for own in busy]), at(self.shop, self.start(step))
                every = "both" if len(busy) == 2 else "all"
                yield f"{names} are fixed so that they {every} need {centre.name} at {when}."

    def overloads(self, centre: WorkCentre, steps: list[Step]) -> Iterator[str]:
        steps = sorted((step for step in steps if step in self.latest), key=lambda step: self.latest[step][0])
        for since in sorted({self.start(step) for step in steps})[:_MOST_STEPS]:
            inside = [step for step in steps if self.start(step) >= since]
            work: Number = 0
            for count, step in enumerate(inside, 1):
                work += _work(step, centre)
                if work > (room := centre.count * centre.clock.working(since, max(since, self.latest[step][0]))):
                    causes = list(dict.fromkeys(self.latest[own][1] for own in inside[:count]))
                    limit = by(self.shop, max(cause.deadline or 0 for cause in causes))
                    yield (
                        f"{several([cause.name for cause in causes])} must end by {limit}, so {centre.name} must do "
                        f"{lasting(work)} of {several([own.name for own in inside[:count]])} in {lasting(room)}."
                    )


def plain_reasons(shop: Shop) -> Iterator[str]:
    """Each alone rules out every plan."""
    limits = _Limits(shop)
    yield from limits.of_single_steps()
    for name, centre in shop.centres.items():
        own = [step for step in limits.steps if step.times.keys() == {name}]
        yield from limits.clashes(centre, own)
        yield from limits.overloads(centre, own)


def _narrowed(shop: Shop, conflict: Conflict) -> Shop:
    """With the conflict's steps alone, and only the deadlines that it holds."""
    kept = set(conflict.conditions)
    copies = {step: replace(step) for step in shop.steps if Condition("job", step.name) in kept}
    for step in copies.values():
        step.after = [copies[before] for before in step.after if before in copies]
        step.deadline = step.deadline if Condition("deadline", step.name) in kept else None
    return replace(shop, orders=[Order("", list(copies.values()))])


def obstacle(shop: Shop, telling: Telling | None) -> str:
    """A plain reason within the conflict, or else the conflict itself; and what would mend it."""
    if telling is not None:
        reason = next(plain_reasons(_narrowed(shop, telling.conflict)), None)
        return f"{reason or telling.cause()} {telling.remedy()}".rstrip()
    if reason := next(plain_reasons(shop), None):
        return reason
    tied = [
        own.name for own in shop.steps if own.deadline is not None or own.fixed_start is not None or not own.pausable
    ]
    return f"The work centres cannot keep all the deadlines, fixed starts and unbroken runs of {several(tied)}."
