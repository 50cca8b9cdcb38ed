"""Give every identical machine the same share of each length first, and keep only a reserve to search."""

from dataclasses import replace

from fptsched.model.numbers import ceil_div
from fptsched.model.rules import Rule
from fptsched.runtime.lanes import Steps
from fptsched.solvers.loads.instance import Fit, Load, Refuted, Verdict, load_of
from fptsched.solvers.loads.probing import Decider

_SOUND_FOR = frozenset({Rule.BALANCING, Rule.PACKING})


def safe_reserve(fit: Fit) -> int | None:
    """A reserve that loses no optimum (docs/theory.md has the proof), where there is one."""
    return 2 * max([1, *fit.sizes[0]]) if fit.rules <= _SOUND_FOR else None


def preassigned(fit: Fit, reserve: int | None) -> tuple[Fit, dict[int, int]]:
    """The question that is left, and the share of each machine."""
    if reserve is None or len(fit.bins) > 1:
        return fit, {}
    machines = fit.bins[0]
    share = {item: n for item, count in enumerate(fit.counts) if (n := ceil_div(count, machines) - reserve) > 0}
    counts = [count - machines * share.get(item, 0) for item, count in enumerate(fit.counts)]
    return replace(fit, counts=counts, capacity=[fit.capacity[0] - load_of(fit.sizes[0], share)]), share


def after_preassignment(decide: Decider, reserve: int | None = None) -> Decider:
    """A decider that searches a reserve only. With less than the safe reserve, its no means nothing."""

    def decide_rest(fit: Fit) -> Steps[Verdict]:
        safe = safe_reserve(fit)
        kept = safe if reserve is None or safe is None else min(reserve, safe)
        rest, share = preassigned(fit, kept)
        verdict = Refuted() if min(rest.capacity) < 0 else (yield from decide(rest))
        if not share or verdict is None:
            return verdict
        if isinstance(verdict, Refuted):
            return Refuted() if kept == safe else None
        verdict.append(Load(0, fit.bins[0] - sum(load.machines for load in verdict), {}))
        return [
            load._replace(items=share | {item: n + share.get(item, 0) for item, n in load.items.items()})
            for load in verdict
            if load.machines
        ]

    return decide_rest
