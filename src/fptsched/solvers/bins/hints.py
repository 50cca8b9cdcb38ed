"""An earlier schedule as a start: what still fits stays where it was, and the repair finds places for the rest."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import finish
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.local_search.driver import singles, with_spares
from fptsched.solvers.bins.local_search.reach import suits
from fptsched.solvers.bins.local_search.repairs import Repairs
from fptsched.solvers.loads.hints import still_fitting
from fptsched.solvers.loads.instance import NEVER, Load, Plan, load_of

_SLICES = 3  # of repair for each try
_MOST_WEIGHED = 20_000_000  # pairs of a copy without a place and a machine


def _fits(instance: Instance, load: Load) -> bool:
    kind, items = instance.kinds[load.kind], load.items
    if any(kind.sizes[item] == NEVER for item in items) or (
        kind.room is not None and instance.length(kind, items) > kind.room
    ):
        return False
    if any(
        other in items and (other != item or items[item] > 1)
        for item in items
        for other in instance.apart.get(item, ())
    ):
        return False
    return all(load_of(needs, items) <= most for needs, most in zip(instance.needs, kind.capacities, strict=True))


def completed(instance: Instance, wished: Plan) -> Plan | None:
    """Rows that keep their order are placed best at once, and need no start."""
    left, spare = list(instance.counts), [kind.count for kind in instance.kinds]
    plan = [] if instance.in_order else still_fitting(wished, left, spare, lambda load: _fits(instance, load))
    if not plan or not any(left):
        return plan or None
    if not suits(instance) or sum(left) * instance.machines > _MOST_WEIGHED:
        return None
    repairs, start = Repairs(instance, budget := Budget()), singles(plan)
    if not instance.packing:
        tries = [(with_spares(instance, start), target) for target in (instance.value(plan), instance.ceiling)]
    else:
        roomiest = sorted(with_spares(instance, start)[len(start) :], key=lambda load: -instance.rooms(0)[load.kind])
        tries = [(start + roomiest[:extra], 0) for extra in (0, 1, 2, 4, 8)]
    for machines, target in tries:
        if (repaired := finish(repairs.repaired(machines, target, _SLICES), budget)) is not None:
            return repaired
    return None
