"""What several lists of shifts leave open together."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

from fptsched.model.errors import InputError
from fptsched.model.fields import Spans
from fptsched.model.limits import MAX_OFF_TIMES
from fptsched.model.numbers import Number, ratio
from fptsched.model.records import Shifts


def merged(spans: Iterable[tuple[Number, Number]]) -> Spans:
    """In order, with those that meet made one, and without empty ones."""
    found: list[tuple[Number, Number]] = []
    for begin, end in sorted(span for span in spans if span[0] < span[1]):
        if found and begin <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((begin, end))
    return tuple(found)


def gaps(spans: Spans, until: Number) -> Spans:
    """From 0 on, between merged spans."""
    return merged(zip([0, *(end for _, end in spans)], [*(begin for begin, _ in spans), until], strict=True))


def longest_shift(shifts: Shifts) -> Number:
    """One that the period's beginning cuts in two counts whole."""
    spans = merged(shifts.open)
    wrapped = spans[0][1] + shifts.every - spans[-1][0] if spans[0][0] == 0 and spans[-1][1] == shifts.every else 0
    return max(wrapped, *(end - begin for begin, end in spans))


def common_period(shifts: Iterable[Shifts]) -> Number:
    """After which all of them repeat. They must not have too many spans in it."""
    listed = list(shifts)
    periods = [Fraction(own.every) for own in listed]
    period = ratio(lcm(*(own.numerator for own in periods)), gcd(*(own.denominator for own in periods)))
    if sum(len(own.open) * (period // own.every) for own in listed) > MAX_OFF_TIMES:
        raise InputError(f"shifts repeat together only after more spans than the limit of {MAX_OFF_TIMES:,}")
    return period


@lru_cache(256)
def combined(*shifts: Shifts | None) -> Shifts | None:
    """Open when all of them are, which may be never. None if they are never off."""
    if not (given := [own for own in shifts if own is not None]):
        return None
    period = common_period(given)
    off = merged(
        (begin + lap * own.every, end + lap * own.every)
        for own in given
        for begin, end in gaps(merged(own.open), own.every)
        for lap in range(period // own.every)
    )
    return Shifts(every=period, open=gaps(off, period)) if off else None
