"""The bound of a node: with a price on each job, each machine takes the dearest set that fits.

If together they earn less than all jobs are worth, nothing fits. Floats move the prices, keeping
their mean; all else is in integers. A vector of prices holds the jobs', then a toll on each machine's slots.
"""

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.loads.core_kernel import Core
from fptsched.solvers.loads.lagrangian.knapsack_kernel import Knapsack
from fptsched.solvers.loads.lagrangian.node_kernel import FREE, Node

FIRST_SLACK = 1 << 10  # by which a knapsack may be overrated in the first round; later it is a share of the excess
MEAN_PRICE, HIGHEST_PRICE = 2.0**22, 2.0**28


class Pricing(Kernel):
    node: Node
    core: Core
    sack: Knapsack
    price: Ints
    slope: Floats
    direction: Floats
    taker: Index  # for each job, a machine that took it
    real: bool  # whether each set really fits its machine
    share: Floats2  # how often each machine took each job, with later rounds counting more
    loss_taking: Ints2  # what each machine would lose by taking each job, and by leaving it
    loss_leaving: Ints2
    gap: int  # the least excess of earnings over prices so far; below 0, nothing fits
    turn: int
    rounds: int
    stalled: int
    pace: float
    work: int

    def __init__(self, backend: Backend, node: Node, widest: int) -> None:
        super().__init__(backend)
        self.node, self.sack = node, Knapsack(backend, node.jobs, widest)
        self.core = Core(backend, node.jobs, 1 << 20)
        self.price, self.taker = backend.zeros(node.jobs + node.machines), np.zeros(node.jobs, np.int32)
        self.slope, self.direction = np.zeros((2, len(self.price)))
        self.share = np.zeros(node.size.shape)
        self.loss_taking, self.loss_leaving = backend.zeros(2, node.jobs, node.machines)

    def begin(self, best: Ints, rounds: int) -> None:
        node: Node = self.node
        mean: float = 1.0
        for job in range(node.jobs):
            mean += best[job] / node.left if node.home[job] == FREE else 0.0
            for machine in range(node.machines):
                self.share[job, machine] = 0.0
        for at in range(len(best)):
            self.price[at], self.direction[at] = int(min(best[at] * (MEAN_PRICE / mean), HIGHEST_PRICE)), 0.0
        self.gap, self.turn, self.rounds, self.stalled, self.pace = 1 << 62, 0, rounds, 0, 1.0

    def optimise(self, best: Ints, allowance: int) -> bool:
        """Improve the prices `best`, and lower `gap`. False if it pauses, as `work` has reached the allowance.

        If some prices give every job a machine, the node's homes are completed instead.
        """
        while self.turn < self.rounds and not self.stopped():
            if self.work >= allowance:
                return False
            slack = self.gap // (8 * self.node.machines) if self.turn else FIRST_SLACK
            self.turn += 1
            excess = self._excess(float(self.turn), slack)
            if excess < self.gap:
                self.gap, self.stalled = excess, 0
                for at in range(len(best)):
                    best[at] = self.price[at]
            else:
                self.stalled += 1
                self.pace *= 1.0 if self.stalled % 3 else 0.7
            if self._place_all() or self.gap < 0:
                break
            self._step(self.pace * (excess + MEAN_PRICE / 20))
        return True

    def _excess(self, weight: float, slack: int) -> int:
        node: Node = self.node
        excess, self.real = 0, True
        for job in range(node.jobs):
            self.slope[job] = 1.0 if node.home[job] == FREE else 0.0
            excess -= self.price[job] if node.home[job] == FREE else 0
        for machine in range(node.machines):
            if not self.stopped():
                excess += self._earnings(machine, weight, slack)
        return excess

    def _gain(self, job: int, machine: int) -> int:
        return self.price[job] - self.price[self.node.jobs + machine] * self.node.slots[job]

    def _earnings(self, machine: int, weight: float, slack: int) -> int:
        """What the machine earns, or up to `slack` more. Its candidates are left sorted for the next round."""
        node: Node = self.node
        core: Core = self.core
        core.count = core.work = unwanted = used = 0
        for position in range(node.candidate_count[machine]):
            job = node.candidates[machine, position]
            if self._gain(job, machine) > 0:
                core.add(job, node.size[job, machine], float(self._gain(job, machine)))
            else:
                node.candidates[machine, unwanted], unwanted = job, unwanted + 1
        # Gains are whole and their sums exact, so half a unit is far more than any rounding in the core's bounds.
        earnings = int(core.solve(node.room[machine], slack + 0.5) + 0.5) + slack
        for item in range(core.count):
            job = node.candidates[machine, unwanted + item] = core.job[item]
            if core.taken[item]:
                used += node.slots[job]
                self.taker[job] = machine
                self.slope[job] -= 1
                self.share[job, machine] += weight
        self.work += 20 + core.work
        toll, places = self.price[node.jobs + machine], node.places[machine]
        self.real = self.real and used <= places
        self.slope[node.jobs + machine] = used - places if toll > 0 or used > places else 0
        return earnings + toll * places

    def weigh_losses(self, best: Ints) -> int:
        """Fill in the losses at the prices `best`, and return the excess that they are to be compared with."""
        node: Node = self.node
        sack: Knapsack = self.sack
        excess = 0
        for at in range(len(best)):
            self.price[at] = best[at]
            excess -= best[at] if at < node.jobs and node.home[at] == FREE else 0
        for machine in range(node.machines):
            sack.empty()
            for position in range(node.candidate_count[machine]):
                job = node.candidates[machine, position]
                if self._gain(job, machine) > 0:
                    sack.add(job, node.size[job, machine], self._gain(job, machine))
            if self.stopped():
                break
            self.work += 8 * sack.solve(node.room[machine])
            excess += sack.forward.gain[sack.forward.best()] + best[node.jobs + machine] * node.places[machine]
            self._find_losses(machine)
        return excess

    def _find_losses(self, machine: int) -> None:
        sack: Knapsack = self.sack
        sack.solve_backward()
        earned, item = sack.forward.gain[sack.forward.best()], 0
        for position in range(self.node.candidate_count[machine]):
            job = self.node.candidates[machine, position]
            gain, size = self._gain(job, machine), self.node.size[job, machine] >> sack.shift
            before, after = (item if gain > 0 else 0), (sack.count - item - 1 if gain > 0 else sack.count)
            self.loss_taking[job, machine] = earned - gain - sack.joined(before, after, sack.room - size)
            self.loss_leaving[job, machine] = earned - sack.joined(before, after, sack.room) if gain > 0 else 0
            item += int(gain > 0)

    def _place_all(self) -> bool:
        """If every job was taken, give it a home: leaving it out of its other sets does no harm."""
        node: Node = self.node
        for job in range(node.jobs):
            if self.slope[job] > 0 or not self.real:
                return False
        for job in range(node.jobs):
            node.home[job] = self.taker[job] if node.home[job] == FREE else node.home[job]
        node.left = 0
        return True

    def _step(self, reach: float) -> None:
        node: Node = self.node
        drift: float = 0.0
        norm: float = 0.0
        for job in range(node.jobs):
            drift += self.slope[job] / node.left
        for at in range(len(self.price)):
            own: float = drift if at < node.jobs and node.home[at] == FREE else 0.0
            self.direction[at] = self.slope[at] - own + 0.5 * self.direction[at]
            norm += self.direction[at] * self.direction[at]
        stride: float = reach / max(norm, 1e-9)
        for at in range(len(self.price)):
            self.price[at] = int(min(max(self.price[at] + stride * self.direction[at], 0.0), HIGHEST_PRICE))
