"""Bounds from dropping rules until one of the exact solvers applies, and from prices on the machines' time."""

from fptsched.model.rules import Rule
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import SEARCH, Bound, Exhausted, Ledger
from fptsched.solvers.loads.heuristics.quick import first_schedule as first_loads
from fptsched.solvers.loads.methods import METHODS as LOAD_METHODS
from fptsched.solvers.method import solved_in_passing
from fptsched.solvers.one_machine.heuristics.quick import first_schedule as first_order
from fptsched.solvers.one_machine.methods import METHODS as ONE_MACHINE_METHODS
from fptsched.solvers.timed import reductions, waves
from fptsched.solvers.timed.capacity_prices import driver as capacity_prices
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.shops import shop_of

_WORK = 400_000  # microseconds for each relaxation
_MOST_JOBS = 3_000


def _cuts(instance: Instance, jobs: list[int]) -> list[list[int]]:
    """All the jobs, and the long ones whose earliest starts and tails are not far below the usual for such."""
    long = sorted(jobs, key=lambda job: -instance.shortest[job])
    long = [
        job for job in long if 4 * instance.shortest[job] >= instance.shortest[long[min(len(long) - 1, instance.units)]]
    ]
    head, tail = (
        sorted(values)[len(long) // 4]
        for values in ([instance.earliest[j][0] for j in long], [instance.tails[j] for j in long])
    )
    inner = [job for job in jobs if instance.earliest[job][0] >= head and instance.tails[job] >= tail]
    return [cut for cut in (jobs, sorted(long), inner) if cut]


def _by_other_families(instance: Instance, budget: Budget) -> Lane:
    mandatory = [job for job, penalty in enumerate(instance.penalties) if penalty is None]
    if len(instance.counts) > _MOST_JOBS:
        return
    if instance.rate and mandatory and instance.units > 1:  # without the order of jobs, it is a balancing
        cut = waves.best_cut(instance, shop_of(instance, budget))
        yield Bound(instance.rate * cut.bound, SEARCH)
        yield 10_000 + 10 * instance.copies
        for jobs in map(list, dict.fromkeys(map(tuple, (cut.jobs, *_cuts(instance, mandatory))))):
            start = min(instance.earliest[job][0] for job in jobs) if Rule.SETUPS not in instance.rules else 0
            balancing, step = reductions.as_balancing(instance, jobs, start)
            lower = solved_in_passing(balancing, first_loads, LOAD_METHODS, budget, _WORK).lower
            yield Bound(instance.rate * (start + step * lower + min(instance.tails[job] for job in jobs)), SEARCH)
            yield _WORK // 4
    elif not instance.rate and instance.units == 1 and reductions.can_be_squeezed(instance):
        relaxed = solved_in_passing(
            reductions.on_one_machine(instance), first_order, ONE_MACHINE_METHODS, budget, _WORK
        )
        yield Exhausted() if relaxed.impossible is not None else Bound(relaxed.lower, SEARCH)


def lane(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> Lane:
    yield from _by_other_families(instance, budget)
    if capacity_prices.suits(instance):
        yield from capacity_prices.lane(instance, shop_of(instance, budget), ledger)
