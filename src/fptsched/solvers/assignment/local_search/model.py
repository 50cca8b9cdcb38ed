"""An instance in the annealer's tables."""

from itertools import accumulate
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, Index
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.solvers.assignment.copies import Copies
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.assignment.local_search.anneal_kernel import BARRED, NONE, Annealer
from fptsched.solvers.loads.instance import NEVER

Box = list[tuple[int, int]]  # for the finish and each measure, the lowest and highest that a machine should have
_FINEST = 1e-4  # of a typical amount: differences below this are not aimed at
_LIKED = 4


def _unit(largest: int) -> int:
    """In which numbers of that size fit into floats."""
    return 1 << max(0, largest.bit_length() - 200)


def _floats(rows: list[list[int]], unit: int) -> Floats2:
    return np.array(rows if unit == 1 else [[own / unit for own in row] for row in rows], float)


def _typical(amounts: Floats) -> float:
    """The distance between the quartiles, by which a swap changes a load."""
    low, high = np.sort(amounts)[[len(amounts) // 4, -1 - len(amounts) // 4]]
    return float(high - low or amounts.max() or 1)


def _lists(of_items: dict[int, Any], items: int) -> tuple[Index, Index]:
    lists = [sorted(of_items.get(item, ())) for item in range(items + 1)]
    starts = np.array(list(accumulate(map(len, lists), initial=0)), np.int32)
    return starts, np.array([own for members in lists for own in members], np.int32)


class Model:
    """The annealer's measures are the finish, the instance's measures, the slots, and the needs.

    `finest` is the least difference of cost or excess that the annealing should tell apart.
    """

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.instance, self.copies, kinds = instance, Copies(instance), instance.kinds
        columns = [*(own for _, own in instance.measures), instance.slots, *instance.needs]
        latest = max(instance.longest, *(kind.ready + sum(kind.setups) for kind in kinds))
        self.units = [_unit(latest), *(_unit(max(own)) for own in columns)]
        self.backend, items = Backend(0, budget), len(instance.counts)
        machine_kinds = np.array([*self.copies.kinds, len(kinds)], np.int32)
        self.annealer = own = Annealer(self.backend, self.copies.items, machine_kinds)
        size = _floats([[NEVER if penalty is None else 0 for penalty in instance.penalties]], 1)
        size = np.vstack([_floats([kind.sizes for kind in kinds], self.units[0]), size])
        size[size < 0] = BARRED
        for at, kind in enumerate(kinds if self.units[0] > 1 else ()):
            size[at, [own == NEVER for own in kind.sizes]] = BARRED
        own.size, own.measures = np.vstack([size.T, np.zeros(len(size))]).copy(), len(self.units)
        amounts = [_floats([column], unit)[0] for column, unit in zip(columns, self.units[1:], strict=True)]
        own.amount = np.vstack([np.column_stack([np.zeros(items), *amounts]), np.zeros(own.measures)])
        typical = np.array([_typical(np.append(size[:-1][size[:-1] >= 0], 0.0)), *map(_typical, amounts)])
        grain = np.maximum([1 / unit for unit in self.units], _FINEST * typical)
        self.finest = 1.0
        self._set_costs()
        own.weight = 1 / typical if instance.objective == "cost" else 1 / np.sqrt(typical * grain)
        self.finest = self.finest if instance.objective == "cost" else float((own.weight * grain).min())
        self.coarsest = float((own.weight * typical).max())
        own.setup = _floats([kind.setups for kind in kinds], self.units[0])
        own.family_start, own.family = _lists(instance.families, items)
        own.rival_start, own.rival = _lists(instance.apart, items)
        own.tie = np.array([instance.ties.get(item, NONE) for item in range(items + 1)], np.int32)

    def _set_costs(self) -> None:
        """In units of what a job typically loses by not being in its cheapest place."""
        instance, own = self.instance, self.annealer
        own.cost, own.liked = np.zeros(own.size.shape), np.zeros((0, _LIKED), np.int32)
        if instance.objective == "cost":
            rows = [*(kind.costs for kind in instance.kinds), [penalty or 0 for penalty in instance.penalties]]
            unit = _unit(max(max(max(row), -min(row)) for row in rows))
            cost = np.where(own.size[:-1] == BARRED, np.inf, _floats(rows, unit).T)
            cost -= cost.min(axis=1, keepdims=True)
            losses = np.sort(cost[(cost > 0) & (cost < np.inf)])
            typical = losses[len(losses) // 2] if len(losses) else 1.0
            own.cost[:-1], self.finest = np.where(cost < np.inf, cost / typical, 0), max(1 / unit / typical, 0.02)
            cheapest = np.argsort(cost[:, own.kind], axis=1, kind="stable")
            own.liked = np.ascontiguousarray(cheapest[:, np.array([0, 0, 1, 2]) % len(own.kind)], np.int32)

    def begin(self, homes: Index, box: Box) -> None:
        instance, own, rows = self.instance, self.annealer, []
        for kind in instance.kinds:
            ends = [(0, -1)] * len(instance.weights) if not box else list(box)
            if kind.room is not None:
                end = kind.ready + kind.room
                ends[0] = min(ends[0][0], end), end if not box else min(ends[0][1], end)
            ends += [(instance.least, -1), *((0, most) for most in kind.capacities)]
            pairs = zip(ends, self.units, strict=True)
            rows.append(
                [
                    (max(0, low) / unit, high / unit if 0 <= high < unit << 500 else np.inf)
                    for (low, high), unit in pairs
                ]
            )
        limits = np.array([*rows, [(0, np.inf)] * own.measures])[own.kind]
        own.low, own.high = limits[:, :, 0].copy(), limits[:, :, 1].copy()
        own.low[-1], own.load, own.excess = -np.inf, np.zeros(own.low.shape), np.zeros(len(own.kind))
        own.load[:-1, 0] = [instance.kinds[kind].ready / self.units[0] for kind in self.copies.kinds]
        own.paid = np.zeros((len(own.kind), own.setup.shape[1]), np.int32)
        own.held = np.zeros((len(own.kind), len(instance.counts) if instance.apart else 0), np.int32)
        own.tie_home, own.tie_count = np.zeros((2, len(instance.ties)), np.int32)
        own.put(homes)

    def any_homes(self) -> Index:
        """For each copy some machine that can run it, whatever else is there."""
        own = self.annealer
        able = own.size[:-1][:, own.kind] != BARRED
        order = (np.arange(len(own.kind)) + np.arange(len(able))[:, None]) % len(own.kind)
        homes = np.where(able, order, len(own.kind)).argmin(axis=1)
        optional = np.array([penalty is not None for penalty in self.instance.penalties])
        return np.where(optional, own.machines, homes).astype(np.int32)[own.item]
