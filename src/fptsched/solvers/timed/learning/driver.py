"""Looks for a schedule that beats the ledger's, until there is none."""

from fptsched.model.rules import Rule
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import Exhausted, Ledger
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.learning.literals import Formula
from fptsched.solvers.timed.learning.search_kernel import EXHAUSTED, GOING, SOLVED, Learner
from fptsched.solvers.timed.learning.solver_kernel import Solver
from fptsched.solvers.timed.learning.trail_kernel import literal
from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.ranges_kernel import OBJECTIVE
from fptsched.solvers.timed.propagation.schedules import findings, most_of_use, values_of
from fptsched.solvers.timed.propagation.scope import options_of, tells_units_apart
from fptsched.solvers.timed.shop_kernel import Shop

_MOST_OPTIONS, _LONGEST = 1_500, 1 << 32
_SLICE = 400_000


def suits(instance: Instance) -> bool:
    """Of the instances that the engine takes: those with resources, whose times fit into a literal."""
    if not instance.rate:
        return False
    if instance.rules & {Rule.SETUPS, Rule.CALENDARS, Rule.WINDOWS} or max(instance.capacities, default=0) < 2:
        return False
    if any(
        tells_units_apart(instance, way.kind) and not way.time
        for job in range(len(instance.counts))
        for way in instance.ways(job)
    ):
        return False
    numbers = [instance.horizon, *instance.dues, *(arc.lag for arc in instance.ties.arcs)]
    return options_of(instance) <= _MOST_OPTIONS and max(map(abs, numbers)) < _LONGEST


def lane(instance: Instance, shop: Shop, network: Network, ledger: Ledger[Solution]) -> Lane:
    """It gives up if a cycle of lags fills its trail."""
    backend, formula = shop.backend, Formula(network)
    learner = Learner(backend, Solver(backend, formula), len(formula.clauses))
    for clause in formula.clauses:
        learner.require(backend.array(clause))
    learner.open()
    yield 10 * len(formula.arcs)
    guided_by, limit = None, None
    while learner.state in (GOING, SOLVED):
        if limit != (most := most_of_use(instance, ledger)):
            learner.require(backend.array([literal(2 * OBJECTIVE + 1, -(limit := most))]))
        if (best := ledger.best) is not guided_by and best is not None:
            learner.guide = backend.array(formula.completed(values_of(shop, network, best.solution.placed())))
            guided_by = best
        learner.run(_SLICE if backend.native else 2_000)
        if learner.state == SOLVED:
            yield from findings(instance, shop, network, learner.trail.low[::2].tolist())
            assert most_of_use(instance, ledger) < most, "a schedule that the learner allows does not hold"
        yield backend.microseconds(learner.trail.work)
    if learner.state == EXHAUSTED:
        yield Exhausted()
