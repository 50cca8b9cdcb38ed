"""Generalized assignment, after Posta, Ferland and Michelon: ask for each value from the bound upwards.

So near the bound, the prices rule out nearly every pair of a job and a machine, and the search is small.
"""

from collections.abc import Generator
from functools import partial
from itertools import chain

import numpy as np

from fptsched.runtime.arrays import Floats
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, Steps, race, slowed
from fptsched.runtime.ledger import Bound, Exhausted, Finding, Ledger
from fptsched.solvers.assignment.bounds import priced
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.assignment.lagrangian import neighbourhoods
from fptsched.solvers.assignment.lagrangian.model import DEAREST, Model
from fptsched.solvers.assignment.lagrangian.newton import tolled_costs
from fptsched.solvers.assignment.lagrangian.prices_kernel import HIGHEST_PRICE
from fptsched.solvers.assignment.lagrangian.search_kernel import EXHAUSTED, FOUND
from fptsched.solvers.assignment.lagrangian.trees import BARRED, SLICE, Root, Tree
from fptsched.solvers.assignment.targets import Cutoff, ascending
from fptsched.solvers.loads.instance import Plan

_ROOT_ROUNDS = 30  # subgradient steps between two looks at the bound
_MOST_LOOKS, _HOPELESS = 60, 15  # in all, and of those that stay below an earlier bound
_LIKELY = 4  # machines for each job, on which the prices are optimised
_BEFORE_NEIGHBOURHOODS = 60_000  # microseconds


def _weighed(tree: Tree, prices: Floats) -> Steps[Root]:
    """On all pairs, and with one price for all copies of an item, as a certificate has it."""
    model, pricing = tree.model, tree.pricing
    prices = np.floor(np.bincount(model.items, prices) / np.bincount(model.items))[model.items]
    tree.reset(tree.all_free, model.allowed, prices)
    bound = pricing.weigh_losses()
    yield tree.work()
    losses = pricing.loss_taking + pricing.all_leaving - pricing.loss_leaving
    return Root(
        prices, bound, np.where(model.allowed, losses.astype(np.int64), BARRED), pricing.earnings.astype(np.int64)
    )


def _entered(model: Model, root: Root, roots: list[Root]) -> Lane:
    if not roots or root.bound > roots[-1].bound:
        roots.append(root)
        least = model.least_value(root.bound)
        yield Exhausted() if least > model.ceiling else Bound(least, priced(model.named(root.prices)))


def _root(tree: Tree, roots: list[Root]) -> Lane:
    """Adds ever better ones to `roots`. Prices are optimised on the likely pairs, which grow as needed."""
    model, pricing = tree.model, tree.pricing
    tolled = tolled_costs(np.where(model.allowed, model.cost, np.inf), model.size, model.room)
    prices = tolled.min(axis=0).clip(0, HIGHEST_PRICE)
    likely = tolled <= np.maximum(np.sort(tolled, axis=0)[:_LIKELY][-1], prices + DEAREST / 50)
    tree.reset(tree.all_free, likely & model.allowed, prices)
    reach, before, ceiling = DEAREST / 100, None, model.cutoff(model.ceiling)
    for look in range(_MOST_LOOKS):
        yield from tree.optimise(_ROOT_ROUNDS, ceiling, reach)
        if pricing.complete:
            yield model.found(tree.homes())
        bound, pace = pricing.bound, pricing.pace
        stalled = before is not None and pace < 0.1 and bound - before < max(model.grain / 30, reach / 300)
        settled, before = stalled or pricing.complete or bound > ceiling, bound
        if settled or look % 8 == 7 or look == _MOST_LOOKS - 1:
            root = yield from _weighed(tree, pricing.best)
            yield from _entered(model, root, roots)
            missed = ~likely & (root.losses <= max(reach / 10, bound - root.bound))
            if root is not roots[0] and root is not roots[-1] and look >= _HOPELESS:
                return
            if settled and (bound - root.bound < model.grain / 30 or not missed.any()):
                return
            likely |= missed
            tree.reset(tree.all_free, likely & model.allowed, prices if bound > ceiling else root.prices)
            pricing.pace, before = max(pace, 0.1), None


def _by_regrets(tree: Tree, roots: list[Root]) -> Lane:
    """At its second least cost a job gains only its cheapest machine, which must shed what it cannot hold.

    That is Ross and Soland's bound. For fewest moves it is often the optimum, and steps are slow to reach it.
    """
    cost = np.sort(np.where(tree.model.allowed, tree.model.cost, DEAREST), axis=0)
    if (cost[1] == cost[:3][-1]).mean() > 0.5:
        yield from _entered(tree.model, (yield from _weighed(tree, cost[1].astype(float))), roots)


def _probe(tree: Tree, root: Root, cutoff: Cutoff) -> Generator[int | Finding, None, None]:
    model, search = tree.model, tree.search
    slack = model.cutoff(cutoff()) - root.bound
    tree.reset(tree.all_free, root.losses <= slack, root.prices)
    search.restart(float(max(slack, min(model.grain, DEAREST / 30))))
    while (state := search.run(model.cutoff(cutoff()), SLICE)) != EXHAUSTED:
        yield tree.work()
        if state == FOUND:
            yield model.found(tree.homes())
    yield tree.work()


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    model, roots = Model(instance), list[Root]()
    tree = Tree(model, model.cost, budget)
    race([chain(_by_regrets(tree, roots), _root(tree, roots))], ledger, budget)
    if not ledger.done:
        improving = neighbourhoods.lane(model, roots[-1], ledger, budget)
        exact = ascending(partial(_probe, tree, roots[-1]), ledger, 1 + model.dearest // 2_000, model.ceiling)
        race([exact, slowed(improving, _BEFORE_NEIGHBOURHOODS)], ledger, budget)
