"""What these methods handle, and their work."""

from fptsched.model.rules import Rule
from fptsched.runtime.counts import rough
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.one_machine.classical import late, late_core
from fptsched.solvers.one_machine.instance import Instance
from fptsched.solvers.one_machine.sizes import choose

_LATE = "it needs jobs that are on time or late, and no limit on their number"
_LATE_RULES = frozenset({Rule.ORDERING, Rule.CURVES, Rule.REJECTION})


def _smith_work(instance: Instance) -> Estimate:
    return len(instance.times)


def _smith() -> Solver:
    from fptsched.solvers.one_machine.classical.smith import solve

    return solve


def _shortest_remaining_time_work(instance: Instance) -> Estimate:
    even = len({curve[0][2] for curve in instance.curves}) <= 1
    if not (instance.preemptive and even):
        return "it needs preemptive jobs of equal weights"
    return 2.0 * len(instance.times)


def _shortest_remaining_time() -> Solver:
    from fptsched.solvers.one_machine.classical.shortest_remaining import solve

    return solve


def _moore_hodgson_work(instance: Instance) -> Estimate:
    if not late.has_late_shape(instance):
        return _LATE
    gains = {candidate.gain for candidate in late.candidates(instance)}
    return 3.0 * len(instance.times) if len(gains) <= 1 and None not in gains else "it needs equal weights"


def _moore_hodgson() -> Solver:
    from fptsched.solvers.one_machine.classical.late import solve_unweighted

    return solve_unweighted


def _lawler_moore_work(instance: Instance) -> Estimate:
    if not late.has_late_shape(instance):
        return _LATE
    due = max((curve[0][0] or 0 for curve in instance.curves if curve), default=0)
    return len(instance.times) * (4 + min(rough(due), choose(instance.copies, instance.copies)))


def _lawler_moore() -> Solver:
    from fptsched.solvers.one_machine.classical.late_table import solve

    return solve


SMITH = Method(
    "smith",
    "direct",
    "Smith's rule",
    Instance,
    frozenset({Rule.ORDERING}),
    _smith_work,
    _smith,
)
SHORTEST_REMAINING_TIME = Method(
    "shortest-remaining-time",
    "direct",
    "the job nearest its end first",
    Instance,
    frozenset({Rule.ORDERING, Rule.RELEASES, Rule.PREEMPTION}),
    _shortest_remaining_time_work,
    _shortest_remaining_time,
)
MOORE_HODGSON = Method(
    "moore-hodgson",
    "direct",
    "drop the longest job whenever one is late",
    Instance,
    _LATE_RULES,
    _moore_hodgson_work,
    _moore_hodgson,
)
LAWLER_MOORE = Method(
    "lawler-moore",
    "direct",
    "a knapsack table in order of due dates",
    Instance,
    _LATE_RULES,
    _lawler_moore_work,
    _lawler_moore,
    at_once=late_core.try_at_once,
)
