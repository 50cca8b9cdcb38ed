"""Turn ways to decide "do the items fit?" into lanes that close the gap between the bounds."""

from collections.abc import Callable

from fptsched.runtime.lanes import Lane, Steps
from fptsched.runtime.ledger import Bound, Found, Ledger
from fptsched.solvers.loads.instance import Fit, Instance, Plan, Refuted, Verdict

Decider = Callable[[Fit], Steps[Verdict]]


def upper_of(instance: Instance, ledger: Ledger[Plan]) -> int:
    return instance.ceiling + 1 if ledger.to_beat is None else ledger.to_beat


def spare_bits(instance: Instance, ledger: Ledger[Plan]) -> int:
    """How many low bits sizes must lose for every capacity still in question to suit int64."""
    return max(0, max(instance.fit(upper_of(instance, ledger)).capacity).bit_length() - 52)


def attempt(instance: Instance, ledger: Ledger[Plan], decide: Decider, target: int) -> Steps[Found | Bound | None]:
    """Decide one target. The attempt is dropped, as a repeat of the bound, if another lane settles it."""
    steps = decide(instance.fit(target))
    try:
        while ledger.lower <= target < upper_of(instance, ledger):
            yield next(steps)
    except StopIteration as end:
        verdict: Verdict = end.value
    else:
        steps.close()
        return ledger.proved
    if isinstance(verdict, Refuted):
        return Bound(instance.next_value(target), verdict.evidence)
    value = None if verdict is None else instance.value(verdict)  # sizes may have been rounded down
    return Found(value, verdict) if value is not None and value < upper_of(instance, ledger) else None


def ascend(instance: Instance, ledger: Ledger[Plan], decide: Decider) -> Lane:
    """Close the gap with a complete decider. The lane ends if it leaves a target undecided.

    Targets gallop up from the bound, where a no is cheap. In a wide range every other target is
    just below the best schedule, because that one may be optimal already.
    """
    stride, from_above = 0, False
    while ledger.lower < (upper := upper_of(instance, ledger)):
        target = max(ledger.good_enough(), min(ledger.lower + stride, (ledger.lower + upper - 1) // 2))
        if from_above or ledger.to_beat is None:
            target = upper - 1
        finding = yield from attempt(instance, ledger, decide, min(target, upper - 1))
        if finding is None:
            return
        width = (upper - ledger.lower) // (instance.next_value(ledger.lower) - ledger.lower)
        if not from_above and isinstance(finding, Bound) and finding is not ledger.proved:
            stride = 0 if width < 8 else max(2 * stride + 1, (upper - ledger.lower) // 64)
        from_above = not from_above and width > 64
        yield finding


def climb(instance: Instance, ledger: Ledger[Plan], decide: Decider) -> Lane:
    """Raise the bound with a decider that says no quickly or not at all: gallop, and then bisect."""
    ceiling, stride = upper_of(instance, ledger), 0
    while ledger.lower + (ledger.lower >> 24) < (ceiling := min(ceiling, upper_of(instance, ledger))):
        lower = ledger.lower
        target = min(lower + stride, (lower + ceiling - 1) // 2)
        finding = yield from attempt(instance, ledger, decide, target)
        if finding is None:
            ceiling = target
        else:
            stride = max(3 * stride // 2 + instance.next_value(lower) - lower, lower >> 12)
            yield finding


def sweep(instance: Instance, ledger: Ledger[Plan], decide: Decider) -> Lane:
    """One pass with a decider that may give up: try the bound, then bisect towards the best schedule."""
    floor = ledger.lower
    target = min(ledger.good_enough(), upper_of(instance, ledger) - 1)
    for _ in range(12):
        finding = yield from attempt(instance, ledger, decide, target)
        if finding is None:
            floor = instance.next_value(target)
        else:
            yield finding
        upper = upper_of(instance, ledger)
        if max(floor, ledger.lower) >= upper:
            return
        floor = max(floor, ledger.lower)
        target = floor + (upper - 1 - floor) // 3 if floor > ledger.lower else min(ledger.good_enough(), upper - 1)
