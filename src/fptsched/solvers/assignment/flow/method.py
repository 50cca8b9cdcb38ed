"""What this method handles, and its work."""

from typing import NamedTuple

from fptsched.model.rules import Rule
from fptsched.solvers.assignment.bounds import TIME
from fptsched.solvers.assignment.instance import RULES, Instance
from fptsched.solvers.loads.instance import NEVER
from fptsched.solvers.method import Estimate, Method, Solver


class Places(NamedTuple):
    """A machine holds so many copies, as each takes `amount` of its `limit`."""

    copies: int
    limit: int
    amount: int


def tightest_limits(instance: Instance) -> list[Places | None] | None:
    """For each kind, if it has any limit. None unless all items take the same of each limit."""
    if any(len(set(needs)) > 1 for needs in instance.needs):
        return None
    timed = {id(kind.sizes): kind.sizes for kind in instance.kinds if kind.room is not None}
    sizes = {key: set(own) - {NEVER} for key, own in timed.items()}
    if any(len(own) > 1 for own in sizes.values()):
        return None
    found = []
    for kind in instance.kinds:
        pairs = enumerate(zip(instance.needs, kind.capacities, strict=True))
        limits = [Places(most // needs[0], at, needs[0]) for at, (needs, most) in pairs]
        if kind.room is not None:
            limits += [Places(kind.room // size, TIME, size) for size in sizes[id(kind.sizes)] if size]
        found.append(min(limits, default=None))
    return found


def _work(instance: Instance) -> Estimate:
    if instance.objective != "cost":
        return "it is for the objective cost"
    if any(others != {item} for item, others in instance.apart.items()):
        return "it keeps only the copies of one job apart"
    if tightest_limits(instance) is None or (instance.least and instance.copies < instance.total(instance.slots)):
        return "jobs differ in what they take of a machine"
    return 10.0 * len(instance.counts) * len(instance.kinds)


def _solver() -> Solver:
    from fptsched.solvers.assignment.flow.driver import solve

    return solve


_RULES = RULES - {Rule.SETUPS, Rule.GROUPS}
FLOW = Method("flow", "direct", "a least-cost flow, for jobs of one size", Instance, _RULES, _work, _solver)
