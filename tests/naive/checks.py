"""Ways to run a method so that its own search decides the answer, and the check of that answer."""

from contextlib import ExitStack, contextmanager
from fractions import Fraction
from functools import cache
from pkgutil import resolve_name

from fptsched import InputError, Result, parse_result, solve, verify
from fptsched.recheck.opinion import recheck
from fptsched.runtime.budget import Budget, Stopped
from fptsched.solving.methods import METHODS

NAMES = ["auto", *dict.fromkeys(method.name for method in METHODS)]


def _idle(*_, **__):
    while True:
        yield 1_000


def _nothing(*_, **__):
    return iter(())


def _nothing_found(*_):
    yield 1_000


def _polished_once(polisher):
    yield from polisher.polish([])
    yield from _idle()


@cache
def _place(target):
    owner, _, name = target.rpartition(".")
    return resolve_name(f"fptsched.{owner}"), name


@contextmanager
def _patched(stand_ins):
    """As `mock.patch`, which would take longer than most of the searches."""
    places = [*map(_place, stand_ins)]
    originals = [vars(owner)[name] for owner, name in places]
    try:
        for place, stand_in in zip(places, stand_ins.values(), strict=True):
            setattr(*place, stand_in)
        yield
    finally:
        for place, original in zip(places, originals, strict=True):
            setattr(*place, original)


def without_or_tools():
    return _patched({"solvers.cp_sat.method.is_installed": lambda: False})


def interpreted():
    """Kernels run as Python, as they do for huge numbers or without a compiler."""
    return _patched({"runtime.kernels.are_compiled": lambda: False})


def unaided():
    """No local search, dives or LP rounding, and prices even on small problems, so the exact searches do the work."""
    return _patched(
        {
            "solvers.loads.heuristics.quick.repair_lane": _idle,
            "solvers.loads.auction.driver.Auctioneer.decide": _nothing_found,
            "solvers.loads.branch_and_price.driver.fail_first_lane": _nothing,
            "solvers.loads.consensus.driver.Seeker.decide": _nothing_found,
            "solvers.loads.local_search.driver.anneal_lane": _idle,
            "solvers.loads.assignment_lp._rounded": lambda *_: None,
            "solvers.loads.branch_and_price.driver.sweep": _nothing,
            "solvers.one_machine.local_search.driver.LocalSearch.lane": _idle,
            "solvers.one_machine.local_search.driver.LocalSearch.polish": _nothing,
            "solvers.one_machine.heuristics.quick.solve": lambda *_: None,
            "solvers.bins.heuristics.quick.solve": lambda *_: None,
            "solvers.bins.local_search.driver.lane": _idle,
            "solvers.bins.local_search.purchases.lane": _nothing,
            "solvers.assignment.local_search.driver.lane": _idle,
            "solvers.assignment.lagrangian.neighbourhoods.lane": _idle,
            "solvers.bins.branch_and_price.diving.Diver.dive": _nothing,
            "solvers.bins.branch_and_price.buying.Buyer.pack": _nothing,
            "solvers.bins.branch_and_price.driver.seek": _idle,
            "solvers.bins.branch_and_price.driver._tables": lambda *_: [],
            "solvers.timed.local_search.annealing.Polisher._descend": _nothing,
            "solvers.timed.heuristics.quick.solve": lambda *_: None,
            "solvers.timed.local_search.annealing.lane": _idle,
            "solvers.timed.local_search.projects.lane": _idle,
            "solvers.timed.local_search.tabu.lane": _idle,
            "solvers.timed.insertion.driver.lane": _idle,
            "solvers.timed.neighbourhoods.driver.lane": _idle,
            "solvers.timed.rigid_orders.driver.lane": _idle,
            "solvers.timed.queues.driver.lane": _idle,
            "solvers.one_machine.set_search.driver._sets": lambda _: 10**6,
            "solvers.one_machine.set_search.time_prices._MOST_BUCKETS": 200,  # in proportion to so few jobs
        }
    )


def unsearched():
    """A shop's local search has no complete search beside it, so that its bound is that of the prices."""
    return _patched({"solvers.timed.branch_and_bound.driver.lane": _idle})


def by_climbing():
    """Failure-directed search has no learner beside it."""
    return _patched({"solvers.timed.learning.driver.lane": _nothing})


def by_learning():
    """Where the learner can help failure-directed search, it is on its own."""
    climbing = resolve_name("fptsched.solvers.timed.failure_directed.climb.Climb.lane")
    suits = resolve_name("fptsched.solvers.timed.learning.driver.suits")
    lane = lambda climb: _idle() if suits(climb.instance) else climbing(climb)  # noqa: E731
    return _patched({"solvers.timed.failure_directed.climb.Climb.lane": lane})


def unpolished():
    """Sublimation with idle time times the orders that its paths give, but improves none."""
    return _patched({"solvers.timed.sublimation.earliness._Polisher.lane": _polished_once})


def hurried():
    """Multipliers barely optimised, so that searches branch, and sublimation tracks jobs under trial cutoffs too."""
    return _patched(
        {
            "solvers.one_machine.sublimation.stages._MOST_STEPS": 2,
            "solvers.one_machine.sublimation.stages._LARGE": 10,
            "solvers.one_machine.sublimation.tuning.STEPS": 1,
            "solvers.loads.lagrangian.driver._PROBING_ROUNDS": 1,
            "solvers.loads.lagrangian.driver._ROOT_ROUNDS": 2,
            "solvers.assignment.lagrangian.driver._ROOT_ROUNDS": 1,
            "solvers.assignment.lagrangian.driver._MOST_LOOKS": 1,
        }
    )


def as_if_large():
    """The routes that are kept for large inputs, and tables so small that sizes are rounded."""
    return _patched(
        {
            "runtime.lists._LONG": 4,
            "solvers.timed.carlier.driver._EDGES_FROM": 0,
            "solvers.timed.capacity_prices.driver._STAGES": ((2, 4), (5, 8), (11, 8), (200, 20)),
            "solvers.timed.changeovers._MOST_IN_FULL": 0,
            "solvers.timed.failure_directed.prover._FIRST_PERIOD": 1,
            "solvers.timed.failure_directed.prover._SHORTEST_STEP": 200,
            "solvers.timed.learning.literals._MOST_PAIRS": 3,
            "solvers.timed.learning.search_kernel._PERIOD": 1,
            "solvers.timed.learning.search_kernel._ROOM": 4,
            "solvers.timed.learning.trail_kernel._BUCKET_BITS": 2,
            "solvers.timed.local_search.tabu._MOST_WHOLE": 4,
            "solvers.timed.local_search.tabu._WINDOW": 6,
            "solvers.timed.local_search.tabu._WINDOW_A_UNIT": 0,
            "solvers.timed.set_search.driver._FEWEST_PRICED": 0,
            "solvers.timed.set_search.pricing._CELLS": 60,
            "solvers.timed.set_search.pricing._ROUNDS": 25,
            "solvers.timed.queues.cooling._WINDOW": 4,
            "solvers.timed.queues.cooling._AHEAD": 2,
            "solvers.cp_sat.clocks.MOST_LISTED": 0,
            "solvers.loads.assignment_lp._SAMPLE": 4,
            "solvers.loads.assignment_lp._MANY_COPIES": 22,
            "solvers.loads.branch_and_price.master._PRECISE": 3,
            "solvers.loads.branch_and_price.master._SPARE_COLUMNS": 0,
            "solvers.loads.branch_and_price.branching._MANY_COPIES": 2,
            "solvers.loads.branch_and_price.pricing._SMALL_TABLE": 1,
            "solvers.loads.branch_and_price.pricing._LARGE_TABLE": 1,
            "solvers.loads.heuristics.filling._LARGEST_BITSET": 0,
            "solvers.loads.heuristics.quick._MANY_MACHINES": 2,
            "solvers.loads.heuristics.subset_sum._LONG": 1,
            "solvers.loads.branch_and_price.driver._FEW_ITEMS": 0,
            "solvers.loads.lagrangian.driver._BEFORE_THE_LP": 500,
            "solvers.loads.lagrangian.driver._LONGEST_SLICE": 300,
            "solvers.loads.meet.subsets.MOST_SUBSETS": 300,
            "solvers.loads.meet.subsets._SHARED": 0,
            "solvers.loads.meet.subsets._TABLE": 2,
            "solvers.one_machine.classical.late_core._FEW_STATES": 4,
            "solvers.one_machine.rejection.hull._FEW_STATES": 12,
            "solvers.one_machine.sublimation.networks.MOST_ARCS": 0,
            "solvers.one_machine.sublimation.networks.SHORTEST_CHAIN": 2,
            "solvers.one_machine.local_search.driver._MANY_JOBS": 1,
            "solvers.one_machine.set_search.time_prices._MANY_JOBS": 1,
            "solvers.loads.type_ilp.driver._TRUSTED": 20,
            "solvers.assignment.programs.program._SMALL": 5,
            "solvers.assignment.programs.program._EXACT_WORK": 1_000_000,
            "solvers.assignment.lagrangian.driver._LIKELY": 1,
            "solvers.one_machine.classical.late_table._CORE": 1,
            "solvers.one_machine.heuristics.quick._MANY": 0,
            "solvers.one_machine.rejection.relaxation._MANY": 0,
            "solvers.one_machine.set_search.driver._FIRST_WIDTH": 1,
            "solvers.one_machine.set_search.driver._SPARE_ROOM": 0,
        }
    )


def as_if_countless():
    """Shops with too many copies to write out, which get blocks of them."""
    return _patched({"solvers.timed.instance.MOST_TASKS": 0})


def without_incumbent():
    """Nothing is known to beat, so no bound hides behind a good first schedule."""
    return _patched(
        {
            "solvers.loads.heuristics.quick.longest_first": lambda instance: None if instance.counts else [],
            "solvers.one_machine.heuristics.quick._dispatch": lambda *_: [],
            "solvers.bins.heuristics.quick._first_plan": lambda instance, _: None if instance.counts else [],
            "solvers.bins.heuristics.filling.plans": _nothing,
            "solvers.assignment.heuristics.quick._greedy": lambda *_: None,
            "solvers.timed.heuristics.quick.dispatched": lambda *_: iter([[]]),
        }
    )


@contextmanager
def together(*modes):
    with ExitStack() as stack:
        for mode in modes:
            stack.enter_context(mode())
        yield


class _Unending(Budget):
    """For the last touches to a schedule, which no stop cuts short."""

    def check(self):
        pass


@contextmanager
def stopped_after(checks):
    """The budget ends at its so-manieth check: a stop at an arbitrary moment, without a clock."""
    left = [checks]

    def check(budget):
        left[0] -= budget.work is None
        if (left[0] < 0 and budget.work is None) or budget.flag[0]:
            budget.stop()
            raise Stopped

    unending = dict.fromkeys(("solvers.timed.tidying.Budget", "solvers.bins.hints.Budget"), _Unending)
    with _patched({"runtime.budget.Budget.check": check, **unending}):
        yield


def agrees_with_planted(problem, result, value):
    """No bound passes the value of a schedule."""
    sign = -1 if problem.kind == "selection" else 1
    assert result.status != "infeasible"
    assert sign * result.bound <= sign * value, (result.bound, value)


def agrees(problem, result, best):
    verify(problem, parse_result(result.to_json()))
    if best is None:
        assert result.value is None
    else:
        agrees_with_planted(problem, result, best)
        assert result.value is None or (result.value <= best if problem.kind == "selection" else result.value >= best)


def solve_if_it_applies(problem, method, **settings):
    try:
        return solve(problem, method=method, **{"gap": 0, "threads": 1, "time_limit": None, **settings})
    except InputError as error:
        assert "does not apply" in str(error) and method != "auto"
        return None


def check(problem, best, method="auto", proved=True, **settings):
    """Solve, and compare with the true optimum. Returns the result, or None if the method does not apply."""
    if (result := solve_if_it_applies(problem, method, **settings)) is None:
        return None
    agrees(problem, result, best)
    declined = method != "auto" and str(result.stopped).startswith(("memory", "numbers"))
    if proved and method != "quick" and not declined:
        assert (result.status, result.value) == ("infeasible" if best is None else "optimal", best)
    return result


def second_opinions(problem, best):
    if best is None:
        claims = {"confirmed": Result(problem.kind, "infeasible")}
    else:
        beyond = best + Fraction(-1 if problem.kind == "selection" else 1, 7)
        claims = {"confirmed": Result(problem.kind, "unknown", bound=best)}
        claims["refuted"] = Result(problem.kind, "unknown", bound=beyond)
    for verdict, claim in claims.items():
        opinion = recheck(problem, claim, 1, threads=1)
        assert opinion.verdict == verdict or (opinion.verdict == "undecided" and "no better" not in opinion.why)
        assert opinion.better is None or opinion.better.value == best or abs(opinion.better.value - best) < 1
        yield opinion.verdict
