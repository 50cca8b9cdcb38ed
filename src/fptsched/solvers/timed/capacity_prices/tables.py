"""Writes a shop out for the search of its orders' cheapest paths."""

from itertools import accumulate

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.model.periods import gaps, merged
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.calendar import ALWAYS, Calendar
from fptsched.solvers.timed.capacity_prices.paths_kernel import Paths
from fptsched.solvers.timed.instance import Instance
from fptsched.solvers.timed.shop_kernel import Shop

_MOST_SPANS = 100_000


def _any_machine(instance: Instance, until: int) -> Calendar:
    """The times up to then at which some machine works."""
    calendars = {kind.calendar for kind in instance.kinds if max(kind.times) > 0}
    if not all(calendars) or sum(calendar.size(until) for calendar in calendars) > _MOST_SPANS:
        return ALWAYS
    listed = (calendar.until(until) for calendar in calendars)
    stretches = merged(span for own in listed for span in zip([0, *own.ends], [*own.begins, until], strict=True))
    return Calendar(gaps([span for span in stretches if span[0] < until], until))  # type: ignore[arg-type]


def moments(instance: Instance, until: int, cells: int) -> list[int]:
    """That cut the time up to then into about so many cells of equal work, or into single moments of work."""
    clock = _any_machine(instance, until)
    step = max(1, ceil_div(clock.work(until), cells))
    starts = [clock.end(work + 1) - 1 for work in range(0, clock.work(until), step)]
    return sorted({0, *starts, *(clock.begins if step == 1 else ()), until})


def _lags(instance: Instance) -> dict[tuple[int, int], int]:
    """Of the links from an end to a start. One of working time lasts at least as long round the clock."""
    lags: dict[tuple[int, int], int] = {}
    for arc in instance.ties.arcs:
        if arc.from_end and not arc.to_end:
            lags[arc.source, arc.target] = max(arc.lag, lags.get((arc.source, arc.target), 0))
    return lags


def paths_of(instance: Instance, shop: Shop) -> Paths:
    """Without its cells."""
    backend, jobs, lags = shop.backend, range(len(instance.counts)), _lags(instance)
    paths, followers = Paths(backend), [0] * len(jobs)
    for count, before in zip(instance.counts, instance.after, strict=True):
        for other in before:
            followers[other] += count
    paths.shop, paths.task = shop, np.array([0, *accumulate(instance.counts)][:-1], np.int32)
    paths.copies, paths.followers = backend.array(instance.counts), backend.array(followers)
    paths.before = Links(backend, instance.after)
    paths.lag = backend.array([lags.get((other, job), 0) for job in jobs for other in instance.after[job]])
    opens = {job: windows[0].opens for job, windows in instance.ties.windows.items() if windows}
    paths.release = backend.array([max(instance.releases[job], opens.get(job, 0)) for job in jobs])
    paths.last_end = shop.jobs.latest[paths.task]
    paths.priced = np.array([any(base or slope for _, base, slope in own) for own in instance.curves], np.uint8)
    tasks = np.repeat(np.arange(shop.tasks), np.diff(shop.options.first))
    options = zip(shop.options.items.tolist(), shop.job_of[tasks].tolist(), strict=True)
    paths.setup = backend.array([instance.least_setups[kind][job] for kind, job in options])
    return paths
