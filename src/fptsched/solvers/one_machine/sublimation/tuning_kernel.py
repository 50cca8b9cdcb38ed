"""Tunes the prices of jobs that must all run, by Shor's r-algorithm over fast, slightly inexact paths.

A label carries its job in its low bits, so that the best two are kept by `min` and `max` with no branch.
That blurs the values, which is harmless: bounds are always recomputed from the prices by the exact networks.
"""

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.dilation_kernel import Dilation
from fptsched.solvers.one_machine.sublimation.graph_kernel import Graph
from fptsched.solvers.one_machine.sublimation.slots_kernel import SlotPaths, Slots

FAR = 1 << 61
FIRST_STRIDE, SHORTER = 0.5, 0.97  # as a share of the step that would close the gap; and after one that overshoots
BEST, SECOND, TAG = range(3)


class Tuner(Kernel):
    dilation: Dilation  # its point is the prices, in multiples of `unit`
    unit: float
    reach: float  # the largest of those
    copies: Ints
    price: Ints
    mask: int  # the low bits, and the tag of no job
    cells: Ints  # the driver sizes them for the network
    record: int
    best: Floats
    hope: int  # the value that the bound is to reach

    def __init__(self, backend: Backend, copies: Ints, unit: int, reach: float) -> None:
        super().__init__(backend)
        self.dilation, self.unit, self.reach = Dilation(backend, len(copies)), float(unit), reach
        self.copies, self.price = backend.array(copies), backend.zeros(len(copies) + 1)
        self.mask, self.best = (1 << (len(copies) + 1).bit_length()) - 1, np.zeros(len(copies))

    @entry
    def restart(self, metric: Floats2) -> None:
        self.record = -FAR
        self.dilation.restart(0.0)
        for job in range(len(self.copies)):
            self.dilation.point[job] = self.best[job]
            for other in range(len(self.copies)):
                self.dilation.metric[job, other] = metric[job, other]

    @entry
    def on_slots(self, paths: SlotPaths, steps: int) -> bool:
        """Whether more steps could help."""
        for _ in range(steps):
            constant = self._set_prices()
            if self.stopped() or not self._step(constant + self._through_slots(paths)):
                return False
        return True

    @entry
    def on_graph(self, graph: Graph, steps: int) -> bool:
        for _ in range(steps):
            constant = self._set_prices()
            if self.stopped() or not self._step(constant + self._through_graph(graph)):
                return False
        return True

    def _set_prices(self) -> int:
        dilation: Dilation = self.dilation
        constant = 0
        for job in range(len(self.copies)):
            dilation.point[job] = max(-self.reach, min(dilation.point[job], self.reach))
            self.price[job], dilation.slope[job] = int(dilation.point[job] * self.unit), self.copies[job]
            constant += self.price[job] * self.copies[job]
        return constant

    def _step(self, bound: int) -> bool:
        dilation: Dilation = self.dilation
        norm: float = 0.0
        for job in range(len(self.copies)):
            self.best[job] = dilation.point[job] if bound > self.record else self.best[job]
            norm += dilation.slope[job] * dilation.slope[job]
        self.record = max(self.record, bound)
        if bound >= self.hope or norm == 0.0:
            return False
        wanted: float = (self.hope - bound) / self.unit
        if dilation.stride == 0.0:
            dilation.stride = FIRST_STRIDE * wanted / (dilation.steepness() + 1e-9)
        elif dilation.steps == 1 and dilation.overshot():
            dilation.stride *= SHORTER
        return dilation.step(wanted)

    def _through_slots(self, paths: SlotPaths) -> int:
        """The value of the best path, whose uses are taken from the slope. A time's labels are at twice its index."""
        slots: Slots = paths.slots
        cells: Ints = self.cells
        points, mask, last = len(slots.times), self.mask, -1
        for at in range(2 * points):
            cells[at] = FAR
        cells[BEST] = mask
        for at in range(points):
            best, second = cells[2 * at + BEST], cells[2 * at + SECOND]
            if best < FAR >> 1 and not self.stopped():
                last = at if paths.final[at] and (last < 0 or best < cells[2 * last]) else last
                if paths.idle and at + 1 < points:
                    self._enter(at + 1, best | mask)
                tag = best & mask if best & mask != mask and paths.single[best & mask] >= 0 else mask
                for slot in range(slots.first[at], slots.first[at + 1]):
                    job = slots.job[slot]
                    value = (second if job == tag else best) + slots.cost[slot] - self.price[job]
                    self._enter(slots.target[slot], value & ~mask | job)
        if last < 0 or self.stopped():
            return FAR
        self._trace_slots(paths, last)
        return cells[2 * last]

    def _enter(self, at: int, label: int) -> None:
        best = self.cells[2 * at + BEST]
        self.cells[2 * at + SECOND] = min(self.cells[2 * at + SECOND], max(best, label))
        self.cells[2 * at + BEST] = min(best, label)

    def _trace_slots(self, paths: SlotPaths, at: int) -> None:
        slots: Slots = paths.slots
        barred = -1
        while at > 0:
            job = self.cells[2 * at + (SECOND if self.cells[2 * at] & self.mask == barred else BEST)] & self.mask
            if job >= len(self.copies):
                at, barred = at - 1, -1
                continue
            self.dilation.slope[job] -= 1
            start, barred = slots.times[at] - slots.jobs.time[job], paths.single[job]
            while at > 0 and slots.times[at] > start:
                at -= 1

    def _through_graph(self, graph: Graph) -> int:
        """A node's labels are at three times its index, and carry its own job. Its tails all have different jobs."""
        cells: Ints = self.cells
        mask = self.mask
        cells[BEST], cells[SECOND], cells[TAG] = graph.wait, FAR, mask
        for node in range(1, graph.nodes):
            job, best, second = graph.job[node], FAR, FAR
            barred, own = graph.single[job], graph.cost[node] - self.price[job]
            for arc in range(graph.first[node], graph.first[node + 1]):
                tail = 3 * graph.tails[arc]
                label = cells[tail + int(cells[tail + TAG] == barred)]
                best, second = min(best, label), min(second, max(best, label))
            cells[3 * node + BEST], cells[3 * node + TAG] = best + own & ~mask | job, best & mask
            cells[3 * node + SECOND] = second + own & ~mask | job
        if cells[3 * graph.nodes - 3] >= FAR >> 1:
            return FAR
        self._trace_graph(graph)
        return cells[3 * graph.nodes - 3]

    def _trace_graph(self, graph: Graph) -> None:
        node, after = graph.nodes - 1, -1
        while node > 0:
            job, best, source = graph.job[node], FAR, 0
            if job != graph.wait:
                self.dilation.slope[job] -= 1
            for arc in range(graph.first[node], graph.first[node + 1]):
                tail = graph.tails[arc]
                label = self.cells[3 * tail + int(self.cells[3 * tail + TAG] == graph.single[job])]
                if label < best and graph.job[tail] != after:
                    best, source = label, tail
            node, after = source, graph.single[job]
