"""From 3-dimensional matching, with times 1 and 3 only (Theorems 10 and 11, Corollary 3).

Triple z owns the slot [3z, 3z + 3). Either its three unit jobs run there, or its long job does and
the unit jobs run later, each by the time of its element. Those late profits are powers of two,
which reach the threshold only if every element is used once.
"""

from collections.abc import Iterable, Iterator, Sequence

from fptsched.model.errors import InputError, quote
from fptsched.model.fields import checked
from fptsched.model.jobs import Job
from fptsched.model.numbers import whole
from fptsched.model.problems import Selection, Sequencing
from fptsched.model.results import Result
from fptsched.reductions.reduction import Reduction, check_size, listed

_Profit = tuple[str, int, int, list[tuple[int | None, int]]]  # name, time, release, steps


def _checked(size: int, triples: Iterable[Sequence[int]]) -> list[tuple[int, ...]]:
    given = listed("triples", triples, jobs_each=4)
    check_size(4 * len(given), 3 * size + len(given).bit_length() + 6)
    seen: dict[tuple[int, ...], int] = {}
    for index, triple in enumerate(given):
        if not hasattr(triple, "__len__") or isinstance(triple, str) or len(triple) != 3:
            raise InputError(f"triple {index} must have three elements, not {quote(triple)}")
        elements = tuple(checked(f"triple {index}: each element", whole, element) for element in triple)
        if max(elements) >= size:
            raise InputError(f"triple {index}, {elements}: element {max(elements)} is not in the range 0 to {size - 1}")
        if seen.setdefault(elements, index) != index:
            raise InputError(f"triple {index}, {elements}, is repeated: it is also triple {seen[elements]}")
    return list(seen)


def _profits(size: int, triples: Iterable[Sequence[int]]) -> tuple[list[_Profit], int, int]:
    """The jobs, the profit threshold, and the most that one job can earn."""
    size = checked("size", whole, size)
    kept = _checked(size, triples)
    count, powers = len(kept), 1 << 3 * size
    prompt = powers + 1  # M1 in the paper
    present = prompt * 3 * count + powers  # M2
    jobs: list[_Profit] = []
    for z, triple in enumerate(kept):
        for letter, place in zip(
            "ABC", (axis * size + element + 1 for axis, element in enumerate(triple)), strict=True
        ):
            steps = [(3 * z + 3, prompt + present), (3 * count + place, (powers >> place) + present), (None, 0)]
            jobs.append((f"{letter}{z}", 1, 3 * z, steps))
        jobs.append((f"L{z}", 3, 3 * z, [(3 * z + 3, 3 * (prompt + present)), (None, 3 * present)]))
    return jobs, count * (3 * prompt + 6 * present) + powers - 1, 3 * (prompt + present)


def _matched(result: Result) -> Iterator[int]:
    ends = {int(run.job[1:]): run.end for run in result.schedule or () if run.job[0] == "L"}
    return (z for z, end in ends.items() if end <= 3 * z + 3)


def matching_to_selection(size: int, triples: Iterable[Sequence[int]], preemptive: bool = False) -> Reduction:
    """Theorems 10 and 11. Elements run from 0 to size - 1 in each of the three sets."""
    profits, threshold, _ = _profits(size, triples)
    jobs = [Job(name, time, release=release, profit=steps) for name, time, release, steps in profits]
    return Reduction(Selection(jobs, max_scheduled=len(jobs), preemptive=preemptive), threshold, _matched)


def matching_to_sequencing(size: int, triples: Iterable[Sequence[int]], preemptive: bool = False) -> Reduction:
    """Corollary 3: every job must run, and costs what it falls short of the highest profit."""
    profits, threshold, top = _profits(size, triples)
    jobs = [
        Job(name, time, release=release, cost=[(until, top - profit) for until, profit in steps])
        for name, time, release, steps in profits
    ]
    return Reduction(Sequencing(jobs, preemptive=preemptive), len(jobs) * top - threshold, _matched)
