"""Good schedules: a dive along the prices, and then the exact search on the jobs of a few machines at a time."""

import numpy as np

from fptsched.runtime.arrays import Index, Mask
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, Steps
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.lagrangian.model import DEAREST, Model
from fptsched.solvers.assignment.lagrangian.newton import tolled_costs
from fptsched.solvers.assignment.lagrangian.node_kernel import FREE
from fptsched.solvers.assignment.lagrangian.search_kernel import EXHAUSTED, FOUND
from fptsched.solvers.assignment.lagrangian.trees import BARRED, Root, Tree
from fptsched.solvers.loads.instance import Plan

_DIVING_ROUNDS = 50
_LIKELY = 8  # machines for each job in a dive
_EFFORT = 1_000_000  # kernel steps for one neighbourhood


class _Improver:
    """Any job may be left out here, though at more than its price, so that there is always something to improve."""

    def __init__(self, model: Model, root: Root, budget: Budget) -> None:
        self.model, self.root, self.random = model, root, np.random.default_rng(0)
        self.cost, self.jobs = model.cost.copy(), np.arange(len(model.items), dtype=np.int32)
        self.cost[-1] = np.where(model.allowed[-1], model.cost[-1], root.prices.astype(np.int64) + 2 * DEAREST)
        self.losses = root.losses.copy()
        self.losses[-1] = np.maximum(0, self.cost[-1] - root.prices)
        tolled = tolled_costs(np.where(self.losses < BARRED, self.cost, np.inf), model.size, model.room)
        self.dislike = (
            self.losses + tolled - tolled.min(axis=0)
        ) / 2  # losses alone say little where sizes were rounded
        self.tree, self.width = Tree(model, self.cost, budget), 3.0
        self.unit = min(max(model.grain, DEAREST / 1_000), DEAREST / 30)
        self.home = np.full(len(self.jobs), len(model.kinds), np.int32)

    def spent(self, home: Index) -> int:
        return int(self.cost[home, self.jobs].sum())

    def _likely(self) -> Mask:
        """Some machines for each job: those that lose least by it."""
        noisy = self.dislike + self.random.random(self.losses.shape) * self.unit
        allowed = (self.losses < BARRED) & (noisy <= np.sort(noisy, axis=0)[:_LIKELY][-1])
        allowed[-1] = True
        return allowed

    def dive(self) -> Steps[Index]:
        """Place the jobs that the knapsacks most agree on, and move the prices again."""
        tree, node, pricing = self.tree, self.tree.node, self.tree.pricing
        tree.reset(tree.all_free, self._likely(), self.root.prices)
        is_narrow = True
        while node.settle():
            if is_narrow and node.left <= 4 * node.machines:  # the last jobs go wherever there is room
                tree.reset(node.home.copy(), self.losses < BARRED, pricing.best.copy())
                is_narrow = False
                continue
            free = node.free[: node.left]
            pricing.begin()
            yield from tree.optimise(_DIVING_ROUNDS, 1 << 61, 2 * self.unit)
            if pricing.complete:
                break
            shares = pricing.share[:, free] * (self.model.size[:, free] <= node.room[:, None])
            most = shares.max(axis=0)
            machines = np.where(most > 0, shares.argmax(axis=0), node.machines - 1)
            doubt = (
                (shares.sum(axis=0) - 2 * most) / pricing.weight + (most == 0) + 0.05 * self.random.random(len(free))
            )
            surest = np.argsort(doubt, kind="stable")[: 1 + len(free) // 8]
            for job, machine in zip(free[surest].tolist(), machines[surest].tolist(), strict=True):
                if self.model.size[machine, job] <= node.room[machine]:
                    node.place(job, machine)
            pricing.share[:] = 0
            yield 100
        return tree.homes()

    def _machines(self) -> Mask:
        """One that gains less than it could at the root's prices, and then those that could trade with the chosen."""
        root, home, machines = self.root, self.home, len(self.model.room)
        gains = np.bincount(home, root.prices - self.cost[home, self.jobs], machines)
        regret = np.maximum(0, root.earnings - gains) + 1
        liking = np.exp(-np.minimum(self.dislike / (2 * self.unit), 30))
        chosen, odds = np.zeros(machines, bool), regret
        for _ in range(min(machines, int(self.width + self.random.random()))):
            chosen[(odds * ~chosen / self.random.exponential(size=machines)).argmax()] = True
            trades = liking[:, chosen[home]].sum(axis=1) + np.bincount(home, liking[chosen].sum(axis=0), machines)
            odds = (trades + 1e-9) * (regret + regret.mean())
        chosen[-1] = True
        return chosen

    def improve(self) -> Steps[bool]:
        """One neighbourhood. They grow while the search gets through them."""
        tree, search, spent = self.tree, self.tree.search, self.spent(self.home)
        grain = max(1, int(self.model.scale))
        allowed = self.losses <= spent - self.root.bound
        allowed[-1] = True
        tree.reset(np.where(self._machines()[self.home], FREE, self.home), allowed, self.root.prices)
        search.restart(max(2 * self.unit, (spent - self.root.bound) / len(self.cost)))
        before = spent
        while (state := search.run(spent - grain, _EFFORT)) == FOUND:
            self.home = tree.homes()
            spent = self.spent(self.home)
        self.width = max(2, min(len(self.cost), self.width * (1.03 if state == EXHAUSTED else 0.95)))
        yield tree.work() + 100 + self.cost.size // 50
        return spent < before


def lane(model: Model, root: Root, ledger: Ledger[Plan], budget: Budget) -> Lane:
    improver = _Improver(model, root, budget)
    improver.home = yield from improver.dive()
    if ledger.best and improver.spent(home := model.copies.homes(ledger.solution)) < improver.spent(improver.home):
        improver.home = home
    while True:
        if model.allowed[improver.home, improver.jobs].all():
            yield model.found(improver.home)
        while not (yield from improver.improve()):
            pass
