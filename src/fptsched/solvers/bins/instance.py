"""Balancing and packing under the further rules, in integers. Whatever fits a machine still does with less in it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import mul
from typing import Any

from fptsched.model.rules import Rule, Rules, those_that_hold
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.bins.narrowing import Narrowing, lost_bits, narrowing
from fptsched.solvers.loads import instance as plain
from fptsched.solvers.loads.instance import NEVER, Load, Plan, load_of

ANY_ORDER = plain.RULES | {Rule.STOCK, Rule.KERF, Rule.RESOURCES, Rule.APART, Rule.SETUPS}
RULES = ANY_ORDER | {Rule.IN_ORDER}


@dataclass(frozen=True)
class Kind:
    """In packing it has a `room`, and that and each job's size include one kerf. `setups` is by family."""

    count: int
    price: int
    ready: int
    room: int | None
    sizes: list[int]
    setups: list[int]
    capacities: list[int]


@dataclass(frozen=True)
class Instance:
    """An item is a job type or a group. One that is apart from itself comes once on a machine.

    `needs` has a list for each resource; a cap on jobs is one of them.
    """

    kinds: list[Kind]
    counts: list[int]
    needs: list[list[int]]
    families: dict[int, tuple[int, ...]]
    apart: dict[int, set[int]]
    in_order: bool
    shared: dict[Any, Any] = field(default_factory=dict, compare=False)  # what several methods use

    @property
    def packing(self) -> bool:
        return self.kinds[0].room is not None

    @property
    def has_choice(self) -> bool:
        """Of the stock to buy."""
        return self.packing and len(self.kinds) > 1

    @cached_property
    def rules(self) -> Rules:
        return those_that_hold(
            {
                Rule.PACKING: self.packing,
                Rule.BALANCING: not self.packing,
                Rule.STOCK if self.packing else Rule.SPEEDS: len(self.kinds) > 1,
                Rule.RESOURCES: self.needs,
                Rule.APART: self.apart,
                Rule.SETUPS: self.families,
                Rule.IN_ORDER: self.in_order,
            }
        )

    @cached_property
    def copies(self) -> int:
        return sum(self.counts)

    @cached_property
    def machines(self) -> int:
        return sum(kind.count for kind in self.kinds)

    @cached_property
    def longest(self) -> int:
        return max(0, *(max(sizes, default=0) for sizes in self._columns))

    @property
    def _columns(self) -> list[list[int]]:
        return list({id(kind.sizes): kind.sizes for kind in self.kinds}.values())

    @cached_property
    def shortest(self) -> list[int]:
        """Each item's least size, or 0 if it can go nowhere."""
        columns = self._columns
        if len(columns) == 1 and NEVER not in columns[0]:
            return columns[0]
        return [min((size for size in row if size != NEVER), default=0) for row in zip(*columns, strict=True)]

    @cached_property
    def ceiling(self) -> int:
        """No schedule is worth more."""
        if self.packing:
            return sum(kind.count * kind.price for kind in self.kinds)
        return max(kind.ready + self.longest * self.copies + sum(kind.setups) for kind in self.kinds)

    @cached_property
    def work(self) -> int:
        return self.total(self.shortest)

    @cached_property
    def family_work(self) -> dict[int, tuple[int, int]]:
        """For each family that has items, their least total size, and its least set-up."""
        work: dict[int, int] = {}
        for item, families in self.families.items():
            for family in families:
                work[family] = work.get(family, 0) + self.shortest[item] * self.counts[item]
        return {family: (total, min(kind.setups[family] for kind in self.kinds)) for family, total in work.items()}

    @cached_property
    def lost_bits(self) -> int:
        """By which the kernels' times are about shorter than the instance's."""
        return 0 if self.packing else lost_bits(self.ceiling)

    @cached_property
    def _narrowings(self) -> list[Narrowing]:
        return [narrowing(kind.sizes, kind.setups, self.lost_bits) for kind in self.kinds]

    @cached_property
    def narrow_kinds(self) -> list[Kind]:
        """With sizes and set-ups as the kernels have them."""
        pairs = zip(self.kinds, self._narrowings, strict=True)
        return [replace(kind, sizes=own.sizes(kind.sizes), setups=own.sizes(kind.setups)) for kind, own in pairs]

    def narrow_rooms(self, target: int) -> list[int]:
        return [own.room(room) for own, room in zip(self._narrowings, self.rooms(target), strict=True)]

    def cutoff(self, ledger: Ledger[Plan]) -> int:
        """The value that a schedule has to stay below."""
        return self.ceiling + 1 if ledger.to_beat is None else ledger.to_beat

    def rooms(self, target: int) -> list[int]:
        """The time that each kind has in a schedule of that value."""
        return [target - kind.ready if kind.room is None else kind.room for kind in self.kinds]

    def length(self, kind: Kind, items: dict[int, int]) -> int:
        families = {family for item in items for family in self.families.get(item, ())} if self.families else ()
        return load_of(kind.sizes, items) + sum(kind.setups[family] for family in families)

    def most_copies(self, kind: Kind, room: int, held: dict[int, int], item: int) -> int:
        """That can join what a machine holds."""
        others, size = self.apart.get(item, set()), kind.sizes[item]
        if size == NEVER or not others.isdisjoint(held):
            return 0
        spare = [(room - self.length(kind, {item: 0} | held), size)]
        spare += [
            (cap - load_of(needs, held), needs[item]) for needs, cap in zip(self.needs, kind.capacities, strict=True)
        ]
        most = 1 if item in others else self.counts[item]
        return max(0, min(most, *(left // need if need else most if left >= 0 else 0 for left, need in spare)))

    def finish(self, load: Load) -> int:
        return self.kinds[load.kind].ready + self.length(self.kinds[load.kind], load.items)

    def value(self, plan: Plan) -> int:
        if self.packing:
            return sum(self.kinds[load.kind].price * load.machines for load in plan if load.items)
        return max([kind.ready for kind in self.kinds] + [self.finish(load) for load in plan])

    def total(self, weights: list[int]) -> int:
        return sum(map(mul, weights, self.counts))
