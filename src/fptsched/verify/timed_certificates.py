"""Recompute a bound on a sum of costs from prices on the machines' time.

Keep only releases, `after` with its lags, off times and each job's least set-up. Then some best schedule lies on the
grid of `tick`. It pays no more for the machines' time than all of that time is worth. So it costs at least what the
orders' cheapest paths cost and pay, less that worth. Within a cell between two of the `moments`, a job may start last,
end first and pay least. The last cell never ends, and is free.
"""

from collections import Counter
from collections.abc import Mapping
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from fptsched.model.grid import calendar_moments
from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Sequencing, kinds_of, rules_of
from fptsched.model.rules import Rule
from fptsched.verify.faults import Uncheckable, amount, require
from fptsched.verify.knapsack import words_of
from fptsched.verify.loads import setups_of
from fptsched.verify.off_times import off_times_of
from fptsched.verify.timed import setup_between

_PER_OPTION, _PER_CELL, _PER_CALL = 50_000, 60, 1_000  # the work, in cells of a knapsack's table
_SAFE = 1 << 60
_SOUND_FOR = frozenset(
    {
        *(Rule.ORDERING, Rule.MACHINES, Rule.SPEEDS, Rule.UNRELATED, Rule.GROUPS, Rule.RELEASES, Rule.CURVES),
        *(Rule.LIMITS, Rule.PRECEDENCES, Rule.SETUPS, Rule.CALENDARS, Rule.RESOURCES, Rule.RESOURCE_HOURS),
        *(Rule.LINKS, Rule.WINDOWS, Rule.MODES, Rule.EARLINESS, Rule.SETUP_COSTS),
    }
)


class _Option(NamedTuple):
    """A job on a kind of machine, in ticks. `release` is on that kind's clock."""

    kind: str
    time: int
    setup: int
    release: int


class _Ends(NamedTuple):
    """For each cell from `first` on, the least that a job and all before it cost if it has ended by then."""

    first: int
    costs: Any


def _are_counts(values: Any) -> bool:
    return isinstance(values, list) and all(type(value) is int and value >= 0 for value in values)


class _Shop:
    """The problem in ticks."""

    def __init__(self, problem: Sequencing, tick: Number) -> None:
        self.problem, self.tick, self.kinds = problem, tick, {kind.name: kind for kind in kinds_of(problem)}
        for moment in (*calendar_moments(problem), *(kind.ready for kind in self.kinds.values())):
            self.ticks(moment)
        self._off = {name: off_times_of(problem, kind) for name, kind in self.kinds.items()}
        self._copies = {name: Counter[str]() for name in self.kinds}  # of each family that can run there
        self._members: dict[str, Job] = {}
        for job in problem.jobs:
            self._members[job.family or job.name] = job
            for kind in self._kinds_for(job):
                self._copies[kind.name][job.family or job.name] += job.count
        self._setups: dict[Any, int] = {}

    def ticks(self, time: Number) -> int:
        ticks, rest = divmod(time, self.tick)
        require(not rest, "a time of the problem is no multiple of the certificate's tick")
        return ticks

    def work(self, kind: str, moment: int) -> int:
        """On the kind's clock, which stands still until it is ready."""
        return self.ticks(self._off[kind].clock(max(moment * self.tick, self.kinds[kind].ready)))

    def size(self, cells: int) -> int:
        options = sum(len(self._kinds_for(job)) for job in self.problem.jobs)
        pairs = sum(len(own) ** 2 for name, own in self._copies.items() if setups_of(self.problem, self.kinds[name]))
        pairs += sum(
            len(self._copies[kind.name]) for job in self.problem.jobs if job.setup for kind in self._kinds_for(job)
        )
        return options * (_PER_OPTION + _PER_CELL * cells) + _PER_CALL * (pairs + 2 * cells * len(self.kinds))

    def _kinds_for(self, job: Job) -> list[Machine]:
        return [self.kinds[name] for name in (job.time if isinstance(job.time, dict) else self.kinds)]

    def _least_setup(self, job: Job, kind: Machine) -> int:
        family, table = job.family or job.name, setups_of(self.problem, kind)
        if (table or job.setup) and (key := (kind.name, family, job.setup)) not in self._setups:
            others = (self._members[name] for name, n in self._copies[kind.name].items() if n > (name == family))
            befores: list[Job | Machine] = [kind, *others]
            self._setups[key] = self.ticks(min(setup_between(table, before, job) for before in befores))
        return self._setups.get((kind.name, family, job.setup), 0)

    def release(self, job: Job) -> int:
        return self.ticks(max(job.release, job.start or 0, min((opens for opens, _ in job.windows), default=0)))

    def options(self, job: Job) -> list[_Option]:
        times = ((kind, self.ticks(ratio(time_on(job, kind) or 0, kind.speed))) for kind in self._kinds_for(job))
        release = self.release(job)
        return [
            _Option(kind.name, time, self._least_setup(job, kind), self.work(kind.name, release))
            for kind, time in times
        ]

    def lag(self, before: str, job: Job) -> int:
        """Working time is no longer than the time round the clock."""
        return self.ticks(max([0, *(link.lag or 0 for link in job.links if (link.to, link.kind) == (before, "FS"))]))


class _Tariff:
    """The price of one machine's time. `far` is more work than any job ends at."""

    def __init__(self, shop: _Shop, kind: str, moments: list[int], rates: list[int], far: int, dtype: Any) -> None:
        self.work = np.array([shop.work(kind, moment) for moment in moments], dtype)
        self.last_work = np.array([*(shop.work(kind, moment - 1) for moment in moments[1:]), far], dtype)
        self.rates = np.array([*rates, 0], dtype)
        self.paid = np.append(0, (self.rates[:-1] * np.diff(self.work)).cumsum()).astype(dtype)

    def cell(self, work: Any) -> Any:
        return np.searchsorted(self.work, work, "right") - 1

    def _until(self, work: Any) -> Any:
        cell = self.cell(work)
        return self.paid[cell] + self.rates[cell] * (work - self.work[cell])

    def cheapest(self, soonest: int, length: int) -> tuple[Any, Any]:
        """The cells in which so much work can end, from `soonest` on, and the least that it pays in each.

        The price bends only where its start or its end passes into another cell.
        """
        low = np.maximum(np.append(0, self.last_work[:-1] + 1), soonest)
        cells = np.flatnonzero(low <= self.last_work)
        ends = np.concatenate([low[cells], self.last_work[cells], self.work[self.work + length >= soonest] + length])
        prices = self._until(ends) - self._until(ends - length)
        least = np.full(len(low), prices.max(), prices.dtype)
        np.minimum.at(least, np.searchsorted(self.last_work, ends), prices)
        return cells, least[cells]


class _Paths:
    """Values are in whole units, rounded down."""

    def __init__(
        self, shop: _Shop, unit: Number, moments: list[int], prices: Mapping[str, list[int]], allowance: int
    ) -> None:
        self.shop, self.unit, jobs = shop, unit, {job.name: job for job in shop.problem.jobs}
        self.jobs, self.options = jobs, {name: shop.options(job) for name, job in jobs.items()}
        lengths = [max((own.time + own.setup for own in self.options[name]), default=0) for name in jobs]
        work = sum(length * job.count for length, job in zip(lengths, jobs.values(), strict=True))
        dates = [*map(shop.release, jobs.values()), *(shop.ticks(kind.ready) for kind in shop.kinds.values())]
        lags = [shop.lag(name, job) for job in jobs.values() for name in job.after]
        far = moments[-1] + max(dates) + max(lags, default=0) + work + 1
        dearest = max(max(own, default=0) for own in prices.values())
        self.never = sum(job.count * self._costs(job, np.array(moments[-1:], object))[0] for job in jobs.values())
        self.never += dearest * (work + moments[-1]) + 1
        largest = int(max(far, self.never * max(job.count for job in jobs.values())))
        dtype = np.int64 if largest < _SAFE else object
        if dtype is object and shop.size(len(moments) * words_of(largest)) > allowance:
            raise Uncheckable
        self.moments, self.last_moments = np.array(moments, dtype), np.array([*moments[1:], far + 1], dtype) - 1
        self.tariffs = {name: _Tariff(shop, name, moments, prices[name], far, dtype) for name in shop.kinds}
        self.followers = Counter[str]()
        for job in jobs.values():
            self.followers.update(dict.fromkeys(job.after, job.count))

    def _costs(self, job: Job, moments: Any) -> Any:
        """If it ends at these moments, or as soon after them as its release and its time allow."""
        soonest = self.shop.release(job) + min((own.time for own in self.options[job.name]), default=0)
        objective, weight = self.shop.problem.objective, ratio(1 if job.weight is None else job.weight, self.unit)
        origin = 0 if objective == "completion" else job.release if objective == "flow" else job.due
        due, rate = ratio(origin, self.shop.tick), weight if objective == "late" else weight * self.shop.tick
        late = np.maximum(np.maximum(moments.astype(object), soonest) * due.denominator - due.numerator, 0)
        if objective == "late":
            return (late > 0).astype(object) * (rate // 1)
        return late * rate.numerator // (rate.denominator * due.denominator)

    def _arrival(self, job: Job, ends: Mapping[str, _Ends]) -> _Ends:
        """The same for its start. A job that several copies come after gives each an equal share of its costs."""
        first, costs = 0, np.zeros_like(self.moments)
        for name in job.after:
            cells = np.searchsorted(self.moments, self.last_moments - self.shop.lag(name, job), "right") - 1
            first = max(first, int(np.searchsorted(cells, ends[name].first)))
            costs[first:] += ends[name].costs[cells[first:]] * self.jobs[name].count // self.followers[name]
        return _Ends(first, costs)

    def _ends(self, job: Job, arrival: _Ends) -> _Ends:
        costs = np.full_like(self.moments, self.never)
        for kind, time, setup, release in self.options[job.name]:
            if time:
                tariff = self.tariffs[kind]
                soonest = max(release, tariff.work[arrival.first], tariff.work[0] + setup) + time
                cells, paid = tariff.cheapest(soonest, setup + time)
                paid += arrival.costs[tariff.cell(tariff.last_work[cells] - time)]
            else:
                cells = np.flatnonzero(self.last_moments >= self.shop.release(job))
                cells = cells[cells >= arrival.first]
                paid = arrival.costs[cells]
            costs[cells] = np.minimum(costs[cells], paid)
        first = int((costs < self.never).argmax())
        if job.weight != 0:
            costs += self._costs(job, self.moments).astype(costs.dtype)
        costs[first:] = np.minimum.accumulate(costs[first:])
        return _Ends(first, costs)

    def total(self) -> int:
        ends: dict[str, _Ends] = {}
        for name in TopologicalSorter({name: job.after for name, job in self.jobs.items()}).static_order():
            ends[name] = self._ends(self.jobs[name], self._arrival(self.jobs[name], ends))
        paths = sum(
            job.count * int(ends[name].costs[-1]) for name, job in self.jobs.items() if not self.followers[name]
        )
        return paths - sum(kind.count * int(self.tariffs[name].paid[-1]) for name, kind in self.shop.kinds.items())


def check_capacity(problem: Any, bound: Number | None, proof: Mapping[str, Any], allowance: int) -> None:
    plain = isinstance(problem, Sequencing) and problem.jobs and rules_of(problem) <= _SOUND_FOR
    plain = plain and not any(job.penalty is not None or job.modes or job.cost is not None for job in problem.jobs)
    require(plain, "a certificate of the rule 'capacity' proves nothing for this problem")
    tick, unit = (amount(f"the certificate's {name}", proof.get(name)) for name in ("tick", "unit"))
    require(tick and unit, "the certificate's tick and unit must be above 0")
    moments: Any = proof.get("moments")
    rising = _are_counts(moments) and moments[:1] == [0] and moments == sorted(set(moments))
    require(rising, "the certificate's moments must rise from 0")
    prices, shop = proof.get("prices"), _Shop(problem, tick)
    require(isinstance(prices, dict) and prices.keys() == shop.kinds.keys(), "the certificate must price every kind")
    assert isinstance(prices, dict) and bound is not None
    listed = all(_are_counts(own) and len(own) == len(moments) - 1 for own in prices.values())
    require(listed, "the certificate must have a whole price, 0 or more, for each cell")
    if shop.size(len(moments)) > allowance:
        raise Uncheckable
    require(
        bound <= _Paths(shop, unit, moments, prices, allowance).total() * unit,
        "the certificate's prices give a lower bound",
    )
