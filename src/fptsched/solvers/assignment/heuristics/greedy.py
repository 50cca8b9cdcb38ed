"""Place the items one after another, largest first. Copies go in bulk, so the work hardly grows with the counts."""

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from itertools import count

from fptsched.solvers.assignment.holding import Holding
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import NEVER, Plan

_MOST_TRIED = 200  # machines of one kind that have no room for an item, before the kind is passed over


class Filling:
    """Each kind's machines are in a heap, with those below the minimum first, and then the earliest to finish."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.left, self._order = instance, list(instance.counts), count()
        self._heaps: list[list[tuple[bool, int, int, Holding]]] = [[] for _ in instance.kinds]
        self._homes: dict[int, Holding] = {}  # of each tie
        self._full: set[int] = set()  # kinds that can take nothing more
        self._done: list[Holding] = []  # and such machines
        self._least_needs = [min(needs, default=0) for needs in instance.needs]
        self._surplus = instance.total(instance.slots) - instance.least * instance.machines
        for kind, own in enumerate(instance.kinds):
            self._push(Holding.empty(instance, kind, own.count))

    def _push(self, holding: Holding) -> None:
        heappush(self._heaps[holding.kind], (not holding.lack, holding.length, next(self._order), holding))

    def _most(self, holding: Holding, item: int) -> int:
        """No more go beyond the minimum than the other machines can spare."""
        if self._homes.get(self.instance.ties.get(item, -1), holding) is not holding:
            return 0
        return min(holding.most_copies(item), (holding.lack + self._surplus) // self.instance.slots[item])

    def _take(self, kind: int, item: int) -> Holding | None:
        """Out of its heap, the first machine of the kind that has room."""
        heap, passed, found = self._heaps[kind], list[tuple[bool, int, int, Holding]](), None
        while heap and found is None and len(passed) < _MOST_TRIED:
            entry = heappop(heap)
            spare = zip(self.instance.kinds[kind].capacities, entry[-1].used, self._least_needs, strict=True)
            if self._most(entry[-1], item):
                found = entry[-1]
            elif all(capacity - used >= need for capacity, used, need in spare):
                passed.append(entry)
            else:
                self._done.append(entry[-1])
        for entry in passed:
            heappush(heap, entry)
        if not heap and found is None:
            self._full.add(kind)
        return found

    def _put(self, holding: Holding, item: int, wanted: int, machines: int) -> Holding:
        """Up to so many copies on each of up to so many of its machines, which are returned."""
        copies = min(wanted, self._most(holding, item), self.left[item])
        beyond = max(0, copies * self.instance.slots[item] - holding.lack)
        machines = min(
            machines, holding.machines, self.left[item] // copies, self._surplus // beyond if beyond else machines
        )
        if item in self.instance.ties:
            machines, self._homes[self.instance.ties[item]] = 1, holding
        if machines < holding.machines:
            self._push(holding.split_off(holding.machines - machines))
        holding.add(item, copies)
        self.left[item] -= copies * machines
        self._surplus -= beyond * machines
        return holding

    def _place(self, item: int, kinds: Iterable[int], share: int) -> bool:
        """One batch, of about one part in `share` of the copies left on each machine, in the first kind with room."""
        for kind in kinds:
            if kind not in self._full and (holding := self._take(kind, item)):
                wanted = max(1, self.left[item] // (share or self.instance.kinds[kind].count))
                self._push(self._put(holding, item, wanted, holding.machines))
                return True
        return False

    def keep(self, wished: Plan) -> None:
        """Before anything else, as much of an earlier schedule as still fits."""
        idle = [heap.pop()[-1] for heap in self._heaps]
        for kind, machines, items in wished:
            if machines := min(machines, idle[kind].machines):
                holding = idle[kind].split_off(machines)
                for item, copies in sorted(items.items()):
                    if self.left[item] and self._most(holding, item):
                        self._put(holding, item, copies, machines)
                self._push(holding)
        for holding in idle:
            if holding.machines:
                self._push(holding)

    def _plan(self, place: Callable[[int], bool], order: Iterable[int]) -> Plan | None:
        for item in order:
            while self.left[item] and place(item):
                pass
            if self.left[item] and self.instance.penalties[item] is None:
                return None
            self._surplus = max(0, self._surplus - self.left[item] * self.instance.slots[item])
        holdings = self._done + [entry[-1] for heap in self._heaps for entry in heap]
        return None if any(holding.lack for holding in holdings) else [holding.load() for holding in holdings]

    def _largest_first(self) -> list[int]:
        instance = self.instance
        ranks = zip(instance.penalties, instance.slots, instance.shortest, *instance.needs, strict=True)
        keys = [(penalty is None, *sizes) for penalty, *sizes in ranks]
        return sorted(range(len(keys)), key=keys.__getitem__, reverse=True)

    def cheaply(self) -> Plan | None:
        """Each item on the cheapest kind that has room, unless leaving it out is cheaper."""
        instance, rows = self.instance, list(zip(*(kind.costs for kind in self.instance.kinds), strict=True))

        def place(item: int) -> bool:
            kinds, penalty = sorted(range(len(instance.kinds)), key=rows[item].__getitem__), instance.penalties[item]
            if penalty is not None and self._surplus >= self.left[item] * instance.slots[item]:
                kinds = [kind for kind in kinds if rows[item][kind] <= penalty]
            return self._place(item, kinds, 0)

        return self._plan(place, self._largest_first())

    def evenly(self) -> Plan | None:
        """Each item where it ends earliest; or, if only costs count, where it takes the least share of the room."""
        instance = self.instance
        by_room = instance.objective == "cost" and all(kind.room for kind in instance.kinds)

        def end(kind: int, item: int) -> int:
            own, length = instance.kinds[kind], self._heaps[kind][0][1]
            if by_room and own.room:
                return (own.sizes[item] << 40) // max(1, own.room - length)
            return own.ready + length + own.sizes[item]

        def place(item: int) -> bool:
            kinds = [at for at, kind in enumerate(instance.kinds) if self._heaps[at] and kind.sizes[item] != NEVER]
            return self._place(item, sorted(kinds, key=lambda kind: end(kind, item)), 2 * instance.machines)

        return self._plan(place, self._largest_first())
