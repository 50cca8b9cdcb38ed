"""What this method handles, and its work."""

from fptsched.solvers.bins.instance import ANY_ORDER, Instance
from fptsched.solvers.method import Estimate, Method, Solver

_MOST_SUBSETS = 1 << 18
_MOST_ENTRIES = 100_000_000  # subsets times machines, as each machine notes what it changed


def _work(instance: Instance) -> Estimate:
    subsets = 1
    for count in instance.counts:
        if (subsets := subsets * (count + 1)) > _MOST_SUBSETS or subsets * instance.machines > _MOST_ENTRIES:
            return "it needs at most 18 jobs, or a few more if some are alike, and not too many machines"
    return 1e7 + instance.machines * subsets**1.5


def _solver() -> Solver:
    from fptsched.solvers.bins.subset_table.driver import solve

    return solve


SUBSET_TABLE = Method(
    "subset-table", "search", "the cheapest machines for every subset of the jobs", Instance, ANY_ORDER, _work, _solver
)
