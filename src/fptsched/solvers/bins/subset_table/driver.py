"""Takes one machine after another, and keeps the least that each subset of the jobs costs on those so far.

The table holds only the rank of each cost, so its time does not depend on the size of the numbers: for n jobs, it is
at most about 3^n / 5 steps for each machine. A balancing is bisected on the times at which some subset ends.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from fptsched.runtime.arrays import SAFE, Index, Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import Lane, Steps, race
from fptsched.runtime.ledger import SEARCH, Bound, Exhausted, Found, Ledger
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.subset_table.layer_kernel import Layer
from fptsched.solvers.bins.subset_table.subsets import Subsets
from fptsched.solvers.loads.instance import Load, Plan

_SLICE = 200  # patterns


class _Gain(NamedTuple):
    """The subsets that a machine made cheaper, in order, and for each one that holds what the machine leaves of it."""

    kind: int
    subsets: Index
    rests: Index


class _Table:
    """A subset costs `costs[ranks[subset]]`. The last cost is the cutoff, and stands for all beyond it."""

    def __init__(self, instance: Instance, subsets: Subsets, cutoff: int, budget: Budget) -> None:
        self._instance, self._subsets, self._cutoff, self._gains = instance, subsets, cutoff, list[_Gain]()
        self._layer = Layer(Backend(subsets.size**2, budget), instance.counts, subsets.strides, subsets.size)
        self._costs: Ints = np.array([0, cutoff], np.int64 if cutoff < SAFE else object)
        self._ranks: Ints = np.ones(subsets.size, np.int64)
        self._ranks[0] = 0

    def _sources(self, patterns: Index) -> Steps[Ints]:
        layer, size = self._layer, self._subsets.size
        layer.keys = layer.backend.array(self._ranks * size + np.arange(size))
        layer.beyond, layer.sources = (len(self._costs) - 1) * size, layer.keys.copy()
        for first in range(0, len(patterns), _SLICE):
            layer.add(patterns[first : first + _SLICE])
            yield layer.backend.microseconds(layer.work // 3)
        layer.hand_down()
        yield layer.backend.microseconds(layer.work // 3) + size // 30
        return layer.sources.astype(np.int64)

    def _add_machine(self, kind: int, price: int, patterns: Index) -> Steps[bool]:
        """Returns whether it made any subset cheaper."""
        ranks, rests = np.divmod((yield from self._sources(patterns)), self._subsets.size)
        dearer = np.minimum(self._costs + min(price, self._cutoff), np.array([self._cutoff], self._costs.dtype))
        costs, places = np.unique(np.concatenate([self._costs, dearer]), return_inverse=True)
        without, with_it = places[self._ranks], places[len(self._costs) + ranks]
        cheaper, ranks = np.flatnonzero(with_it < without), np.minimum(with_it, without)
        self._gains.append(_Gain(kind, cheaper.astype(np.int32), rests[cheaper].astype(np.int32)))
        occurs = np.bincount(np.append(ranks, len(costs) - 1)) > 0
        self._costs, self._ranks = costs[occurs], (np.cumsum(occurs) - 1)[ranks]
        return len(cheaper) > 0

    def _plan(self) -> Plan:
        subsets, left, plan = self._subsets, self._subsets.size - 1, []
        for kind, cheaper, rests in reversed(self._gains):
            if (at := cheaper.searchsorted(left)) < len(cheaper) and cheaper[at] == left:
                items, rest = subsets.items(left), subsets.items(int(rests[at]))
                taken = {item: more for item, copies in items.items() if (more := copies - rest.get(item, 0)) > 0}
                plan.append(Load(kind, 1, taken))
                left -= subsets.number(taken)
        return plan

    def cheapest(self, target: int) -> Steps[Plan | None]:
        """For all the jobs, if that costs less than the cutoff. The machines of a balancing are free."""
        instance = self._instance
        for at, (kind, room) in enumerate(zip(instance.kinds, instance.rooms(target), strict=True)):
            patterns = self._subsets.patterns(kind, room)
            yield self._subsets.size // 10
            for _ in range(kind.count):
                if not (yield from self._add_machine(at, kind.price if instance.packing else 0, patterns)):
                    break
        return self._plan() if self._ranks[-1] < len(self._costs) - 1 else None


def _packing(instance: Instance, subsets: Subsets, ledger: Ledger[Plan], budget: Budget) -> Lane:
    if (plan := (yield from _Table(instance, subsets, instance.cutoff(ledger), budget).cheapest(0))) is not None:
        yield Found(instance.value(plan), plan)


def _balancing(instance: Instance, subsets: Subsets, ledger: Ledger[Plan], budget: Budget) -> Lane:
    """The best schedule is often optimal, so the first trial is just below it."""
    distinct = set[int]()
    for kind in instance.kinds:
        lengths = subsets.lengths(kind)[subsets.fitting(kind, instance.cutoff(ledger) - 1 - kind.ready)]
        distinct.update(kind.ready + length for length in lengths.tolist())
        yield subsets.size // 5
    ends, is_first = sorted(distinct), True
    while (low := bisect_left(ends, ledger.lower)) < (high := bisect_left(ends, instance.cutoff(ledger))):
        trial, is_first = high - 1 if is_first else (low + high) // 2, False
        if (plan := (yield from _Table(instance, subsets, 1, budget).cheapest(ends[trial]))) is not None:
            yield Found(instance.value(plan), plan)
        elif trial == high - 1:
            return
        else:
            yield Bound(ends[trial + 1], SEARCH)


def lane(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> Lane:
    yield from (_packing if instance.packing else _balancing)(instance, Subsets(instance), ledger, budget)
    yield Exhausted()


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    race([lane(instance, ledger, budget)], ledger, budget)
