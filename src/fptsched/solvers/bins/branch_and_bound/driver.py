"""Puts one copy after another on a machine in use or on a new one. It takes numbers of any size, and a dozen jobs."""

from collections.abc import Iterator

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, race
from fptsched.runtime.ledger import Exhausted, Found, Ledger
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.loads.instance import Load, Plan, add_copies, spelled_out


def lane(instance: Instance, ledger: Ledger[Plan]) -> Lane:
    copies = sorted(spelled_out(instance.counts), key=lambda item: -instance.shortest[item])
    plan: Plan = []

    def placings(item: int, first: int) -> Iterator[int]:
        """Each yield leaves the copy on another machine, from the `first` on, and says on which."""
        used = len(plan)
        for place in range(first, used + len(instance.kinds)):
            if place >= used:
                plan.append(Load(place - used, 1, {}))
            load, beaten = plan[min(place, used)], instance.cutoff(ledger)
            kind, room = instance.kinds[load.kind], instance.rooms(beaten - 1)[load.kind]
            if sum(own.kind == load.kind for own in plan) <= kind.count and instance.most_copies(
                kind, room, load.items, item
            ):
                add_copies(load.items, item, 1)
                if instance.value(plan) < beaten:
                    yield min(place, used)
                add_copies(load.items, item, -1)
            del plan[used:]

    stack = [placings(copies[0], 0)]
    while stack:
        yield 10 + 4 * len(plan)
        if (place := next(stack[-1], None)) is None:
            stack.pop()
        elif (depth := len(stack)) == len(copies):
            yield Found(instance.value(plan), [load._replace(items=dict(load.items)) for load in plan])
        else:
            stack.append(placings(copies[depth], place * (copies[depth] == copies[depth - 1])))
    yield Exhausted()


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    race([lane(instance, ledger)], ledger, budget)
