"""First schedules: longest first for balancing, and first fit decreasing for packing.

Both work on whole sets of equal machines and equal items, so their cost does not depend on counts.
"""

from bisect import bisect_left
from heapq import heapify, heappop, heappush, heapreplace
from operator import add, neg

from fptsched.solvers.loads.bounds import first_true
from fptsched.solvers.loads.instance import NEVER, Instance, Load, Plan, add_copies

_THRIFT = 4  # on unrelated machines, how much more a job's own time counts than the wait for it


class _Fleet:
    """Sets of machines with equal loads, and for each kind a heap of its sets by finish."""

    def __init__(self, instance: Instance, start: Plan) -> None:
        self.instance = instance
        self.loads = instance.with_empty_machines(start)
        self.finish = [instance.finish(load) for load in self.loads]
        limit = instance.limit or instance.copies * max(instance.slots, default=1)
        self.free = [limit - sum(instance.slots[i] * n for i, n in load.items.items()) for load in self.loads]
        self.heaps: list[list[tuple[int, int]]] = []
        self._rebuild()

    def _rebuild(self) -> None:
        self.heaps = [[] for _ in self.instance.kinds]
        for index, load in enumerate(self.loads):
            if self.free[index]:
                self.heaps[load.kind].append((self.finish[index], index))
        for heap in self.heaps:
            heapify(heap)

    def _give(self, index: int, machines: int, item: int, copies: int, duration: int) -> int:
        """Give `copies` to each of `machines` machines of a set, and return the set that they now form."""
        load = self.loads[index]
        if machines < load.machines:
            self.loads[index] = load._replace(machines=load.machines - machines)
            self.loads.append(Load(load.kind, machines, dict(load.items)))
            self.finish.append(self.finish[index])
            self.free.append(self.free[index])
            index = len(self.loads) - 1
        add_copies(self.loads[index].items, item, copies)
        self.finish[index] += duration * copies
        self.free[index] -= self.instance.slots[item] * copies
        return index

    def pour(self, item: int, left: int, kind: int) -> int:
        """Put copies that take no time wherever there are slots. Returns the copies left over."""
        for index in [index for _, index in self.heaps[kind]]:
            machines, room = self.loads[index].machines, self.free[index] // self.instance.slots[item]
            each = min(room, left // machines)
            self._give(index, machines, item, each, 0)
            left -= each * machines
            if left and each < room:
                self._give(index, left, item, 1, 0)
                left = 0
            if not left:
                break
        self._rebuild()
        return left

    def level(self, item: int, left: int, durations: dict[int, int]) -> int:
        """Fill all machines to the highest level that the copies reach. Returns the copies left over."""
        slots = self.instance.slots[item]
        sets = [
            (index, self.loads[index].machines, finish, duration, self.free[index] // slots)
            for kind, duration in durations.items()
            for finish, index in self.heaps[kind]
        ]

        def taken(level: int) -> int:
            return sum([n * min(room, (level - end) // d) for _, n, end, d, room in sets if end < level])

        low = min((end for _, _, end, _, _ in sets), default=0)
        high = max((end + d * min(room, left + 1) for _, _, end, d, room in sets), default=0)
        level = first_true(low, high + 1, lambda level: taken(level) > left) - 1
        for index, machines, end, duration, room in sets:
            if (copies := min(room, (level - end) // duration)) > 0:
                self._give(index, machines, item, copies, duration)
                left -= machines * copies
        self._rebuild()
        return left

    def deal(self, item: int, left: int, durations: dict[int, int]) -> int:
        """Give copies one by one to the sets that would finish first. Returns the copies left over."""
        thrift = 1 if self.instance.uniform else _THRIFT
        crowded = []
        while left:
            open_kinds = [kind for kind in durations if self.heaps[kind]]
            if not open_kinds:
                break
            kind = min(open_kinds, key=lambda kind: self.heaps[kind][0][0] + thrift * durations[kind])
            heap = self.heaps[kind]
            index = heap[0][1]
            if self.free[index] < self.instance.slots[item]:
                crowded.append((heap, heappop(heap)))
                continue
            machines = min(left, self.loads[index].machines)
            given = self._give(index, machines, item, 1, durations[kind])
            if given == index:
                heappop(heap)
            if self.free[given]:
                heappush(heap, (self.finish[given], given))
            left -= machines
        for heap, entry in crowded:
            heappush(heap, entry)
        return left


def _one_by_one(instance: Instance) -> Plan:
    """Longest first on few identical machines with no cap: the inner loop of the commonest large input."""
    loads: list[dict[int, int]] = [{} for _ in range(instance.machines)]
    heap = [(0, machine) for machine in range(instance.machines)]
    for item, (size, count) in enumerate(zip(instance.kinds[0].sizes, instance.counts, strict=True)):
        while count:
            finish, machine = heap[0]
            heapreplace(heap, (finish + size, machine))
            items = loads[machine]
            items[item] = items.get(item, 0) + 1
            count -= 1
    return [Load(0, 1, items) for items in loads]


def _soonest(instance: Instance) -> Plan:
    """The same on unrelated machines that are each of their own kind, shunning slow assignments."""
    loads: list[dict[int, int]] = [{} for _ in instance.kinds]
    finish, never = [kind.ready for kind in instance.kinds], (_THRIFT + 1) * instance.ceiling + 1
    columns = [[_THRIFT * k.unit * size if size >= 0 else never for size in k.sizes] for k in instance.kinds]
    for item, (count, costs) in enumerate(zip(instance.counts, zip(*columns, strict=True), strict=True)):
        for _ in range(count):
            ends = list(map(add, finish, costs))
            machine = ends.index(min(ends))
            finish[machine] += costs[machine] // _THRIFT
            loads[machine][item] = loads[machine].get(item, 0) + 1
    return [Load(kind, 1, items) for kind, items in enumerate(loads)]


def longest_first_work(instance: Instance) -> int:
    """In microseconds. With many copies, each item is levelled over all sets of machines, and splits one."""
    items = len(instance.counts)
    return 50 + 5 * items * (min(instance.machines, items) if instance.copies > 30 * items else 1)


def longest_first(instance: Instance, start: Plan | None = None) -> Plan | None:
    """Add the items that `start` lacks, each where it ends soonest. None if a cap gets in the way."""
    plain = len(instance.kinds) == 1 and instance.limit is None and not start
    if plain and instance.machines <= instance.copies <= 30 * len(instance.counts):
        return _one_by_one(instance)
    single = instance.machines == len(instance.kinds) and instance.limit is None and not start
    if single and not instance.uniform and instance.deadline is None and instance.copies <= 3 * len(instance.counts):
        return _soonest(instance)
    fleet = _Fleet(instance, start or [])
    counts = list(instance.counts)
    for load in fleet.loads:
        for item, copies in load.items.items():
            counts[item] -= copies * load.machines
    order = [item for item, count in enumerate(counts) if count]
    if instance.limit is not None:  # the items that are hardest to find a place for go first
        order.sort(key=lambda item: (-instance.slots[item], -sum(k.sizes[item] < 0 for k in instance.kinds)))
    for item in order:
        left, durations = counts[item], {}
        for index, kind in enumerate(instance.kinds):
            if kind.sizes[item] == 0:
                left = left and fleet.pour(item, left, index)
            elif kind.sizes[item] != NEVER:
                durations[index] = kind.unit * kind.sizes[item]
        if left > 12 * len(fleet.loads):
            left = fleet.level(item, left, durations)
        if fleet.deal(item, left, durations):
            return None
    return fleet.loads


def first_fit(sizes: list[int], slots: list[int], counts: list[int], room: int, limit: int | None) -> Plan:
    """Fill one machine after another with the longest items that fit, and repeat a filling while it lasts."""
    left = list(counts)
    following = [item if count else item + 1 for item, count in enumerate(left)] + [len(left)]

    def unplaced(item: int) -> int:
        while following[item] != item:
            following[item] = following[following[item]]
            item = following[item]
        return item

    plan = []
    while (item := unplaced(0)) < len(left):
        items, space, free = {}, room, limit
        while item < len(left) and free != 0:
            copies = min(left[item], space // sizes[item]) if sizes[item] else left[item]
            if free is not None:
                copies = min(copies, free // slots[item])
                free -= copies * slots[item]
            if copies:
                items[item] = copies
                space -= copies * sizes[item]
            item = unplaced(bisect_left(sizes, -space, item + 1, key=neg))
        machines = min([left[item] // copies for item, copies in items.items()])
        for item, copies in items.items():
            left[item] -= copies * machines
            if not left[item]:
                following[item] = item + 1
        plan.append(Load(0, machines, items))
    return plan
