"""Dispatch rules. Each ranks the tasks once; floats will do, since any ranking gives a schedule."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Floats, Index
from fptsched.runtime.counts import rough
from fptsched.solvers.timed.distances import components
from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.shop_kernel import Shop


def floats(values: Any) -> Floats:
    try:
        return np.array(values, float).clip(-1e100, 1e100)
    except OverflowError:
        return np.array([rough(value) if value > 0 else -rough(-value) for value in values])


def _leaders(instance: Instance) -> list[list[int]]:
    """For each job, those that it comes after or is linked to."""
    requires = instance.ties.requires
    return [[*own, *requires[job]] if job in requires else own for job, own in enumerate(instance.after)]


def _with_windows(instance: Instance, ends: list[int]) -> list[int]:
    for job, windows in instance.ties.windows.items():
        ends[job] = min([ends[job], *(own.opens if own.last_end is None else own.last_end for own in windows[-1:])])
    return ends


def own_due_dates(instance: Instance) -> list[int]:
    """The last end at which each job is still cheapest."""
    knees = [0 if not curve or curve[0][2] else curve[0][0] for curve in instance.curves]
    return _with_windows(instance, [instance.horizon if due is None else due for due in knees])


def _passed_back(instance: Instance, dues: list[int], share: int = 1) -> Floats:
    """These ends, less that share of what has to come after each job."""
    leaders = _leaders(instance)
    order = (
        [job for own in components(leaders) for job in own[::-1]] if instance.ties.requires else range(len(dues))[::-1]
    )
    for job in order:
        for other in leaders[job]:
            dues[other] = min(dues[other], dues[job] - share * instance.shortest[job])
    return floats(dues)


def _hard_ends(instance: Instance) -> Floats:
    """Of the jobs that lead up to a deadline, a fixed start or a window. All others tie."""
    ends = _with_windows(instance, [end if end < instance.horizon else 3 * end for end in instance.latest])
    return np.minimum(_passed_back(instance, ends), floats([instance.horizon]))


def _rules(instance: Instance) -> Iterator[tuple[Floats, ...]]:
    """Keys for each job, the most telling last."""
    time, latest = floats(instance.shortest).clip(1e-9), floats(instance.latest)
    if instance.rate:
        urgency = -floats(instance.tails) - time
        yield urgency, latest
        if instance.ties.windows:
            yield urgency, _hard_ends(instance)
        yield (urgency,)
        yield (urgency + time,)
        return
    ratio = -floats([curve[-1][2] if curve else 0 for curve in instance.curves]) / time
    dues = _passed_back(instance, own_due_dates(instance))
    yield ratio, dues, latest
    if instance.ties.windows:
        yield ratio, dues, _hard_ends(instance)
    if instance.tied:  # order by order
        yield (_passed_back(instance, own_due_dates(instance), 0),)
    yield ratio, dues
    yield (ratio,)
    if instance.required < instance.copies:
        spans = zip(instance.earliest, instance.penalties, strict=True)
        nets = [
            0 if span is None else instance.cost(job, span[1]) - (penalty or 0)
            for job, (span, penalty) in enumerate(spans)
        ]
        yield (floats(nets) / time,)
    if instance.family_count > 1:  # batches of one family, within a stretch of due dates
        yield ratio, floats(instance.families), dues // (1 + np.ptp(dues) * (instance.family_count / len(dues)) ** 0.5)


def ranks(instance: Instance, shop: Shop) -> Iterator[Index]:
    """Of the tasks, by one rule after another."""
    for keys in _rules(instance):
        rank = np.empty(shop.tasks, np.int32)
        rank[np.lexsort([key[shop.job_of] for key in keys])] = np.arange(shop.tasks)
        yield rank
