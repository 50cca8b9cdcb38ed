"""Branch and price: the exact search for what the configuration LP leaves open.

It branches as Ryan and Foster do, on whether two items share a machine. If some machine holds
both, one copy of each becomes a single merged item. If none does, they clash. Every branch merges
or bars a pair, so the search ends, and the LP is integral once no pair is left.
"""

from collections import defaultdict

from fptsched.runtime.lanes import Steps
from fptsched.solvers.loads.branch_and_price.diving import fix, loads_of, release, rounded_up, whole_part
from fptsched.solvers.loads.branch_and_price.master import Master, Relaxed
from fptsched.solvers.loads.branch_and_price.pricing import UNLIMITED
from fptsched.solvers.loads.instance import Refuted, Verdict, add_copies

_DEEPEST = 1_500
_MANY_COPIES = 50
_Credit = dict[tuple[int, int], float]  # by the sizes of a pair: how quickly branching on it has ended searches


def _pair(master: Master, relaxed: Relaxed, credit: _Credit) -> tuple[int, int] | None:
    """Two items that the LP puts together on a fraction of a machine: large ones, and ones with credit."""
    together: defaultdict[tuple[int, int], float] = defaultdict(float)
    size = master.residue.size.min(axis=0).tolist()
    for x, (_, items) in relaxed:
        held = sorted(items, key=lambda item: (-size[item], item))[:6]
        for position, first in enumerate(held):
            for second in held[position + (items[first] == 1) :]:
                together[first, second] += float(x)

    def merit(pair: tuple[int, int]) -> tuple[bool, float]:
        share = together[pair] % 1
        proven = 1 + 100 * credit.get((size[pair[0]], size[pair[1]]), 0)
        return 1e-5 < share < 1 - 1e-5, (share * (1 - share) + 1e-9) * (size[pair[1]] + 1) ** 0.5 * proven

    return max(together, key=merit, default=None)


def _merge(master: Master, first: int, second: int) -> None:
    residue = master.residue
    merged = residue.originals + len(residue.parts)
    if merged == len(residue.demand):
        master.grow()
    residue.parts.append((first, second))
    residue.size[:, merged] = (residue.size[:, first] + residue.size[:, second]).clip(0, UNLIMITED)
    residue.slots[merged] = residue.slots[first] + residue.slots[second]
    residue.clash[merged] = residue.clash[:, merged] = residue.clash[first] | residue.clash[second]
    residue.clash[merged, merged] = 0
    residue.demand[first] -= 1
    residue.demand[second] -= 1
    residue.demand[merged] = 1
    columns = []
    for kind, items in master.usable_with(first):
        if items.get(second, 0) > (first == second):
            rest = {**items, merged: 1}
            add_copies(rest, first, -1)
            add_copies(rest, second, -1)
            columns.append((kind, rest))
    master.add(columns)


def _unmerge(master: Master) -> None:
    residue = master.residue
    for part in residue.parts.pop():
        residue.demand[part] += 1
    merged = residue.originals + len(residue.parts)
    residue.demand[merged] = 0
    master.retire(merged)


def branch_and_price(master: Master) -> Steps[Verdict]:
    """Decide the master's residue, and leave it as it was."""
    residue = master.residue
    path: list[tuple[int, int, bool]] = []  # the pair, and whether it is merged or clashes
    born: list[int] = []  # the number of nodes when each branching on the path began
    credit: _Credit = {}
    nodes, sure = 0, True

    def undo() -> tuple[int, int, bool]:
        first, second, merged = path.pop()
        if merged:
            _unmerge(master)
        else:
            residue.clash[first, second] = residue.clash[second, first] = 0
        return first, second, merged

    try:
        while True:
            nodes += 1
            relaxed = (yield from master.relax(enough=1e-7)) if any(residue.demand) else []
            if not isinstance(relaxed, Refuted):
                if (plan := rounded_up(residue, relaxed)) is not None:
                    return [load._replace(items=residue.unmerged(load.items)) for load in plan]
                yield 300 + 8 * len(relaxed)
                if len(path) < _DEEPEST and (pair := _pair(master, relaxed, credit)) is not None:
                    _merge(master, *pair)
                    path.append((*pair, True))
                    born.append(nodes)
                    continue
                sure = False
            while path and not path[-1][2]:
                first, second, _ = undo()
                key = int(residue.size[:, first].min()), int(residue.size[:, second].min())
                credit[key] = credit.get(key, 0) + 1 / (nodes - born.pop())
            if not path:
                return Refuted() if sure else None
            first, second, _ = undo()
            residue.clash[first, second] = residue.clash[second, first] = 1
            path.append((first, second, False))
    finally:
        while path:
            undo()


def remainder_first(master: Master) -> Steps[Verdict]:
    """Branch and price for large counts: keep most of the LP solution whole, and search only the rest.

    A remainder that fails proves nothing, so more machines are freed until none is kept.
    """
    residue = master.residue
    if max(residue.demand) > _MANY_COPIES:
        relaxed = yield from master.relax()
        if isinstance(relaxed, Refuted):
            return Refuted()
        freed = 2
        while placed := fix(residue, [(column, whole_part(x) - freed) for x, column in relaxed]):
            try:
                rest = yield from branch_and_price(master)
            finally:
                release(residue, placed)
            if isinstance(rest, list):
                return loads_of(placed) + rest
            freed *= 4
    return (yield from branch_and_price(master))
