"""What this method handles, and its work."""

from fptsched.solvers.method import Method, Solver
from fptsched.solvers.one_machine.instance import RULES, Instance
from fptsched.solvers.one_machine.sizes import choose, scheduled


def _set_search_work(instance: Instance) -> float:
    return choose(instance.copies, scheduled(instance)) * (len(instance.times) + 1) * 5


def _set_search() -> Solver:
    from fptsched.solvers.one_machine.set_search.driver import solve

    return solve


SET_SEARCH = Method(
    "set-search",
    "search",
    "sets of jobs in order of completion",
    Instance,
    RULES,
    _set_search_work,
    _set_search,
)
