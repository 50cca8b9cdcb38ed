"""How many copies a machine holds, where all jobs are of one size."""

from typing import NamedTuple

from fptsched.solvers.assignment.bounds import TIME
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import NEVER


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
