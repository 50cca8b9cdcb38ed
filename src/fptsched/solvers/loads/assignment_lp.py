"""The LP that lets jobs be split between kinds of machine: its certificate, and a schedule rounded from it."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import gcd

import numpy as np

from fptsched.runtime import highs
from fptsched.runtime.budget import Budget
from fptsched.runtime.exact_lp import ExactLP
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.loads.bounds import weighted_average
from fptsched.solvers.loads.heuristics import quick
from fptsched.solvers.loads.heuristics.greedy import longest_first
from fptsched.solvers.loads.instance import NEVER, Instance, Load, Plan
from fptsched.solvers.loads.relaxation import Relaxation

_MANY_COPIES = 100_000  # beyond which one copy is a rounding error in floats
_SAMPLE = 4_000  # job types in the LP; the prices of a sample serve the rest


def _in_rationals(instance: Instance, budget: Budget) -> Relaxation | None:
    kinds, items, limit = instance.kinds, len(instance.counts), instance.limit
    capped = [kind.count * limit for kind in kinds] if limit else []
    lp = ExactLP([-kind.count * kind.ready for kind in kinds] + instance.counts + capped, budget)
    first_cap = len(kinds) + items
    pairs = [(item, k) for k, kind in enumerate(kinds) for item in range(items) if kind.sizes[item] != NEVER]
    for item, k in pairs:
        cap = {first_cap + k: instance.slots[item]} if limit else {}
        lp.add({k: kinds[k].unit * kinds[k].sizes[item], len(kinds) + item: 1} | cap)
    lp.add({k: -kind.count for k, kind in enumerate(kinds)}, cost=1)
    for row in [*range(len(kinds)), *range(first_cap, first_cap + len(capped))]:
        lp.add({row: 1})
    if not lp.solve():
        return None
    weights = [-dual * kind.unit for dual, kind in zip(lp.duals, kinds, strict=False)]
    places = [-dual for dual in lp.duals[first_cap:]] or [0] * len(kinds)
    return Relaxation(weights, places, {pairs[at]: x for at, x in lp.values().items() if at < len(pairs)})


def _in_floats(instance: Instance, scale: int, budget: Budget) -> Relaxation | None:
    """Each item starts with its two fastest kinds, and gains others as the duals call for them."""
    kinds, stride = instance.kinds, 1 + len(instance.counts) // _SAMPLE
    counts = instance.counts[::stride]
    if instance.copies > 10**30 or instance.machines > 10**30:
        return None
    mass = np.array(counts, float) * (instance.copies / sum(counts))
    huge = 1e6 * scale.bit_length()
    time = np.array(
        [
            [min(size * k.unit, scale << 20) / scale if size >= 0 else np.inf for size in k.sizes[::stride]]
            for k in kinds
        ]
    )
    fleet = np.array([float(kind.count) for kind in kinds])[:, None]
    load = time * mass / fleet
    crowd = (
        np.array([slots / instance.limit if instance.limit else 0 for slots in instance.slots[::stride]]) * mass / fleet
    )
    lp = highs.Model(budget, presolve="off")
    lp.interruptible()
    upper = [-kind.ready / scale for kind in kinds] + [1] * len(kinds) + [1] * len(counts)
    lp.add_rows([-highs.INFINITY] * 2 * len(kinds) + [1] * len(counts), upper)
    lp.add_columns(1, 0, highs.INFINITY, [0], range(len(kinds)), [-1] * len(kinds))
    lp.add_columns(huge, 0, highs.INFINITY, [0], range(len(kinds), 2 * len(kinds)), [-1] * len(kinds))
    wanted = np.zeros(time.shape, bool)
    np.put_along_axis(
        wanted,
        np.argsort(time / time.clip(0, 1e9).mean(axis=1, keepdims=True).clip(1e-300), axis=0, kind="stable")[:2],
        True,
        axis=0,
    )
    present, pairs = ~np.isfinite(time), []
    while (wanted := wanted & ~present).any():
        k, item = np.nonzero(wanted)
        rows = np.stack([k, len(kinds) + k, 2 * len(kinds) + item], axis=1).ravel()
        values = np.stack([load[k, item], crowd[k, item], np.ones(len(k))], axis=1).ravel()
        lp.add_columns(0, 0, highs.INFINITY, 3 * np.arange(len(k)), rows, values)
        pairs += list(zip((item * stride).tolist(), k.tolist(), strict=True))
        present |= wanted
        if lp.run() != "optimal":
            return None
        duals = lp.duals()
        on_time, on_slots = (-duals[: 2 * len(kinds)]).clip(0).reshape(2, -1, 1)
        gain = duals[2 * len(kinds) :] - np.where(present, 0, load) * on_time - crowd * on_slots
        gain[present] = 0
        wanted = (gain > 1e-9) & (gain == gain.max(axis=0))
    if not pairs:
        return None
    precision = float(1 << 40) / max((on_time / fleet).max(), 1e-200)
    weights = [int(w * precision) * k.unit for w, k in zip((on_time / fleet).ravel().tolist(), kinds, strict=True)]
    places = [int(p * precision) * scale // (instance.limit or 1) for p in (on_slots / fleet).ravel().tolist()]
    solved = zip(pairs, lp.values()[2:].tolist(), strict=True)
    shares = {pair: Fraction(min(x, 1)) * instance.counts[pair[0]] for pair, x in solved if x > 1e-9}
    return Relaxation(weights, places if instance.limit else [0] * len(kinds), shares if stride == 1 else {})


def _rounded(instance: Instance, relaxation: Relaxation) -> Plan | None:
    """Send each copy to the kind that holds most of it, and balance each kind by itself."""
    sent = [[0] * len(instance.counts) for _ in instance.kinds]
    options = defaultdict(list)
    for (item, kind), share in relaxation.shares.items():
        options[item].append((share % 1, kind, int(share)))
    costs = [] if relaxation.shares else relaxation.reduced_costs(instance)[0]
    for item, left in enumerate(instance.counts):
        for _, kind, copies in options[item]:
            sent[kind][item] = min(copies, left)
            left -= sent[kind][item]
        for _, kind, _ in sorted(options[item], reverse=True)[:left]:
            sent[kind][item] += 1
        if costs:
            sent[costs[item].index(0)][item] = left
    start = []
    for index, (fleet, counts) in enumerate(zip(instance.kinds, sent, strict=True)):
        kept = sorted((item for item, count in enumerate(counts) if count), key=lambda item: -fleet.sizes[item])
        alone = replace(fleet, sizes=[fleet.sizes[item] for item in kept])
        part = Instance([alone], [counts[i] for i in kept], [instance.slots[i] for i in kept], instance.limit)
        for load in longest_first(part) or []:
            start.append(Load(index, load.machines, {kept[item]: n for item, n in load.items.items()}))
    return longest_first(instance, start)


def relax(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> Relaxation:
    """Solve the LP, and enter its bound and its rounded schedule. Where it fails, prices are by speed alone."""
    relaxation = None
    if instance.copies > _MANY_COPIES and len(instance.counts) + len(instance.kinds) <= 80:
        relaxation = _in_rationals(instance, budget)
    elif instance.counts:
        with suppress(highs.Refused):
            relaxation = _in_floats(instance, max(1, ledger.lower), budget)
    if relaxation is None or not any(relaxation.weights):
        return Relaxation([kind.unit for kind in instance.kinds], [0] * len(instance.kinds), {})
    common = gcd(*relaxation.weights, *relaxation.places)
    weights, places = ([price // common for price in prices] for prices in relaxation[:2])
    relaxation = Relaxation(weights, places, relaxation.shares)
    ledger.prove(*weighted_average(instance, weights, places))
    quick.offer(instance, ledger, _rounded(instance, relaxation))
    return relaxation
