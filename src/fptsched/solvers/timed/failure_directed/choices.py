"""The thresholds at which the search may split each point."""

from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.ranges_kernel import SURE

_MOST_THRESHOLDS = 48  # of one start


def thresholds(network: Network, low: list[int]) -> dict[int, list[int]]:
    """Over ranges with these bounds. A start has them about a task's length apart."""
    lengths = [min(option.way.time for option in task.options) for task in network.tasks]
    usual = max(1, sum(lengths) // len(lengths))
    found = {gate: [1] for gate in network.gates if gate != SURE} | network.thresholds
    for point in (task.start.point for task in network.tasks):
        least, most = low[2 * point], -low[2 * point + 1]
        step = max(usual, (most - least) // (4 if network.distances else _MOST_THRESHOLDS))
        found[point] = list(range(least + 1 + (step - 1 + (most - least) % step) // 2, most + 1, step))
    return found
