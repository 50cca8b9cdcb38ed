"""Recompute the bounds of balancing and packing under the further rules.

Each gives the jobs weights, and says how much weight one machine of each kind can hold.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from fptsched.model.errors import quote
from fptsched.model.jobs import Job, Machine, time_on
from fptsched.model.numbers import Number, in_steps, ratio
from fptsched.model.problems import Packing, kinds_of, listed_jobs
from fptsched.verify.bins_fleets import Stock, can_carry
from fptsched.verify.bins_table import Item, most_values
from fptsched.verify.faults import Uncheckable, amount, require
from fptsched.verify.knapsack import Knapsacks
from fptsched.verify.loads import capacities, price_of, setups_of

_STEP_COST = 150  # table cells that take as long as one look at a bundle
_MEASURING = 2_000  # and as measuring it for one kind of machine


class Bundle(NamedTuple):
    """A group, or one copy of a job outside any group, of which there are `count`."""

    held: list[tuple[Job, int]]
    count: int  # type: ignore[assignment]
    names: frozenset[str]
    apart: frozenset[str]
    families: frozenset[str]

    @property
    def together(self) -> int:
        """The copies that may share a machine."""
        return 1 if self.names & self.apart else self.count


class Measured(NamedTuple):
    """In whole numbers: the bundles that can go on a kind, the time and needs of each, and what one machine has."""

    places: list[int]  # among all bundles
    bundles: list[Bundle]
    rows: list[tuple[int, ...]]
    limits: list[int]
    setups: dict[str, int]

    def by_room_alone(self) -> bool:
        return not self.setups and all(bundle.apart <= bundle.names for bundle in self.bundles)

    def weighed(self, weights: list[int]) -> list[Item]:
        own = zip(self.rows, self.places, self.bundles, strict=True)
        return [(row, weights[place], bundle.together) for row, place, bundle in own if weights[place]]


def _bundle(held: list[tuple[Job, int]], count: int) -> Bundle:
    apart = frozenset(name for job, _ in held for name in job.apart)
    return Bundle(
        held, count, frozenset(job.name for job, _ in held), apart, frozenset(j.family or j.name for j, _ in held)
    )


class Patterns:
    """A balancing's machines have the time before the bound; without one, any time."""

    def __init__(self, problem: Any, bound: Number | None, allowance: int) -> None:
        self.problem, self.bound, self.kinds, self.kerf = problem, bound, kinds_of(problem), getattr(problem, "kerf", 0)
        self.knapsacks, groups = Knapsacks(allowance), dict[str, list[tuple[Job, int]]]()
        for job in (job for job in problem.jobs if job.group is not None):
            groups.setdefault(job.group, []).append((job, job.count))
        self._loose, self._groups = [job for job in problem.jobs if job.group is None], list(groups.values())

    def bundles(self) -> Iterator[Bundle]:
        self.knapsacks.spend(_STEP_COST * 3 * len(self._loose))
        yield from (_bundle([(job, 1)], job.count) for job in self._loose)
        yield from (_bundle(held, 1) for held in self._groups)

    def lengths(self, bundles: list[Bundle], kind: Machine) -> list[Number | None]:
        self.knapsacks.spend(_MEASURING * len(bundles))
        return [self._length(bundle.held, kind) for bundle in bundles]

    def _length(self, held: list[tuple[Job, int]], kind: Machine) -> Number | None:
        times: list[Any] = [time_on(job, kind) for job, _ in held]
        return (
            None
            if None in times
            else sum((ratio(t, kind.speed) + self.kerf) * n for t, (_, n) in zip(times, held, strict=True))
        )

    def room(self, kind: Machine, step: Number) -> int | None:
        """In steps."""
        if kind.deadline is not None:
            return int((kind.deadline + self.kerf) // step)
        return None if self.bound is None else ceil(Fraction(self.bound - kind.ready) / step) - 1

    def _limits(
        self, bundles: list[Bundle], lengths: list[Number], kind: Machine
    ) -> tuple[list[tuple[int, ...]], list[int], dict[str, int]]:
        """In whole numbers: each bundle's time and needs, the machine's limits, and the set-ups."""
        table = setups_of(self.problem, kind)
        times, step = in_steps([*lengths, *table.values()])
        room = self.room(kind, step)
        columns = [(times[: len(bundles)], sum(times) * sum(b.count for b in bundles) if room is None else room)]
        for name, capacity in capacities(self.problem, kind).items():
            self.knapsacks.spend(_MEASURING * len(bundles))
            needs, grain = in_steps([sum(job.needs.get(name, 0) * n for job, n in bundle.held) for bundle in bundles])
            columns.append((needs, capacity // grain))
        if self.problem.max_jobs_per_machine is not None:
            columns.append(([sum(n for _, n in bundle.held) for bundle in bundles], self.problem.max_jobs_per_machine))
        rows = list(zip(*(needs for needs, _ in columns), strict=True))
        return rows, [limit for _, limit in columns], dict(zip(table, times[len(bundles) :], strict=True))

    def measured(self, bundles: list[Bundle], kind: Machine) -> Measured:
        lengths = self.lengths(bundles, kind)
        places = [at for at, length in enumerate(lengths) if length is not None and not _is_torn(bundles[at])]
        own = [bundles[at] for at in places]
        return Measured(places, own, *self._limits(own, [lengths[at] or 0 for at in places], kind))

    def overloaded(self, kinds: list[Measured], weights: list[int], most: list[int]) -> int | None:
        """The place of a kind of which one machine can hold more than its `most`. Like kinds share a table."""
        alike: dict[Any, list[int]] = {}
        for at, kind in enumerate(kinds):
            self.knapsacks.spend(_STEP_COST * len(kind.rows) * len(kind.limits))
            if kind.limits[0] >= 0 and not _is_light(kind.weighed(weights), kind.limits, most[at]):
                alike.setdefault((*kind.places, *kind.rows) if kind.by_room_alone() else at, []).append(at)
        for places in alike.values():
            first, limits = kinds[places[0]], [kinds[at].limits for at in places]
            held = most_values(first.weighed(weights), limits, self.knapsacks) if first.by_room_alone() else None
            for turn, at in enumerate(places):
                if held[turn] > most[at] if held else self._can_exceed(kinds[at], weights, most[at]):
                    return at
        return None

    def _can_exceed(self, kind: Measured, all_weights: list[int], most: int) -> bool:
        kept = [at for at, place in enumerate(kind.places) if all_weights[place]]
        bundles, rows = [kind.bundles[at] for at in kept], [kind.rows[at] for at in kept]
        weights, limits, setups = [all_weights[kind.places[at]] for at in kept], kind.limits, kind.setups
        if len(limits) == 1 and kind.by_room_alone():
            items = [(row[0], 1, weight, copies) for row, weight, copies in kind.weighed(all_weights)]
            return self.knapsacks.most_value(items, limits[0], None) > most
        rates = [
            None
            if any(not row[at] for row in rows)
            else max(Fraction(w, row[at]) for w, row in zip(weights, rows, strict=True))
            for at in range(len(limits))
        ]
        stack = [(0, limits, frozenset[str](), list(range(len(rows))))]
        while stack:
            value, left, paid, free = stack.pop()
            if any(rate is not None and value + int(rate * own) <= most for rate, own in zip(rates, left, strict=True)):
                continue
            self.knapsacks.spend(_STEP_COST * (len(free) + 5) * len(left))
            free = [at for at in free if all(need <= own for need, own in zip(rows[at], left, strict=True))]
            for place, at in enumerate(free):
                bundle, due = bundles[at], sum(setups.get(family, 0) for family in bundles[at].families - paid)
                rest, later = [left[0] - due, *left[1:]], None
                for copies in range(1, bundle.together + 1):
                    rest = [own - need for own, need in zip(rest, rows[at], strict=True)]
                    if min(rest) < 0:
                        break
                    if value + copies * weights[at] > most:
                        return True
                    self.knapsacks.spend(_STEP_COST * (len(free) - place + 5))
                    later = later or [o for o in free[place + 1 :] if not _clash(bundle, bundles[o])]
                    stack += [(value + copies * weights[at], rest, paid | bundle.families, later)] * bool(later)
        return False

    def usable(self, traits: list[Any]) -> dict[Any, int]:
        """The machines with each trait, given those of the kinds. No schedule uses more of them than it has copies."""
        copies, counts = sum([job.count for job in self.problem.jobs]), dict[Any, int]()
        for kind, trait in zip(self.kinds, traits, strict=True):
            counts[trait] = min(copies, counts.get(trait, 0) + (kind.count or copies))
        return counts

    def require_too_much(self, total: Number, most: list[Number]) -> None:
        """That the machines cannot hold so much, or in a packing not for less than the bound."""
        counts, cost = self.usable(list(zip(map(price_of, self.kinds), most, strict=True))), Fraction(0)
        rooms = [(ratio(price, own), own * count) for (price, own), count in counts.items() if own > 0]
        for rate, room in sorted(rooms):
            cost, total = cost + rate * min(total, room), max(0, total - room)
        if not total:
            require(
                isinstance(self.problem, Packing) and self.bound is not None, "the certificate's jobs fit the machines"
            )
            require(not self._has_total(cost), "the certificate's jobs fit cheaper stock")

    def _has_total(self, least: Fraction) -> bool:
        """Whether some stock costs at least so much, and less than the bound."""
        assert self.bound is not None
        prices, step = in_steps([price_of(kind) for kind in self.kinds])
        first, beyond, totals = ceil(least / step), ceil(Fraction(self.bound) / step), 1
        if first >= beyond:
            return False
        if beyond > 1 << 26:
            raise Uncheckable
        for price, count in self.usable(prices).items():
            left, bunch = min(count, beyond // price if price else 0), 1
            while left:
                self.knapsacks.spend(beyond // 32)
                totals |= totals << price * min(bunch, left) & (1 << beyond) - 1
                left, bunch = max(0, left - bunch), 2 * bunch
        return totals >> first > 0


def _is_torn(bundle: Bundle) -> bool:
    return any(name in bundle.names and (name != job.name or n > 1) for job, n in bundle.held for name in job.apart)


def _clash(one: Bundle, other: Bundle) -> bool:
    return not (one.apart.isdisjoint(other.names) and other.apart.isdisjoint(one.names))


def _is_light(items: list[Item], limits: list[int], most: int) -> bool:
    """Whether in some dimension no item weighs more for its size than `most` does for the whole."""
    return any(all(weight * limit <= most * row[at] > 0 for row, weight, _ in items) for at, limit in enumerate(limits))


class _Weighing(NamedTuple):
    weights: list[int]  # of each bundle
    most: list[int]  # for each kind
    total: int


def _weighing(patterns: Patterns, bundles: list[Bundle], given: Any) -> _Weighing:
    weights, most = (given.get(name) if isinstance(given, Mapping) else None for name in ("weights", "most"))
    require(isinstance(weights, dict) and isinstance(most, dict), "the certificate needs weights and most")
    assert weights is not None and most is not None
    whole = all(
        type(amount("each weight of the certificate", own)) is int for own in (*weights.values(), *most.values())
    )
    require(whole, "the certificate's weights must be whole")
    patterns.knapsacks.spend(_STEP_COST * len(bundles))
    own = [sum(weights.get(name, 0) for name in bundle.names) for bundle in bundles]
    total = sum(bundle.count * weight for bundle, weight in zip(bundles, own, strict=True))
    return _Weighing(own, [most.get(kind.name, 0) for kind in patterns.kinds], total)


def _require_most(patterns: Patterns, bundles: list[Bundle], weighings: list[_Weighing]) -> None:
    heavy = [at for at in range(len(bundles)) if any(own.weights[at] for own in weighings)]
    kinds = [patterns.measured([bundles[at] for at in heavy], kind) for kind in patterns.kinds]
    for own in weighings:
        kind = patterns.overloaded(kinds, [own.weights[at] for at in heavy], own.most)
        require(kind is None, f"{quote(patterns.kinds[kind or 0].name)} holds more than the certificate says")


def _weighed(patterns: Patterns, proof: Mapping[str, Any]) -> None:
    bundles = list(patterns.bundles())
    weighing = _weighing(patterns, bundles, proof)
    patterns.require_too_much(weighing.total, list(weighing.most))
    _require_most(patterns, bundles, [weighing])


def _fleets(patterns: Patterns, proof: Mapping[str, Any]) -> None:
    """Each choice of whole machines that costs less than the bound is too small under one of the weighings."""
    given, bundles = proof.get("weighings"), list(patterns.bundles())
    require(isinstance(patterns.problem, Packing), "a certificate of fleets is for a packing")
    require(isinstance(given, list), "the certificate needs weighings")
    weighings = [_weighing(patterns, bundles, own) for own in given or ()]
    prices, step = in_steps([price_of(kind) for kind in patterns.kinds])
    traits = [(price, tuple(own.most[at] for own in weighings)) for at, price in enumerate(prices)]
    stocks = [Stock(price, most, count) for (price, most), count in patterns.usable(traits).items()]
    everything = sum(own.price * own.spare for own in stocks)
    money = everything if patterns.bound is None else ceil(Fraction(patterns.bound) / step) - 1
    carried = can_carry(stocks, [own.total for own in weighings], money, patterns.knapsacks)
    require(not carried, "the certificate's jobs fit cheaper stock")
    _require_most(patterns, bundles, weighings)


def _misfit(patterns: Patterns, proof: Mapping[str, Any]) -> None:
    bundles = [bundle for bundle in patterns.bundles() if proof.get("job") in tuple(bundle.names)]
    kinds = [patterns.measured(bundles, kind) for kind in patterns.kinds]
    fits = not bundles or patterns.overloaded(kinds, [1] * len(bundles), [0] * len(kinds)) is not None
    require(not fits, "the certificate's job does fit on a machine")


def _least_lengths(patterns: Patterns, bundles: list[Bundle]) -> tuple[list[Number], list[Number]]:
    """Each bundle's, on any kind; and some times of which every length is a sum of multiples."""
    kinds = patterns.kinds
    if listed_jobs(patterns.problem).vary:
        rows = zip(*(patterns.lengths(bundles, kind) for kind in kinds), strict=True)
        options = [[length for length in row if length is not None] for row in rows]
        return [min(own, default=0) for own in options], list(set().union(*options))
    fastest = max(kinds, key=lambda kind: kind.speed)  # kinds with a kerf all have one speed
    lengths = [length or 0 for length in patterns.lengths(bundles, fastest)]
    step = in_steps(lengths)[1] * any(lengths)
    return lengths, [ratio(step * fastest.speed, kind.speed) for kind in kinds]


def _load(patterns: Patterns, _: Mapping[str, Any]) -> None:
    """Each job takes its least time, and each family its least set-up on as many machines as it needs."""
    kinds, bundles, work = patterns.kinds, list(patterns.bundles()), dict[str, Number]()
    tables = list({id(table): table for table in (setups_of(patterns.problem, kind) for kind in kinds)}.values())
    lengths, grains = _least_lengths(patterns, bundles)
    total: Number = 0
    for bundle, length in zip(bundles, lengths, strict=True):
        total += length * bundle.count
        work |= {family: work.get(family, 0) + length * bundle.count for family in bundle.families}
    setups = (time for table in tables for time in table.values())
    step = in_steps([*grains, *setups, *(kind.ready for kind in kinds)])[1]
    require(all(patterns.room(kind, step) is not None for kind in kinds), "time alone cannot rule out a balancing")
    rooms = [max(0, patterns.room(kind, step) or 0) * step for kind in kinds]
    widest = max(rooms)
    for family in work.keys() & tables[0].keys():
        setup = min(table.get(family, 0) for table in tables)
        if widest < setup or (widest == setup and work[family]):
            return  # no machine has room for any of the family
        total += setup * max(1, ceil(ratio(work[family], widest - setup)) if work[family] else 1)
    patterns.require_too_much(total, rooms)


CERTIFICATES: dict[str, Callable[[Patterns, Mapping[str, Any]], None]] = {
    "patterns": _weighed,
    "fleets": _fleets,
    "misfit": _misfit,
    "load": _load,
}
