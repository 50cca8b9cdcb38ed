"""The quick tier for shops: bounds, dispatch rules, and a fixed amount of local and exact search."""

from collections.abc import Iterator

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import limited, race
from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.timed import blocks, bounds
from fptsched.solvers.timed.branch_and_bound import driver as branch_and_bound
from fptsched.solvers.timed.heuristics import dispatch
from fptsched.solvers.timed.insertion import driver as insertion
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search.driver import shared
from fptsched.solvers.timed.pieces import found_from
from fptsched.solvers.timed.queues import driver as queues
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import shop_of, timed

_MOST_BY_RULES = 5_000  # tasks. More could use up a short limit before their orders are dispatched
_NEAR = 20  # a bound is near a value within one part in so many
_LONGEST_SEARCH = 100_000  # microseconds
_MOST_INTERPRETED = 2_000  # tasks that are inserted off the clock, where the kernels run as Python


def _offer(ledger: Ledger[Solution], findings: list[Found]) -> None:
    for finding in findings:
        ledger.offer(*finding)


def dispatched(instance: Instance, shop: Shop) -> Iterator[list[Found]]:
    return (insertion if instance.tied else dispatch).dispatched(instance, shop)


def _appended(instance: Instance) -> list[Found]:
    """Under tied rules: job after job, in linear time, with each copy a piece of its own."""
    found = []
    for spread in blocks.spread(instance, optional=False) if instance.tied else ():
        pieces = []
        for block in spread.solution.placed():
            time = (block.end - block.start) // block.copies
            starts = (block.start + copy * time for copy in range(block.copies))
            pieces += [block._replace(start=start, end=start + time, copies=1) for start in starts]
        found.append(found_from(instance, pieces))
    return found


def first_schedule(instance: Instance, ledger: Ledger[Solution]) -> None:
    if (evidence := bounds.obstacle(instance)) is not None:
        ledger.impossible = evidence
    elif not instance.copies:
        ledger.prove(0)
        ledger.offer(0, blocks.Blocks([]))
    else:
        ledger.prove(bounds.first_bound(instance))
        if not instance.expandable:
            _offer(ledger, blocks.spread(instance, optional=False) + blocks.spread(instance, optional=True))
            return
        shop = shop_of(instance, Budget())
        nothing = [] if instance.required else [found_from(instance, []) if instance.tied else timed(shop, [], [])[0]]
        slow = instance.tied and not shop.backend.native and shop.tasks > _MOST_INTERPRETED
        found = [] if slow else next(dispatched(instance, shop))
        _offer(ledger, (found or _appended(instance)) + nothing)
        if shop.tasks > _MOST_BY_RULES and shop.backend.native and not instance.rate and ledger.best is not None:
            _offer(ledger, queues.first_findings(instance, shop, ledger))


def _improve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    """It ends early for a bottleneck that stays far from its bound, as only a search can close that."""
    lane, square = shared(instance, ledger, budget), instance.copies**2
    first_part, in_all = (min(_LONGEST_SEARCH, 2_000 + work) for work in (square // 2, 4 * square))
    race([limited(lane, first_part)], ledger, budget)
    is_far = ledger.best is not None and ledger.upper - ledger.lower > ledger.upper // _NEAR
    if in_all > first_part and not (instance.rate and is_far):
        race([limited(lane, in_all - first_part)], ledger, budget)


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    if ledger.done or not instance.expandable:
        return
    shop = shop_of(instance, budget)
    for findings in dispatched(instance, shop):
        _offer(ledger, findings)
        if ledger.done:
            return
    if shop.tasks <= (6 if instance.tied else 12):
        race([limited(branch_and_bound.lane(instance, shop, ledger), 8_000)], ledger, budget)
    if shop.tasks <= 5_000:
        _improve(instance, ledger, budget)
