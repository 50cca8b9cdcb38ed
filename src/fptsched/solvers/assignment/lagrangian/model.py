"""The instance as arrays, with each copy and each machine by itself."""

from fractions import Fraction
from math import ceil, floor

import numpy as np

from fptsched.runtime.arrays import Floats, Index
from fptsched.runtime.ledger import Found
from fptsched.solvers.assignment.bounds import TIME, Prices
from fptsched.solvers.assignment.copies import Copies
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import NEVER

DEAREST = 1 << 26  # the highest scaled cost is at least half of this


class Model:
    """The last machine is for the copies that are left out.

    A cost is taken above its job's cheapest, multiplied by `scale` and rounded down, so bounds stay true.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, kinds = instance, instance.kinds
        self.copies = Copies(instance)
        self.items, self.kinds = self.copies.items, self.copies.kinds
        self.limit = 0 if instance.needs else TIME
        if instance.needs:
            sizes, rooms = [instance.needs[0]] * len(kinds), [kind.capacities[0] for kind in kinds]
        else:
            sizes = [kind.sizes if kind.room else [0] * len(kind.sizes) for kind in kinds]
            rooms = [kind.room or 0 for kind in kinds]
        grid = np.array([*self.kinds, len(kinds)])[:, None], self.items
        may_leave = [penalty is not None for penalty in instance.penalties]
        allowed = np.vstack([np.array([kind.sizes for kind in kinds], object) != NEVER, may_leave])
        costs = np.array([*(kind.costs for kind in kinds), [own or 0 for own in instance.penalties]], object)
        costs = np.where(allowed, costs - np.array(instance.cheapest, object), 0)
        self.base, self.dearest = instance.total(instance.cheapest), int(costs.max())
        self.ceiling = self.base + instance.total(costs.max(axis=0).tolist())  # on the value of any schedule
        self.scale = Fraction(DEAREST, 1 << self.dearest.bit_length())
        self.grain = float(self.scale)  # what a value of 1 comes to
        self.cost = (costs * self.scale.numerator // self.scale.denominator).astype(np.int64)[grid]
        self.size = np.where(allowed, np.array([*sizes, [0] * len(may_leave)], object), 0).astype(np.int64)[grid]
        self.allowed, self.room = allowed[grid], np.array([*(rooms[kind] for kind in self.kinds), 0], np.int64)

    def cutoff(self, value: int) -> int:
        """The scaled cost of a schedule of that value, at most."""
        return floor((value - self.base) * self.scale)

    def least_value(self, bound: int) -> int:
        return self.base + ceil(bound / self.scale)

    def found(self, home: Index) -> Found:
        return Found(self.instance.value(plan := self.copies.plan(home)), plan)

    def named(self, prices: Floats) -> Prices:
        """In the instance's terms. Copies must have one price."""
        whole = np.zeros(len(self.instance.counts), np.int64)
        whole[self.items] = prices.astype(np.int64)
        top, bottom = self.scale.as_integer_ratio()
        pairs = zip(whole.tolist(), self.instance.cheapest, strict=True)
        return Prices([price * bottom + cheapest * top for price, cheapest in pairs], (), top, self.limit)
