"""Packs given machines, by repairing their overload."""

from collections.abc import Generator

import numpy as np

from fptsched.runtime.budget import Budget
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.local_search.repair_kernel import NONE, Loads, Repairer
from fptsched.solvers.bins.shelves import shelf_of
from fptsched.solvers.loads.instance import Plan, plan_of, spelled_out

_SLICE = 300_000


class Repairs:
    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.instance, self.shelf, self.items = instance, shelf_of(instance, budget), spelled_out(instance.counts)
        self.backend, self.firsts = (
            self.shelf.backend,
            np.searchsorted(self.items, range(len(instance.counts))).tolist(),
        )
        self.dice = Dice(self.backend, 1)

    def repaired(self, start: Plan, target: int, slices: int) -> Generator[int, None, Plan | None]:
        """From these single machines, which may be overloaded and need not hold all copies."""
        instance, backend, rooms, cursor = (
            self.instance,
            self.backend,
            self.instance.narrow_rooms(target),
            list(self.firsts),
        )
        kinds, homes = [load.kind for load in start], np.full(len(self.items), NONE, np.int32)
        for at, load in enumerate(start):
            for item, copies in load.items.items():
                homes[cursor[item] : cursor[item] + copies], cursor[item] = at, cursor[item] + copies
        spare = backend.array([[rooms[kind], *instance.kinds[kind].capacities, 0] for kind in kinds]).reshape(
            len(kinds), len(instance.needs) + 2
        )
        totals = [instance.work >> instance.lost_bits, *map(instance.total, instance.needs)]
        unit = np.array([instance.copies / max(1, total) for total in totals] + [0.5])
        loads = Loads(backend, self.shelf, np.array(self.items, np.int32), np.array(kinds, np.int32), spare)
        repairer = Repairer(backend, loads, unit, self.dice)
        yield 100 + 2 * len(homes) + backend.microseconds(2 * len(kinds) * int((homes == NONE).sum()))
        for _ in range(slices if repairer.place(homes) else 0):
            if repairer.repair(min(_SLICE, 300 * len(homes) ** 2) if backend.native else 3_000):
                return [load for load in plan_of(kinds, self.items, loads.home.tolist()) if load.items]
            yield backend.microseconds(repairer.work // 2)
        return None
