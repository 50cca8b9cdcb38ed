"""Sets of tasks of which no two can overlap. Each is one more machine, whose rules are stronger than time-tabling."""

import numpy as np

from fptsched.solvers.timed.propagation.network import Machine, Member, Network, Resource
from fptsched.solvers.timed.propagation.rivals import table_of_rivals

_MOST_TASKS, _MOST_MACHINES = 400, 4


def _length(network: Network, task: int) -> int:
    return min((option.way.time for option in network.tasks[task].options), default=0)


def machine_of(network: Network, tasks: list[int]) -> Machine:
    return Machine([Member(task, network.tasks[task].start, _length(network, task)) for task in tasks])


def is_exclusive(network: Network, resource: Resource) -> bool:
    """Whether a machine says all that the resource does."""
    amounts = sorted(needs[0] for needs in resource.needs.values())
    plain = all(network.tasks[task].is_plain for task in resource.needs)
    return plain and len(amounts) > 1 and amounts[0] + amounts[1] > resource.capacity


def _rivals(network: Network) -> list[int]:
    """Each task's, as bits."""
    table = table_of_rivals(network)
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(table | table.T, axis=1, bitorder="little")]


def implied_machines(network: Network, before: list[list[int]]) -> list[Machine]:
    """The longest few that a greedy choice finds. `before` lists the tasks that each comes after."""
    count = len(network.tasks)
    if count > _MOST_TASKS or not any(rivals := _rivals(network)):
        return []
    lengths, apart, earlier = [_length(network, task) for task in range(count)], rivals[:], [0] * count
    for task in range(count):
        for other in before[task]:
            earlier[task] |= earlier[other] | 1 << other
        apart[task] |= earlier[task]
        for other in (other for other in range(task) if earlier[task] >> other & 1):
            apart[other] |= 1 << task
    ranked = sorted(
        (task for task in range(count) if lengths[task] and rivals[task]),
        key=lambda task: -lengths[task] * rivals[task].bit_count(),
    )
    found: dict[int, int] = {}
    for first in ranked:
        clique, candidates = 1 << first, apart[first]
        for task in ranked:
            if candidates >> task & 1:
                clique, candidates = clique | 1 << task, candidates & apart[task]
        found[clique] = sum(lengths[task] for task in ranked if clique >> task & 1)
    machines, covered = list[Machine](), [0] * count
    for clique in sorted(found, key=lambda clique: -found[clique]):
        tasks = [task for task in range(count) if clique >> task & 1]
        pairs = sum((rivals[task] & clique).bit_count() for task in tasks)
        fresh = sum((rivals[task] & clique & ~covered[task]).bit_count() for task in tasks)
        if len(tasks) > 2 and 3 * fresh > pairs and len(machines) < _MOST_MACHINES:
            machines.append(machine_of(network, tasks)._replace(is_implied=True))
            for task in tasks:
                covered[task] |= clique
    return machines
