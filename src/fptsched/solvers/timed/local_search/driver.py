"""Picks the local search that suits a shop, and runs it beside the bounds where no exact method is in reach."""

from itertools import chain

from fptsched.model.rules import Rule
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, in_turns, race, slowed
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed import relaxations
from fptsched.solvers.timed.branch_and_bound import driver as branch_and_bound
from fptsched.solvers.timed.insertion import driver as insertion
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search import annealing, projects, tabu
from fptsched.solvers.timed.queues import driver as queues
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import shop_of


def _general(instance: Instance, shop: Shop, ledger: Ledger[Solution], seed: int) -> Lane:
    """It times the whole schedule for each move."""
    yield from (insertion if instance.tied else annealing).lane(instance, shop, ledger, seed)


def improving(instance: Instance, shop: Shop, ledger: Ledger[Solution], seed: int = 1) -> Lane:
    """It never ends."""
    if projects.suits(instance) and instance.rules & {Rule.PRECEDENCES, Rule.RESOURCES}:
        return projects.lane(instance, shop, ledger, seed)
    if tabu.suits(instance) and not annealing.has_lines(instance):
        return tabu.lane(shop, ledger, seed)
    general = _general(instance, shop, ledger, seed)
    if not queues.suits(instance, shop):
        return general
    own = queues.lane(instance, shop, ledger, seed)
    return chain(own, general) if queues.is_enough(instance) else in_turns(own, general, 1 + min(shop.tasks // 100, 4))


def shared(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> Lane:
    """The improving lane that one method after another carries on."""
    if "improving" not in instance.shops:
        instance.shops["improving"] = improving(instance, shop_of(instance, budget), ledger)
    return instance.shops["improving"]


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    shop = shop_of(instance, budget)
    lanes = [
        shared(instance, ledger, budget),
        slowed(relaxations.lane(instance, ledger, budget), factor=2 if instance.rate else 3),
    ]
    if shop.tasks <= 40:
        lanes.append(branch_and_bound.lane(instance, shop, ledger))
    elif shop.tasks <= 2_000 and not (
        queues.suits(instance, shop) and queues.is_enough(instance)
    ):  # it will not end, but may find a schedule where deadlines leave few
        lanes += [
            improving(instance, shop, ledger, 2),
            slowed(branch_and_bound.lane(instance, shop, ledger), factor=30),
        ]
    race(lanes, ledger, budget)
