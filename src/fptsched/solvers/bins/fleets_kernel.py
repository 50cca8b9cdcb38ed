"""Lists the cheapest fleets that can carry the items under each of several weighings."""

from fptsched.runtime.arrays import Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry


class Lister(Kernel):
    """A depth-first search that settles one kind at each level. Every price is positive."""

    weighings: int
    prices: Ints
    spare: Ints  # the most machines of each level
    most: Ints2  # for each level and weighing, what one machine carries
    rates: Ints2  # and at least what the later levels carry for a unit of money
    reach: Ints2  # and in all
    lacking: Ints2  # and the weight that the earlier levels leave
    counts: Ints
    last: Ints  # the highest count that each level has to try
    fleets: Ints2  # the result, in no order
    costs: Ints
    listed: int
    dearest: int  # its place, once the list is full
    money: int  # that a fleet may cost
    work: int

    def __init__(self, backend: Backend, prices: list[int], spare: list[int], wanted: int) -> None:
        super().__init__(backend)
        self.prices, self.spare = backend.array(prices), backend.array(spare)
        self.counts, self.last = backend.zeros(2, len(prices))
        self.fleets, self.costs = backend.zeros(wanted, len(prices)), backend.zeros(wanted)
        self.listed = self.dearest = self.work = 0

    def _enter(self, level: int, money: int) -> None:
        """Counts outside its range leave more weight than the later levels carry, in all or for the money left."""
        price, first = self.prices[level], 0
        last = min(self.spare[level], money // price)
        for at in range(self.weighings):
            lacking, most, rate = self.lacking[level, at], self.most[level, at], self.rates[level, at]
            self.work += 1
            if lacking > self.reach[level, at]:
                first = max(first, (lacking - self.reach[level, at] + most - 1) // most if most else last + 1)
            excess, gain = lacking - money * rate, most - price * rate
            if gain < 0:
                last = min(last, max(-1, excess // gain))
            elif excess > 0:
                first = max(first, (excess + gain - 1) // gain if gain else last + 1)
            if first > last:
                break
        self.counts[level], self.last[level] = min(first, last + 1), last

    def _keep(self, cost: int) -> None:
        place = self.listed if self.listed < len(self.costs) else self.dearest
        self.costs[place], self.listed = cost, min(self.listed + 1, len(self.costs))
        for level in range(len(self.prices)):
            self.fleets[place, level] = self.counts[level]
        if self.listed == len(self.costs):
            for other in range(self.listed):
                if self.costs[other] > self.costs[self.dearest]:
                    self.dearest = other
            self.money = self.costs[self.dearest] - 1
            self.work += self.listed >> 2

    @entry
    def run(self, money: int, allowance: int) -> bool:
        """Returns whether it came to the end. Then each fleet that is not listed costs more than `money` is now."""
        self.money, level = money, 0
        self._enter(0, money)
        while level >= 0 and self.work < allowance and not self.stopped():
            cost, self.work = 0, self.work + 2 + (level >> 3)
            for at in range(level + 1):
                cost += self.counts[at] * self.prices[at]
            if self.counts[level] > self.last[level] or cost > self.money:
                level -= 1
                self.counts[max(0, level)] += 1
            elif level == len(self.prices) - 1:
                self._keep(cost)
                self.counts[level] += 1
            else:
                for at in range(self.weighings):
                    self.lacking[level + 1, at] = self.lacking[level, at] - self.counts[level] * self.most[level, at]
                level += 1
                self._enter(level, self.money - cost)
        return level < 0
