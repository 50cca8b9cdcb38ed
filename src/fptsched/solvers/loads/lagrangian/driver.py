"""Unrelated machines with many job types, after Åblad, Strömberg and Spensieri: relax "each job once"."""

from functools import cache
from itertools import permutations
from operator import methodcaller

import numpy as np

from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import Lane, Steps, limited, race, slowed
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.loads.bounds import weighted_average
from fptsched.solvers.loads.consensus.driver import Seeker, consensus_lane
from fptsched.solvers.loads.expanded import Expanded
from fptsched.solvers.loads.heuristics import quick
from fptsched.solvers.loads.instance import Fit, Instance, Plan, Refuted, Verdict
from fptsched.solvers.loads.lagrangian.node_kernel import Node
from fptsched.solvers.loads.lagrangian.prices_kernel import MEAN_PRICE
from fptsched.solvers.loads.lagrangian.search_kernel import OPEN, PAUSED, REFUTED, Stack
from fptsched.solvers.loads.probing import ascend, climb, upper_of
from fptsched.solvers.loads.relaxation import roughly_relaxed

_BEFORE_THE_LP = 300_000  # microseconds
_PROBING_ROUNDS, _ROOT_ROUNDS = 16, 150  # subgradient steps
_LONGEST_SLICE = 2_000_000  # kernel steps, of about 4 ns, between two looks at the ledger


class _Decider:
    """There are always two stacks, so that the course of the search is the same on one thread or two."""

    def __init__(self, expanded: Expanded, widest: Fit, budget: Budget) -> None:
        self.expanded, self.budget, self.backend = expanded, budget, Backend(0, budget)
        self.seeker = Seeker(expanded, budget, 1)
        self.widest = int(expanded.room(widest).max())
        self.shift = max(0, self.widest.bit_length() - 30)
        self.first, self.second = self._stack(), cache(self._stack)
        cheapest = np.where(expanded.size >= 0, (expanded.size + 1e-9) * expanded.weight + 1e-9, np.inf).min(axis=1)
        self.prices = np.append(cheapest * (MEAN_PRICE / cheapest.mean()), 0 * expanded.weight).astype(np.int64)

    def _stack(self) -> Stack:
        expanded = self.expanded
        size = (expanded.size >> self.shift).clip(0, (self.widest >> self.shift) + 1)
        node = Node(self.backend, size, expanded.slots, expanded.limit, expanded.kinds)
        return Stack(self.backend, node, self.widest >> self.shift)

    def _root(self, fit: Fit, rounds: int) -> Stack:
        expanded, first = self.expanded, self.first
        first.restart(self.backend.array(expanded.room(fit) >> self.shift), 1, rounds)
        first.masks[0], first.prices[0] = expanded.allowed(fit) @ (1 << np.arange(len(expanded.kinds))), self.prices
        return first

    def at_the_root(self, fit: Fit) -> Steps[Verdict]:
        """A no takes few steps as a rule. Where it does not come, a schedule is cheaper to find than more steps."""
        root = self._root(fit, _PROBING_ROUNDS)
        for _ in range(2):
            state, work = PAUSED, 0
            while state == PAUSED:
                state = root.probe(_LONGEST_SLICE)
                yield (step := 60 + self.backend.microseconds(root.pricing.work))
                work += step
            if state != OPEN:
                return Refuted() if state == REFUTED else self.expanded.plan(root.node.home)
            if plan := (yield from self.seeker.decide(work, fit)):
                return plan
        return None

    def by_branching(self, fit: Fit) -> Steps[Verdict]:
        expanded, first, steps = self.expanded, self._root(fit, _ROOT_ROUNDS), 0
        stacks = [first]
        while busy := [stack for stack in stacks if stack.height]:
            steps = min(2 * steps + 50_000, _LONGEST_SLICE)
            for stack, fits in zip(busy, self.budget.map(methodcaller("search", steps), busy), strict=True):
                if fits:
                    return expanded.plan(stack.node.home)
            yield 40 + sum(self.backend.microseconds(stack.pricing.work) for stack in busy)
            if len(stacks) == 1 and first.visited > len(expanded.items) // 4:  # the first dive often succeeds
                stacks.append(second := self.second())
                second.restart(first.node.capacity, 0, 0)
            for stack, other in permutations(stacks, 2) if len(stacks) > 1 else ():
                stack.take_from(other)
        return Refuted()


def _exact_lane(instance: Instance, expanded: Expanded, ledger: Ledger[Plan], budget: Budget) -> Lane:
    decide = _Decider(expanded, instance.fit(upper_of(instance, ledger)), budget)
    if ledger.gap:  # the certificate may be near enough, and says more than a bound by search
        yield from limited(consensus_lane(instance, ledger, decide.seeker), 60 * instance.copies)
    yield from climb(instance, ledger, decide.at_the_root)
    # The bound is now nearly always the optimum, and a schedule is found in less time than one node takes.
    yield from limited(consensus_lane(instance, ledger, decide.seeker), 60 * instance.copies)
    yield from ascend(instance, ledger, decide.by_branching)


def _lanes(instance: Instance, expanded: Expanded, ledger: Ledger[Plan], budget: Budget) -> tuple[Lane, Lane]:
    seeking = consensus_lane(instance, ledger, Seeker(expanded, budget, 3))
    return _exact_lane(instance, expanded, ledger, budget), slowed(seeking, 12_000)


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    """Rough prices close most problems before HiGHS could be set up. The rest get the LP's, and annealing too."""
    lanes = None
    if instance.limit is None and instance.ceiling < 1 << 53:
        rough = roughly_relaxed(instance, budget)
        ledger.prove(*weighted_average(instance, rough.weights, rough.places))
        if not ledger.done:
            exact, consensus = lanes = _lanes(instance, Expanded(instance, rough), ledger, budget)
            race([limited(exact, _BEFORE_THE_LP), consensus], ledger, budget)
    if not ledger.done:
        _solve_with_lp(instance, ledger, budget, lanes)


def _solve_with_lp(instance: Instance, ledger: Ledger[Plan], budget: Budget, lanes: tuple[Lane, Lane] | None) -> None:
    """Lanes that ran on rough prices go on, unless the LP's are better than all that they have proved."""
    from fptsched.solvers.loads.assignment_lp import relax
    from fptsched.solvers.loads.local_search.driver import anneal_lane

    lower, relaxation = ledger.lower, relax(instance, ledger, budget)
    if not ledger.done:
        expanded = Expanded(instance, relaxation)
        exact, consensus = lanes if lanes and ledger.lower == lower else _lanes(instance, expanded, ledger, budget)
        seekers = [consensus, slowed(anneal_lane(instance, expanded, ledger, budget), factor=3)]
        race([exact, *seekers], ledger, budget)
        race([quick.completion_lane(instance, ledger), *seekers], ledger, budget)
