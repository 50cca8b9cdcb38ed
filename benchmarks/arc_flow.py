"""Check results on stock against Valério de Carvalho's arc-flow model in HiGHS, which shares nothing with the solvers.

python -m benchmarks.arc_flow SUITE.jsonl.gz stock:lengths=10,seeds=3
"""

import argparse
import sys
from math import inf
from typing import Any

import highspy

from benchmarks.suites import cases, title
from fptsched import solve


def _arcs(sizes: dict[int, int], room: int) -> set[tuple[int, int]]:
    """(from, size), with the longer pieces first on a bar."""
    reached, arcs = {0}, set()
    for size, count in sorted(sizes.items(), reverse=True):
        fresh = reached
        for _ in range(min(count, room // size)):
            arcs |= {(at, size) for at in fresh if at + size <= room}
            fresh = {at + size for at in fresh if at + size <= room} - reached
            reached = reached | fresh
    return arcs


def enclose(problem: Any, seconds: float) -> tuple[float, float]:
    """HiGHS's bound and value, for whole lengths above 0."""
    sizes: dict[int, int] = {}
    for job in problem.jobs:
        sizes[job.time + problem.kerf] = sizes.get(job.time + problem.kerf, 0) + job.count
    rooms = [kind.deadline + problem.kerf for kind in problem.machines]
    arcs = sorted(_arcs(sizes, max(rooms)))
    nodes = sorted({0, *rooms, *(at + size for at, size in arcs)})
    row = {at: index for index, at in enumerate(nodes)} | {
        -size: len(nodes) + index for index, size in enumerate(sizes)
    }
    columns = [(0, inf, {row[at]: -1, row[at + size]: 1, row[-size]: 1}) for at, size in arcs]
    columns += [(0, inf, {index: -1, index + 1: 1}) for index in range(len(nodes) - 1)]
    for kind, room in zip(problem.machines, rooms, strict=True):
        columns.append((kind.deadline if kind.price is None else kind.price, kind.count or inf, {row[room]: -1, 0: 1}))
    model = highspy.Highs()
    options = {"output_flag": False, "time_limit": seconds, "mip_rel_gap": 0.0}
    statuses = [model.setOptionValue(name, value) for name, value in options.items()]
    statuses += [
        model.addRow(low, high, 0, [], []) for low, high in [(0, 0)] * len(nodes) + [(n, inf) for n in sizes.values()]
    ]
    for index, (cost, most, entries) in enumerate(columns):
        statuses.append(model.addCol(float(cost), 0, most, len(entries), list(entries), list(entries.values())))
        statuses.append(model.changeColIntegrality(index, highspy.HighsVarType.kInteger))
    assert highspy.HighsStatus.kError not in [*statuses, model.run()]
    return model.getInfo().mip_dual_bound, model.getInfo().objective_function_value


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--only", default="", help="a pattern that ids must match")
    options, clashes = parser.parse_args(), 0
    for source in options.suites:
        verdicts = []
        for case in cases(source, options.only):
            own, (low, high) = (
                solve(case.problem, time_limit=options.time_limit),
                enclose(case.problem, options.time_limit),
            )
            clash = own.value < low - 1e-6 * abs(low) or own.bound > high + 1e-6 * abs(high)
            verdicts.append("CLASH" if clash else "equal" if high - low < 1e-6 * abs(low) else "enclosed")
            print(
                f"  {case.id}: {own.status} {float(own.value)}; arc flow {low:.2f} to {high:.2f}: {verdicts[-1]}",
                flush=True,
            )
        print(
            f"{title(source)}: "
            + ", ".join(f"{verdicts.count(word)} {word}" for word in ("equal", "enclosed", "CLASH"))
        )
        clashes += verdicts.count("CLASH")
    return 1 if clashes else 0


if __name__ == "__main__":
    sys.exit(main())
