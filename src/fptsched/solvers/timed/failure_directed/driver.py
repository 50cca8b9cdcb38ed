"""The climb, beside searches for better schedules. Whichever is likelier to end the run gets most of the work."""

from fptsched.model.rules import Rule
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, race, slowed
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed import relaxations
from fptsched.solvers.timed.branch_and_bound import driver as branch_and_bound
from fptsched.solvers.timed.failure_directed.climb import Climb
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.learning import driver as learning
from fptsched.solvers.timed.local_search import projects, tabu
from fptsched.solvers.timed.local_search.driver import shared
from fptsched.solvers.timed.neighbourhoods import driver as neighbourhoods
from fptsched.solvers.timed.rigid_orders import driver as rigid_orders
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import shop_of

_MANY_TASKS = 600  # beyond which a neighbourhood takes too long
_SMALL_SUM = 150  # tasks, up to which the climb on a sum of costs is likely to end, or to give the best bound
_PATIENCE = 400_000  # microseconds
# A tight fit that can slide along a fine clock takes very many splits in time, but few in order.
_FEW_TASKS, _FINE_CLOCK = 14, 2_000


def _factors(instance: Instance) -> tuple[int, int]:
    """By which the local search and the neighbourhood search are slowed."""
    if tabu.suits(instance):
        return 1, 8
    if projects.suits(instance) or instance.copies > _MANY_TASKS or Rule.SETUPS in instance.rules:
        return 1, 4
    return 6, 1


def _by_order(instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> Lane:
    if shop.tasks <= _FEW_TASKS and instance.horizon > _FINE_CLOCK:
        yield from branch_and_bound.lane(instance, shop, ledger)


def _solve_a_sum(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    """The neighbourhoods are left out where jobs should not be early, as their dives start each as soon as it can."""
    shop = shop_of(instance, budget)
    climb, is_small = Climb(instance, shop, ledger), shop.tasks <= _SMALL_SUM
    lanes = [climb.lane(), shared(instance, ledger, budget), _by_order(instance, shop, ledger)]
    lanes += [slowed(relaxations.lane(instance, ledger, budget), delay=100_000)]
    lanes += [] if instance.ties.early else [neighbourhoods.lane(instance, shop, ledger)]

    def factors(_: int) -> list[int]:
        if climb.is_near_the_top():
            return [1, 4, 1, 16, 4]
        return [1, 1, 1, 6, 1] if is_small else [6, 1, 1, 8, 3]

    race(lanes, ledger, budget, factors)


def _solve_a_bottleneck(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    shop, learns = shop_of(instance, budget), learning.suits(instance)
    climb, (local, large) = Climb(instance, shop, ledger), _factors(instance)
    lanes = [climb.lane(), shared(instance, ledger, budget), neighbourhoods.lane(instance, shop, ledger)]
    lanes += [rigid_orders.lane(instance, shop, ledger) if instance.ties.arcs else iter(())]
    lanes += [slowed(relaxations.lane(instance, ledger, budget), delay=300_000)]
    lanes += [learning.lane(instance, shop, ledger)] if learns else []
    lanes += [_by_order(instance, shop, ledger)]

    upper, improved_at = ledger.upper, 0

    def factors(elapsed: int) -> list[int]:
        nonlocal upper, improved_at
        upper, improved_at = ledger.upper, improved_at if ledger.upper == upper else elapsed
        staleness = elapsed // (2 * improved_at + _PATIENCE)
        if learns:  # the learner proves more, so the climb is only for the bound
            own, theirs = 8, min(5, 1 + staleness)
        elif climb.is_near_the_top():
            own, theirs = 1, min(6, 3 + staleness)
        else:
            own, theirs = (1, 2) if staleness and climb.is_at_the_top() else (4, 1)
        return [own, theirs * local, theirs * large, theirs, 1, 1, 1]

    race(lanes, ledger, budget, factors)


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    (_solve_a_bottleneck if instance.rate else _solve_a_sum)(instance, ledger, budget)
