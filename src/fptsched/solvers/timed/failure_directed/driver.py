"""The climb, beside searches for better schedules. Whichever is likelier to end the run gets most of the work."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import limited, race, slowed
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed import relaxations
from fptsched.solvers.timed.failure_directed.climb import Climb
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search import projects, tabu
from fptsched.solvers.timed.local_search.driver import shared
from fptsched.solvers.timed.neighbourhoods import driver as neighbourhoods
from fptsched.solvers.timed.shops import shop_of

_FIRST_SPELL, _LONGEST_SPELL = 20_000, 400_000  # microseconds for which the shares stay the same


def _factors(instance: Instance) -> tuple[int, int]:
    """By which the local search and the neighbourhood search are slowed."""
    if tabu.suits(instance):
        return 1, 8
    return (1, 1) if projects.suits(instance) else (4, 1)


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    shop = shop_of(instance, budget)
    climb = Climb(instance, shop, ledger)
    proving, spell = climb.lane(), _FIRST_SPELL
    helpers = [shared(instance, ledger, budget), neighbourhoods.lane(instance, shop, ledger)]
    bounding = slowed(relaxations.lane(instance, ledger, budget), delay=300_000)
    while not ledger.done:
        own, theirs = (1, 3) if climb.is_near_the_top() else (4, 1)
        lanes = [slowed(lane, factor=theirs * factor) for lane, factor in zip(helpers, _factors(instance), strict=True)]
        race([limited(slowed(proving, factor=own), spell), *lanes, bounding], ledger, budget)
        spell = min(spell * 5 // 4, _LONGEST_SPELL)
