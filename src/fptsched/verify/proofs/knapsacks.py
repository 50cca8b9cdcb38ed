"""The view for a balancing by makespan or cost: variable m·n + j is 1 if machine m holds copy j of the n."""

from collections.abc import Sequence
from math import ceil, floor

import numpy as np

from fptsched.model.jobs import Machine, cost_on, time_on
from fptsched.model.numbers import Number, in_steps, ratio
from fptsched.model.problems import Problem, deadline_of
from fptsched.model.rules import Rule
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.verify.proofs.knapsacks_kernel import Packer
from fptsched.verify.proofs.placements import Placements
from fptsched.verify.proofs.view import LARGEST_PRICE, Box, View, checked_prices, needs, whole_costs

MOST_PAIRS, MOST_CELLS, MOST_STEPS = 200_000, 20_000_000, 500_000_000


class Knapsacks(View):
    """Only times, deadlines and costs count, as every other rule just forbids more. Penalties are a last machine.

    Pay each copy its price, and let each machine take the copies that gain it most. No schedule costs less than the
    prices less those gains. For a makespan a copy costs its time, and all can cost no more than the machines have.
    """

    name = "knapsacks"
    rules = Placements.rules - {Rule.PACKING, Rule.STOCK, Rule.KERF, Rule.SPREAD}

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        needs(problem.kind == "balancing", "it is for balancing")
        count, kinds = sum(job.count for job in problem.jobs), self.problem.machines
        needs(0 < count * sum(kind.count for kind in kinds) <= MOST_PAIRS, "it has too many copies and machines")
        copies = [job for job in problem.jobs for _ in range(job.count)]
        self.by_cost = self.problem.objective == "cost"
        times: list[list[int]] = []
        costs: list[list[Number | None]] = []
        rooms: list[int] = []
        total: Number = 0
        for kind in kinds:
            own = [time_on(job, kind) for job in copies]
            sizes, step = in_steps([time or 0 for time in own])
            room = self._room(kind, ratio(step, kind.speed), sum(sizes))
            paid = [cost_on(job, kind.name) for job in copies] if self.by_cost else [size * step for size in sizes]
            fits = [time is not None and size <= room for time, size in zip(own, sizes, strict=True)]
            times += [[size * fit for size, fit in zip(sizes, fits, strict=True)]] * kind.count
            costs += [[cost if fit else None for cost, fit in zip(paid, fits, strict=True)]] * kind.count
            rooms += [max(0, room)] * kind.count
            total += max(0, room) * step * kind.count
        if any(job.penalty is not None for job in copies):
            times, costs, rooms = [*times, [0] * count], [*costs, [job.penalty for job in copies]], [*rooms, 0]
        small = (count + 1) * (max(rooms) + 1) <= MOST_CELLS and count * sum(rooms) <= MOST_STEPS
        needs(small, "its tables are too large")
        self.idle_beats = self.by_cost or self.beats(max(kind.ready for kind in kinds))
        listed = [cost or 0 for row in costs for cost in row]
        too_dear = self.cutoff if self.by_cost else total + in_steps([total, *listed])[1]
        whole, self.limit = whole_costs(listed, count, too_dear)
        self.able = np.array([[cost is not None for cost in row] for row in costs])
        self.costs = np.array(whole, np.int64).reshape(self.able.shape)
        self.backend = Backend(4 * LARGEST_PRICE * self.costs.size, budget)
        self.packer = Packer(self.backend, times, self.costs, rooms)

    def _room(self, kind: Machine, step: Number, everything: int) -> int:
        """In steps of time. It is negative if the machine can hold nothing."""
        room = everything
        if (deadline := deadline_of(self.problem, kind)) is not None:
            room = min(room, floor(ratio(deadline - kind.ready, step)))
        if not self.by_cost and self.cutoff is not None:
            room = min(room, ceil(ratio(self.cutoff - kind.ready, step)) - 1)
        return room

    def root(self) -> Box:
        return Box(np.zeros(self.able.size, np.uint8), self.able.astype(np.uint8).ravel())

    def narrow(self, box: Box) -> bool:
        return self.idle_beats and self.packer.narrow(box.low, box.high)

    def price(self, box: Box, prices: Sequence[int]) -> bool:
        offered = self.backend.array(checked_prices(prices, self.able.shape[1]))
        slack = self.limit - self.packer.bound(offered, box.low, box.high)
        if slack >= 0:
            self.packer.settle(offered, box.low, box.high, slack)
        return bool(slack >= 0)
