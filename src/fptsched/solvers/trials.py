"""The order in which a bottleneck is asked about."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.numbers import ceil_div
from fptsched.runtime.ledger import Ledger


def trials(ledger: Ledger[Any], rate: int, horizon: int) -> Iterator[tuple[int, bool]]:
    """A bottleneck to rule out, and whether to branch for that: first by bisection, and then in steps from below."""
    high = horizon
    while True:
        low, top = ceil_div(ledger.lower, rate), horizon if ledger.to_beat is None else ledger.to_beat // rate - 1
        high = min(high, top)
        worst = (low + high) // 2 if low < high else low + (top - low) // 4
        yield worst, low >= high
        high = high if ledger.lower > worst * rate else min(high, worst)
