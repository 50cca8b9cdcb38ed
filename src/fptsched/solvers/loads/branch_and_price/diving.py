"""Look for a schedule by rounding the configuration LP, one machine after another."""

from random import Random

from fptsched.runtime.lanes import Steps
from fptsched.solvers.loads.branch_and_price.master import Master, Relaxed
from fptsched.solvers.loads.branch_and_price.pricing import Column, Residue
from fptsched.solvers.loads.instance import Load, Plan, Refuted, Verdict, trimmed

Fixing = list[tuple[Column, int]]


def whole_part(x: float | object) -> int:
    return int(x + 1e-6) if isinstance(x, float) else int(x)  # type: ignore[call-overload]


def rounded_up(residue: Residue, relaxed: Relaxed) -> Plan | None:
    """The LP solution with every configuration rounded up, if that is a schedule of the residue."""
    plan = [Load(kind, -int((1e-6 - x if isinstance(x, float) else -x) // 1), items) for x, (kind, items) in relaxed]
    spare = list(residue.bins)
    for load in plan:
        spare[load.kind] -= load.machines
    if min(spare) < 0:
        return None
    plan = trimmed(plan, residue.demand)
    placed = sum(load.machines * sum(load.items.values()) for load in plan)
    return plan if placed == sum(residue.demand) else None


def fix(residue: Residue, wanted: Fixing) -> Fixing:
    """Place as many of the wanted machines as there are items for, and return those."""
    placed = []
    for column, machines in wanted:
        kind, items = column
        machines = min(machines, residue.bins[kind], *(residue.demand[i] // n for i, n in items.items()))
        if machines > 0:
            residue.place(column, machines)
            placed.append((column, machines))
    return placed


def release(residue: Residue, placed: Fixing) -> None:
    for column, machines in placed:
        residue.place(column, -machines)


def loads_of(placed: Fixing) -> Plan:
    return [Load(kind, machines, items) for (kind, items), machines in placed]


def dive(master: Master, random: Random, detours: int) -> Steps[Verdict]:
    """Fix the whole part of the LP solution and its largest other configuration, and solve again.

    At a dead end it backs up and takes the next configuration, at most `detours` times on one path.
    """
    residue = master.residue
    path: list[Fixing] = []
    choices: list[tuple[list[Fixing], int]] = []
    try:
        while True:
            relaxed = (yield from master.relax()) if any(residue.demand) else []
            if isinstance(relaxed, Refuted):
                if not path:
                    return Refuted()
            elif (rest := rounded_up(residue, relaxed)) is not None:
                return [load for placed in path for load in loads_of(placed)] + rest
            else:
                whole = [(column, n) for x, column in relaxed if (n := whole_part(x))]
                noise = 0.3 * random.random() if detours > 1 else 0
                ranked = sorted(
                    (
                        (x - whole_part(x) + noise * random.random(), column)
                        for x, column in relaxed
                        if x - whole_part(x) > 1e-6
                    ),
                    key=lambda pair: -pair[0],
                )
                options = [[*whole, (column, 1)] for _, column in ranked[: detours + 1]]
                choices.append((options[::-1], detours))
                path.append([])
            while True:
                if not choices:
                    return None
                release(residue, path.pop())
                options, detours = choices.pop()
                if options and (placed := fix(residue, options.pop())):
                    choices.append((options, detours - 1))
                    path.append(placed)
                    break
    finally:
        for placed in path:
            release(residue, placed)
