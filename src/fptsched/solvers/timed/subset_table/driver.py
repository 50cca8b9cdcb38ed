"""Finds each kind's best order for every set, and then the best split of the tasks over the machines."""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import MEMORY, Budget, TooLarge
from fptsched.runtime.lanes import Lane, Steps, race, slowed
from fptsched.runtime.ledger import Exhausted, Ledger
from fptsched.solvers.timed.insertion.webs import web_of
from fptsched.solvers.timed.instance import Instance, Placed, Solution
from fptsched.solvers.timed.local_search.driver import shared
from fptsched.solvers.timed.pieces import found_from
from fptsched.solvers.timed.shop_kernel import NONE, Shop
from fptsched.solvers.timed.shops import cutoff_of, shop_of, timed
from fptsched.solvers.timed.subset_table.sequences_kernel import Sequences, Worth
from fptsched.solvers.timed.subset_table.splits_kernel import Splits

_LABEL = 24  # bytes


def _totals(values: Any) -> Ints:
    """Over each set of tasks."""
    totals = np.zeros(1, values.dtype)
    for value in values:
        totals = np.concatenate([totals, totals + value])
    return totals


class _Tables:
    def __init__(self, instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> None:
        self.instance, self.shop, self.ledger, self.web = instance, shop, ledger, web_of(instance, shop)
        self.worth = worth = Worth(backend := shop.backend)
        worth.least = backend.array([instance.least_added(job) for job in range(len(instance.counts))])[shop.job_of]
        worth.shop, worth.never = shop, 2 * shop.fine
        self.sets, self.room = np.arange(1 << shop.tasks), MEMORY // _LABEL // (1 if backend.native else 200)

    def _members(self, chosen: Any) -> int:
        return sum(1 << int(task) for task in np.flatnonzero(chosen))

    def _complete(self, table: Sequences | Splits) -> Steps[None]:
        backend, ended = self.shop.backend, False
        while not ended:
            self.worth.cutoff = cutoff_of(self.shop, self.ledger) - self.instance.all_penalties
            ended = table.run(1_000_000 if backend.native else 3_000)
            yield backend.microseconds(table.work)

    def _quickest_way(self, job: int, kind: int) -> int:
        web = self.web
        ways = [way for way in range(web.first_way[job], web.first_way[job + 1]) if web.way_kind[way] == kind]
        return min(ways, key=web.way_time.__getitem__, default=NONE)

    def _sequences(self, kind: int) -> Steps[Sequences]:
        shop = self.shop
        room = min(self.room, 2_000 + (shop.tasks**2 * (4 if shop.backend.native else 1) << shop.tasks))
        while True:
            sequences = Sequences(shop.backend, self.web, self.worth, room)
            sequences.begin(kind, [self._quickest_way(job, kind) for job in shop.job_of.tolist()])
            yield from self._complete(sequences)
            if not sequences.crowded:
                break
            if room == self.room:
                raise TooLarge("the orders of sets of jobs")
            room = min(self.room, 8 * room)
        self.room -= sequences.count
        for group in range(self.web.groups):  # all of a group run on one machine
            members = self._members(self.web.group[shop.job_of] == group)
            sequences.table[(self.sets & members != 0) & (self.sets & members != members)] = self.worth.never
        return sequences

    def _best_set(self, table: Ints, mandatory: int) -> int | None:
        """To run, if any is below the cutoff."""
        shop, sizes = self.shop, np.bitwise_count(self.sets)
        allowed = (self.sets & mandatory == mandatory) & (sizes >= shop.fewest) & (sizes <= min(shop.most, shop.tasks))
        sets = np.flatnonzero(allowed & (table < self.worth.never))
        values = shop.rate * table[sets] - _totals(shop.penalty)[sets] if shop.rate else table[sets]
        return int(sets[values.argmin()]) if len(sets) and values.min() < self.worth.cutoff else None

    def _findings(self, machines: list[tuple[int, Sequences, Splits | None]], members: int) -> Lane:
        shop, pieces, tasks, units = self.shop, list[Placed](), list[int](), list[int]()
        for unit, sequences, splits in reversed(machines):
            part, kind = splits.best_part(members) if splits else members, sequences.kind
            members ^= part
            for task, start, end in sequences.order_of(part):
                place, mode = unit - int(shop.first_unit[kind]), int(self.web.way_mode[sequences.way[task]])
                pieces.append(Placed(int(shop.job_of[task]), kind, place, start, end, mode=mode))
                tasks.append(task)
                units.append(unit)
        yield from [found_from(self.instance, pieces)] if self.instance.tied else timed(shop, tasks, units)

    def lane(self) -> Lane:
        shop, mandatory = self.shop, self._members(self.shop.jobs.least)
        machines: list[tuple[int, Sequences, Splits | None]] = []
        for kind, own in enumerate(self.instance.kinds):
            sequences = yield from self._sequences(kind)
            for place in range(count := min(own.count, shop.tasks)):
                splits = None
                if machines:
                    splits = Splits(
                        shop.backend, self.worth, (machines[-1][2] or machines[-1][1]).table, sequences.table
                    )
                    is_last = (kind + 1, place + 1) == (len(self.instance.kinds), count)
                    splits.alike, splits.wanted = kind == 0, mandatory * is_last
                    yield from self._complete(splits)
                machines.append((int(shop.first_unit[kind]) + place, sequences, splits))
        if (members := self._best_set((machines[-1][2] or machines[-1][1]).table, mandatory)) is not None:
            yield from self._findings(machines, members)
        yield Exhausted()


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    tables = _Tables(instance, shop_of(instance, budget), ledger)
    race([tables.lane(), slowed(shared(instance, ledger, budget), factor=8)], ledger, budget)
