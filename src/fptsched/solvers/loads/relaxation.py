"""Prices on the machines, which bound the makespan and rule out dear pairs of job and machine."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.solvers.loads.instance import NEVER, Instance
from fptsched.solvers.loads.weights_kernel import Weights


class Relaxation(NamedTuple):
    """Prices of a unit of size and of a slot on each kind, and the copies sent to each (item, kind)."""

    weights: list[int]
    places: list[int]
    shares: dict[tuple[int, int], Fraction]

    def reduced_costs(self, instance: Instance) -> tuple[list[list[int]], int]:
        """For each item and kind, its price above the item's cheapest (or NEVER); and the cheapest in all."""
        rows, total = [], 0
        for count, slots, *sizes in zip(
            instance.counts, instance.slots, *(k.sizes for k in instance.kinds), strict=True
        ):
            prices = [
                w * size + p * slots if size >= 0 else NEVER
                for w, p, size in zip(self.weights, self.places, sizes, strict=True)
            ]
            cheapest = min(price for price in prices if price >= 0)
            rows.append([price - cheapest if price >= 0 else NEVER for price in prices])
            total += count * cheapest
        return rows, total

    def supply(self, bins: list[int], capacity: list[int], limit: int | None) -> int:
        """The price of all capacity. What exceeds the cheapest total is all that reduced costs may add up to."""
        rows = zip(bins, capacity, self.weights, self.places, strict=True)
        return sum(count * (weight * room + place * (limit or 0)) for count, room, weight, place in rows)


def roughly_relaxed(instance: Instance, budget: Budget) -> Relaxation:
    """Prices by subgradient steps, for numbers that suit floats. A cap on jobs is ignored."""
    kinds = instance.kinds
    sizes = np.array([kind.sizes for kind in kinds], float).T
    unit, fleet, ready = np.array([(kind.unit, kind.count, kind.ready) for kind in kinds], float).T.copy()
    time = np.where(sizes >= 0, sizes * unit * np.array(instance.counts)[:, None], np.inf)
    weights = Weights(Backend(0, budget), np.ascontiguousarray(time), fleet, ready)
    weights.balance()
    rates = weights.best * unit
    return Relaxation([int(rate) + 1 for rate in (rates * (2**20 / rates.max())).tolist()], [0] * len(kinds), {})
