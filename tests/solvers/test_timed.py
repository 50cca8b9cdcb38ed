"""Shops and projects: users' cases, and each search by itself on problems too large for exhaustive search."""

from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fptsched import Balancing, InputError, Job, Machine, Result, Sequencing, explain, solve
from fptsched.generate.families import generate
from fptsched.recheck.opinion import recheck
from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.cp_sat import method as cp_sat
from fptsched.solvers.timed.priced_paths.network_kernel import Paths
from fptsched.solvers.timed.priced_paths.networks import Networks
from fptsched.solvers.timed.scaling import TimedScaling
from fptsched.solvers.timed.shops import shop_of
from tests.naive import checks, timed

SEEDED = st.randoms(use_true_random=True)
BARE = (checks.unaided, checks.hurried, checks.as_if_large)


def test_four_trips_at_once_are_named():
    spans = {"a": (840, 853), "b": (840, 855), "c": (850, 870), "d": (850, 867), "free": (900, 910)}
    trips = [Job(name, end - start, release=start, deadline=end) for name, (start, end) in spans.items()]
    result = solve(Sequencing(trips, machines=3))
    assert result.status == "infeasible" and "'a', 'b', 'c', 'd'" in result.reason and "free" not in result.reason


def test_a_job_that_cannot_pause_fits_neither_worker():
    workers = [Machine("early", off=[(0, 8), (13, 99)]), Machine("late", off=[(0, 12), (14, 99)])]
    result = solve(Sequencing([Job("repair", 5, release=9, deadline=18, pausable=False)], machines=workers))
    assert result.status == "infeasible" and "'repair'" in result.reason


def test_a_job_that_needs_more_than_there_is():
    result = solve(Sequencing([Job("lift", 1, needs={"crew": 4})], resources={"crew": 3}))
    assert result.status == "infeasible" and "needs 4 of 'crew', and there are only 3" in result.reason


@pytest.mark.parametrize(
    ("jobs", "rules", "named"),
    [
        ([Job("a", 1, after=["b"]), Job("b", 1, after=["a"])], {}, "'a'.*'b'"),
        ([Job("a", 1, after=["ghost"])], {}, "ghost"),
        ([Job("a", 1)], {"setups": {"ghost": 1}}, "ghost"),
        ([Job("a", {"ghost": 1})], {"machines": ["mill"]}, "ghost"),
        ([Job("a", 1, needs={"ghost": 1})], {}, "ghost"),
        ([Job("a", 1)], {"off": [(5, 3)]}, "off"),
        ([Job("a", 1)], {"off": [(0, 1)] * 100_001}, "limit of 100,000"),
        ([Job("a", 1)], {"machines": 2, "preemptive": True}, "several machines"),
    ],
)
def test_bad_input_is_named(jobs, rules, named):
    with pytest.raises(InputError, match=named):
        Sequencing(jobs, **rules)


def test_a_calendar_on_one_machine_keeps_the_old_solvers():
    jobs = generate("tardiness", 0, {"jobs": 25}).jobs
    result = solve(Sequencing(jobs, "tardiness", off=[(day * 200 + 120, day * 200 + 200) for day in range(9)]))
    assert (result.status, result.method) == ("optimal", "sublimation")


def test_a_plain_makespan_is_a_balancing():
    jobs = [Job("a", 7, 10**12), Job("b", 5, 10**12 + 1)]
    assert solve(Sequencing(jobs, "makespan", machines=5)).value == solve(Balancing(jobs, 5)).value


def test_an_open_result_says_that_the_extra_may_help(monkeypatch):
    monkeypatch.setattr(cp_sat, "is_installed", lambda: False)
    with checks.stopped_after(30):
        result = solve(generate("job-shop", 0, {}), threads=1)
    assert result.status == "feasible" and "fptsched[cp]" in result.reason


def test_cp_sat_repeats_itself_on_one_thread():
    problem = generate("job-shop", 1, {"jobs": 7, "machines": 6})
    with checks.unaided():
        first, second = (solve(problem, method="cp-sat", threads=1) for _ in range(2))
    assert first.schedule == second.schedule and (first.status, first.proof.kind) == ("optimal", "cp")


def test_narrow_windows_are_reported_and_proved():
    problem = generate("windows", 0, {"jobs": 150, "overlap": 5})
    result = solve(problem)
    assert explain(problem).parameters["window_overlap"] <= 5 and (result.status, result.method) == (
        "optimal",
        "open-sets",
    )


@pytest.mark.parametrize(
    ("method", "fixed"),
    [
        ("priced-paths", {"kinds": False, "setups": False, "off": False}),
        ("priced-paths", {}),
        ("sublimation", timed.ONE_WITH_SETUPS | {"rigid": False}),
        ("open-sets", {"machines": 1, "kinds": False}),
        ("subset-table", {}),
        ("subset-table", {"machines": 1, "kinds": False}),
        ("set-search", {}),
        ("branch-and-bound", {}),
    ],
    ids=lambda own: own if isinstance(own, str) else len(own),
)
@settings(max_examples=60)
@given(random=SEEDED)
def test_lines(method, fixed, random):
    problem = timed.lines(random, 6 if method == "branch-and-bound" else 7, **fixed)
    with checks.together(*BARE, *[checks.without_incumbent] * random.randint(0, 1)), checks.stopped_after(2_000):
        assume(result := checks.solve_if_it_applies(problem, method))
    checks.agrees(problem, result, timed.optimum_of_lines(problem))
    assert result.stopped or result.status in ("optimal", "infeasible")


@pytest.mark.parametrize(
    ("method", "styles"), [("task-graph", ("graph", "project")), ("carlier", ("one",)), ("open-sets", ("one",))]
)
@settings(max_examples=80)
@given(random=SEEDED)
def test_linked(method, styles, random):
    problem = timed.linked(random, 10 if method == "task-graph" else 8, styles)
    with checks.together(*BARE):
        assume(result := checks.solve_if_it_applies(problem, method))
    # One worker alone can creep through fine times for many seconds, and then the reference gets its portfolio.
    opinion = recheck(problem, result, 0.2, threads=1)
    if opinion.verdict == "undecided":
        opinion = recheck(problem, result, 120, threads=8)
    assert result.status == "optimal" and opinion.verdict == "confirmed"


@pytest.mark.parametrize("seed", range(12))
def test_branching_alone_closes_a_gap_of_the_paths(seed):
    random = Random(seed)
    jobs = [
        Job(
            f"j{at}",
            random.randint(3, 30),
            random.choice([1, 1, 2]),
            weight=random.randint(1, 9),
            due=random.randint(10, 50),
        )
        for at in range(7)
    ]
    problem = Sequencing(jobs, "tardiness", machines=2 + seed % 2)
    with checks.unaided():
        assert checks.check(problem, timed.optimum_of_lines(problem), "priced-paths")


def test_auto_keeps_a_resource_that_is_short_by_one():
    jobs = [Job("a", 1, needs={"crew": 2}), Job("b", 1, needs={"crew": 1})]
    assert checks.check(Sequencing(jobs, "makespan", machines=2, resources={"crew": 2}), 2)


@pytest.mark.parametrize("family", "xy")
def test_branch_and_bound_tells_machines_apart_by_their_family(family):
    jobs = [Job("a", 2, weight=9, family="x"), Job("b", 2, weight=9, family="y"), Job("c", 2, family=family)]
    with checks.unaided(), checks.without_incumbent():
        assert checks.check(Sequencing(jobs, machines=2, setups={"x": 1, "y": 1}), 59, "branch-and-bound")


def test_paths_keep_a_pair_whose_cheaper_order_ends_later():
    instance = TimedScaling(Sequencing([Job("a", 3), Job("b", 1, release=1, weight=10)])).instance
    networks = Networks(instance, shop := shop_of(instance, Budget()), Ledger())
    paths = Paths(shop.backend, networks.build(), networks.never)
    pairs = networks.paired(paths, shop.backend.zeros(3), networks.never // 4)
    assert (0, 1) in zip(pairs.last[pairs.tail[: pairs.arcs]], pairs.task[: pairs.arcs], strict=True)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_open_sets_queues_late_jobs_in_smiths_order(seed):
    random = Random(seed)
    jobs = [Job(f"j{at}", random.randint(1, 9), weight=random.randint(1, 9), family=f"f{at % 3}") for at in range(6)]
    setups = {f"f{one}": {f"f{other}": random.randint(1, 9) for other in range(3) if other != one} for one in range(3)}
    problem = Sequencing(jobs, setups=setups)
    with checks.unaided():
        checks.check(problem, timed.optimum(problem), "open-sets")


def test_a_bound_just_beyond_the_optimum_is_refuted_among_times_of_ten_digits():
    """CP-SAT's presolve calls this model infeasible."""
    jobs = [
        Job("a", 1625453940, 2, release=4051646748, due=5498889065, needs={"crew": 2, "oven": 1}),
        Job("b", 1939224493, release=2659482572, due=3916780485, needs={"oven": 0.5}),
    ]
    off = [(3651606214, 5372322374), (1042626617, 1771044314), (5927579075, 7388356052)]
    problem = Sequencing(jobs, "max-tardiness", machines=2, off=off, resources={"crew": 4, "oven": 1.5})
    assert recheck(problem, Result(problem.kind, "unknown", bound=4585118167), 60, threads=1).verdict == "refuted"
