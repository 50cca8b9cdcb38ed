"""The parts of the search for stock, each against a trial of everything: pricing, fleets, and their checker."""

from contextlib import nullcontext
from itertools import product
from operator import le, mul

from hypothesis import given, settings
from hypothesis import strategies as st

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import finish
from fptsched.solvers.bins.branch_and_price.pricing import Pricing, Question
from fptsched.solvers.bins.fleets import Fleets
from fptsched.solvers.bins.instance import Instance, Kind
from fptsched.solvers.bins.prices import Totals
from fptsched.solvers.bins.shelves import shelf_of
from fptsched.verify.bins_fleets import Stock, can_carry
from fptsched.verify.bins_table import most_values
from fptsched.verify.knapsack import Knapsacks
from tests.naive import checks

SEEDED = st.randoms(use_true_random=True)


def _dot(one, other):
    return sum(map(mul, one, other))


def _all_within(counts):
    return list(product(*(range(count + 1) for count in counts)))


def _instance(random, items=6, kinds=2):
    """With few distinct sizes, so that many fillings leave the same room, and some fill it exactly."""
    grain = random.choice([1, 1, 1, 1_000, 10**9, 10**25])

    def sizes(length, low, high):
        return [random.randint(low, high) * grain + (random.random() < 0.1) for _ in range(length)]

    resources, times, is_plain = random.choice([0, 1, 2, 2]), sizes(items, 0, 5), random.random() < 0.6
    stock = [
        Kind(random.randint(1, 4), *random.choice([[0], *[sizes(1, 1, 9)] * 5]), 0, *sizes(1, 4, 14), times, *rest)
        for rest in ((sizes(1, 0, 3), sizes(resources, 4, 14)) for _ in range(kinds))
    ]
    apart = {item: {item} for item in range(items) if random.random() < 0.2} | ({} if is_plain else {0: {1}, 1: {0}})
    counts, needs = [random.randint(1, 3) for _ in range(items)], [sizes(items, 0, 5) for _ in range(resources)]
    return Instance(stock, counts, needs, {} if is_plain else {1: (0,), 2: (0,)}, apart, False)


def _fits(instance, kind, held):
    setup = kind.setups[0] * any(held[item] for item in instance.families)
    return (
        _dot(held, kind.sizes) + setup <= kind.room
        and all(_dot(held, needs) <= most for needs, most in zip(instance.needs, kind.capacities, strict=True))
        and not any(held[one] and held[other] > (one == other) for one, own in instance.apart.items() for other in own)
    )


@settings(max_examples=200)
@given(random=SEEDED)
def test_pricing_finds_the_most_that_a_machine_holds(random):
    instance = _instance(random)
    with checks.interpreted() if random.random() < 0.2 else nullcontext():
        shelf = shelf_of(instance, Budget())
        backend, pricing = shelf.backend, Pricing(instance, shelf, 0)
        demand = [count - (random.random() < 0.2) for count in instance.counts]
        fitting = [[held for held in _all_within(demand) if _fits(instance, kind, held)] for kind in instance.kinds]
        for allowance in (10**9, 10, 10**9):
            values = [random.randint(0, 6) * random.choice([1, 10**6]) for _ in demand]
            barred = [(*random.choice(fitting[0]), 0)] * (random.random() < 0.2)
            rows = backend.array(barred).reshape(len(barred), len(demand) + 1)
            offer = pricing.price(Question(backend.array(values), backend.array(demand), [0, 0], rows, allowance))
            allowed = [
                [held for held in own if not any(row[-1] == kind and all(map(le, held, row)) for row in barred)]
                for kind, own in enumerate(fitting)
            ]
            for kind, own in enumerate(allowed):
                most = max((_dot(held, values) for held in own), default=0)
                assert offer.most[kind] == most if offer.exact else offer.most[kind] >= most
            assert offer.exact or allowance == 10
            for kind, items in offer.patterns:
                assert tuple(items.get(item, 0) for item in range(len(demand))) in allowed[kind]


@settings(max_examples=150)
@given(random=SEEDED)
def test_pricing_where_many_fillings_leave_the_same_room(random):
    """Values follow the sizes closely, so that no bound spares the search its memory."""
    times, needs = ([random.randint(1, 3) for _ in range(9)] for _ in range(2))
    kind = Kind(1, 1, 0, random.randint(7, 12), times, [], [random.randint(7, 12)])
    one, other = random.sample(range(9), 2)
    instance = Instance([kind], [1] * 9, [needs], {}, random.choice([{}, {one: {other}, other: {one}}]), False)
    fitting = [
        held
        for held in _all_within(instance.counts)
        if _dot(held, times) <= kind.room
        and _dot(held, needs) <= kind.capacities[0]
        and not (instance.apart and held[one] and held[other])
    ]
    shelf = shelf_of(instance, Budget())
    backend, pricing = shelf.backend, Pricing(instance, shelf, 0)
    for _ in range(5):
        values = [20 * (time + need) + random.randint(0, 9) for time, need in zip(times, needs, strict=True)]
        question = Question(backend.array(values), backend.array(instance.counts), [0], backend.zeros(0, 10), 10**9)
        assert pricing.price(question).most[0] == max(_dot(held, values) for held in fitting)


@settings(max_examples=200)
@given(random=SEEDED)
def test_no_cheaper_fleet_carries_the_jobs_than_those_listed(random):
    instance = _instance(random, 4, random.randint(2, 4))
    prices, counts = [kind.price for kind in instance.kinds], [kind.count for kind in instance.kinds]
    fleets = Fleets(instance, Budget())
    most, snug = [random.randint(0, 9) for _ in prices], random.choice(_all_within(counts))
    fleets.learn([_dot(snug, most), 0, 0, 0], [own * instance.counts[0] for own in most])  # which it just carries
    if fleets.weighings and random.random() < 0.2:
        fleets.blend()
        blended, others = fleets.weighings[-1], fleets.weighings[:-1]
        assert all(blended.spare(own) >= 0 for own in _all_within(counts) if all(w.spare(own) >= 0 for w in others))
    carrying = [
        fleet
        for fleet in _all_within(counts)
        if all(_dot(fleet, own.most) >= _dot(own.weights, instance.counts) for own in fleets.weighings)
    ]
    cutoff = _dot(random.choice([counts, snug, snug, *carrying[:2]]), prices) + random.randint(0, 1)
    wanted = {
        fleet
        for fleet in carrying
        if _dot(fleet, prices) < cutoff
        and all(price or bought == count for price, bought, count in zip(prices, fleet, counts, strict=True))
    }
    stocks = [Stock(prices[at], tuple(own.most[at] for own in fleets.weighings), n) for at, n in enumerate(counts)]
    assert can_carry(stocks, [own.total for own in fleets.weighings], cutoff - 1, Knapsacks(10**9)) == bool(wanted)

    tried = set(random.sample(sorted(wanted), random.randint(0, min(3, len(wanted)))))
    listed = finish(fleets.cheapest(cutoff, tried=tried), Budget())
    costs, others = [_dot(fleet, prices) for fleet in listed], wanted - tried - set(listed)
    assert set(listed) <= wanted - tried and costs == sorted(costs)
    assert all(costs and _dot(fleet, prices) >= costs[-1] for fleet in others)


@given(random=SEEDED)
def test_a_bound_is_rounded_up_to_the_next_price_that_can_occur(random):
    kinds = [Kind(random.randint(1, 3), random.randint(0, 40), 0, 1, [1], [], []) for _ in range(3)]
    totals, prices = Totals(Instance(kinds, [1], [], {}, {}, False)), [kind.price for kind in kinds]
    possible = {_dot(fleet, prices) for fleet in _all_within(kind.count for kind in kinds)}
    for cost in (random.randint(0, max(possible)) for _ in range(8)):
        assert totals.from_on(cost) == min(total for total in possible if total >= cost)


@settings(max_examples=30)
@given(random=SEEDED)
def test_the_checkers_table_in_several_dimensions(random):
    unit = random.choice([1, 10**30])
    items = [((random.randint(0, 3), at % 4), (at + 1) * unit, random.choice([1, 1, 3])) for at in range(8)]
    machines = [[random.randint(3, 9), random.randint(3, 9)] for _ in range(3)]
    sizes, weights, counts = zip(*items, strict=True)
    loads = [[_dot(held, own) for own in (*zip(*sizes, strict=True), weights)] for held in _all_within(counts)]
    expected = [max(load[-1] for load in loads if all(map(le, load, limits))) for limits in machines]
    assert most_values(items, machines, Knapsacks(10**9)) == expected


def test_the_checker_makes_no_large_table_of_long_weights():
    """It would take gigabytes."""
    items = [((400 + at, 400 - at), 10**3_000 + at, 1) for at in range(8)]
    assert most_values(items, [[1_500, 1_500]], Knapsacks(10**10)) is None
    pieces = [(4_000_000 + at, 1, 10**3_000, 1) for at in range(8)]
    assert Knapsacks(10**10).most_value(pieces, 10**7, None) == 2 * 10**3_000
