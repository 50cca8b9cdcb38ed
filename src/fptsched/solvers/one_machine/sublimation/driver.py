"""Successive sublimation, after Tanaka, Fujikuma and Araki, for any costs, releases and penalties.

A schedule is a path through time that uses each job within its limits. Pricing the limits leaves
a shortest path, whose value is a bound. The network is tightened in three stages (slots, adjacent
pairs, tracked jobs), and pruned against the best schedule throughout, until the best path is a
schedule or none is left.

Every pruning rule removes only schedules that another beats in one fixed order: by cost, then
number of jobs, their indices, inversions and end times. So the least schedule always survives.
"""

from collections.abc import Generator
from typing import Any

import numpy as np

from fptsched.runtime.arrays import SAFE, Floats, Index, Ints
from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.lanes import Lane, limited, race, slowed
from fptsched.runtime.ledger import Bound, Found, Ledger
from fptsched.solvers.one_machine.ascent import Ascent
from fptsched.solvers.one_machine.core import Core, delay_prices
from fptsched.solvers.one_machine.instance import Instance, Order
from fptsched.solvers.one_machine.local_search.driver import LocalSearch
from fptsched.solvers.one_machine.sublimation.networks import GraphNetwork, Network, SlotNetwork, slot_count
from fptsched.solvers.one_machine.sublimation.track_kernel import ALL_JOBS

_MOST_STEPS = 3_000
_LARGE = 200_000  # the size of a graph, in nodes and arcs, from which tracking is done with care
_HIGHEST_PRICE = 4  # times the dearest cost, for each job that could be delayed
Stage = Generator[int | Found | Bound, None, bool]  # True once the network holds no path below the cutoff


class _Search:
    """Multiplier j prices the uses of job j, and the last one the number of jobs."""

    def __init__(self, core: Core) -> None:
        self.core = core
        assert core.times is not None
        longest = min(len(core.times), (core.horizon - core.start) // min(row.time for row in core.rows))
        weight = core.dearest * _HIGHEST_PRICE * (core.most + 1)
        span = 16 * weight * (longest + sum(row.most for row in core.rows) + core.most + 2)
        self.backend = core.backend(span // core.magnitude + 16)
        self.factor = max(1, min(1 << 16, SAFE // max(span, 16 * core.magnitude))) if self.backend.native else 1 << 16
        self.slots = SlotNetwork(core, self.backend, self.factor, span * self.factor)
        self.least = np.array([row.least for row in core.rows] + [core.fewest])
        self.most = np.array([row.most for row in core.rows] + [core.most])
        reach = float(_HIGHEST_PRICE * (core.most + 1))
        low, high = np.full(len(self.least), -reach), np.where(self.least > 0, reach, 0.0)
        low[-1] *= core.most < self.most[:-1].sum()
        high[-1] *= core.fewest > self.least[:-1].sum()
        self.ascent = Ascent(self._first_guess(), low, high, core.dearest * self.factor, self.backend)
        self.polisher = LocalSearch(core)
        self.ceiling: Any = None  # a trial cutoff, below the best schedule's

    def _first_guess(self) -> Floats:
        """Price each job as the best schedule suggests: its cost, and the delay that it causes to others."""
        guess = np.zeros(len(self.least))
        if self.core.fewest:
            for job, _, _, cost, delay in delay_prices(self.core):
                guess[job] = cost + delay
        return guess

    def _cutoff(self) -> Any:
        cutoff = self.core.cutoff(self.factor)
        return cutoff if self.ceiling is None else min(cutoff, self.ceiling)

    def _evaluate(self, network: Network, values: Any) -> tuple[Any, Ints, Index, Ints, int]:
        """The bound (None if no path is below the cutoff), its slope, the path, the prices and their constant."""
        multipliers = self.ascent.integers(values)
        price = multipliers + multipliers[-1]
        price[-1] = 0
        value, path = network.best_path(price)
        uses = np.bincount(path, minlength=len(price))
        uses[-1] = len(path)
        wanted = np.where(values > 0, self.least, np.where(values < 0, self.most, uses.clip(self.least, self.most)))
        constant = int(multipliers @ wanted)
        bound = None if value is None or value + constant >= self._cutoff() else value + constant
        return bound, wanted - uses, path, price, constant

    def _settle(self, network: Network) -> Generator[Any, None, tuple[Ints, Ints, int] | None]:
        """Prune at the best multipliers, and report the bound and a schedule made from the path."""
        bound, slope, path, price, constant = self._evaluate(network, self.ascent.best)
        if bound is None:
            return None
        self.bound, jobs = bound, path.tolist()
        network.prune(price, self._cutoff() - constant)
        yield self.backend.microseconds(2 * network.size)
        yield self.core.bound(bound, self.factor)
        if not slope.any():
            yield from self.core.found(jobs)
        elif self.polisher.backend.native:
            yield from self.polisher.polish(jobs)
        return slope, price, constant

    def _climb(self, network: Network, pace: float, patience: int, slowest: float) -> Stage:
        ascent = self.ascent
        ascent.restart(pace, patience)
        pruned_at = None
        for step in range(_MOST_STEPS):
            bound, slope, *_ = self._evaluate(network, ascent.values)
            if bound is None:
                return True
            ascent.step(bound, self._cutoff() + self.factor // 2, slope.astype(float))
            yield 40 + self.backend.microseconds(network.size // 2)
            if step == 0:
                yield self.core.bound(bound, self.factor)
            if ascent.pace < slowest or not slope.any():
                break
            gap = self._cutoff() - ascent.record
            if step % 8 == 7 and (pruned_at is None or 3 * gap < 2 * pruned_at or step % 64 == 63):
                pruned_at = gap
                if (yield from self._settle(network)) is None:
                    return True
        return False

    def _sublimate(self, graph: GraphNetwork) -> Stage:
        """Track the jobs that the best path misuses, a few at a time. Their prices are then idle."""
        ascent = self.ascent
        while (settled := (yield from self._settle(graph))) is not None:
            slope, price, constant = settled
            if self.bound >= self._cutoff():
                return True
            nodes = graph.nodes_by_job()
            faulty = np.flatnonzero(slope[:-1])
            faulty = faulty[np.argsort(nodes[faulty], kind="stable")].tolist()
            limits: dict[int, tuple[int, int]] = {}
            states = 1
            for job in [ALL_JOBS] * bool(slope[-1]) + faulty:
                states *= int(self.most[job]) + 1
                if limits and states > (64 if graph.size < _LARGE // 2 else 16):
                    break
                limits[job] = int(self.least[job]), int(self.most[job])
            if not limits:  # a schedule at its true cost, which the ledger now holds
                return True
            graph.track(limits, price, self._cutoff() - constant)
            yield self.backend.microseconds(4 * graph.size)
            ascent.best, ascent.low, ascent.high = (a.copy() for a in (ascent.best, ascent.low, ascent.high))
            for array in (ascent.best, ascent.low, ascent.high):
                array[list(limits)] = 0
        return True

    def lane(self) -> Lane:
        core, ascent = self.core, self.ascent
        closed = yield from self._climb(self.slots, 1.0, 3, 0.05)
        settled = None if closed else (yield from self._settle(self.slots))
        if settled is not None:
            graph = self.slots.connected(settled[1], self._cutoff() - settled[2])
            yield self.backend.microseconds(10 * graph.size)
            closed = yield from self._climb(graph, 0.5, 6, 0.01)
            saved, floor = (ascent.best, ascent.low, ascent.high), ascent.record
            # A large graph is first searched below trial cutoffs: that is cheap, and finds the optimum if it is there.
            while not closed and (yield from self._settle(graph)) is not None:
                gap = self._cutoff() - self.bound
                self.ceiling = (
                    floor + max(gap // 5, self.factor)
                    if graph.size > _LARGE and floor + gap // 3 < self._cutoff()
                    else None
                )
                yield from self._sublimate(graph.copy())
                floor, self.ceiling = self._cutoff(), None
                closed = floor >= self._cutoff()
                yield core.bound(floor, self.factor)
                ascent.best, ascent.low, ascent.high = saved


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    core = Core(instance, ledger, budget)
    if ledger.done or core.settled():
        return
    improving = LocalSearch(core).lane()
    race([limited(improving, min(2 * core.most**2, 300_000))], ledger, budget)
    core = core.tightened()
    if ledger.done or core.settled():
        return
    if core.lazy or slot_count(core) is None:
        raise TooLarge("a table over all end times")
    race([_Search(core).lane(), slowed(improving, factor=8)], ledger, budget)
    if not ledger.done:
        ledger.exhausted()
