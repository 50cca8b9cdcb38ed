"""An augmented Lagrangian, minimised one machine at a time.

Each machine in turn takes the dearest set of jobs that fits. A job is worth its price, plus a bonus if no
other machine holds it, or less the bonus if one does. Prices rise for jobs that nobody holds, and fall for
those held twice. With no bonus this is the subgradient method, and with a large one a local search.
"""

from math import exp

import numpy as np

from fptsched.runtime.arrays import Bytes2, Floats, Floats2, Index, Index2, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.loads.core_kernel import Core

BONUS, SWING = 0.55, 2.5  # the middle bonus, in units of `unit`, and the logarithm of its range in one cycle
STEP, NOISE = 0.4, 0.1  # as shares of the bonus


class Consensus(Kernel):
    core: Core
    dice: Dice
    size: Ints2  # for each machine and job; below 0 where it cannot run
    excess: Floats2  # what the job costs there above its cheapest, at the machines' weights
    slots: Ints
    limit: int
    room: Ints
    candidates: Index2
    candidate_count: Index
    held: Bytes2
    holders: Index
    homeless: int
    price: Floats
    total: float  # of the prices, which is kept
    toll: Floats  # on each machine's slots
    unit: float
    phase: float  # of the cycle in which the bonus rises; each cycle is longer than the last
    period: float

    def __init__(self, backend: Backend, size: Ints2, weight: Floats, slots: Ints, limit: int, seed: int) -> None:
        super().__init__(backend)
        self.core, self.dice = Core(backend, len(size), 1 << 15), Dice(backend, seed)
        self.size, self.slots, self.limit = backend.array(size.T), backend.array(slots), limit
        cost = np.ascontiguousarray(np.where(size >= 0, size * weight, np.inf).T)
        self.price = cost.min(axis=0)
        self.excess, self.total = cost - self.price, float(self.price.sum())
        self.candidates, self.held = np.zeros(cost.shape, np.int32), np.zeros(cost.shape, np.uint8)
        self.candidate_count, self.holders = np.zeros(len(cost), np.int32), np.zeros(len(size), np.int32)
        self.toll, self.phase, self.period = np.zeros(len(cost)), 0.4, 16.0

    @entry
    def aim(self, unit: float, reach: float) -> None:
        """Start on new capacities, with the pairs whose excess is within `reach`. Sets that still fit stay."""
        self.unit, self.homeless = unit, len(self.price)
        for job in range(len(self.price)):
            self.holders[job] = 0
        for machine in range(len(self.room)):
            count, space = 0, self.room[machine]
            for job in range(len(self.price)):
                allowed = self.excess[machine, job] <= reach and 0 <= self.size[machine, job] <= self.room[machine]
                self.held[machine, job] = int(allowed and self.held[machine, job] and self.size[machine, job] <= space)
                if self.held[machine, job]:
                    space -= self.size[machine, job]
                    self._hold(machine, job)
                if allowed:
                    self.candidates[machine, count], count = job, count + 1
            self.candidate_count[machine] = count

    @entry
    def read(self, home: Index) -> None:
        for machine in range(len(self.room)):
            for job in range(len(home)):
                home[job] = machine if self.held[machine, job] else home[job]

    def _hold(self, machine: int, job: int) -> None:
        self.homeless -= int(self.holders[job] == 0)
        self.held[machine, job] = 1
        self.holders[job] += 1

    @entry
    def run(self, allowance: int) -> bool:
        """Work for so many steps. True once every job is held."""
        self.core.work = 0
        while self.homeless and self.core.work < allowance and not self.stopped():
            bonus: float = BONUS * self.unit * exp(SWING * (self.phase - 0.5))
            for machine in range(len(self.room)):
                if self.homeless and not self.stopped():
                    self._choose(machine, bonus)
            self._reprice(STEP * bonus)
            self.phase += 1 / self.period
            if self.phase >= 1:
                self.phase, self.period = 0.0, self.period * 1.15 if self.period < 400 else 16.0
        return self.homeless == 0

    def _choose(self, machine: int, bonus: float) -> None:
        core: Core = self.core
        core.count = unwanted = 0
        for at in range(self.candidate_count[machine]):
            job = self.candidates[machine, at]
            if self.held[machine, job]:
                self.held[machine, job] = 0
                self.holders[job] -= 1
                self.homeless += int(self.holders[job] == 0)
            pull: float = (-1.0 if self.holders[job] else 1.0) + NOISE * (self.dice.share() - 0.5)
            gain: float = self.price[job] + bonus * pull - self.toll[machine] * self.slots[job]
            if gain > 0:
                core.add(job, self.size[machine, job], gain)
            else:
                self.candidates[machine, unwanted], unwanted = job, unwanted + 1
        core.solve(self.room[machine], bonus * NOISE / 4)
        free = wanted = self.limit
        for item in range(core.count):
            job = self.candidates[machine, unwanted + item] = core.job[item]
            wanted -= self.slots[job] if core.taken[item] else 0
            if core.taken[item] and self.slots[job] <= free:
                free -= self.slots[job]
                self._hold(machine, job)
        self.toll[machine] = max(0.0, self.toll[machine] + STEP * bonus * max(-1, min(-wanted, 3)) / 4)
        core.work += 10 + 2 * self.candidate_count[machine]

    def _reprice(self, step: float) -> None:
        total: float = 0.0
        for job in range(len(self.price)):
            self.price[job] = max(0.0, self.price[job] + step * (1 - self.holders[job]))
            total += self.price[job]
        factor: float = self.total / total if total > 0 and self.total > 0 and self.limit >= len(self.price) else 1.0
        for job in range(len(self.price)):
            self.price[job] *= factor
        self.core.work += len(self.price)
