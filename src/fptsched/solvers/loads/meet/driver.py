"""Few jobs with large times, after Schreiber and Korf's cached iterative weakening.

If m machines finish by T, each load lies between total - (m - 1)·T and T. Near the average that
window holds few subsets, which two sorted half lists give at once. The window widens until some
of them partition the jobs. Time and memory grow as 2^(n/2), whatever the size of the numbers.
"""

import numpy as np

from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import limited, race
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.loads.heuristics import quick
from fptsched.solvers.loads.instance import Instance, Plan, plan_of, spelled_out
from fptsched.solvers.loads.meet.cover_kernel import PARTS, Cover
from fptsched.solvers.loads.meet.subsets_kernel import Half, Window
from fptsched.solvers.loads.probing import upper_of

_HALF, _WINDOW = 1 << 25, 3_000_000


def _window(backend: Backend, sizes: list[int], most: int) -> Window:
    bits = min(len(sizes) // 2 + 1 + len(sizes) // 16, 30, len(sizes))  # the longest items make fewer sums that fit
    share = 1 if backend.native else 8
    halves = [Half(backend, part, min(1 << len(part), _HALF // share)) for part in (sizes[:bits], sizes[bits:])]
    if not all(list(backend.budget.map(lambda half: half.fill(most), halves))):
        raise TooLarge("the lists of subset sums")
    return Window(backend, halves[0], halves[1], min(1 << len(sizes), _WINDOW))


def _cover(instance: Instance, ledger: Ledger[Plan], window: Window, low: int, target: int) -> None:
    """Enter the best partition into the window's subsets, if one has a makespan of at most `target`."""
    items, machines, backend = spelled_out(instance.counts), instance.machines, window.backend
    sums, masks = (column[: window.count].astype(np.int64, copy=False) for column in (window.sums, window.masks))
    order = np.lexsort((-sums, masks & -masks))
    covers = [Cover(backend, sums[order], masks[order], machines) for _ in range(PARTS)]
    try:
        list(
            backend.budget.map(
                lambda part: covers[part].run(part, len(items), instance.volume, target, low), range(PARTS)
            )
        )
    finally:  # what was found before a stop still counts
        for best in (cover.best.tolist() for cover in covers if cover.best.any()):
            homes = [next(at for at, mask in enumerate(best) if mask >> bit & 1) for bit in range(len(items))]
            quick.offer(instance, ledger, plan_of([0] * machines, items, homes))


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    race([limited(quick.repair_lane(instance, ledger), 1 << instance.copies // 2 >> 8)], ledger, budget)
    if ledger.done:
        return
    kind, machines, total = instance.kinds[0], instance.machines, instance.volume
    high = instance.fit(upper_of(instance, ledger) - 1).capacity[0]
    window = _window(Backend(0, budget), [kind.sizes[item] for item in spelled_out(instance.counts)], high)
    stride = 1
    while not ledger.done:
        low = instance.fit(instance.next_value(ledger.lower - 1)).capacity[0]
        target = min(max(low + stride, instance.fit(ledger.good_enough()).capacity[0]), high)
        if not window.fill(max(1, total - (machines - 1) * target), target):
            if stride <= 1:
                raise TooLarge("the list of subsets near the average")
            stride //= 64
            continue
        _cover(instance, ledger, window, low, target)
        ledger.prove(min(upper_of(instance, ledger), kind.ready + kind.unit * (target + 1)))
        width, count = target - total // machines, window.count
        stride = max(1, width * 200 if count == 0 else width * min(7, 1_000 // count) or width // 4)
