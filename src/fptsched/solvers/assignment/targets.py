"""An exact search that asks for one value after another, from the bound upwards."""

from collections.abc import Callable, Generator

from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import SEARCH, Bound, Exhausted, Finding, Found, Ledger
from fptsched.solvers.loads.instance import Plan

Cutoff = Callable[[], int]
Probe = Callable[[Cutoff], Generator[int | Finding, None, None]]  # ends once nothing within the cutoff is left
_LITTLE = 2_000  # microseconds


def ascending(probe: Probe, ledger: Ledger[Plan], step: int, ceiling: int) -> Lane:
    """No schedule is above `ceiling`. The step is set so that each target takes a few times the last one's work."""
    least, before, target = ledger.lower, _LITTLE, 0

    def cutoff() -> int:
        return target if ledger.to_beat is None else min(target, ledger.to_beat - 1)

    while least <= (target := ceiling) and least <= cutoff():
        target, work = min(least + step - 1, ceiling), 0
        for finding in probe(cutoff):
            yield finding
            if isinstance(finding, Found):
                target = min(target, finding.value - 1)
            elif isinstance(finding, int):
                work += finding
        if (least := cutoff() + 1) <= ceiling:
            yield Bound(least, SEARCH)
        step = 2 * step if 2 * work < 3 * before else step if work < 6 * before else (step + 1) // 2
        before = max(before, work)
    yield Exhausted()
