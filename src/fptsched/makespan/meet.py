"""Few jobs with large times, after Schreiber and Korf's cached iterative weakening.

If m machines finish by T, each load lies between total - (m - 1)·T and T. Near the average that
window holds few subsets, which two sorted half lists give at once. The window widens until some
of them partition the jobs. Time and memory grow as 2^(n/2), whatever the size of the numbers.
"""

from functools import partial
from typing import Any

import numpy as np

from fptsched.makespan import meet_kernel, quick
from fptsched.makespan.instance import Instance, Plan, plan_of, spelled_out
from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.kernels import Backend, Ints
from fptsched.runtime.lanes import limited, race
from fptsched.runtime.ledger import Ledger

_HALF, _WINDOW = 1 << 25, 3_000_000
_PARTS = 2


def _half(kernel: Any, most: int, sizes: list[int]) -> tuple[Ints, Ints] | None:
    room = min(1 << len(sizes), _HALF)
    sums, masks = np.empty(room, np.int64), np.empty(room, np.int32)
    count = kernel.half_sums(np.array(sizes, np.int64), most, sums, masks)
    return None if count < 0 else (sums[:count], masks[:count])


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    race([limited(quick.repair_lane(instance, ledger), 1 << instance.copies // 2 >> 8)], ledger, budget)
    if ledger.done:
        return
    backend = Backend(True, budget)
    kernel, kind, machines = backend.load(meet_kernel), instance.kinds[0], instance.machines
    items = spelled_out(instance.counts)
    sizes, total, bits = [kind.sizes[item] for item in items], instance.volume, len(items) // 2 + 1
    bits = min(bits + len(items) // 16, 30, len(items))  # the longest items make fewer sums that fit
    high = instance.fit(ledger.upper - 1).capacity[0]
    left, right = budget.map(partial(_half, kernel, high), [sizes[:bits], sizes[bits:]])
    if left is None or right is None:
        raise TooLarge("the lists of subset sums")
    sums, masks = np.empty(_WINDOW, np.int64), np.empty(_WINDOW, np.int64)
    average, stride = total // machines, 1

    def cover(listed: tuple[Ints, Ints], target: int, low: int, part: int) -> tuple[int, Ints]:
        best = np.zeros(machines, np.int64)
        whole = (1 << len(items)) - 1
        return kernel.best_cover(*listed, whole, total, machines, target, low, part, _PARTS, best, backend.stop), best

    while not ledger.done:
        low = instance.fit(instance.next_value(ledger.lower - 1)).capacity[0]
        target = min(max(low + stride, instance.fit(ledger.good_enough()).capacity[0]), high)
        count = kernel.in_window(*left, *right, bits, max(1, total - (machines - 1) * target), target, sums, masks)
        budget.check()
        if count < 0:
            if stride <= 1:
                raise TooLarge("the list of subsets near the average")
            stride //= 64
            continue
        order = np.lexsort((-sums[:count], masks[:count] & -masks[:count]))
        covers = list(budget.map(partial(cover, (sums[order], masks[order]), target, low), range(_PARTS)))
        for value, best in covers:
            if value >= 0:
                homes = [
                    int(np.flatnonzero(best >> bit & 1)[0]) if (best >> bit & 1).any() else 0
                    for bit in range(len(items))
                ]
                quick.offer(instance, ledger, plan_of([0] * machines, items, homes))
        budget.check()
        ledger.prove(min(ledger.upper, kind.ready + kind.unit * (target + 1)))
        width = target - average
        stride = max(1, width * 200 if count == 0 else width * min(7, 1_000 // count) or width // 4)
