"""How late a task can end in the schedule that the networks have to keep, and so how large they are."""

from fractions import Fraction

from fptsched.model.rules import Rule
from fptsched.solvers.timed.instance import NEVER, Instance, Kind

MOST_ARCS, MOST_CELLS = 16_000_000, 30_000_000
_WAITING = {Rule.RELEASES, Rule.SETUPS, Rule.CALENDARS}


def is_linear(instance: Instance) -> bool:
    """Whether each machine runs its jobs in Smith's order."""
    return not instance.rules & (_WAITING | {Rule.CURVES, Rule.BOTTLENECK})


def smith_order(instance: Instance, kind: Kind) -> list[int]:
    return sorted(kind.jobs, key=lambda job: (-Fraction(instance.curves[job][0][2], kind.times[job]), kind.times[job]))


def last_ends(instance: Instance, kind: Kind) -> list[int]:
    """Without set-ups, no job starts after another machine of its kind has finished, for it could move there."""
    work, units = instance.most_work(kind), kind.count if kind.setups is None else 1
    if kind.calendar and not all(instance.pausable):
        return instance.latest
    begin = max([kind.ready, *instance.releases])
    return [
        min(latest, kind.calendar.after(begin, (work - time) // units + time)) if time != NEVER else -1
        for time, latest in zip(kind.times, instance.latest, strict=True)
    ]


def first_finish(instance: Instance) -> int:
    """By the same argument, when the first of several identical machines that never wait can finish."""
    kind = instance.kinds[0]
    if len(instance.kinds) > 1 or instance.rules & (_WAITING | {Rule.REJECTION}):
        return 0
    return kind.ready - (sum(sorted(kind.times)[::-1][:1]) * (kind.count - 1) - instance.most_work(kind)) // kind.count


def size(instance: Instance, last: int | None = None) -> tuple[int, int]:
    """About the number of arcs, and the cells of the builder's table, if nothing ends after `last`."""
    arcs = cells = 0
    for kind in instance.kinds:
        ends = [end if last is None else min(end, last) for end in last_ends(instance, kind)]
        states = 1 if kind.setups is None else instance.family_count * kind.count
        arcs += states * sum(max(0, end - kind.ready) * count for end, count in zip(ends, instance.counts, strict=True))
        cells = max(cells, (max([kind.ready, *ends]) + 1) * (instance.family_count + 1))
    return arcs // (2 if is_linear(instance) else 1), cells
