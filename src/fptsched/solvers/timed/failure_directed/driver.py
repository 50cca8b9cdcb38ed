"""The climb, beside searches for better schedules. Whichever is likelier to end the run gets most of the work."""

from collections.abc import Callable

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
from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.schedules import most_of_use
from fptsched.solvers.timed.propagation.writing import network_of
from fptsched.solvers.timed.rigid_orders import driver as rigid_orders
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import shop_of

_MANY_TASKS = 600  # beyond which a neighbourhood takes too long
_SMALL = 150  # tasks, up to which the climb is likely to end, or to give the best bound
_PATIENCE = 400_000  # microseconds
# A tight fit that can slide along a fine clock takes very many splits in time, but few in order.
_FEW_TASKS, _FINE_CLOCK = 14, 2_000


Factors = dict[str, int]  # by which the lanes of these names are slowed


def network_for(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> Network:
    """One for all lanes. It also holds schedules a tenth worse than the best, which neighbourhoods pass through."""
    worst = max(0, most_of_use(instance, ledger)) + 1
    return network_of(instance, worst if ledger.best is None else worst + worst // 10 + 1, budget)


def _race(lanes: dict[str, Lane], factors: Callable[[int], Factors], ledger: Ledger[Solution], budget: Budget) -> None:
    def in_order(elapsed: int) -> list[int]:
        named = factors(elapsed)
        return [named.get(name, 1) for name in lanes]

    race(list(lanes.values()), ledger, budget, in_order)


def _is_a_tight_fit(instance: Instance) -> bool:
    """Few tasks, and one of each resource, as in a small open shop. Propagation outdoes breeding there."""
    return projects.suits(instance) and not learning.suits(instance) and instance.copies <= _SMALL


def _of_the_improvers(instance: Instance) -> tuple[int, int]:
    """The factors of the local search and of the neighbourhoods, against each other."""
    if _is_a_tight_fit(instance):
        return 3, 1
    if projects.suits(instance) or (tabu.suits(instance) and instance.copies > _MANY_TASKS):
        return 1, 8
    if tabu.suits(instance) or instance.copies > _MANY_TASKS or Rule.SETUPS in instance.rules:
        return 1, 4
    return 6, 1


def _by_order(instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> Lane:
    if shop.tasks <= _FEW_TASKS and instance.horizon > _FINE_CLOCK:
        yield from branch_and_bound.lane(instance, shop, ledger)


def _solve_a_sum(climb: Climb, budget: Budget) -> None:
    instance, shop, ledger = climb.instance, climb.shop, climb.ledger
    lanes = {
        "climb": climb.lane(),
        "local": shared(instance, ledger, budget),
        "by order": _by_order(instance, shop, ledger),
        "relaxations": slowed(relaxations.lane(instance, ledger, budget), delay=100_000),
    }
    if not instance.ties.early:  # their dives start each job as soon as it can
        lanes["neighbourhoods"] = neighbourhoods.lane(instance, shop, climb.network, ledger)

    def factors(_: int) -> Factors:
        if climb.is_near_the_top():
            return {"local": 4, "relaxations": 16, "neighbourhoods": 4}
        return {"relaxations": 6} if shop.tasks <= _SMALL else {"climb": 6, "relaxations": 8, "neighbourhoods": 3}

    _race(lanes, factors, ledger, budget)


def _solve_a_bottleneck(climb: Climb, budget: Budget) -> None:
    instance, shop, network, ledger = climb.instance, climb.shop, climb.network, climb.ledger
    lanes = {
        "climb": climb.lane(),
        "local": shared(instance, ledger, budget),
        "neighbourhoods": neighbourhoods.lane(instance, shop, network, ledger),
        "rigid orders": rigid_orders.lane(instance, shop, network, ledger),
        "relaxations": slowed(relaxations.lane(instance, ledger, budget), delay=300_000),
        "by order": _by_order(instance, shop, ledger),
    }
    if learning.suits(instance):
        lanes["learner"] = learning.lane(instance, shop, network, ledger)
    (local, large), upper, improved_at = _of_the_improvers(instance), ledger.upper, 0
    is_a_tight_fit = _is_a_tight_fit(instance)
    most_slowed = 2 if projects.suits(instance) else 5  # a brood finds its best at the end of its life

    def factors(elapsed: int) -> Factors:
        nonlocal upper, improved_at
        upper, improved_at = ledger.upper, improved_at if ledger.upper == upper else elapsed
        staleness = elapsed // (2 * improved_at + _PATIENCE)
        if "learner" in lanes:  # it proves more, so the climb is only for the bound
            own, theirs = 8, min(most_slowed, 1 + staleness)
        elif climb.is_near_the_top() or climb.is_brisk():
            own, theirs = 1, min(6, 3 + staleness)
        elif is_a_tight_fit or (staleness and climb.is_at_the_top()):
            own, theirs = 1, 2
        else:
            own, theirs = 4, 1
        return {"climb": own, "local": theirs * local, "neighbourhoods": theirs * large, "rigid orders": theirs}

    _race(lanes, factors, ledger, budget)


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    climb = Climb(instance, shop_of(instance, budget), network_for(instance, ledger, budget), ledger)
    (_solve_a_bottleneck if instance.rate else _solve_a_sum)(climb, budget)
