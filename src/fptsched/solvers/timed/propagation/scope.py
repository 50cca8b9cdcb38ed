"""Which shops the engine is sound for. This imports nothing heavy."""

from fptsched.model.rules import Rule
from fptsched.solvers.timed.instance import FLEET, NEVER, Instance, Kind
from fptsched.solvers.timed.propagation import sums

RULES = FLEET | {Rule.ORDERING, Rule.BOTTLENECK, Rule.RELEASES, Rule.CURVES, Rule.PRECEDENCES, Rule.RESOURCES}
RULES |= {Rule.LINKS, Rule.WINDOWS, Rule.MODES, Rule.SETUPS, Rule.CALENDARS, Rule.EARLINESS}
MOST_OPTIONS, _MOST_GAPS, _MOST_FAMILIES = 30_000, 1_000_000, 120
_MOST_SUMMED = 1_000
_LONGEST_WITH_CYCLES = 10_000_000  # steps of time. Around a cycle of lags, a range may shrink by one step at a time


def tells_units_apart(instance: Instance, at: int) -> bool:
    """Otherwise they are one resource. A task of no length takes no part of that, yet needs a unit that is free."""
    kind = instance.kinds[at]
    return not instance.is_ample(at) and (kind.count == 1 or kind.setups is not None or 0 in kind.times)


def _detours_gain(instance: Instance, kind: Kind) -> bool:
    """Whether running a third job between two others can take less time than the set-up between them."""
    assert kind.setups is not None
    shortest: dict[int, int] = {}
    for family, time in zip(instance.families, kind.times, strict=True):
        if time != NEVER:
            shortest[family] = min(time, shortest.get(family, time))
    rows = {one: [kind.setups.between(one, other) for other in shortest] for one in (*shortest, instance.family_count)}
    return any(
        direct > there + time + onward
        for row in rows.values()
        for there, (middle, time) in zip(row, shortest.items(), strict=True)
        if there + time < max(row)
        for direct, onward in zip(row, rows[middle], strict=True)
    )


def _objection_to_setups(instance: Instance) -> str | None:
    kinds = [(at, kind) for at, kind in enumerate(instance.kinds) if kind.setups is not None]
    if not instance.early_setups:
        return "it does not handle set-ups that wait for the job"
    copies = [instance.copies_on(kind) for _, kind in kinds]
    if sum(kind.count * own**2 for own, (_, kind) in zip(copies, kinds, strict=True)) > _MOST_GAPS:
        return f"it needs at most {_MOST_GAPS:,} pairs of jobs with a set-up between them"
    for _, kind in (pair for pair in kinds if pair[1].setups and not pair[1].setups.flat):
        families = {instance.families[job] for job in kind.jobs}
        if len(families) > _MOST_FAMILIES // len(kinds) ** (1 / 3):
            return "it has too many families of set-ups"
        if _detours_gain(instance, kind):
            return "it needs set-ups that no job in between can shorten"
    return None


def options_of(instance: Instance) -> int:
    """About how many ways and places the tasks have in all."""
    units = [kind.count if tells_units_apart(instance, at) else 1 for at, kind in enumerate(instance.kinds)]
    return sum(count * units[way.kind] for job, count in enumerate(instance.counts) for way in instance.ways(job))


def objection(instance: Instance) -> str | None:
    """For an instance that keeps to `RULES`."""
    if instance.rate and (
        instance.ties.early or any(base or slope for own in instance.curves for _, base, slope in own)
    ):
        return "it handles no costs beside makespan or max-tardiness"
    if not instance.rate and (instance.copies > _MOST_SUMMED or not sums.is_never_negative(instance)):
        return f"for a sum of costs it needs at most {_MOST_SUMMED:,} jobs, and no cost below 0"
    if instance.copies > MOST_OPTIONS or not instance.expandable or options_of(instance) > MOST_OPTIONS:
        return f"it needs at most {MOST_OPTIONS:,} choices of a machine and a mode for all jobs together"
    if any((kind.setups or kind.calendar) and 0 in kind.times for kind in instance.kinds):
        return "it does not handle jobs of no length beside set-ups or off times"
    if any(arc.working for arc in instance.ties.arcs):
        return "it does not handle lags in working time"
    if instance.ties.arcs and instance.horizon > _LONGEST_WITH_CYCLES:
        return f"with lags it needs a horizon of at most {_LONGEST_WITH_CYCLES:,} steps"
    return _objection_to_setups(instance) if Rule.SETUPS in instance.rules else None
