"""Finds prices for the tasks, under which the units' cheapest paths give a high bound."""

import numpy as np

from fptsched.runtime.arrays import SAFE
from fptsched.runtime.lanes import Steps
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.ascent import Ascent
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.prices import delay_prices
from fptsched.solvers.timed.set_search.paths_kernel import Onward
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import last_end_of

_CELLS, _MOST_ARCS, _FACTOR, _ROUNDS = 700, 6_000_000, 16, 120


def _arrivals(instance: Instance) -> list[int]:
    ends = [span[1] if span else 0 for span in instance.earliest]
    return [
        max([own, *(ends[job] for job in before)])
        for own, before in zip(instance.releases, instance.after, strict=True)
    ]


def priced(instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> Steps[Onward | None]:
    """For a sum of costs on compiled kernels, unless some task is very short."""
    backend, runs = shop.backend, np.diff(shop.options.first) > 0
    if instance.rate or ledger.best is None or not backend.native or not runs.all() or not shop.jobs.time.all():
        return None
    until = last_end_of(ledger.solution) * 5 // 4 + int(shop.jobs.time.max())
    width = min(1 + until // _CELLS, int(shop.jobs.time.min()))
    cells = 2 + until // width
    arcs = len(instance.kinds) * cells * shop.tasks * (shop.tasks + 1)
    if arcs > _MOST_ARCS or 4 * _FACTOR * shop.fine * (cells * shop.units + shop.tasks) >= SAFE:
        return None
    onward, last = Onward(backend, shop, width, cells, _FACTOR), (cells - 1) * width
    onward.connect(backend.array(_arrivals(instance))[shop.job_of])
    yield backend.microseconds(4 * arcs)
    ends = np.maximum(np.minimum(shop.jobs.latest, last), [instance.earliest[job][1] for job in shop.job_of])
    dearest = [shop.jobs.cost(task, end) if end >= last else shop.fine for task, end in enumerate(ends.tolist())]
    highest = np.minimum(backend.array(dearest) - shop.penalty, np.where(shop.jobs.least > 0, shop.fine, 0))
    ascent = Ascent(delay_prices(shop, ledger)[:-1], -float(shop.fine), highest.astype(float), _FACTOR, backend)
    missing = np.zeros(shop.tasks)
    for last_round in [False] * _ROUNDS + [True]:
        onward.price = np.minimum(ascent.integers(ascent.best if last_round else ascent.values), _FACTOR * highest)
        bound = onward.bound(missing)
        ascent.step(bound, _FACTOR * (ledger.upper - instance.all_penalties), missing.copy())
        yield backend.microseconds(arcs // 3) + 30
    return onward
