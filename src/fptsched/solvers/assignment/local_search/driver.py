"""Coolings of growing length. For a spread or a makespan, each aims at a box that is narrower than the best schedule's.

Nothing here but IEEE arithmetic and seeded draws decides anything, so that `quick` repeats on every computer.
"""

from collections.abc import Iterator
from math import inf, sqrt
from random import Random

from fptsched.runtime.arrays import Index
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, limited, race, slowed
from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.assignment.bounds import inner_box
from fptsched.solvers.assignment.branch_and_bound import driver as branch_and_bound
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.assignment.local_search.model import Box, Model
from fptsched.solvers.loads.instance import Plan

_STAGES = 32  # temperatures of one cooling
_LONGEST_RUN = 50_000  # steps between two looks at the ledger


def _narrower(instance: Instance, plan: Plan, inner: Box, random: Random) -> Box:
    """One side of the plan's box moves in, and each other may too. Sometimes one moves out, by less than that gains."""
    columns = zip(*map(instance.profile, instance.with_idle(plan)), strict=True)
    box = [[0 if instance.objective == "makespan" else min(own), max(own)] for own in columns]
    sides = [(at, side) for at in range(len(box)) for side in (0, 1)]
    sides.sort(key=lambda _: random.random())
    gained, eager = 0, random.random()
    for at, side in sides:
        room = min(box[at][1] - inner[at][1] if side else inner[at][0] - box[at][0], box[at][1] - box[at][0])
        if room > 0 and (not gained or random.random() < eager):
            step = 1 + (room - 1) * int(1024 * eager) // 1023
            box[at][side] += -step if side else step
            gained += step * instance.weights[at]
    for at, side in sides if instance.objective == "spread" and random.random() < 0.6 else ():
        step = (gained - 1) // instance.weights[at] * int(1 + 2 * random.random()) // 2
        box[at][side] += step if side else -step
        gained -= step * instance.weights[at]
    return [(low, high) for low, high in box]


def _offered(model: Model, homes: Index) -> Iterator[int | Found]:
    yield 50 + 2 * len(homes)
    if model.instance.allows(plan := model.copies.plan(homes)):
        yield Found(model.instance.value(plan), plan)


def _cooling(model: Model, steps: int, heat: float) -> Lane:
    """Under costs, an excess is priced so that the schedule is sound about a third of the time."""
    annealer, costly = model.annealer, model.instance.objective == "cost"
    factor, annealer.record = min(1.0, model.finest / (12 if costly else 8) / heat), inf
    for _ in range(_STAGES.bit_length() - 1):
        factor = sqrt(factor)
    runs = max(4 if costly else 1, steps // _LONGEST_RUN)
    for _ in range(_STAGES):
        for _ in range(runs):
            sound = annealer.run(steps // runs, heat)
            yield 10 + steps // runs * (6 + annealer.measures) // 250
            if costly:
                stricter = annealer.strictness * (1.2 if 3 * sound < steps // runs else 0.85)
                annealer.strictness = min(max(stricter, 0.01), 1e9)
            elif sound:
                yield from _offered(model, annealer.best)
                return
        heat *= factor
    yield from _offered(model, annealer.home if annealer.record == inf else annealer.best)


def lane(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> Lane:
    model, random = Model(instance, budget), Random(0)
    inner = [] if instance.objective == "cost" else inner_box(instance)
    steps, homes = 4 * instance.copies + 20, model.any_homes()
    while True:
        before = ledger.upper
        box = _narrower(instance, ledger.solution, inner, random) if inner and ledger.best else []
        model.begin(model.copies.homes(ledger.solution) if ledger.best else homes, box)
        yield 100 + 3 * instance.copies + 10 * len(model.copies.kinds)
        warmth = random.random()
        yield from _cooling(model, steps, model.coarsest * (0.02 + 0.3 * warmth * warmth))
        steps += steps // 2 if not inner else steps // 8 if ledger.upper == before else 0
        steps, homes = min(steps, 3_000 * instance.copies), model.annealer.home.copy()


def briefly(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    microseconds = min(300 * instance.copies, 3_000 * len(instance.counts), 500_000)
    race([limited(lane(instance, ledger, budget), microseconds)], ledger, budget)


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    """Beside it runs the plain exact search, so that a small problem gets its proof."""
    if instance.objective == "cost":
        from fptsched.solvers.assignment.tolls import relax

        relax(instance, ledger, budget)
    lanes = [lane(instance, ledger, budget)]
    if instance.copies <= 40:
        lanes.append(slowed(branch_and_bound.lane(instance, ledger), factor=2))
    race(lanes, ledger, budget)
