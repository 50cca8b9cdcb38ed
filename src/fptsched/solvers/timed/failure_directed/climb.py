"""Raises the bound from below: each aim is a value that the prover tries to refute, or finds a schedule for.

The work of a refutation grows about exponentially with the aim. So the strides are chosen for each to take a few
times the work of the last, and all before the last one cost less than it does.
"""

from fptsched.model.numbers import ceil_div
from fptsched.runtime.lanes import Lane
from fptsched.runtime.ledger import SEARCH, Bound, Exhausted, Ledger
from fptsched.solvers.timed.failure_directed.prover import Prover
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.propagation.network import Network
from fptsched.solvers.timed.propagation.schedules import findings, most_of_use
from fptsched.solvers.timed.shop_kernel import Shop

_TRIFLE = 3_000  # microseconds of work that say nothing about how it grows
_BRISK, _MOST_BRISK = 60_000, 250  # microseconds, and tasks
_FIRST_TRY = 400  # microseconds for each task. Where the first bound is tight, it leads straight to a schedule


class Climb:
    def __init__(self, instance: Instance, shop: Shop, network: Network, ledger: Ledger[Solution]) -> None:
        self.instance, self.shop, self.network, self.ledger = instance, shop, network, ledger
        self.least = max(0, ceil_div(ledger.lower, instance.step))
        self.stride = 1 + self.least // 500
        self.spent = self.last_spent = 0  # on the present aim, and on the last one that was refuted

    def most(self) -> int:
        return most_of_use(self.instance, self.ledger)

    def is_near_the_top(self) -> bool:
        """Whether a few more strides, like those that have been taken, would end the climb."""
        if self.ledger.best is None or (not self.last_spent and self.spent < _FIRST_TRY * self.shop.tasks):
            return True
        return self.most() - self.least < 5 * self.stride and self.spent < 40 * max(_TRIFLE, self.last_spent)

    def is_brisk(self) -> bool:
        """Whether its refutations still cost so little that a better schedule would not spare it much."""
        return self.shop.tasks <= _MOST_BRISK and self.spent + self.last_spent < _BRISK

    def is_at_the_top(self) -> bool:
        return self._aim() == self.most()

    def _aim(self) -> int:
        most, aim = self.most(), self.least + self.stride - 1
        if self.ledger.to_beat is None or aim + 3 * self.stride // 2 >= most:
            return most
        return aim

    def _is_stuck(self) -> bool:
        return self.spent > max(16 * self.last_spent, 4 * _FIRST_TRY * self.shop.tasks)

    def _refuted(self) -> None:
        if self.spent < _TRIFLE:  # a cliff may lie ahead
            self.stride = max(self.stride, min(2 * self.stride, 1 + self.least // 100))
        elif self.spent < 2 * self.last_spent:
            self.stride *= 2
        elif self.spent > 6 * max(_TRIFLE, self.last_spent):
            self.stride = (self.stride + 1) // 2
        self.last_spent, self.spent = self.spent, 0

    def lane(self) -> Lane:
        instance, shop, network, backend = self.instance, self.shop, self.network, self.shop.backend
        if self.most() < self.least:
            yield Exhausted()
            return
        prover, aim = Prover(network, shop), None
        yield 40 * len(network.spans)
        while True:
            self.least = max(self.least, ceil_div(self.ledger.lower, instance.step))
            prover.restart(self.least, most := self.most())
            if prover.exhausted:
                yield Exhausted()
                return
            if prover.least > self.least:
                self.least = prover.least
                yield Bound(instance.step * self.least, SEARCH)
            if aim is not None and aim < self.least:
                self._refuted()
            elif aim is not None and self.least < aim < most and self._is_stuck():
                self.stride, self.last_spent, self.spent, aim = (self.stride + 1) // 2, self.spent // 4, 0, None
            if aim is None or not self.least <= aim <= most:
                aim = self._aim()
            prover.aim(aim)
            while not prover.wants_restart() and aim <= self.most():
                work = backend.microseconds(3 * prover.step())
                self.spent += work
                yield work
            for values in prover.solutions():
                yield from findings(instance, shop, network, values)
                assert self.most() < aim, "a schedule that the engine allows does not hold"
                self.stride = max(1, min(self.stride, (self.most() - self.least) // 3))
