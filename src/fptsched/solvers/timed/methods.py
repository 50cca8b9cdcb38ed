"""This family's rows in the table of methods."""

from fptsched.runtime.ledger import Ledger
from fptsched.solvers.method import Family
from fptsched.solvers.timed.branch_and_bound.method import BRANCH_AND_BOUND
from fptsched.solvers.timed.carlier.method import CARLIER
from fptsched.solvers.timed.failure_directed.method import FAILURE_DIRECTED
from fptsched.solvers.timed.heuristics.method import QUICK
from fptsched.solvers.timed.instance import Instance, Placed, Solution
from fptsched.solvers.timed.local_search.method import LOCAL_SEARCH
from fptsched.solvers.timed.open_sets.method import OPEN_SETS
from fptsched.solvers.timed.priced_paths.method import PRICED_PATHS
from fptsched.solvers.timed.set_search.method import SET_SEARCH
from fptsched.solvers.timed.sublimation.method import SUBLIMATION
from fptsched.solvers.timed.subset_table.method import SUBSET_TABLE
from fptsched.solvers.timed.task_graphs.method import TASK_GRAPH

METHODS = (
    QUICK,
    CARLIER,
    OPEN_SETS,
    SUBLIMATION,
    TASK_GRAPH,
    PRICED_PATHS,
    SUBSET_TABLE,
    SET_SEARCH,
    FAILURE_DIRECTED,
    BRANCH_AND_BOUND,
    LOCAL_SEARCH,
)


def _begin(instance: Instance, ledger: Ledger[Solution]) -> None:
    from fptsched.solvers.timed.heuristics.quick import first_schedule

    first_schedule(instance, ledger)


def _adopt(instance: Instance, hint: list[Placed], ledger: Ledger[Solution]) -> None:
    from fptsched.solvers.timed.hints import completed

    for found in completed(instance, hint):
        ledger.prefer(*found)


TIMED = Family(Instance, METHODS, _begin, _adopt)
