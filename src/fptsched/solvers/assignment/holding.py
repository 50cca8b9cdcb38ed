"""What one machine holds while a schedule is built, with its running totals."""

from dataclasses import dataclass, replace

from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import NEVER, Load, add_copies


@dataclass(slots=True)
class Holding:
    """It stands for `machines` machines of a kind. `paid` counts the copies of each family."""

    instance: Instance
    kind: int
    machines: int
    items: dict[int, int]
    paid: dict[int, int]
    used: list[int]
    length: int = 0
    slots: int = 0

    @classmethod
    def empty(cls, instance: Instance, kind: int, machines: int = 1) -> "Holding":
        return cls(instance, kind, machines, {}, {}, [0] * len(instance.needs))

    @property
    def finish(self) -> int:
        return self.instance.kinds[self.kind].ready + self.length

    @property
    def lack(self) -> int:
        """The slots by which it is below the minimum."""
        return max(0, self.instance.least - self.slots)

    def setup_for(self, item: int) -> int:
        setups = self.instance.kinds[self.kind].setups
        return sum(setups[family] for family in self.instance.families.get(item, ()) if family not in self.paid)

    def most_copies(self, item: int) -> int:
        """That can join it."""
        instance, kind = self.instance, self.instance.kinds[self.kind]
        size, most = kind.sizes[item], instance.counts[item]
        if size == NEVER:
            return 0
        for needs, capacity, used in zip(instance.needs, kind.capacities, self.used, strict=True):
            most = min(most, (capacity - used) // needs[item]) if needs[item] else most
        if most and kind.room is not None:
            spare = kind.room - self.length - self.setup_for(item)
            most = 0 if spare < 0 else min(most, spare // size) if size else most
        if others := instance.apart.get(item):
            most = 0 if not self.items.keys().isdisjoint(others) else min(most, 1) if item in others else most
        return most

    def add(self, item: int, copies: int) -> None:
        """Or take away, for a number below 0."""
        instance = self.instance
        if item in instance.families:
            self.length += self.setup_for(item)
            for family in instance.families[item]:
                add_copies(self.paid, family, copies)
            self.length -= self.setup_for(item)
        add_copies(self.items, item, copies)
        self.length += instance.kinds[self.kind].sizes[item] * copies
        self.slots += instance.slots[item] * copies
        for at, needs in enumerate(instance.needs):
            self.used[at] += needs[item] * copies

    def split_off(self, machines: int) -> "Holding":
        self.machines -= machines
        return replace(self, machines=machines, items=dict(self.items), paid=dict(self.paid), used=list(self.used))

    def load(self) -> Load:
        return Load(self.kind, self.machines, dict(self.items))
