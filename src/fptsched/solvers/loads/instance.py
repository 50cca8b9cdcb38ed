"""Balancing and packing in integers, and the question both come down to: do the items fit?"""

from dataclasses import dataclass, replace
from functools import cached_property
from operator import mul
from typing import Any, NamedTuple

from fptsched.model.rules import Rule, Rules, those_that_hold
from fptsched.runtime.ledger import SEARCH, Evidence
from fptsched.runtime.lists import packed, packed_dot

NEVER = -1  # the size of an item on a kind of machine that cannot run it

RULES = frozenset({Rule.BALANCING, Rule.PACKING, Rule.SPEEDS, Rule.UNRELATED, Rule.GROUPS, Rule.CAP})


class Load(NamedTuple):
    """`machines` machines of one kind, each carrying `items` ({item: copies})."""

    kind: int
    machines: int
    items: dict[int, int]


Plan = list[Load]  # empty machines may be left out


class Refuted(NamedTuple):
    """The items do not fit. `duals`, where given, are item weights that show it."""

    evidence: Evidence = SEARCH
    duals: list[int] | None = None


Verdict = Plan | Refuted | None  # None: undecided


@dataclass(frozen=True)
class Kind:
    """`count` equal machines. One that carries a total size s finishes at `ready + unit * s`."""

    count: int
    unit: int
    ready: int
    sizes: list[int]


def load_of(sizes: list[int], items: dict[int, int]) -> int:
    return sum(map(mul, map(sizes.__getitem__, items), items.values()))


def add_copies(items: dict[int, int], item: int, copies: int) -> None:
    if total := items.get(item, 0) + copies:
        items[item] = total
    else:
        items.pop(item, None)


@dataclass(frozen=True)
class Fit:
    """Do `counts` copies of the items fit in `bins[k]` bins of `capacity[k]`, of `limit` slots each?"""

    sizes: list[list[int]]
    slots: list[int]
    counts: list[int]
    bins: list[int]
    capacity: list[int]
    limit: int | None
    rules: Rules

    @property
    def uniform(self) -> bool:
        return all(sizes is self.sizes[0] for sizes in self.sizes)

    def rounded_down(self, shift: int) -> "Fit":
        """The question with `shift` fewer bits in every size. A no to it is a no to this one."""
        if shift == 0:
            return self
        rounded = {id(sizes): [size >> shift for size in sizes] for sizes in self.sizes}
        sizes = [rounded[id(sizes)] for sizes in self.sizes]
        return replace(self, sizes=sizes, capacity=[room >> shift for room in self.capacity])


@dataclass(frozen=True)
class Instance:
    """Items are job types, longest first; a group is one item that takes several `slots`.

    Balancing minimises the latest finish. Packing has a `deadline` and one kind of machine, whose
    count it minimises. Kinds whose sizes are equal share one list.
    """

    kinds: list[Kind]
    counts: list[int]
    slots: list[int]
    limit: int | None = None
    deadline: int | None = None

    @cached_property
    def rules(self) -> Rules:
        """Those that are left after scaling. Without a cap, a group is just a longer item."""
        return those_that_hold(
            {
                Rule.BALANCING: self.deadline is None,
                Rule.PACKING: self.deadline is not None,
                Rule.SPEEDS: len(self.kinds) > 1,
                Rule.UNRELATED: not self.uniform,
                Rule.CAP: self.limit is not None,
                Rule.GROUPS: self.limit is not None and max(self.slots, default=1) > 1,
            }
        )

    @cached_property
    def uniform(self) -> bool:
        """Whether machines differ in speed and start time only."""
        return all(kind.sizes is self.kinds[0].sizes for kind in self.kinds)

    @cached_property
    def copies(self) -> int:
        return sum(self.counts)

    @cached_property
    def machines(self) -> int:
        """The machines of a balancing problem; for packing, an estimate from below."""
        if self.deadline is None:
            return sum(kind.count for kind in self.kinds)
        return max(1, self.volume // max(1, self.deadline))

    @cached_property
    def volume(self) -> int:
        """The total size on the first kind."""
        return sum(map(mul, self.kinds[0].sizes, self.counts))

    @cached_property
    def longest(self) -> int:
        return max(0, *(max(kind.sizes, default=0) for kind in self.kinds))

    @cached_property
    def ceiling(self) -> int:
        """A value at which the items fit if they fit at all."""
        if self.deadline is not None:
            return self.copies
        return max(kind.ready + kind.unit * self.longest * self.copies for kind in self.kinds)

    @cached_property
    def _packed(self) -> list[Any]:
        """Each kind's sizes as an array, where that is faster and no load can overflow."""
        return [packed(kind.sizes) if (self.longest + 1) * self.copies < 1 << 62 else None for kind in self.kinds]

    def finish(self, load: Load) -> int:
        kind = self.kinds[load.kind]
        if len(load.items) > 1_000 and (sizes := self._packed[load.kind]) is not None:
            return kind.ready + kind.unit * packed_dot(sizes, load.items)
        return kind.ready + kind.unit * load_of(kind.sizes, load.items)

    def value(self, plan: Plan) -> int | None:
        """The makespan or the number of machines; None for a packing that misses the deadline."""
        latest = max([kind.ready for kind in self.kinds] + [self.finish(load) for load in plan])
        if self.deadline is None:
            return latest
        return sum(load.machines for load in plan if load.items) if latest <= self.deadline else None

    def fit(self, target: int) -> Fit:
        """The question whether a value of `target` can be had."""
        if self.deadline is None:
            bins = [kind.count for kind in self.kinds]
            capacity = [(target - kind.ready) // kind.unit for kind in self.kinds]
        else:
            bins, capacity = [target], [self.deadline]
        return Fit([kind.sizes for kind in self.kinds], self.slots, self.counts, bins, capacity, self.limit, self.rules)

    def next_value(self, target: int) -> int:
        """The least value above `target` that a schedule can have."""
        if self.deadline is not None:
            return target + 1
        return min(target + kind.unit - (target - kind.ready) % kind.unit for kind in self.kinds)

    def on_machines(self, count: int) -> "Instance":
        """The items of a packing problem, to be balanced on `count` machines."""
        return replace(self, kinds=[replace(self.kinds[0], count=count)], deadline=None)

    def with_empty_machines(self, plan: Plan) -> Plan:
        """A copy of the plan that lists every machine of a balancing problem, and no spare one of a packing."""
        loads = [load._replace(items=dict(load.items)) for load in plan if load.items and load.machines]
        spare = [kind.count if self.deadline is None else 0 for kind in self.kinds]
        for load in loads:
            spare[load.kind] -= load.machines
        return loads + [Load(kind, count, {}) for kind, count in enumerate(spare) if count > 0]


def trimmed(plan: Plan, counts: list[int]) -> Plan:
    """A plan that covers each item at least `counts` times, with the surplus taken off."""
    left = list(counts)
    exact = []
    for load in plan:
        machines = load.machines
        while machines:
            items = {item: min(copies, left[item]) for item, copies in load.items.items() if left[item]}
            alike = min([machines] + [left[item] // copies for item, copies in items.items()])
            for item, copies in items.items():
                left[item] -= copies * alike
            if items:
                exact.append(Load(load.kind, alike, items))
            machines -= alike
    return exact


def plan_of(kinds: list[int], items: list[int], assignment: list[int]) -> Plan:
    """The plan in which copy i, of item `items[i]`, runs on machine `assignment[i]`, of kind `kinds[...]`."""
    plan = [Load(kind, 1, {}) for kind in kinds]
    for item, machine in zip(items, assignment, strict=True):
        add_copies(plan[machine].items, item, 1)
    return plan


def spelled_out(counts: list[int]) -> list[int]:
    """Each index as often as its count says."""
    return [index for index, count in enumerate(counts) for _ in range(count)]
