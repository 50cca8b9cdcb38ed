"""Where lags are likely to conflict: around two jobs that cannot run together, yet are held near each other.

It is a guess, in floats and without calendars. A trial decides.
"""

from itertools import islice

import numpy as np

from fptsched.model.jobs import Job, modes_of, time_on
from fptsched.model.numbers import Number
from fptsched.model.problems import Sequencing, kinds_of
from fptsched.model.records import as_resource
from fptsched.solving.conflicts.conditions import least_time

_MOST_JOBS, _MOST_PAIRS, _MOST_CYCLES = 400, 4_000, 256
_LONGEST = 10**30


def _least_lags(jobs: list[Job], times: list[float]) -> np.ndarray:
    """From the start of each job to that of each that it is linked with."""
    places, lags = {job.name: at for at, job in enumerate(jobs)}, np.full((len(jobs), len(jobs)), -np.inf)
    for at, job in enumerate(jobs):
        for before in map(places.__getitem__, job.after):
            lags[before, at] = max(lags[before, at], times[before])
        for link in job.links:
            before = places[link.to]
            shift = times[before] * (link.kind[0] == "F") - times[at] * (link.kind[1] == "F")
            if link.lag is not None:
                lags[before, at] = max(lags[before, at], shift + _rough(link.lag))
            if link.max_lag is not None:
                lags[at, before] = max(lags[at, before], -shift - _rough(link.max_lag))
    return lags


def _rough(number: Number) -> float:
    return float(max(-_LONGEST, min(number, _LONGEST)))


def _longest_chains(lags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Their lengths, and the second job of each. Floyd and Warshall's algorithm."""
    following = np.tile(np.arange(len(lags)), (len(lags), 1))
    for middle in range(len(lags)):
        through = np.minimum(lags[:, middle, None] + lags[middle], float(_LONGEST))
        following = np.where(through > lags, following[:, middle, None], following)
        lags = np.maximum(lags, through)
    return lags, following


def _are_rivals(problem: Sequencing, one: Job, other: Job) -> bool:
    kinds = kinds_of(problem)
    places = {
        kind.name: kind.count for job in (one, other) for kind in kinds if time_on(modes_of(job)[0], kind) is not None
    }
    return sum(places.values()) == 1 or any(
        amount + other.needs.get(name, 0) > as_resource(problem.resources[name]).amount
        for name, amount in one.needs.items()
    )


def tight_cycles(problem: Sequencing) -> list[set[str]]:
    """The jobs of the chains there and back between two rivals. Those that leave them least room come first."""
    jobs = list(problem.jobs)
    if len(jobs) > _MOST_JOBS:
        return []
    times = [_rough(least_time(job)) for job in jobs]
    lags, following = _longest_chains(_least_lags(jobs, times))
    if (lags.diagonal() > 0).any():  # the lags conflict by themselves, and the proof names them
        return []
    room = -lags - np.array(times)  # between the end of the second job and the last start of the first
    room = np.maximum(room, room.T)
    pairs = list(map(tuple, np.argwhere(np.triu(np.isfinite(room), 1)).tolist()))
    rivals = (
        pair
        for pair in sorted(pairs, key=room.__getitem__)[:_MOST_PAIRS]
        if _are_rivals(problem, *(jobs[at] for at in pair))
    )

    def chain(start: int, end: int) -> set[str]:
        names = set[str]()
        while start != end and jobs[start].name not in names:
            names.add(jobs[start].name)
            start = following[start, end]
        return names

    return [chain(one, other) | chain(other, one) for one, other in islice(rivals, _MOST_CYCLES)]
