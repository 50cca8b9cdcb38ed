"""A fleet says how many machines of each kind are bought. Each weighing of the items rules out those that cannot carry
their weight, so a few weighings leave few fleets that are cheap enough."""

from collections.abc import Collection, Container
from copy import copy
from fractions import Fraction
from math import inf
from operator import mul
from random import Random
from typing import NamedTuple

from fptsched.model.numbers import ceil_div
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.lanes import Steps
from fptsched.runtime.ledger import SEARCH, Evidence, certificate
from fptsched.solvers.bins.fleets_kernel import Lister
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.prices import cheapest_cover

Fleet = tuple[int, ...]
Limits = list[tuple[int, int]]  # the fewest and the most machines of each kind
_BITS = 56  # of a weight in the kernel
_LISTING = 1_500_000  # steps
_LISTED = 24  # fleets at a time
_BLEND_BITS = 10
_MOST_CERTIFIED = 16  # weighings


class Weighing(NamedTuple):
    weights: list[int]
    most: list[int]  # that one machine of each kind carries
    total: int

    def spare(self, fleet: Fleet) -> int:
        return sum(map(mul, self.most, fleet)) - self.total


class Fleets:
    """Its first weighings are the items' sizes in each dimension."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._instance, self._budget = instance, budget
        self._prices, self.weighings = [kind.price for kind in instance.kinds], list[Weighing]()
        self._effort = 0  # of the longest listing
        self.learn(instance.shortest, instance.rooms(0))
        for at, needs in enumerate(instance.needs):
            self.learn(needs, [kind.capacities[at] for kind in instance.kinds])

    def learn(self, weights: list[int], most: list[int]) -> None:
        if total := self._instance.total(weights):
            self.weighings.append(Weighing(weights, most, total))

    def blend(self) -> None:
        """Learns the mix of its weighings under which parts of machines cost most, as far as climbing finds it.

        It rules out no fleet that they do not, but lets a listing see that much sooner.
        """
        known, counts = list(self.weighings), [kind.count for kind in self._instance.kinds]

        def mixed(factors: list[int], rows: list[list[int]]) -> list[int]:
            return [sum(map(mul, factors, column)) for column in zip(*rows, strict=True)]

        def cost(factors: list[int]) -> Fraction | float:
            self._budget.check()
            total, *most = mixed(factors, [[own.total, *own.most] for own in known])
            least = cheapest_cover(total, most, self._prices, [0] * len(counts), counts)
            return inf if least is None else least

        largest = max(own.total for own in known)
        units = [ceil_div(largest, own.total) for own in known]
        factors = [unit << _BLEND_BITS for unit in units]
        for bits in range(_BLEND_BITS, -1, -1):
            for at, unit in enumerate(units):
                nearby = (max(0, factors[at] + steps * (unit << bits)) for steps in (0, -1, 1))
                factors = max(([*factors[:at], own, *factors[at + 1 :]] for own in nearby), key=cost)
        self.learn(mixed(factors, [own.weights for own in known]), mixed(factors, [own.most for own in known]))

    def evidence(self) -> Evidence:
        """For a bound below which no fleet is left."""
        if len(self.weighings) > _MOST_CERTIFIED or self._effort > _LISTING // 50:
            return SEARCH
        return certificate("fleets", weighings=[{"weights": own.weights, "most": own.most} for own in self.weighings])

    def price(self, fleet: Fleet) -> int:
        return sum(map(mul, self._prices, fleet))

    def _ease(self, fleet: Fleet) -> float:
        """The least share of its load that it has to spare."""
        return min((own.spare(fleet) / (own.total + own.spare(fleet)) for own in self.weighings), default=1.0)

    def easiest(self, listed: list[Fleet]) -> Fleet:
        """Of the cheapest in a list."""
        return max((fleet for fleet in listed if self.price(fleet) == self.price(listed[0])), key=self._ease)

    def allowed(self, fleets: list[Fleet], tried: Container[Fleet]) -> list[Fleet]:
        return [
            fleet
            for fleet in fleets
            if fleet not in tried and all(own.spare(fleet) >= 0 for own in reversed(self.weighings))
        ]

    def _levels(self, spare: list[int]) -> list[int]:
        """Scarce kinds first, and the best bargain last, which makes the rates of the later levels tell."""
        kinds = [kind for kind, count in enumerate(spare) if count]

        def cost(own: Weighing) -> int:
            return min((own.total * self._prices[kind] // (own.most[kind] or 1) for kind in kinds), default=0)

        _, most, total = max(self.weighings, key=cost, default=Weighing([], self._prices, 0))
        return sorted(kinds, key=lambda at: (most[at] * spare[at] >= total, Fraction(most[at], self._prices[at])))

    def _lister(self, base: Fleet, spare: dict[int, int], money: int, wanted: int) -> Lister:
        """Weights are rounded up to fit 64 bits, which keeps every fleet that carries the true ones."""
        prices, counts = [self._prices[kind] for kind in spare], list(spare.values())
        backend, columns = Backend(money << 16, self._budget), []
        for own in reversed(self.weighings):
            if (lacking := -own.spare(base)) <= 0:
                continue
            most = [min(own.most[kind], lacking) for kind in spare]
            largest = max(lacking, *map(ceil_div, (carried * money for carried in most), prices))
            shift = _BITS - largest.bit_length() if backend.native else money.bit_length() + 16
            lacking, *most = (n << shift if shift >= 0 else ceil_div(n, 1 << -shift) for n in (lacking, *most))
            rates, reach = [0], [0]
            for level in range(len(spare) - 1, 0, -1):
                rates.append(max(rates[-1], ceil_div(most[level], prices[level])))
                reach.append(min(lacking, reach[-1] + most[level] * counts[level]))
            columns.append([most, rates[::-1], reach[::-1], [lacking] * len(spare)])
        lister = Lister(backend, prices, counts, wanted)
        tables = backend.array(backend.array(columns).reshape(len(columns), 4, len(spare)).transpose(1, 2, 0))
        lister.weighings, (lister.most, lister.rates, lister.reach, lister.lacking) = len(columns), tables
        return lister

    def _listed(self, limits: Limits, cutoff: int, wanted: int) -> Steps[list[Fleet] | None]:
        ranges = list(zip(limits, self._prices, strict=True))
        base = tuple(low if price else high for (low, high), price in ranges)  # a free machine never hurts
        if (money := cutoff - 1 - self.price(base)) < 0:
            return []
        counts = [min(high - low, money // price) if price else 0 for (low, high), price in ranges]
        if not (spare := {kind: counts[kind] for kind in self._levels(counts)}):
            return [base]
        lister = self._lister(base, spare, money, wanted)
        ended = lister.run(money, _LISTING if lister.backend.native else _LISTING // 200)
        self._effort = max(self._effort, lister.work)
        yield lister.backend.microseconds(2 * lister.work) + (3 * len(self.weighings) + wanted) * len(base)
        if not ended:
            return None
        extras = (dict(zip(spare, counts, strict=True)) for counts in lister.fleets[: lister.listed].tolist())
        fleets = (tuple(count + extra.get(kind, 0) for kind, count in enumerate(base)) for extra in extras)
        return sorted(fleets, key=self.price)

    def cheapest(
        self, cutoff: int, limits: Limits | None = None, tried: Collection[Fleet] = ()
    ) -> Steps[list[Fleet] | None]:
        """Some that cost less than `cutoff`, are not tried, and may carry the items.

        They come by price, and no other such is cheaper. None if they take too long to find.
        """
        wanted, limits = _LISTED + len(tried), limits or [(0, kind.count) for kind in self._instance.kinds]
        while (listed := (yield from self._listed(limits, cutoff, wanted))) is not None:
            if (allowed := self.allowed(listed, tried)) or len(listed) < wanted:
                return allowed
            wanted *= 4
        return None

    def roomy(self, bound: int, cutoff: int, random: Random) -> Steps[list[Fleet] | None]:
        """The cheapest, if the items were heavier by a random part of the gap. They serve only to find schedules."""
        heavier, share = copy(self), Fraction(cutoff - bound, cutoff) * Fraction(random.random() ** 2)
        heavier.weighings = [own._replace(total=own.total + int(own.total * share)) for own in self.weighings]
        yield 200
        return (yield from heavier.cheapest(cutoff))
