"""Assignment in integers. Copies that a plan does not place are left out, at their penalty."""

from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import NamedTuple

from fptsched.model.rules import ASSIGNMENT, Rule, Rules, those_that_hold
from fptsched.solvers.loads import instance as plain
from fptsched.solvers.loads.instance import NEVER, Load, Plan, add_copies, load_of

RULES = plain.RULES - {Rule.PACKING} | ASSIGNMENT | {Rule.RESOURCES, Rule.APART, Rule.SETUPS, Rule.REJECTION}


@dataclass(frozen=True)
class Kind:
    """`room` is the time from `ready` to a deadline that can bind. An item that does not fit alone has no size."""

    count: int
    ready: int
    room: int | None
    sizes: list[int]
    costs: list[int]
    setups: list[int]
    capacities: list[int]


class Measure(NamedTuple):
    """A resource to be evened out."""

    weight: int
    amounts: list[int]


@dataclass(frozen=True)
class Instance:
    """An item is a job type, or the jobs of a group that must run. `slots` are its copies of jobs.

    `needs` has a list for each resource that can run short; a cap on jobs is one of them. `least` is the minimum of
    slots on a machine. Items with the same number in `ties` share one machine, as far as they are placed.
    """

    objective: str
    kinds: list[Kind]
    counts: list[int]
    slots: list[int]
    penalties: list[int | None]
    needs: list[list[int]]
    least: int
    families: dict[int, tuple[int, ...]]
    apart: dict[int, set[int]]
    ties: dict[int, int]
    time_weight: int
    measures: list[Measure]

    @cached_property
    def rules(self) -> Rules:
        return those_that_hold(
            {
                Rule.BALANCING: True,
                Rule.COSTS: self.objective == "cost",
                Rule.SPREAD: self.objective == "spread",
                Rule.FINISH_BY: any(kind.room is not None for kind in self.kinds),
                Rule.MINIMUM: self.least,
                Rule.REJECTION: self.optional,
                Rule.RESOURCES: self.needs,
                Rule.APART: self.apart,
                Rule.SETUPS: self.families,
                Rule.GROUPS: self.ties,
            }
        )

    @cached_property
    def optional(self) -> bool:
        return any(penalty is not None for penalty in self.penalties)

    @cached_property
    def copies(self) -> int:
        return sum(self.counts)

    @cached_property
    def machines(self) -> int:
        return sum(kind.count for kind in self.kinds)

    @cached_property
    def usable(self) -> list[int]:
        """The machines of each kind that a search must tell apart. One beyond the copies stands for all idle ones."""
        return [min(kind.count, self.copies + 1) for kind in self.kinds]

    @cached_property
    def size_lists(self) -> list[list[int]]:
        """The kinds' sizes, each list once."""
        return list({id(kind.sizes): kind.sizes for kind in self.kinds}.values())

    @cached_property
    def longest(self) -> int:
        return max(0, *(max(sizes, default=0) for sizes in self.size_lists))

    @cached_property
    def shortest(self) -> list[int]:
        """Each item's least size, or `NEVER` if it can go nowhere."""
        rows = zip(*self.size_lists, strict=True)
        return [min((size for size in row if size != NEVER), default=NEVER) for row in rows]

    @cached_property
    def cheapest(self) -> list[int]:
        """Each item's least cost or penalty."""
        beyond = max(max(kind.costs, default=0) for kind in self.kinds) + max(own or 0 for own in [0, *self.penalties])
        columns = [
            [beyond if size == NEVER else cost for size, cost in zip(kind.sizes, kind.costs, strict=True)]
            if NEVER in kind.sizes
            else kind.costs
            for kind in self.kinds
        ]
        rows = zip(self.penalties, zip(*columns, strict=True), self.shortest, strict=True)
        return [min(row) if own is None else own if size == NEVER else min(own, *row) for own, row, size in rows]

    @cached_property
    def weights(self) -> list[int]:
        """Of the finish, and then of each measure."""
        return [self.time_weight, *(measure.weight for measure in self.measures)]

    def total(self, amounts: list[int]) -> int:
        return sum(map(mul, amounts, self.counts))

    def length(self, kind: Kind, items: dict[int, int]) -> int:
        paid = {family for item in items for family in self.families.get(item, ())} if self.families else ()
        return load_of(kind.sizes, items) + sum(kind.setups[family] for family in paid)

    def profile(self, load: Load) -> list[int]:
        """A machine's finish, and then its total of each measure."""
        kind = self.kinds[load.kind]
        return [kind.ready + self.length(kind, load.items), *(load_of(own, load.items) for _, own in self.measures)]

    def with_idle(self, plan: Plan) -> Plan:
        spare = [kind.count for kind in self.kinds]
        for load in plan:
            spare[load.kind] -= load.machines
        return [*plan, *(Load(kind, machines, {}) for kind, machines in enumerate(spare) if machines)]

    def left_out(self, plan: Plan) -> dict[int, int]:
        left = dict(enumerate(self.counts))
        for load in plan:
            for item, copies in load.items.items():
                add_copies(left, item, -copies * load.machines)
        return left

    def value(self, plan: Plan) -> int:
        if self.objective == "cost":
            penalties = sum((self.penalties[item] or 0) * copies for item, copies in self.left_out(plan).items())
            return penalties + sum(load.machines * load_of(self.kinds[load.kind].costs, load.items) for load in plan)
        columns = list(zip(*map(self.profile, self.with_idle(plan)), strict=True))
        if self.objective == "makespan":
            return max(columns[0])
        return sum(weight * (max(own) - min(own)) for weight, own in zip(self.weights, columns, strict=True))

    def holds(self, load: Load) -> bool:
        """Whether a machine may carry that."""
        kind, items = self.kinds[load.kind], load.items
        return (
            all(kind.sizes[item] != NEVER and copies > 0 for item, copies in items.items())
            and load_of(self.slots, items) >= self.least
            and (kind.room is None or self.length(kind, items) <= kind.room)
            and all(load_of(needs, items) <= most for needs, most in zip(self.needs, kind.capacities, strict=True))
            and not any(items.get(other, 0) > (other == item) for item in items for other in self.apart.get(item, ()))
        )

    def allows(self, plan: Plan) -> bool:
        """Whether a plan that floats have had a part in keeps every rule."""
        homes: dict[int, int] = {}
        for at, load in enumerate(plan if self.ties else ()):
            for tie in (self.ties[item] for item in load.items if item in self.ties):
                if load.machines > 1 or homes.setdefault(tie, at) != at:
                    return False
        if any(copies < 0 or self.penalties[item] is None for item, copies in self.left_out(plan).items()):
            return False
        return all(load.machines > 0 and self.holds(load) for load in self.with_idle(plan))
