"""For a target, list the loads that are near enough to what the totals force, and cover the jobs with them."""

from collections.abc import Generator

import numpy as np

from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import Steps, race
from fptsched.runtime.ledger import Finding, Found, Ledger
from fptsched.solvers.assignment.bounds import has_fixed_total, inner_box
from fptsched.solvers.assignment.covering import cover_kernel, listing_kernel
from fptsched.solvers.assignment.covering.cover_kernel import Cover
from fptsched.solvers.assignment.covering.hull_kernel import Hull
from fptsched.solvers.assignment.covering.listing_kernel import Listing, Loads
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.assignment.local_search import driver as annealing
from fptsched.solvers.assignment.targets import Cutoff, ascending
from fptsched.solvers.loads.instance import NEVER, Load, Plan

_MOST_LOADS = 2_000_000
_SLICE = 400_000  # kernel steps between two looks at the ledger


class _Covering:
    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.instance, kinds = instance, instance.kinds
        self.latest = max(kind.ready for kind in kinds) + instance.longest * instance.copies
        amounts = [instance.total(own) for _, own in instance.measures]
        self.totals: list[int | None] = [None, *amounts]
        if has_fixed_total(instance):
            self.totals[0] = instance.total(instance.shortest) + kinds[0].ready * instance.machines
        self.ceiling = sum(weight * own for weight, own in zip(instance.weights, [self.latest, *amounts], strict=True))
        slots = instance.total(instance.slots)
        largest = max(self.ceiling, *map(instance.total, instance.needs), slots) * (slots + instance.machines)
        self.backend = Backend(largest, budget)
        self.hull = Hull(self.backend, instance.weights, inner_box(instance), instance.machines)
        room = _MOST_LOADS if self.backend.native else _MOST_LOADS // 100
        self.loads = Loads(self.backend, min(room, (len(kinds) << instance.copies) + 9), len(self.totals))
        self.apart = np.zeros((len(instance.counts),) * 2, np.uint8)
        for item, others in instance.apart.items():
            self.apart[item, list(others)] = 1

    def _listing(self, at: int) -> Listing:
        instance, kind, backend = self.instance, self.instance.kinds[at], self.backend
        order = sorted(range(len(kind.sizes)), key=lambda item: -kind.sizes[item])
        items = [item for item in order if kind.sizes[item] != NEVER for _ in range(instance.counts[item])]
        columns = [kind.sizes, *(own for _, own in instance.measures), instance.slots, *instance.needs]
        amount = backend.array(backend.array(columns).T[items])
        listing = Listing(backend, self.hull, self.loads, len(order) + at, np.array(items, np.int32), amount)
        slots = instance.total(instance.slots)
        caps = [own for needs, own in zip(instance.needs, kind.capacities, strict=True) if needs == instance.slots]
        most = min([slots - instance.least * (instance.machines - 1), *caps])
        end = self.latest if kind.room is None else kind.ready + kind.room
        listing.limit = backend.array([end, *self.totals[1:], most, *kind.capacities])
        listing.least, listing.apart, listing.total[0, 0] = instance.least, self.apart, kind.ready
        return listing

    def _list_loads(self, cutoff: int) -> Steps[None]:
        self.loads.count = 0
        for listing in map(self._listing, range(len(self.instance.kinds))):
            listing.begin(cutoff)
            while (state := listing.run(cutoff, _SLICE // 8)) == listing_kernel.PAUSED:
                yield self.backend.microseconds(_SLICE)
            if state == listing_kernel.OVERFLOWED:
                raise TooLarge("a machine can have too many different loads to list")
            yield 200

    def _load(self, load: int) -> Load:
        first, end = self.loads.first[load : load + 2].tolist()
        *items, (kind, _) = zip(
            self.loads.member[first:end].tolist(), self.loads.copies[first:end].tolist(), strict=True
        )
        return Load(kind - len(self.instance.counts), 1, dict(items))

    def probe(self, cutoff: Cutoff) -> Generator[int | Finding, None, None]:
        instance = self.instance
        yield from self._list_loads(cutoff())
        left = [*instance.counts, *(kind.count for kind in instance.kinds)]
        cover = Cover(self.backend, self.hull, self.loads, left, self.totals)
        while (state := cover.run(cutoff(), _SLICE)) != cover_kernel.EXHAUSTED:
            yield self.backend.microseconds(cover.work)
            if state == cover_kernel.FOUND:
                plan = [self._load(load) for load in cover.chosen[:-1].tolist()]
                yield Found(instance.value(plan), plan)


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    covering = _Covering(instance, budget)
    exact = ascending(covering.probe, ledger, 1 + (ledger.upper or 0) // 1_000, covering.ceiling)
    race([exact, annealing.lane(instance, ledger, budget)], ledger, budget)
