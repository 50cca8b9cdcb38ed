"""Several searches on one problem, with the same outcome on any number of threads.

A lane is a generator. It yields the work it has done, in estimated microseconds and never by the
clock, or a finding. Lanes advance in rounds of equal work. They read the ledger freely, but
findings enter it only between rounds, in lane order, so timing cannot change what a lane sees.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import Any, TypeVar

from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Finding, Ledger

T = TypeVar("T")
Lane = Iterator[int | Finding]
Steps = Generator[int, None, T]  # a computation that reports its work as it goes

_FIRST_ROUND, _LONGEST_ROUND = 4_000, 100_000
_STEPS_A_ROUND = 2


class OutOfWork(Exception):
    """A share of a budget has done the work that it was given."""


class _Wait(int):
    """Work that a lane is charged to hold it back, and does not do."""


@dataclass
class _Runner:
    lane: Lane
    credit: int = 0
    longest: int = 0  # of its recent steps
    ended: bool = False

    def advance(self, budget: Budget) -> Finding | None:
        while self.credit > 0:
            budget.check()
            step = next(self.lane, None)
            if step is None:
                self.ended = True
            if not isinstance(step, int):
                return step
            self.credit -= step
            self.longest = self.longest if isinstance(step, _Wait) else max(self.longest, step)
        return None


def race(
    lanes: list[Lane], ledger: Ledger[Any], budget: Budget, factors: Callable[[int], list[int]] | None = None
) -> None:
    """Run the lanes until the ledger is closed or the first of them ends. The others can be resumed.

    Before each round, `factors` hears the length of the rounds so far, and says by how much each lane is slowed.
    """
    runners = [_Runner(lane) for lane in lanes]
    allowance, elapsed = _FIRST_ROUND, 0
    while not runners[0].ended and not ledger.done:
        active = [runner for runner in runners if runner.credit > 0 and not runner.ended]
        if not active:
            # In rounds shorter than a lane's steps, the lanes would take turns and leave a thread idle.
            granted = min(max(allowance, *(_STEPS_A_ROUND * runner.longest for runner in runners)), 4 * allowance)
            for runner, factor in zip(runners, factors(elapsed) if factors else repeat(1), strict=False):
                runner.credit, runner.longest = runner.credit + granted // factor, runner.longest // 2
            elapsed += granted
            if (work := budget.work) is not None:
                if work < granted:
                    raise OutOfWork
                budget.work = work - granted
            allowance = min(allowance * 5 // 4, _LONGEST_ROUND)
        findings = []
        for finding in budget.map(lambda runner: runner.advance(budget), active):
            if finding is not None:
                findings.append(finding)
                if ledger.closed_by(finding):
                    break
        for finding in findings:
            ledger.enter(finding)


def slowed(lane: Lane, delay: int = 0, factor: int = 1) -> Lane:
    """The lane, started after `delay` microseconds and given one part in `factor` of a full share."""
    yield _Wait(delay)
    for step in lane:
        yield _Wait(step * factor) if isinstance(step, int) and factor > 1 else step


def in_turns(lane: Lane, other: Lane, factor: int = 1) -> Lane:
    """Two searches as one, of which the first does `factor` times the work of the other. It ends when both have."""
    lead = 0
    while (step := next(lane if lead <= 0 else other, None)) is not None:
        yield step
        if isinstance(step, int):
            lead += step if lead <= 0 else -step * factor
    yield from other if lead <= 0 else lane


def within(steps: Steps[T], allowance: int) -> Steps[T | None]:
    """The computation, given up once it has done `allowance` microseconds of work."""
    try:
        while allowance > 0:
            work = next(steps)
            allowance -= work
            yield work
    except StopIteration as end:
        return end.value
    steps.close()
    return None


def finish(steps: Steps[T], budget: Budget) -> T:
    """Run one computation to its end, outside any race."""
    while True:
        budget.check()
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def limited(lane: Lane, allowance: int) -> Lane:
    """The lane, ended once it has done `allowance` microseconds of work."""
    for step in lane:
        yield step
        if isinstance(step, int) and (allowance := allowance - step) <= 0:
            return
