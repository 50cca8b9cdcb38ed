"""What this method handles, and its work."""

from fptsched.model.rules import Rule
from fptsched.runtime.counts import rough
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.one_machine.instance import RULES, Instance
from fptsched.solvers.one_machine.sizes import ends, scheduled


def _sublimation_work(instance: Instance) -> Estimate:
    if any(time == 0 and not instance.opens(job) for job, time in enumerate(instance.times)):
        return "its paths cannot hold a job of no length, unless that job may simply go first"
    if ends(instance) * sum(penalty is None for penalty in instance.penalties) > 100_000_000:
        return f"a table over {ends(instance):.3g} times would not fit in memory"
    slots = ends(instance) * min(len(instance.times), len(set(instance.times)) * rough(scheduled(instance)))
    return 300 * slots + 100_000


def _sublimation() -> Solver:
    from fptsched.solvers.one_machine.sublimation.driver import solve

    return solve


SUBLIMATION = Method(
    "sublimation",
    "search",
    "priced paths through time, ever stricter",
    Instance,
    RULES - {Rule.PREEMPTION},
    _sublimation_work,
    _sublimation,
)
