"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.solvers.loads.instance import Instance
from fptsched.solvers.loads.sizes import capacity, power
from fptsched.solvers.method import Estimate, Method, Solver


def _meet_in_the_middle_work(instance: Instance) -> Estimate:
    if instance.copies > 62 or not 2 <= instance.machines < instance.copies:
        return "it needs at most 62 jobs, on two or more machines but fewer than jobs"
    if not 0 < instance.longest * instance.copies * instance.machines < 1 << 62:
        return "its sums must be above 0 and fit in 64 bits"
    # Small numbers, or two or three jobs a machine, put very many subsets near the average.
    ties = power(instance.copies / 2) / capacity(instance) * 50
    sparse = power(instance.machines) if instance.copies < 3.2 * instance.machines else 1
    return 2 * power(instance.copies / 2) * max(1, ties) * sparse


def _meet_in_the_middle() -> Solver:
    from fptsched.solvers.loads.meet.driver import solve

    return solve


MEET_IN_THE_MIDDLE = Method(
    "meet-in-the-middle",
    "search",
    "subsets near the average load, from two lists",
    Instance,
    frozenset({Rule.BALANCING}),
    _meet_in_the_middle_work,
    _meet_in_the_middle,
)
