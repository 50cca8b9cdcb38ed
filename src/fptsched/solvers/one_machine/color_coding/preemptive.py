"""Theorem 8's table, repaired, over its reachable and undominated cells only.

A cell (S, t1, t2, P) holds jobs of colours S, released from t1 on, done by t2, of total time P.
The job j that ends last first runs at some R >= r_j. The others form a cell that is done by R,
and a cell that is released from R on, into whose idle time j fits.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fptsched.runtime.arrays import Bytes, Ints
from fptsched.runtime.budget import Budget
from fptsched.solvers.one_machine.core import Core


class _Cell(NamedTuple):
    cost: Any
    work: int
    end: int
    release: int
    jobs: tuple[tuple[int, int], ...]  # (end, job)


def _undominated(cells: list[_Cell], budget: Budget) -> list[_Cell]:
    kept: list[_Cell] = []
    for cell in sorted(cells):
        budget.check()
        _, work, end, release, _ = cell
        if not any(other[2] <= end and other[3] >= release and other[1] <= work for other in kept):
            kept.append(cell)
    return kept


def _subsets(colours: int) -> Iterator[int]:
    subset = colours
    while subset:
        yield subset
        subset = (subset - 1) & colours
    yield 0


def prepare(core: Core, wanted: Bytes) -> tuple[Callable[[Ints], list[int] | None], list[int]]:
    """The table as a function of the jobs' colours, and the jobs to colour."""
    empty = _Cell(0, 0, 0, core.horizon + 1, ())

    def join(job: int, lefts: list[_Cell], rights: list[_Cell], ceiling: Any) -> Iterator[_Cell]:
        time, release, latest, _, _ = core.rows[job]
        least = core.cost(job, release + time)
        for left in lefts:
            core.budget.check()
            start = max(release, left.end)
            for right in rights if start + time <= latest else ():
                if left.cost + right.cost + least >= ceiling:
                    break
                end = max(start + right.work + time, right.end)
                if right.release >= start and end <= latest:
                    cost = left.cost + right.cost + core.cost(job, end)
                    if cost < ceiling:
                        first = min(left.release, release)
                        yield _Cell(
                            cost, left.work + right.work + time, end, first, (*left.jobs, *right.jobs, (end, job))
                        )

    def table(palette: Ints) -> list[int] | None:
        members = [[job for job, bits in enumerate(palette.tolist()) if bits >> c & 1] for c in range(core.most)]
        gains = [min([0] + [core.cost(job, sum(core.rows[job][:2])) for job in jobs]) for jobs in members]
        cells = [[empty]]
        for colours in range(1, len(wanted)):
            # The other colours can at best add their cheapest jobs, so a dearer cell leads nowhere.
            ceiling = core.upper() - sum(gain for colour, gain in enumerate(gains) if not colours >> colour & 1)
            found: list[_Cell] = []
            for colour, jobs in enumerate(members):
                rest = colours ^ 1 << colour
                for before in _subsets(rest) if rest < colours else ():
                    for job in jobs:
                        found += join(job, cells[before], cells[rest ^ before], ceiling)
            cells.append(_undominated(found, core.budget))
        best = min((listed[0] for listed, ok in zip(cells, wanted, strict=True) if listed and ok), default=None)
        return None if best is None else [job for _, job in sorted(best.jobs)]

    return table, list(range(len(core.rows)))
