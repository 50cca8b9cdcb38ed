"""The two networks in which a schedule is a path: slots between times, and the graph of adjacent pairs."""

from collections import Counter
from typing import Any, Protocol

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.budget import MEMORY, TooLarge
from fptsched.runtime.kernels import Backend
from fptsched.solvers.one_machine.core import Core
from fptsched.solvers.one_machine.sublimation.connect_kernel import Connector
from fptsched.solvers.one_machine.sublimation.graph_kernel import Graph
from fptsched.solvers.one_machine.sublimation.listing_kernel import UNCLASSED, Lister
from fptsched.solvers.one_machine.sublimation.slots_kernel import SlotPaths, Slots
from fptsched.solvers.one_machine.sublimation.track_kernel import States, Tracker

MOST_SLOTS = 16_000_000
MOST_ARCS, SHORTEST_CHAIN = 200_000_000, 24  # pairs of slots that meet, beyond which jobs on time are chained


class Network(Protocol):
    @property
    def size(self) -> int: ...

    def best_path(self, price: Ints) -> tuple[int | None, Index]:
        """The least cost less prices of a path (None if there is none), and its jobs in order."""

    def prune(self, price: Ints, cutoff: int) -> None:
        """Drop what lies only on paths that reach `cutoff`. It follows `best_path` at the same prices."""


class FirstNetwork(Network, Protocol):
    def connected(self, price: Ints, cutoff: int) -> "GraphNetwork":
        """It follows `prune` at the same prices."""


def _classes(core: Core) -> tuple[list[int], int]:
    """For each job, its class in the kernel; and how many optional jobs a schedule has room for."""
    keep = core.most - sum(row.least for row in core.rows)
    sizes = Counter(row.time for row in core.rows if not row.least)
    crowded = {time: index for index, time in enumerate(time for time, size in sizes.items() if size > keep)}
    return [UNCLASSED if row.least else crowded.get(row.time, UNCLASSED) for row in core.rows], keep


def slot_count(core: Core) -> int | None:
    """At least the number of slots, or None if there are too many to list."""
    if core.times is None or (cells := core.window_cells()) > 4_000_000_000:
        return None
    classes, keep = _classes(core)
    count = min(cells, len(core.times) * (classes.count(UNCLASSED) + keep * (max(classes) + 1)))
    return count if count <= MOST_SLOTS else None


def list_slots(core: Core, backend: Backend, factor: int) -> Slots:
    """Costs are the core's times `factor`."""
    count = slot_count(core)
    assert core.times is not None and count is not None
    slots = Slots(backend, core.jobs(backend, factor), backend.array(core.times), count)
    Lister(backend, slots.jobs, *_classes(core)).fill(slots)
    return slots


def best_path_of(paths: Any, price: Ints) -> tuple[int | None, Index]:
    length = paths.best_path(price)
    return None if length < 0 else paths.value, paths.path[: max(0, length)][::-1]


class SlotNetwork:
    """No path is worth as much as `never` / 2."""

    def __init__(self, core: Core, backend: Backend, factor: int, never: int) -> None:
        slots = list_slots(core, backend, factor)
        # A schedule ends after all that it has to hold; without idling, also before all that there is.
        needed, least = core.fewest - sum(row.least for row in core.rows), 0
        for row in sorted(core.rows):
            extra = max(0, min(needed, row.most - row.least))
            needed, least = needed - extra, least + row.time * (row.least + extra)
        work = sum(row.time * row.most for row in core.rows)
        most = min(core.horizon, core.start + work) if core.together else core.horizon
        final = (slots.times >= min(core.start + least, core.horizon + 1)) & (slots.times <= most)
        self.paths = SlotPaths(backend, slots, final.astype(np.uint8), not core.together, never)

    @property
    def size(self) -> int:
        return self.paths.slots.size

    def best_path(self, price: Ints) -> tuple[int | None, Index]:
        return best_path_of(self.paths, price)

    def prune(self, price: Ints, cutoff: int) -> None:
        self.paths.prune(price, cutoff)

    def connected(self, price: Ints, cutoff: int) -> "GraphNetwork":
        paths, slots = self.paths, self.paths.slots
        nodes = 2 * slots.size + 2 * slots.jobs.count + 4
        inflow = np.bincount(slots.target[: slots.size], minlength=len(slots.times))
        arcs = int(inflow @ np.diff(slots.first)) + 5 * nodes + 2 * slots.jobs.count + 4
        graph = empty_graph(paths, nodes, arcs)
        # Chains are a last resort, as they weaken the graph and slow the tracking of jobs.
        crowd = SHORTEST_CHAIN if arcs > MOST_ARCS else slots.jobs.count + 1
        if not Connector(paths.backend, paths, graph, price, cutoff, crowd).connect():
            raise TooLarge("the graph of schedules")
        return GraphNetwork(graph)


def empty_graph(like: Any, nodes: int, arcs: int) -> Graph:
    share = MEMORY if like.backend.native else MEMORY // 8
    return Graph(like.backend, like.single, like.ahead.never, min(nodes, share // 150), min(arcs, share // 12))


class GraphNetwork:
    """Adds to the slots that no swap of neighbours helps, and that no job comes back within two places."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    @property
    def size(self) -> int:
        return 2 * self.graph.nodes + self.graph.arcs

    def nodes_by_job(self) -> Ints:
        return np.bincount(self.graph.job[: self.graph.nodes], minlength=len(self.graph.single))

    def copy(self) -> "GraphNetwork":
        return GraphNetwork(self.graph.copy())

    def best_path(self, price: Ints) -> tuple[int | None, Index]:
        return best_path_of(self.graph, price)

    def prune(self, price: Ints, cutoff: int) -> None:
        self.graph.prune(price, cutoff)

    def track(self, limits: dict[int, tuple[int, int]], price: Ints, cutoff: int) -> None:
        """Keep only paths that use each of these jobs between its two limits. It follows `prune` at the same prices."""
        old = self.graph
        states = States(old.backend, old.wait, limits)
        new = empty_graph(old, old.nodes * len(states.needs) + 2, old.arcs * len(states.needs) + 1)
        if not Tracker(old.backend, old, new, states).track(price, cutoff):
            raise TooLarge("the graph of schedules")
        self.graph = new
