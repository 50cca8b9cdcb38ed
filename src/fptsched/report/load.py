"""How busy each work centre or person is, day by day. Moments are seconds from the start of the plan."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from fptsched.model.numbers import Number
from fptsched.reading.cells.hours import DAY
from fptsched.report.display import LoadRow, Section

_MOST_PERIODS = 400

Worked = Callable[[Any], Number]  # the working time up to a moment


class Stretch(NamedTuple):
    """So many `units` are taken, for as long as the clock `worked` runs."""

    start: Number
    end: Number
    units: Number
    worked: Worked


class Taken(NamedTuple):
    """A work centre or a person. `share` is its load over the whole plan."""

    label: str
    units: Number
    worked: Worked
    stretches: Sequence[Stretch]
    share: Number


def _percent(share: Number | float) -> int:
    """Some work is never shown as none."""
    return max(round(100 * share), int(share > 0))


def _percents(taken: Taken, edges: Sequence[int]) -> list[int | None]:
    work = [0.0] * (len(edges) - 1)
    for start, end, units, worked in taken.stretches:
        at = max(0, bisect_right(edges, start) - 1)
        while at < len(work) and edges[at] < end:
            work[at] += units * (worked(min(end, edges[at + 1])) - worked(max(start, edges[at])))
            at += 1
    there = [taken.units * (taken.worked(end) - taken.worked(begin)) for begin, end in pairwise(edges)]
    return [_percent(own / room) if room else None for own, room in zip(work, there, strict=True)]


def load_section(everyone: Sequence[Taken], start: datetime, finish: Number, by_day_up_to: int) -> Section:
    """A plan of more days than `by_day_up_to` is shown by weeks. Days on which nobody works are left out."""
    first = start.replace(hour=0, minute=0, second=0, microsecond=0)
    days = 1 if finish <= by_day_up_to * DAY else 7 * (1 + int(finish // (7 * DAY * _MOST_PERIODS)))
    first -= timedelta(days=start.weekday() * (days > 1))
    begins = range(round((first - start).total_seconds()), max(1, -int(-finish // 1)), days * DAY)
    edges = [0, *begins[1:], begins[-1] + days * DAY]
    percents = [_percents(taken, edges) for taken in everyone]
    kept = [at for at in range(len(begins)) if any(own[at] is not None for own in percents)]
    dates = [first + timedelta(days=at * days) for at in kept]
    period = "day" if days == 1 else "week" if days == 7 else f"{days // 7} weeks"
    return Section(
        kind="load",
        title=f"Load by {period}",
        note="In per cent of the working time.",
        periods=[(f"{date:%a}" if days == 1 else f"{date.year}", f"{date.day} {date:%b}") for date in dates],
        rows=[
            LoadRow(label=taken.label, whole=_percent(taken.share), percents=[own[at] for at in kept])
            for taken, own in zip(everyone, percents, strict=True)
        ],
    )
