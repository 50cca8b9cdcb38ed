"""Orders in a shop: a tuned dispatch rule fills the machines' queues, and ever longer cycles of cooling better them."""

from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Found, Ledger
from fptsched.solvers.timed.insertion.webs import web_of
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.outlook import Outlook
from fptsched.solvers.timed.queues import dispatching, lineups
from fptsched.solvers.timed.queues.clocks_kernel import Clocks
from fptsched.solvers.timed.queues.cooling import Cooling
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.shops import last_end_of, tasks_of

_IGNORED = {Rule.RESOURCES, Rule.MODES, Rule.RESOURCE_HOURS}  # by the queues, which then only give a start
_KEPT = {Rule.REJECTION, Rule.EARLINESS, Rule.GROUPS, Rule.WINDOWS}  # whose choices the queues leave as they are
_MOST_SPANS = 300_000
_TUNING, _MOST_TRIES = 500_000, 256  # microseconds for the dispatch rule, and its tries at a time
_THOROUGH = 2_500  # tries for each task, from which a cycle of cooling gains little by its length alone
_HEATS = (0.5, 1.0, 3.0)  # of such cycles in turn
_SHORT_HEAT = 0.5  # a shorter one could not recover from more


def suits(instance: Instance, shop: Shop) -> bool:
    """Tasks wait for each other, in no circle, and for machines."""
    if not (instance.rules & {Rule.PRECEDENCES, Rule.LINKS} and instance.fits_floats) or instance.functions:
        return False
    scarce = not all(map(instance.is_ample, range(len(instance.kinds))))
    return scarce and (not instance.tied or len(web_of(instance, shop).first_member) > shop.tasks)


def is_enough(instance: Instance) -> bool:
    """Whether it reaches all that a more general search would."""
    return not instance.rules & (_IGNORED | _KEPT) and min(instance.latest) == instance.horizon


def _dispatched(queues: Queues, outlook: Outlook, cooling: Cooling | None, ledger: Ledger[Solution], seed: int) -> Lane:
    """The best of the rules, after one try and after ever more of them."""
    instance, shop = outlook.instance, queues.shop
    runs = np.full(shop.tasks, instance.required == instance.copies, np.uint8)
    if instance.required < instance.copies:
        runs[tasks_of(shop, ledger.solution.placed())] = 1
    tuning, spent, tries = dispatching.Tuning(queues, outlook, runs, seed), 0, 1
    while spent < _TUNING and tries <= min(_MOST_TRIES, shop.tasks):
        before = tuning.value
        for work in tuning.tries(tries):
            spent += work
            yield work
        if tuning.value < before and cooling and Rule.GROUPS not in instance.rules and cooling.begin(tuning.best):
            yield from cooling.news()
        elif tuning.value < before:
            tuning.repeat()
            yield from lineups.mended(instance, queues, tuning.best)
            yield 10 * shop.tasks
        tries *= 4


def _cycles() -> Iterator[tuple[float, int]]:
    """The heat at which each starts, and its tries for each task."""
    tries = 200
    while tries < _THOROUGH:
        yield _SHORT_HEAT, tries
        tries *= 2
    for heat in cycle(_HEATS):
        yield heat, tries
        tries = min(tries * 5 // 4, 100 * _THOROUGH)


def _cooled(cooling: Cooling, ledger: Ledger[Solution]) -> Lane:
    instance, shop = cooling.outlook.instance, cooling.queues.shop
    for heat, tries in _cycles():
        lineup = lineups.lineup_of(instance, cooling.queues, ledger.solution)
        yield 5 * shop.tasks
        if lineup is not None and len(lineup.tasks) and cooling.begin(lineup):
            yield from cooling.run(heat, tries)
        else:
            yield tries * shop.tasks  # until another search has found one that it can take


def lane(instance: Instance, shop: Shop, ledger: Ledger[Solution], seed: int = 1) -> Lane:
    """It waits for a first schedule. It ends only where it cannot anneal."""
    while ledger.best is None:
        yield 2_000
    calendars, last_end = [kind.calendar for kind in instance.kinds], last_end_of(ledger.solution)
    until = min(3 * last_end, instance.horizon) + 1
    if sum(calendar.size(until) for calendar in set(calendars)) > _MOST_SPANS:
        return
    queues = Queues(shop.backend, web_of(instance, shop), Clocks(shop.backend, calendars, until, 4 * shop.far))
    outlook = Outlook(instance, shop, last_end)
    cooling = None if instance.rules & _IGNORED else Cooling(queues, outlook, ledger, seed)
    yield 200 + 10 * shop.tasks
    if dispatching.is_quick(queues):
        yield from _dispatched(queues, outlook, cooling, ledger, seed)
    if cooling:
        yield from _cooled(cooling, ledger)


def first_findings(instance: Instance, shop: Shop, ledger: Ledger[Solution]) -> list[Found]:
    """Of the lane's first steps: setting up, one dispatch, and its outcome. There must be a schedule already."""
    steps = islice(lane(instance, shop, ledger), 3) if suits(instance, shop) else ()
    return [step for step in steps if isinstance(step, Found)]
