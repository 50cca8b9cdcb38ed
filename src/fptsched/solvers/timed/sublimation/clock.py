"""How long the grid is."""

from fptsched.solvers.timed.instance import Instance


def moments(instance: Instance) -> int:
    """On the machine's clock, from its start."""
    kind = instance.kinds[0]
    start, calendar = kind.calendar.work(kind.ready), kind.calendar
    busy = max(start, calendar.work(max(instance.releases))) + instance.most_work(kind)
    return 1 + max(0, min(busy, calendar.work(max(0, *instance.latest))) - start)
