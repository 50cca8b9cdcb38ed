"""The two networks in which a schedule is a path: slots between times, and the graph of adjacent pairs."""

from collections import Counter
from copy import copy
from typing import Any, Protocol

import numpy as np

from fptsched.runtime.budget import MEMORY, TooLarge
from fptsched.runtime.kernels import Backend, Ints
from fptsched.sequencing import graph_kernel, slots_kernel
from fptsched.sequencing.core import Core
from fptsched.sequencing.curves_kernel import MOST, RELEASE

MOST_SLOTS = 16_000_000


class Network(Protocol):
    size: int

    def best_path(self, price: Ints) -> tuple[Any, Ints]:
        """The least cost less prices of a path (None if there is none), and its jobs in order."""

    def prune(self, price: Ints, cutoff: Any) -> None:
        """Drop what lies only on paths that reach `cutoff`. It follows `best_path` at the same prices."""


def _classes(core: Core) -> tuple[list[int], int]:
    """For each job, its class in the kernel or -1; and how many optional jobs a schedule has room for."""
    keep = core.most - sum(row[3] for row in core.rows)
    sizes = Counter(row[0] for row in core.rows if not row[3])
    crowded = {time: index for index, time in enumerate(time for time, size in sizes.items() if size > keep)}
    return [-1 if row[3] else crowded.get(row[0], -1) for row in core.rows], keep


def slot_count(core: Core) -> int | None:
    """At least the number of slots, or None if there are too many to list."""
    if core.times is None or (cells := core.window_cells()) > 4_000_000_000:
        return None
    classes, keep = _classes(core)
    count = min(cells, len(core.times) * (classes.count(-1) + keep * (max(classes) + 1)))
    return count if count <= MOST_SLOTS else None


class Slots:
    """Costs are the core's times `factor`. No path is worth as much as `never` / 2."""

    def __init__(self, core: Core, backend: Backend, factor: int, never: int) -> None:
        count = slot_count(core)
        assert core.times is not None and count is not None
        self.backend, self.never, self.idle = backend, never, not core.together
        self.kernel = backend.load(slots_kernel)
        self.jobs, self.curves = core.arrays(backend, factor)
        self.times = backend.array(core.times)
        self.first = np.zeros(len(self.times) + 1, np.int64)
        self.target, self.job = np.empty((2, count), np.int32)
        self.cost = np.empty(count, backend.dtype)
        classes, keep = _classes(core)
        arrivals = np.argsort(self.jobs[:, RELEASE], kind="stable")
        self.size = self.kernel.list_slots(
            self.jobs,
            self.curves,
            self.times,
            arrivals,
            np.array(classes),
            keep,
            self.first,
            self.target,
            self.job,
            self.cost,
            backend.stop,
        )
        core.budget.check()
        # A schedule ends after all that it has to hold; without idling, also before all that there is.
        needed, least = core.fewest - sum(row[3] for row in core.rows), 0
        for time, _, _, required, most in sorted(core.rows):
            extra = max(0, min(needed, most - required))
            needed, least = needed - extra, least + time * (required + extra)
        most = core.horizon if self.idle else min(core.horizon, core.start + sum(row[0] * row[4] for row in core.rows))
        self.final = ((self.times >= min(core.start + least, core.horizon + 1)) & (self.times <= most)).astype(np.uint8)
        self.single = np.append(np.where(self.jobs[:, MOST] == 1, np.arange(len(self.jobs)), -2), -2)
        self.labels, self.behind = np.zeros((2, len(self.times) + 1, 5), backend.dtype)
        self.path = np.zeros(len(self.times), np.int64)

    def _arrays(self, price: Ints) -> tuple[Any, ...]:
        return (
            self.first,
            self.target,
            self.job,
            self.cost,
            self.final,
            self.idle,
            self.single,
            price,
            self.never,
            self.labels,
        )

    def best_path(self, price: Ints) -> tuple[Any, Ints]:
        length = self.kernel.best_path(*self._arrays(price), self.path)
        return None if length < 0 else int(self.labels[-1, 0]), self.path[: max(0, length)][::-1]

    def prune(self, price: Ints, cutoff: Any) -> None:
        self.size = self.kernel.prune(*self._arrays(price), self.behind, cutoff)


class Graph:
    """Adds to the slots that no swap of neighbours helps, and that no job comes back within two places."""

    def __init__(self, slots: Slots, price: Ints, cutoff: Any) -> None:
        """From slots that have just been pruned at these prices."""
        self.backend, self.never, self.single, self.path = slots.backend, slots.never, slots.single, slots.path
        self.kernel = slots.backend.load(graph_kernel)
        nodes = slots.size + min(len(slots.jobs), len(slots.times)) + 2
        inflow = np.bincount(slots.target[: slots.size], minlength=len(slots.times))
        arrays = self._allocate(nodes, int(inflow @ np.diff(slots.first)) + 5 * nodes + len(slots.jobs) + 2)
        self._adopt(
            arrays,
            self.kernel.connect(
                slots.jobs,
                slots.curves,
                slots.times,
                slots.first,
                slots.target,
                slots.job,
                slots.cost,
                slots.final,
                slots.single,
                price,
                np.empty(nodes, self.backend.dtype),
                slots.behind,
                cutoff,
                *arrays,
            ),
        )

    def _allocate(self, nodes: int, arcs: int) -> tuple[Ints, ...]:
        share = MEMORY if self.backend.native else MEMORY // 8
        nodes, arcs = min(nodes, share // 150), min(arcs, share // 12)
        return (
            np.empty(nodes + 1, np.int64),
            np.empty(arcs, np.int32),
            np.empty(nodes, np.int32),
            np.empty(nodes, self.backend.dtype),
        )

    def _adopt(self, arrays: tuple[Ints, ...], nodes: int) -> None:
        if nodes < 0:
            raise TooLarge("the graph of schedules")
        self.first, self.tails, self.job, self.cost = arrays
        self.labels, self.behind = np.empty((nodes, 5), self.backend.dtype), np.empty((nodes, 5), self.backend.dtype)
        if not self.backend.native:
            self.labels[:] = self.behind[:] = 0
        self._cut(nodes)

    def _cut(self, nodes: int) -> None:
        self.first, self.job, self.cost = self.first[: nodes + 1], self.job[:nodes], self.cost[:nodes]
        self.tails = self.tails[: self.first[nodes]]
        self.size = 2 * nodes + len(self.tails)

    def _arrays(self, price: Ints) -> tuple[Any, ...]:
        return self.first, self.tails, self.job, self.cost, self.single, price, self.never

    def copy(self) -> "Graph":
        twin = copy(self)
        twin._adopt(tuple(array.copy() for array in (self.first, self.tails, self.job, self.cost)), len(self.job))
        return twin

    def best_path(self, price: Ints) -> tuple[Any, Ints]:
        length = self.kernel.best_path(*self._arrays(price), self.labels, self.path)
        return None if length < 0 else int(self.labels[len(self.job) - 1, 0]), self.path[: max(0, length)][::-1]

    def prune(self, price: Ints, cutoff: Any) -> None:
        self._cut(self.kernel.prune(*self._arrays(price), self.labels, self.behind, cutoff))

    def track(self, limits: dict[int, tuple[int, int]], price: Ints, cutoff: Any) -> None:
        """Keep only paths that use each of these jobs between its two limits; job -1 counts all jobs.

        It follows `prune` at the same prices.
        """
        radices = [most + 1 for _, most in limits.values()]
        states = np.arange(int(np.prod(radices)))
        roles, needs = np.zeros(len(self.single), np.int64), np.zeros(len(states), np.int64)
        moves, stride = np.tile(states[:, None], len(limits) + 1), 1
        full = np.zeros(moves.shape, bool)
        for role, (job, (least, most)) in enumerate(limits.items(), 1):
            uses, columns = states // stride % (most + 1), slice(None) if job < 0 else slice(role, role + 1)
            roles[job] = role
            moves[:, columns] += stride
            full[uses == most, columns] = True
            needs[uses < least] |= 1 << (62 if job < 0 else role)
            stride *= most + 1
        moves[full] = -1
        arrays = self._allocate(len(self.job) * len(states) + 2, len(self.tails) * len(states) + 1)
        scratch = np.empty((len(arrays[2]), 5), self.backend.dtype)
        self.labels = self.labels[:0].copy()
        self._adopt(
            arrays, self.kernel.track(*self._arrays(price), self.behind, cutoff, roles, moves, needs, *arrays, scratch)
        )
