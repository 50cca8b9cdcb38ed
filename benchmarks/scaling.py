"""Plot each of the paper's five methods: time against jobs at a fixed parameter, and against the parameter.

python -m benchmarks.scaling docs/scaling.png
"""

import statistics
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import matplotlib.pyplot as plt

from fptsched import InputError, solve
from fptsched.generate.families import generate

LIMIT, SEEDS = 5, 3


class Study(NamedTuple):
    """`options` gives the family's options for a size and a parameter. One of them is held while the other varies."""

    method: str
    family: str
    options: Callable[[int, int], dict[str, Any]]
    sizes: list[int]
    parameter: str
    values: list[int]
    held: tuple[int, int]


HUGE = [10**power for power in range(3, 19, 3)]
STUDIES = [
    Study(
        "configuration-ilp",
        "few-lengths",
        lambda n, v: {"copies": n, "high": v, "lengths": 4},
        HUGE,
        "longest time",
        [5, 10, 20, 40, 80],
        (10**9, 20),
    ),
    Study(
        "type-ilp",
        "unrelated",
        lambda n, v: {"copies": n, "jobs": v, "machines": 4, "low": 1, "high": 20},
        HUGE,
        "types, on 4 machines",
        [2, 4, 8, 16, 32],
        (10**9, 8),
    ),
    Study(
        "rejection-dp",
        "rejection",
        lambda n, v: {"jobs": n, "rejected": v, "lengths": 3, "high": 10**12},
        [100, 1_000, 10_000, 100_000],
        "rejections k",
        [5, 10, 20, 40, 60],
        (1_000, 10),
    ),
    Study(
        "convex-ip", "rejection", lambda n, v: {"copies": n, "jobs": v}, HUGE, "types", [3, 6, 12, 48, 192], (10**12, 6)
    ),
    Study(
        "color-coding",
        "selection",
        lambda n, v: {"jobs": n, "scheduled": v, "horizon": 40},
        [100, 1_000, 10_000, 100_000],
        "chosen jobs s",
        [3, 4, 5, 6, 7],
        (1_000, 4),
    ),
]


def seconds(study: Study, size: int, value: int) -> float:
    """The median over the seeds; the limit stands for a run without a proof."""
    times = []
    for seed in range(SEEDS):
        problem = generate(study.family, seed, study.options(size, value))
        try:
            result = solve(problem, method=study.method, time_limit=LIMIT, threads=1)
            times.append(result.seconds if result.status == "optimal" else LIMIT)
        except InputError:
            times.append(LIMIT)
    print(f"{study.method}, size {size}, {study.parameter} {value}: {statistics.median(times):.3f} s", flush=True)
    return statistics.median(times)


def main(path: str) -> None:
    seconds(STUDIES[0], 1_000, 20)  # so that no point pays for imports
    _, grid = plt.subplots(2, len(STUDIES), figsize=(13, 5.2), sharey=True, layout="constrained")
    for study, by_size, by_parameter in zip(STUDIES, *grid, strict=True):
        size, value = study.held
        unit = "copies of each type" if study.sizes is HUGE else "jobs"
        by_size.loglog(study.sizes, [seconds(study, n, value) for n in study.sizes], "o-")
        by_size.set(title=study.method, xlabel=f"{unit}\n({study.parameter}: {value})")
        by_parameter.semilogy(study.values, [seconds(study, size, v) for v in study.values], "o-", color="C1")
        by_parameter.set(xlabel=f"{study.parameter}\n({size:.0e} {unit})")
    for axes in grid[:, 0]:
        axes.set(ylabel="seconds")
    plt.savefig(path, dpi=90)


if __name__ == "__main__":
    main(sys.argv[1])
