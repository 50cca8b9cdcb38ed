"""Shops whose orders are rigid, as when no step may wait. All that counts there is how far apart two orders start.

So each such distance is a point. Every two steps on one machine rule out a stretch of its values.
"""

from itertools import combinations

from fptsched.model.periods import merged
from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.ranges_kernel import SURE

_MOST_ORDERS = 40


def is_rigid(network: Network) -> bool:
    tasks = network.tasks
    return all(task.is_plain for task in tasks) and 2 * len({task.start.point for task in tasks}) <= len(tasks)


def forbidden(network: Network) -> dict[tuple[int, int], list[tuple[int, int]]]:
    """For two points, the stretches in which the second less the first may not lie. Each excludes its end."""
    found: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for members, gaps, _ in network.machines:
        for (at, one), (place, other) in combinations(sorted(enumerate(members), key=lambda own: own[1].start), 2):
            ahead, behind = (gaps[at][place], gaps[place][at]) if gaps else (0, 0)
            lead = one.start.offset - other.start.offset
            stretch = lead - other.length - behind + 1, lead + one.length + ahead
            found.setdefault((one.start.point, other.start.point), []).append(stretch)
    return {pair: [(int(begin), int(end)) for begin, end in merged(own)] for pair, own in found.items()}


def add_distances(network: Network) -> None:
    """They take the place of the machines' own rules."""
    starts = sorted({task.start.point for task in network.tasks})
    if not is_rigid(network) or len(starts) > _MOST_ORDERS:
        return
    zero, spans = network.point(0, 0), network.spans
    points = {(start, start): zero for start in starts}
    for one, other in combinations(starts, 2):
        points[one, other] = network.point(spans[other][0] - spans[one][1], spans[other][1] - spans[one][0])
    rows = [
        [2 * points[one, other] if one <= other else 2 * points[other, one] + 1 for other in starts] for one in starts
    ]
    network.distances = [[2 * zero, *(2 * start for start in starts)]]
    network.distances += [[2 * start + 1, *row] for start, row in zip(starts, rows, strict=True)]
    for earlier, later, lag in network.arcs:
        if earlier != SURE and {earlier, later} <= set(starts):
            network.clauses.append([(rows[starts.index(earlier)][starts.index(later)], lag)])
    for pair, stretches in forbidden(network).items():
        for begin, end in stretches:
            network.clauses.append([(2 * points[pair] + 1, 1 - begin), (2 * points[pair], end)])
            network.thresholds.setdefault(points[pair], []).append(end)
