"""Few jobs with large times, after Schreiber and Korf's cached iterative weakening.

If m machines finish by T, each load lies between total - (m - 1)·T and T. Near the average that
window holds few subsets, which are found by meeting in the middle. The window widens until some of
them partition the jobs. Time grows as 2^(n/2) and memory as 2^(n/3), whatever the size of the numbers.
"""

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import limited, race
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.loads.heuristics import quick
from fptsched.solvers.loads.instance import Instance, Plan, plan_of, spelled_out
from fptsched.solvers.loads.meet.cover_kernel import PARTS, Cover
from fptsched.solvers.loads.meet.subsets import MOST_SUBSETS, Subsets
from fptsched.solvers.loads.probing import upper_of


def _least_load(instance: Instance, ledger: Ledger[Plan]) -> int:
    return instance.fit(instance.next_value(ledger.lower - 1)).capacity[0]


def _cover(instance: Instance, ledger: Ledger[Plan], backend: Backend, listed: tuple[Ints, Ints], target: int) -> None:
    """Enter the best partition into the listed subsets, if one has a makespan of at most `target`."""
    items, machines, low = spelled_out(instance.counts), instance.machines, _least_load(instance, ledger)
    sums, masks = listed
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
    race([limited(quick.repair_lane(instance, ledger), min(1 << instance.copies // 2 >> 8, 200_000))], ledger, budget)
    if ledger.done:
        return
    kind, machines, total = instance.kinds[0], instance.machines, instance.volume
    high = instance.fit(upper_of(instance, ledger) - 1).capacity[0]
    backend, average = Backend(0, budget), ceil_div(total, machines)
    subsets = Subsets(backend, [kind.sizes[item] for item in spelled_out(instance.counts)], average, high)
    # Listing takes as long for many subsets as for few, so it looks well beyond the target.
    wanted = min(100 + subsets.work / 100, MOST_SUBSETS / 4)
    stride, reach, listed_to = 1, int(wanted / (subsets.density * machines + 1e-18)), -1
    sums = masks = np.zeros(0, np.int64)
    while not ledger.done:
        low = _least_load(instance, ledger)
        target = min(max(low + stride, instance.fit(ledger.good_enough()).capacity[0]), high)
        if target > listed_to:
            top = min(max(target, average + reach), high)
            if (listed := subsets.between(max(1, total - (machines - 1) * top), top)) is None:
                if stride <= 1 and top == target:
                    raise TooLarge("the list of subsets near the average")
                stride, reach = stride // 64 if top == target else stride, min(reach, top - average) // 8
                continue
            (sums, masks), listed_to = listed, top
            reach = int((top - average + 1) * min(200, max(2, wanted / (len(sums) + 1))))
        inside = (sums <= target) & (sums >= total - (machines - 1) * target)
        _cover(instance, ledger, backend, (sums[inside], masks[inside]), target)
        ledger.prove(min(upper_of(instance, ledger), kind.ready + kind.unit * (target + 1)))
        width, count = target - total // machines, int(inside.sum())
        stride = max(1, width * 200 if count == 0 else width * min(7, 1_000 // count) or width // 4)
        if target < listed_to and 1_000 * count < subsets.work:  # one more search costs less than a new list
            stride = min(stride, max(1, listed_to - target - 1))
