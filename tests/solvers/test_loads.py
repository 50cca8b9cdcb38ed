from fractions import Fraction
from itertools import product
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fptsched import Balancing, Job, Machine, Packing, solve
from fptsched.generate.families import generate
from fptsched.runtime.arrays import SAFE
from fptsched.runtime.budget import Budget
from fptsched.runtime.counts import bunches
from fptsched.runtime.kernels import Backend
from fptsched.solvers.loads.branch_and_price import branching
from fptsched.solvers.loads.heuristics.subset_sum import by_bitset, by_differencing
from fptsched.solvers.loads.lagrangian.node_kernel import FREE, Node
from tests.naive import checks
from tests.naive.optimum import optimum

SEEDED = st.randoms(use_true_random=True)


@pytest.mark.parametrize("method", ["auto", "configuration-ilp"])
@pytest.mark.parametrize(
    ("problem", "value"),
    [
        (Balancing([18, 12, 22, 22], 2), 40),
        (Packing([44, 6, 24, 6, 24, 8, 22, 8, 17, 21], 60), 3),
        (Balancing([1] * 5, 4), 2),
        (Packing([7] * 8, 8), 8),
        (Packing([0.1, 0.2, 0.3], 0.3), 2),
        (Balancing([87, 100, 28, 67, 68, 41, 67, 1], 2, max_jobs_per_machine=4), 230),
        (generate("two-primes", 0, {"first": 101, "second": 59}), 101 * 59),
        (Balancing([Job("a", 3, 10**18), Job("b", 5, 10**18 + 1)], 7), -(-(8 * 10**18 + 5) // 7)),
        (Balancing([Job("a", 3, 2 * 10**15 + 1), Job("b", 5, 10**15)], 10**15), 13),
        (Packing([Job("a", 6, 10**18), Job("b", 4, 10**18 + 1)], 10), 10**18 + 1),
        (Packing([Job("a", 7, 10**18), Job("b", 5, 10**18)], 10**9), 12 * 10**9),
    ],
)
def test_known_answers(problem, value, method):
    result = checks.check(problem, value, method)
    assert all(load.jobs for load in result.machines) and len(result.machines) < 20


def test_an_optimum_above_the_rounded_lp_bound():
    """A job for each edge of the Petersen graph. Half of each perfect matching fills 3 machines; no schedule does."""
    edges = [edge for i in range(5) for edge in ((i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5))]
    problem = Packing([4**a + 4**b for a, b in edges], sum(4**vertex for vertex in range(10)))
    with checks.unaided(), patch("fptsched.solvers.loads.heuristics.quick.completion_lane", lambda *_: iter(())):
        assert checks.check(problem, 4, "branch-and-price").proof.kind == "search"


@given(SEEDED)
def test_the_reserve_of_theorem_2_loses_nothing(random):
    jobs = [Job(f"j{time}", time, random.randint(1, 18)) for time in random.sample([1, 2, 3, 4], 2)]
    problem = Balancing(jobs, random.randint(2, 3))
    assert checks.check(problem, optimum(problem), "configuration-ilp")


@pytest.mark.parametrize("seed", range(8))
def test_searches_agree_beyond_the_reach_of_the_reference(seed):
    problem = generate("identical", seed, {"jobs": 14, "machines": 3 + seed % 3, "high": 10 ** (2 + seed % 4)})
    best = solve(problem, method="meet-in-the-middle").value
    with checks.unaided():
        for method in ("branch-and-price", "lagrangian", "local-search"):
            assert checks.check(problem, best, method)


@pytest.mark.parametrize("seed", range(6))
def test_unrelated_searches_agree(seed):
    problem = generate("unrelated", seed, {"jobs": 16, "machines": 4, "by-job": 100 * (seed % 2)})
    problem = Balancing(problem.jobs, problem.machines, max_jobs_per_machine=4 + seed % 3)
    best = solve(problem, method="type-ilp").value
    with checks.unaided():
        assert checks.check(problem, best, "lagrangian") and checks.check(problem, best, "branch-and-price")


@pytest.mark.parametrize("seed", range(5))
def test_type_ilp_is_exact_past_2_to_the_53(seed):
    """Two types on two machines: the optimum is near an end of one type's range, where it can be listed."""
    random, copies = Random(seed), 2**60 + seed
    (a, b), (c, d) = times = [[random.randint(1, 9), random.randint(1, 9)] for _ in range(2)]
    problem = Balancing(
        [Job(f"j{i}", dict(zip("xy", pair, strict=True)), copies) for i, pair in enumerate(times)], ["x", "y"]
    )
    options = []
    for (p, q, r, s), first in product([(a, b, c, d), (c, d, a, b)], [*range(90), *range(copies - 90, copies + 1)]):
        even = (q * (copies - first) + s * copies - p * first) // (r + s)
        for second in (min(max(n, 0), copies) for n in (even, even + 1)):
            options.append(max(p * first + r * second, q * (copies - first) + s * (copies - second)))
    assert checks.check(problem, min(options), "type-ilp")


def test_a_large_unrelated_problem_gets_a_certificate():
    result = solve(generate("unrelated", 0, {"jobs": 400, "machines": 20}), gap=0.03, time_limit=None)
    assert result.proof.kind == "certificate" and result.value <= result.bound * Fraction(103, 100)


def test_many_machines_get_a_good_quick_schedule():
    result = solve(generate("identical", 0, {"jobs": 5_000, "machines": 2_000, "high": 1_000}), method="quick")
    assert result.value <= result.bound * Fraction(101, 100)


def test_numbers_beyond_floats():
    times = [Random(seed).randint(1, 10**900) for seed in range(8)]
    assert checks.check(Balancing(times, 3), optimum(Balancing(times, 3)), "branch-and-price")


def test_many_unrelated_machines_with_huge_counts():
    jobs = [Job(f"j{i}", {"a": 3 + i, "b": 20 - 3 * i}, 10**15 + i) for i in range(5)]
    assert solve(Balancing(jobs, [Machine("a", 10**5), Machine("b", 10**6)]), gap=1e-6).status != "feasible"


def test_long_lists_take_the_numpy_path():
    result = solve(Balancing(range(1, 120_001), 16))
    assert (result.status, result.value) == ("optimal", 120_000 * 120_001 // 32)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (Packing({"short": 1, "long": 9}, 5), "job 'long'"),
        (Balancing([Job("lost", {})], [Machine("x")]), "job 'lost'"),
        (Balancing([Job("a", {"x": 1}, group="g"), Job("b", {"y": 1}, group="g")], ["x", "y"]), "group 'g'"),
        (Balancing([1] * 5, 2, max_jobs_per_machine=2), "cap of 2"),
        (Balancing([Job(name, 1, 2, group=name) for name in "abc"], 2, max_jobs_per_machine=3), "cap of 3"),
    ],
)
def test_infeasible_says_why(problem, words):
    result = solve(problem)
    assert result.status == "infeasible" and words in result.reason


@given(st.lists(st.integers(0, 60), max_size=9), st.integers(-5, 300))
def test_subset_sums_are_nearest(values, target):
    sums = {sum(v for v, on in zip(values, mask, strict=True) if on) for mask in product([0, 1], repeat=len(values))}
    for chosen in (by_bitset(values, target), by_differencing(values, target, 12)):
        assert abs(sum(v for v, on in zip(values, chosen, strict=True) if on) - target) == min(
            abs(s - target) for s in sums
        )


@given(st.integers(1, 200))
def test_bunches_reach_every_count(count):
    reachable = {0}
    for bunch in bunches(count):
        reachable |= {total + bunch for total in reachable}
    assert reachable == set(range(count + 1))


def test_counts_beyond_what_highs_takes_still_get_a_schedule():
    problem = Balancing([Job("a", 183_093_229, 8 * 10**17 + 3), Job("b", 46_162_411, 7 * 10**17 + 9)], 5)
    with checks.stopped_after(200):
        result = solve(problem, time_limit=None, threads=1)
    assert 0 <= result.value - result.bound < 183_093_229


def test_branching_comes_back_from_a_pair_that_cannot_be_together():
    """The two longest leave a gap that nothing fills."""
    asked, branched, choose = [], 0, branching._pair

    def worst_first(master, relaxed, credit):
        asked.append(master)
        return (0, 1) if len(asked) == 1 else choose(master, relaxed, credit)

    with checks.unaided(), patch.object(branching, "_pair", worst_first):
        for seed in range(6):
            branched, asked[:] = branched + bool(asked), []
            assert checks.check(generate("triplets", seed, {"machines": 20}), 20, "branch-and-price")
    assert branched


def test_machines_are_twins_only_with_equal_room():
    node = Node(Backend(SAFE, Budget()), np.ones((2, 3), int), [1, 1], 9, [0, 0, 0])
    node.mask, node.home[:], node.room[:] = [7, 7], FREE, [5, 4, 5]
    assert node.twins(0) == 0b101
