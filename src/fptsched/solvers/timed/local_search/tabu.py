"""Job shops and their kin, by tabu search.

A short schedule is searched whole, again and again, from points on the paths between the best outcomes so far, as by
Peng, Lü and Cheng. A long one is swept from start to end, a window at a time.
"""

from collections.abc import Generator, Iterator
from operator import methodcaller
from random import Random
from typing import NamedTuple

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Finding, Ledger
from fptsched.solvers.timed.dispatch_kernel import Dispatcher
from fptsched.solvers.timed.instance import FLEET, Instance, Solution
from fptsched.solvers.timed.local_search.nondelay_kernel import NonDelay
from fptsched.solvers.timed.local_search.relinking_kernel import Relinker
from fptsched.solvers.timed.local_search.tabu_kernel import Tabu
from fptsched.solvers.timed.priorities import floats
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import Schedule, best_of, timed

_RULES = FLEET | {Rule.ORDERING, Rule.BOTTLENECK, Rule.RELEASES, Rule.PRECEDENCES, Rule.SETUPS}
_POPULATION, _PATIENCE = 6, 4_000  # steps without a record, at first
_MOST_WHOLE = 1_500  # tasks
_WINDOW, _WINDOW_A_UNIT, _WINDOW_PATIENCE = 300, 20, 1_000  # at first: its least tasks, and steps without a record
_VAIN_PASSES = 6
_LONG_SLICE = 3  # times the usual, so that threads seldom meet


class _Member(NamedTuple):
    value: int
    tasks: Index  # in topological order
    units: Index  # of each task

    @property
    def rank(self) -> Index:
        return np.argsort(self.tasks).astype(np.int32)


def suits(instance: Instance) -> bool:
    plain_setups = instance.early_setups or Rule.SETUPS not in instance.rules
    return bool(instance.rate) and instance.rules <= _RULES and plain_setups and instance.copies <= 300_000


def _member(tasks: Index, units: Index) -> _Member:
    """From the units in the order of the tasks."""
    return _Member(0, tasks.copy(), units[np.argsort(tasks)])


class _Search:
    def __init__(self, shop: Shop, ledger: Ledger[Solution], seed: int) -> None:
        self.shop, self.ledger, self.backend, self.random = shop, ledger, shop.backend, Random(seed)
        self.tabu, self.seed = Tabu(shop.backend, shop, seed), seed
        self.relinker = Relinker(shop.backend, shop, self.tabu.dice)
        self.adopted: Schedule | None = None
        self.slice = 500_000 if shop.backend.native else 2_000

    def at_random(self) -> _Member:
        dispatcher, tasks = Dispatcher(self.backend, self.shop), self.shop.tasks
        dispatcher.dispatch(np.array(self.random.sample(range(tasks), tasks), np.int32), False, False)
        return _Member(0, dispatcher.table.placed, dispatcher.table.unit)

    def _work(self, tabu: Tabu) -> int:
        work, tabu.graph.work, self.relinker.work = tabu.graph.work + self.relinker.work, 0, 0
        return self.backend.microseconds(3 * work // 4)

    def _report(self, tabu: Tabu) -> Lane:
        """For a window that is the whole."""
        to_beat = self.ledger.to_beat
        if to_beat is None or self.shop.rate * max(0, tabu.record) < to_beat:
            yield from timed(self.shop, tabu.best, tabu.best_units[tabu.best])

    def _outcome(self, tabu: Tabu) -> _Member:
        """The whole schedule in hand, in order of the middles of the tasks' floats."""
        graph = tabu.graph
        tasks = graph.order[: self.shop.tasks]
        middles = (graph.end - graph.time - graph.tail)[tasks]
        return _Member(tabu.record, tasks[np.argsort(middles, kind="stable")], graph.unit[: len(tasks)].copy())

    def _distance(self, one: _Member, other: _Member) -> int:
        return self.relinker.swaps(one.tasks, one.units, other.rank) + int((one.units != other.units).sum())

    def _between(self, one: _Member, other: _Member, share: float) -> _Member:
        theirs = np.frombuffer(self.random.randbytes(len(one.tasks)), np.uint8) < 256 * share
        tasks, units, rank = one.tasks.copy(), np.where(theirs, other.units, one.units), other.rank
        self.relinker.walk(tasks, units, rank, int(share * self.relinker.swaps(tasks, units, rank)))
        return _Member(0, tasks, units)

    def _admitted(self, child: _Member, members: list[_Member]) -> list[_Member]:
        """Of those that lie close together, only the best stays."""
        apart = [member for member in members if self._distance(member, child) > self.shop.tasks // 8]
        close = [member for member in members if not any(member is other for other in apart)]
        if any(member.value < child.value for member in close):
            return members
        return sorted([child, *apart], key=lambda member: member.value)[:_POPULATION]

    def _urgencies(self) -> Iterator[Ints]:
        """The work ahead; and for shops that flow one way, Palmer's slope: first the orders whose work comes late."""
        shop, leader = self.shop, self.tabu.graph.leader[: self.shop.tasks].tolist()
        yield shop.tail + shop.jobs.time
        first, depth = list(range(shop.tasks)), [0] * shop.tasks
        for task in (task for task in range(shop.tasks) if leader[task] < shop.tasks):
            first[task], depth[task] = first[leader[task]], depth[leader[task]] + 1
        middle = (np.bincount(first, depth) / np.bincount(first).clip(1))[first]
        slope = np.bincount(first, np.sign(depth - middle) * floats(shop.jobs.time))
        yield self.backend.array(np.unique(slope[first], return_inverse=True)[1])

    def dispatched(self, start: _Member) -> Generator[int | Finding, None, _Member]:
        """The better of that, and the best of passes there and back. Long queues need no more than those."""
        shop, tabu, passes = self.shop, self.tabu, NonDelay(self.backend, self.shop)
        tabu.begin(start.tasks, start.units)
        best = self._outcome(tabu)
        for passes.urgency in self._urgencies():
            record, vain = None, 0
            while vain < _VAIN_PASSES:
                passes.run(shop.before, shop.behind, shop.jobs.release, shop.ready)
                tabu.begin(passes.order, passes.unit)
                record, vain = (tabu.record, 0) if record is None or tabu.record < record else (record, vain + 1)
                best = self._outcome(tabu) if tabu.record < best.value else best
                yield from self._report(tabu)
                passes.urgency[:] = passes.end
                passes.run(shop.behind, shop.before, shop.due.max() - shop.due, 0 * shop.ready)
                passes.urgency[:] = passes.end
                yield self._work(tabu) + self.backend.microseconds(100 * shop.tasks)
        return best

    def _start_among(self, members: list[_Member]) -> _Member:
        """A better schedule that another search has found comes first."""
        random, best = self.random, best_of(self.ledger)
        if best is not self.adopted and best is not None and self.ledger.upper < self.shop.rate * members[0].value:
            self.adopted = best
            return _member(best.tasks, best.units)
        if len(members) < _POPULATION or random.random() < 0.05:
            return self._between(random.choice(members), self.at_random(), random.uniform(0.1, 0.6))
        one, other = random.sample(members, 2)
        return self._between(one, other, random.uniform(0.3, 0.5))

    def relink(self, start: _Member) -> Lane:
        """After the first walk there are two at a time. They meet only between steps, so threads change nothing."""
        walkers, members, patience = [self.tabu], list[_Member](), _PATIENCE
        self.tabu.begin(start.tasks, start.units)
        while True:
            allowance = self.slice * (1 if len(walkers) == 1 else _LONG_SLICE)
            list(self.shop.backend.budget.map(methodcaller("run", allowance, patience), walkers))
            for tabu in walkers:
                yield from self._report(tabu)
            yield sum(map(self._work, walkers))
            ended = [tabu for tabu in walkers if tabu.stalled >= patience]
            for tabu in ended:
                tabu.restore()
                members = self._admitted(self._outcome(tabu), members)
                patience += _PATIENCE // 50
            if ended and len(walkers) == 1:
                walkers = ended = [self.tabu, Tabu(self.backend, self.shop, self.seed + 1_000)]
            for tabu in ended:
                start = self._start_among(members)
                tabu.begin(start.tasks, start.units)

    def sweep(self, start: _Member) -> Lane:
        """Where a sweep gains little, the next has wider windows and more patience."""
        tabu, tasks, effort = self.tabu, self.shop.tasks, 1.0
        tabu.begin(start.tasks, start.units)
        while True:
            start = self._outcome(tabu)
            tabu.begin(start.tasks, start.units)
            width = int(max(_WINDOW, _WINDOW_A_UNIT * self.shop.units) * effort**0.5 * self.random.uniform(0.7, 1.4))
            patience = int(_WINDOW_PATIENCE * effort)
            for low in range(-self.random.randrange(width // 2) - 1, tasks - width // 4, width * 2 // 3):
                tabu.focus(max(0, low), min(tasks, low + width))
                while tabu.stalled < patience:
                    tabu.run(self.slice, patience)
                    yield self._work(tabu)
                tabu.restore()
            tabu.begin(tabu.graph.order[:tasks].copy(), tabu.graph.unit[:tasks].copy())
            yield from self._report(tabu)
            yield self._work(tabu)
            if 1_000 * (start.value - tabu.record) <= abs(start.value):
                effort = min(1.3 * effort, 1e4)


def lane(shop: Shop, ledger: Ledger[Solution], seed: int = 1) -> Lane:
    search, best = _Search(shop, ledger, seed), best_of(ledger)
    start = search.at_random() if best is None or seed > 1 else _member(best.tasks, best.units)
    start = yield from search.dispatched(start)
    yield from search.relink(start) if shop.tasks <= _MOST_WHOLE else search.sweep(start)
