"""The bound of a node. Each job is paid a price, and each machine takes the set that gains it most.

No schedule costs less than the prices less those gains. Floats move the prices; the bound is in integers.
"""

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.assignment.lagrangian.node_kernel import Node
from fptsched.solvers.assignment.lagrangian.table_kernel import Table
from fptsched.solvers.loads.core_kernel import Core

HIGHEST_PRICE = 2.0**34
CACHED = 1 << 18  # cells
LOWEST = -(1 << 62)


class Pricing(Kernel):
    node: Node
    core: Core
    table: Table
    best: Floats  # the prices of the highest bound
    bound: int
    trial: Floats
    price: Ints
    slope: Floats  # 1 less the machines that took the job
    direction: Floats
    taker: Index  # for each job, a machine that took it
    complete: bool  # whether the last sets hold each job once
    share: Floats2  # how often each machine took each job, with later rounds counting more
    weight: float  # of all rounds
    earnings: Ints  # of each machine
    loss_taking: Ints2  # at least what each machine would lose by taking each job, and by leaving it
    loss_leaving: Ints2
    all_leaving: Ints  # the losses if no machine took the job
    turn: int
    stalled: int
    pace: float
    work: int

    def __init__(self, backend: Backend, node: Node, widest: int) -> None:
        super().__init__(backend)
        self.work = 0
        self.node, self.core, self.table = node, Core(backend, node.jobs, 1 << 18), Table(backend, node.jobs, widest)
        self.best, self.trial, self.slope, self.direction = np.zeros((4, node.jobs))
        (self.price, self.all_leaving), self.earnings = backend.zeros(2, node.jobs), backend.zeros(node.machines)
        self.taker, self.share = np.zeros(node.jobs, np.int32), np.zeros(node.size.shape)
        self.loss_taking, self.loss_leaving = backend.zeros(2, node.machines, node.jobs)

    @entry
    def begin(self) -> None:
        node: Node = self.node
        for at in range(node.left):
            job = node.free[at]
            self.trial[job], self.direction[job] = self.best[job], 0.0
        for machine in range(node.machines):
            for at in range(node.candidate_count[machine]):
                self.share[machine, node.candidates[machine, at]] = 0.0
        self.bound, self.turn, self.stalled, self.pace, self.weight = LOWEST, 0, 0, 0.3, 0.0

    @entry
    def optimise(self, rounds: int, cutoff: int, reach: float, memory: float, patience: int) -> None:
        """Raise the bound, until it passes `cutoff` or the sets are `complete`. Steps aim `reach` higher at most."""
        for _ in range(rounds):
            self.turn += 1
            self.weight += self.turn
            value = self._evaluate(self.trial, float(self.turn))
            if value > self.bound or self.complete:
                self.pace *= 1.05 if self.turn > 1 else 1.0
                self.bound, self.stalled = value, 0
                for at in range(self.node.left):
                    self.best[self.node.free[at]] = self.trial[self.node.free[at]]
            else:
                self.stalled += 1
                self.pace *= 1.0 if self.stalled % patience else 0.7
            if self.complete or self.bound > cutoff or self.stopped():
                return
            self._step(self.pace * min(reach, cutoff - self.bound + 0.1 * reach), memory)

    def _step(self, rise: float, memory: float) -> None:
        node: Node = self.node
        norm: float = 1e-3
        fresh: float = max(1 - memory, 1 / self.turn)
        for at in range(node.left):
            job = node.free[at]
            self.direction[job] += fresh * (self.slope[job] - self.direction[job])
            norm += self.direction[job] * self.direction[job]
        stride: float = rise / norm
        for at in range(node.left):
            job = node.free[at]
            self.trial[job] = min(max(self.trial[job] + stride * self.direction[job], 0.0), HIGHEST_PRICE)

    def _evaluate(self, prices: Floats, weight: float) -> int:
        node: Node = self.node
        value = node.spent
        for at in range(node.left):
            job = node.free[at]
            self.price[job], self.slope[job] = int(prices[job]), 1.0
            value += self.price[job]
        for machine in range(node.machines):
            self.earnings[machine] = self._earnings(machine, weight)
            value -= self.earnings[machine]
        self.work += 4 * node.left
        self.complete = True
        for at in range(node.left):
            if self.slope[node.free[at]] != 0:
                self.complete = False
                break
        return value

    def _take(self, job: int, machine: int, weight: float) -> None:
        self.taker[job] = machine
        self.slope[job] -= 1
        self.share[machine, job] += weight

    def _earnings(self, machine: int, weight: float) -> int:
        node: Node = self.node
        table: Table = self.table
        count = load = earnings = 0
        for at in range(node.candidate_count[machine]):
            job = node.candidates[machine, at]
            size, gain = node.size[machine, job], self.price[job] - node.cost[machine, job]
            table.job[count], table.size[count], table.gain[count] = job, size, gain
            wanted = int(gain > 0)
            count, load, earnings = count + wanted, load + wanted * size, earnings + wanted * gain
        table.count, room = count, node.room[machine]
        self.work += 4 + node.candidate_count[machine] // 2
        if load <= room:
            for item in range(count):
                self._take(table.job[item], machine, weight)
            return earnings
        if room > table.widest or count * room > CACHED or not table.holds(room):
            return self._by_core(machine, weight)
        earnings = table.fill(room, 0)
        table.mark()
        self.work += count * (4 + room // 24)
        for item in range(count):
            if table.taken[item]:
                self._take(table.job[item], machine, weight)
        return earnings

    def _by_core(self, machine: int, weight: float) -> int:
        """Its candidates are left sorted for the next round."""
        node: Node = self.node
        core: Core = self.core
        core.count = core.work = unwanted = 0
        for at in range(node.candidate_count[machine]):
            job = node.candidates[machine, at]
            if self.price[job] > node.cost[machine, job]:
                core.add(job, node.size[machine, job], float(self.price[job] - node.cost[machine, job]))
            else:
                node.candidates[machine, unwanted], unwanted = job, unwanted + 1
        # Gains are whole and their sums exact, so half a unit is far more than any rounding in the core's bounds.
        earnings = int(core.solve(node.room[machine], 0.5) + 0.5)
        for item in range(core.count):
            node.candidates[machine, unwanted + item] = core.job[item]
            if core.taken[item]:
                self._take(core.job[item], machine, weight)
        self.work += core.work
        return earnings

    @entry
    def weigh_losses(self) -> int:
        """At the best prices, whose bound it returns."""
        node: Node = self.node
        bound = self._evaluate(self.best, 0.0)
        for at in range(node.left):
            self.all_leaving[node.free[at]] = 0
        for machine in range(node.machines):
            if not self.stopped():
                self._find_losses(machine)
        return bound

    def _find_losses(self, machine: int) -> None:
        node: Node = self.node
        table: Table = self.table
        table.count, earned = 0, self.earnings[machine]
        for at in range(node.candidate_count[machine]):
            job = node.candidates[machine, at]
            if self.price[job] > node.cost[machine, job]:
                table.add(job, node.size[machine, job], self.price[job] - node.cost[machine, job])
        table.fill(node.room[machine], node.room[machine])
        table.weigh()
        self.work += table.count * (12 + table.width // 6) + 2 * node.candidate_count[machine]
        item = 0
        for at in range(node.candidate_count[machine]):
            job = node.candidates[machine, at]
            gain = self.price[job] - node.cost[machine, job]
            including = table.including[item] if gain > 0 else gain + table.beside(node.size[machine, job])
            self.loss_taking[machine, job] = max(0, earned - including)
            self.loss_leaving[machine, job] = max(0, earned - table.without[item]) if gain > 0 else 0
            self.all_leaving[job] += self.loss_leaving[machine, job]
            item += int(gain > 0)

    def loss(self, job: int, machine: int) -> int:
        """By which the bound rises if the job goes there."""
        return self.loss_taking[machine, job] + self.all_leaving[job] - self.loss_leaving[machine, job]
