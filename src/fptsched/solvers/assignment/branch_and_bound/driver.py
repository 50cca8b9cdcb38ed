"""Give each copy a machine in turn, largest first. It is exponential, but takes any rule and numbers of any size."""

from collections.abc import Iterator
from itertools import accumulate

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, race
from fptsched.runtime.ledger import Exhausted, Found, Ledger
from fptsched.solvers.assignment.bounds import inner_box
from fptsched.solvers.assignment.holding import Holding
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import Plan, spelled_out


def _still_to_come(amounts: list[int], copies: list[int]) -> list[int]:
    return list(accumulate((amounts[item] for item in reversed(copies)), initial=0))[::-1]


class _Search:
    """The place after the last machine is for the copies that are left out."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.cost, self.box = instance, 0, inner_box(instance) if instance.objective != "cost" else []
        self.machines = [Holding.empty(instance, kind) for kind in spelled_out(instance.usable)]
        self.totals = [[0] * len(self.machines) for _ in instance.measures]
        order = sorted(range(len(instance.counts)), key=lambda item: -instance.shortest[item])
        self.copies = [item for item in order for _ in range(instance.counts[item])]
        self.homes: dict[int, int] = {}  # of each tie
        longest = [
            max(
                kind.sizes[item] + Holding.empty(instance, at).setup_for(item) for at, kind in enumerate(instance.kinds)
            )
            for item in range(len(instance.counts))
        ]
        self.cheapest, self.slots = (_still_to_come(own, self.copies) for own in (instance.cheapest, instance.slots))
        self.gains = [_still_to_come(own, self.copies) for own in (longest, *(own for _, own in instance.measures))]

    def bound(self, depth: int) -> int | None:
        """On every completion, and exact once all are placed. None if too few copies are left for the minimum."""
        instance = self.instance
        if instance.least and sum(machine.lack for machine in self.machines) > self.slots[depth]:
            return None
        if instance.objective == "cost":
            return self.cost + self.cheapest[depth]
        finishes = [machine.finish for machine in self.machines]
        if instance.objective == "makespan":
            return max(finishes)
        # The lowest machine can at most gain all that is still to come.
        rows = zip(instance.weights, [finishes, *self.totals], self.gains, self.box, strict=True)
        return sum(
            weight * max(0, max(high, *own) - min(low, min(own) + gains[depth]))
            for weight, own, gains, (low, high) in rows
        )

    def _places(self, item: int, first: int) -> list[int]:
        """Of machines of one kind that hold the same, only the first is tried."""
        instance, places = self.instance, list[tuple[int, int, int]]()
        home, before = self.homes.get(instance.ties.get(item, -1)), None
        for at, machine in enumerate(self.machines[first:], first):
            twin = before is not None and before.kind == machine.kind and before.items == machine.items
            if not twin and home in (None, at) and machine.most_copies(item):
                kind = instance.kinds[machine.kind]
                places.append((kind.costs[item], machine.finish + kind.sizes[item], at))
            before = machine
        if (penalty := instance.penalties[item]) is not None:
            places.append((penalty, 0, len(self.machines)))
        return [at for *_, at in sorted(places)]

    def _change(self, item: int, at: int, copies: int) -> None:
        if at == len(self.machines):
            self.cost += copies * (self.instance.penalties[item] or 0)
            return
        self.machines[at].add(item, copies)
        self.cost += copies * self.instance.kinds[self.machines[at].kind].costs[item]
        for totals, (_, amounts) in zip(self.totals, self.instance.measures, strict=True):
            totals[at] += copies * amounts[item]

    def branches(self, depth: int, last: int) -> Iterator[int]:
        """Each place, while the copy is on it. The copies of one item take their places in rising order."""
        item = self.copies[depth]
        tie = self.instance.ties.get(item)
        for at in self._places(item, last if depth and self.copies[depth - 1] == item else 0):
            if founds := tie is not None and tie not in self.homes and at < len(self.machines):
                self.homes[tie or 0] = at
            self._change(item, at, 1)
            yield at
            self._change(item, at, -1)
            if founds:
                del self.homes[tie or 0]


def lane(instance: Instance, ledger: Ledger[Plan]) -> Lane:
    search = _Search(instance)
    stack, work = [search.branches(0, 0)], 4 + len(search.machines) * (2 + len(instance.measures)) // 2
    while stack:
        if (at := next(stack[-1], None)) is None:
            stack.pop()
            continue
        yield work
        bound = search.bound(len(stack))
        if bound is None or (ledger.to_beat is not None and bound >= ledger.to_beat):
            continue
        if len(stack) < len(search.copies):
            stack.append(search.branches(len(stack), at))
        else:
            yield Found(bound, [machine.load() for machine in search.machines])
    yield Exhausted()


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    race([lane(instance, ledger)], ledger, budget)
