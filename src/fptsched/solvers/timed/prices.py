"""First guesses at the prices of tasks, for the methods that price them. The last is that of their number."""

import numpy as np

from fptsched.runtime.arrays import Floats
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.instance import Solution
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import best_of


def _all(shop: Shop, prices: Floats) -> Floats:
    return np.append(np.where(shop.jobs.least > 0, prices, np.minimum(prices, 0)), 0.0)


def delay_prices(shop: Shop, ledger: Ledger[Solution]) -> Floats:
    """What each task adds to the best schedule: its cost, and the delay to later ones on an average machine."""
    guess = np.zeros(shop.tasks)
    if (best := best_of(ledger)) is not None:
        order = np.argsort(best.ends, kind="stable")
        tasks, ends, spans = best.tasks[order], best.ends[order], (best.ends - best.starts + best.setups)[order]
        costs = np.array([shop.jobs.cost(task, end) for task, end in zip(tasks, ends, strict=True)], float)
        rates = np.where(costs > shop.jobs.floor[tasks].astype(float), shop.jobs.rate[tasks].astype(float), 0)
        behind = (rates.sum() - rates.cumsum() - rates * (shop.units - 1) / 2).clip(0) / shop.units
        guess[tasks] = spans if shop.rate else costs - shop.penalty[tasks].astype(float) + spans.astype(float) * behind
    return _all(shop, guess)


def smith_prices(shop: Shop, ledger: Ledger[Solution], horizon: int) -> Floats:
    """For linear costs on identical machines. Taken as one fast machine, a moment of theirs costs the weight that is
    still to come. These prices give the bound of Eastman, Even and Isaacs."""
    times, rates, best = shop.jobs.time.astype(float), shop.jobs.rate.astype(float), best_of(ledger)
    tasks = np.arange(shop.tasks) if best is None else best.tasks
    tasks = tasks[np.argsort(-rates[tasks] / times[tasks], kind="stable")]
    clock, left = np.append(0, times[tasks].cumsum()), np.append(0, rates[tasks].cumsum())
    ends = np.arange(1, horizon + int(times.max()) + 1)
    rent = np.append(0, np.interp(ends - 0.5, clock / shop.units, left[-1] - left).cumsum()) / shop.units
    rows = zip(times.astype(int).tolist(), rates.tolist(), strict=True)
    least = [(rate * ends[time - 1 :] + rent[time:] - rent[:-time]).min() for time, rate in rows]
    return _all(shop, (shop.jobs.offset + shop.jobs.rate * shop.ready[0] - shop.penalty).astype(float) + least)
