"""A bound on the bottleneck from counting: of many long jobs, some machines have to run one more than the others.

Of k * m + r jobs on m machines, some r machines run at least r * (k + 1) together, and so at least the shortest of
them. It is tried on the longest few of the jobs whose earliest starts and tails are above two thresholds.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from fptsched.runtime.arrays import Ints
from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.shop_kernel import Shop

_ALONE, _TOGETHER = 150, 10  # thresholds on one side only, and on each side at once


class Cut(NamedTuple):
    bound: int  # on the greatest end less due date
    jobs: list[int]


def _thresholds(values: Ints, most: int) -> list[int]:
    distinct = np.unique(values)
    return distinct[:: 1 + len(distinct) // most].tolist()


def _pairs(heads: Ints, tails: Ints) -> Iterator[tuple[int, int]]:
    yield from product([heads.min()], _thresholds(tails, _ALONE))
    yield from product(_thresholds(heads, _ALONE), [tails.min()])
    yield from product(_thresholds(heads, _TOGETHER), _thresholds(tails, _TOGETHER))


def _busiest(times: Ints, machines: int) -> tuple[int, int]:
    """The least load of the busiest machine, and how many of these falling times show that."""
    totals, count = np.append(0, times.cumsum()), np.arange(1, len(times) + 1)
    waves = (count - 1) // machines
    crowded = count - waves * machines
    loads = -((totals[count - crowded * (waves + 1)] - totals[count]) // crowded)
    return int(loads.max()), int(count[loads.argmax()])


def best_cut(instance: Instance, shop: Shop) -> Cut:
    """Of an instance with a mandatory job."""
    tasks = np.flatnonzero(shop.jobs.least)
    tasks = tasks[np.argsort(-shop.jobs.time[tasks], kind="stable")]
    starts = shop.backend.array([span[0] if span else 0 for span in instance.earliest])
    heads, tails, times = starts[shop.job_of[tasks]], shop.tail[tasks], shop.jobs.time[tasks]
    long = slice(0, 1 + int(np.searchsorted(-times, -(times[min(shop.units, len(times) - 1)] // 4), "right")))
    best = None
    for head, tail in _pairs(heads[long], tails[long]):
        if len(inside := np.flatnonzero((heads >= head) & (tails >= tail))):
            load, count = _busiest(times[inside], shop.units)
            bound = int(heads[inside[:count]].min()) + load + int(tails[inside[:count]].min())
            best = (bound, inside) if best is None or bound > best[0] else best
    assert best is not None
    return Cut(best[0], np.unique(shop.job_of[tasks[best[1]]]).tolist())
