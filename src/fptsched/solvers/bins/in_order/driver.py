"""A balancing by bisection. A packing is a shortest path through the rows, with the stock that is left as its state."""

from heapq import heappop, heappush
from itertools import count
from typing import Any

from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.bins.in_order.runs import Place, Runs, Step, runs_of
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.loads.instance import Plan

_MOST_LABELS = 3_000_000


def _balanced(instance: Instance, runs: Runs, ledger: Ledger[Plan], budget: Budget) -> list[Step] | None:
    best, high = None, instance.ceiling + 1 if ledger.to_beat is None else ledger.to_beat
    while ledger.lower < high:
        budget.check()
        target = (ledger.lower + high - 1) // 2
        if (steps := runs.in_turn(target, range(len(instance.kinds)))) is not None:
            best, high = steps, runs.makespan(steps, target)
        elif target + 1 < high:
            ledger.prove(target + 1)
        else:
            break
    return best


def _packed(instance: Instance, runs: Runs, budget: Budget) -> list[Step] | None:
    """The cheapest label goes first. One is beaten by another that has come as far with no less stock left."""
    rooms, ages = instance.rooms(0), count()
    stock = tuple(kind.count if kind.count < instance.copies else -1 for kind in instance.kinds)
    labels: list[tuple[int, int, Place, tuple[int, ...], Any]] = [(0, 0, (0, 0), stock, None)]
    farthest: dict[tuple[int, ...], Place] = {}
    while labels:
        budget.check()
        cost, _, place, stock, story = heappop(labels)
        if place == runs.end:
            steps = []
            while story is not None:
                steps.append(story[0])
                story = story[1]
            return steps[::-1]
        if stock in farthest and farthest[stock] >= place:
            continue
        farthest[stock] = place
        for at, kind in enumerate(instance.kinds):
            if stock[at] and (end := runs.reach(at, rooms[at], place)) > place:
                left = (*stock[:at], stock[at] - (stock[at] > 0), *stock[at + 1 :])
                heappush(labels, (cost + kind.price, age := next(ages), end, left, ((at, 1, place, end), story)))
                if age > _MOST_LABELS:
                    raise TooLarge("the ways to use the stock")
    return None


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    runs = runs_of(instance)
    if ledger.done:
        return
    if not instance.packing:
        steps = _balanced(instance, runs, ledger, budget)
    else:
        steps = runs.in_turn(0, [0]) if len(instance.kinds) == 1 else _packed(instance, runs, budget)
    if steps is not None:
        ledger.offer(instance.value(plan := runs.plan(steps)), plan)
    ledger.exhausted()
