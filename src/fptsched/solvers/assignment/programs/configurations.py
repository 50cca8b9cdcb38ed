"""As in Theorem 2: one integer for each load that a machine can have, at a cost that does not grow with the machines.

Where the loads are too many to list, those near the LP's give a schedule, and the LP a bound.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import islice, product
from math import floor

from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.ledger import MIP, SEARCH, Evidence, Ledger
from fptsched.solvers.assignment.bounds import inner_box
from fptsched.solvers.assignment.holding import Holding
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.assignment.programs.program import Minimiser, Point, Program
from fptsched.solvers.assignment.programs.types import TypeProgram
from fptsched.solvers.assignment.tolls import relax
from fptsched.solvers.loads.instance import Load, Plan, load_of

_MOST_LOADS = 3_000
Spans = tuple[tuple[int, int], ...]  # for each measure, where the lowest machine lies, and then the highest


def _extended(holding: Holding, first: int, latest: int | None) -> Iterator[Load]:
    yield holding.load()
    for item in range(first, len(holding.instance.counts)):
        for copies in range(1, holding.most_copies(item) + 1):
            holding.add(item, copies)
            if timely := latest is None or holding.finish <= latest:
                yield from _extended(holding, item + 1, latest)
            holding.add(item, -copies)
            if not timely:
                break


def _all_loads(instance: Instance, to_beat: int | None) -> list[Load] | None:
    """That a better schedule can have, unless they are too many."""
    latest = None
    if to_beat is not None and instance.objective != "cost":
        latest = inner_box(instance)[0][0] + to_beat // instance.time_weight
    kinds = range(len(instance.kinds))
    loads = (load for kind in kinds for load in _extended(Holding.empty(instance, kind), 0, latest))
    listed = list(islice(loads, _MOST_LOADS + 1))
    return [load for load in listed if instance.holds(load)] if len(listed) <= _MOST_LOADS else None


def _loads_near_the_lp(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> list[Load]:
    types = TypeProgram(instance, [(at, kind.count) for at, kind in enumerate(instance.kinds)])
    if (point := types.program.relaxed({}, budget)) is None:
        ledger.exhausted()
        return []
    ledger.prove(types.program.cost(point))
    loads = []
    for at, copies in enumerate(types.copies):
        width = max(2, int((_MOST_LOADS / len(types.copies)) ** (1 / max(2, len(copies)))))
        firsts = [max(0, floor(point[variable]) - (width - 1) // 2) for variable in copies.values()]
        for counts in islice(product(*(range(first, first + width) for first in firsts)), _MOST_LOADS):
            loads.append(Load(at, 1, {item: own for item, own in zip(copies, counts, strict=True) if own}))
    return [load for load in loads if instance.holds(load)]


def _best_of(instance: Instance, loads: list[Load], ledger: Ledger[Plan], budget: Budget) -> Minimiser:
    """The search for the cheapest schedule from these loads; or, if they have no costs, for any."""
    program = Program()
    for load in loads:
        program.variable(load_of(instance.kinds[load.kind].costs, load.items))
    for item, (count, penalty) in enumerate(zip(instance.counts, instance.penalties, strict=True)):
        terms = {at: load.items[item] for at, load in enumerate(loads) if item in load.items}
        program.at_most(terms if penalty is None else terms | {program.variable(penalty): 1}, count, True)
    for at, kind in enumerate(instance.kinds):
        program.at_most({place: 1 for place, load in enumerate(loads) if load.kind == at}, kind.count, True)
    program.variable()  # as there may be no loads

    def found(point: Point) -> None:
        plan = [load._replace(machines=machines) for load, machines in zip(loads, point, strict=False) if machines]
        ledger.offer(instance.value(plan), plan)

    return Minimiser(program, ledger.to_beat if instance.objective == "cost" else None, budget, found)


def _narrowest(instance: Instance, loads: list[Load], ledger: Ledger[Plan], budget: Budget) -> Evidence:
    """Halve the spans in which each side of the box lies. Spans whose widest box holds no schedule are dropped."""
    profiles, evidence, holds = list(map(instance.profile, loads)), SEARCH, dict[tuple[int, ...], bool]()
    first: list[tuple[int, int]] = []
    for at, (lowest, highest) in enumerate(inner_box(instance)):
        values = [profile[at] for profile in profiles] or [0]
        first += [(min(lowest, *values), lowest), (highest, max(highest, *values))]
    nodes: list[tuple[int, Spans]] = [(0, tuple(first))]
    while nodes and not ledger.done and (ledger.to_beat is None or nodes[0][0] < ledger.to_beat):
        _, spans = heappop(nodes)
        box = [(low[0], high[1]) for low, high in zip(spans[::2], spans[1::2], strict=True)]
        inside = tuple(
            at
            for at, profile in enumerate(profiles)
            if all(low <= own <= high for own, (low, high) in zip(profile, box, strict=True))
        )
        if inside not in holds:
            search = _best_of(instance, [loads[at] for at in inside], ledger, budget)
            if search.run() == MIP and search.to_beat is None:
                evidence = MIP
            holds[inside] = search.to_beat is not None
        side = max(range(len(spans)), key=lambda at: instance.weights[at // 2] * (spans[at][1] - spans[at][0]))
        low, high = spans[side]
        for half in ((low, (low + high) // 2), ((low + high) // 2 + 1, high)) if holds[inside] and low < high else ():
            own = (*spans[:side], half, *spans[side + 1 :])
            widths = (max(0, top[0] - bottom[1]) for bottom, top in zip(own[::2], own[1::2], strict=True))
            heappush(nodes, (sum(map(int.__mul__, instance.weights, widths)), own))
        budget.check()
    return evidence


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    if instance.objective == "cost":
        relax(instance, ledger, budget)
    listed = None if ledger.done else _all_loads(instance, ledger.to_beat)
    loads = _loads_near_the_lp(instance, ledger, budget) if listed is None and not ledger.done else listed or []
    if ledger.done:
        return
    if instance.objective == "cost":
        search = _best_of(instance, loads, ledger, budget)
        if listed is not None:
            search.proved = ledger.prove
        evidence = search.run()
    else:
        evidence = _narrowest(instance, loads, ledger, budget)
    if ledger.done:
        return
    if listed is None:
        raise TooLarge("a machine can have too many different loads to list")
    ledger.exhausted(evidence)
