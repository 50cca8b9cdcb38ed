"""Links, windows, modes, groups, shifts and earliness: every method against a trial of every start."""

from fractions import Fraction
from functools import partial
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fptsched import Job, Machine, Sequencing, solve
from fptsched.solving.steps.parts import Parts
from tests.naive import checks, every_start, tied, timed

SEEDS = st.integers(0, 10**6)
BARE = (checks.unaided, checks.without_incumbent)
WAYS = {  # a method, and the modes in which it runs
    "auto": ("auto", ()),
    "auto without OR-Tools": ("auto", (checks.without_or_tools, checks.as_if_large)),
    "branch-and-bound": ("branch-and-bound", BARE),
    "cp-sat": ("cp-sat", BARE),
    "cp-sat with counted periods and kinships": ("cp-sat", (*BARE, checks.as_if_large)),
    "local-search": ("local-search", ()),
    "subset-table": ("subset-table", BARE),
    "failure-directed": ("failure-directed", BARE),
    "quick": ("quick", ()),
    "quick interpreted": ("quick", (checks.interpreted, checks.as_if_large)),
}
MAKERS = {
    "mixed": (tied.mixed, 60),
    "linked": (partial(tied.mixed, size=3, links=True, start=False, windows=False, deadline=False), 40),
    "parts": (tied.in_parts, 25),
    "one calendar": (tied.one_calendar, 40),
    "instants": (tied.instants, 20),
    "shifts": (tied.in_shifts, 20),
    "own set-ups": (tied.with_own_setups, 20),
}


def _link(to, kind, lag, max_lag=None, elapsed=False):
    return {"to": to, "kind": kind, "lag": lag, "max_lag": max_lag, "elapsed": elapsed}


def _around(off, *jobs, **rules):
    return Sequencing(jobs, "makespan", off=[off], **rules)


CREW = {"needs": {"crew": 1}, "windows": [(0, 20)]}
CASH = [{"time": 1, "uses": {"cash": 2}}, {"time": 2}]
CORNERS = {  # each is lost by a pruning rule that cuts just too much
    "two of three overlap": Sequencing(
        [Job("a", 1, **CREW), Job("b", 1, weight=9, **CREW), Job("c", 3, weight=9, **CREW)],
        machines=3,
        resources={"crew": 2},
    ),
    "a job between shortens a set-up": Sequencing(
        [Job(name, 1, windows=[(0, 3)]) for name in "abc"], setups={"a": {"b": 9}, "b": {"a": 9, "c": 9}, "c": {"a": 9}}
    ),
    "a later job spares the supply": Sequencing(
        [Job("a", weight=9, modes=CASH), Job("b", modes=CASH)], supplies={"cash": 2}
    ),
    "lags on two clocks": _around(
        (2, 5), Job("a", 2), Job("b", 1, links=[_link("a", "FS", 3, elapsed=True), _link("a", "FS", 0, 0)])
    ),
    "a pause stretches a job": _around((1, 4), Job("a", 2, links=[_link("a", "SF", 5, elapsed=True)])),
    "a mode stretches a job": Sequencing([Job("a", modes=[{"time": 1}, {"time": 3}], links=[_link("a", "SF", 3)])]),
    "a contradiction is rejected": Sequencing([Job("a", 1, penalty=3, links=[_link("a", "SS", 1)]), Job("b", 1)]),
    "a link joins two parts": Sequencing([Job("a", {"A": 2}), Job("b", {"B": 1}, links=["a"])], machines=["A", "B"]),
    "a limit joins two parts": Sequencing(
        [Job(name, {name: 1}, penalty=5) for name in "AB"], machines=["A", "B"], max_scheduled=1
    ),
    "a part keeps its first family": Sequencing(
        [Job(name, {name: 1}) for name in "AB"], machines=[Machine("A", family="B"), "B"], setups={"B": {"A": 2}}
    ),
    "one calendar, and no pause": _around((1, 3), Job("a", 2, pausable=False), Job("b", 1, after=["a"]), machines=2),
    "one calendar, and an elapsed lag": _around(
        (1, 4), Job("a", 1), Job("b", 1, links=[_link("a", "FS", 3, None, True)])
    ),
    "one calendar, and an instant in it": _around((1, 4), Job("a", 1), Job("b", 0, release=2, links=["a"])),
    "one calendar, and an odd lag": _around((2, 4), Job("a", 2), Job("b", 2, links=[_link("a", "FS", 1)])),
    "one calendar, and a start in it": _around((1, 4), Job("a", 1, start=2), Job("b", 1), machines=2),
}


@pytest.mark.parametrize("corner", CORNERS)
def test_corner(corner):
    best = every_start.optimum(problem := CORNERS[corner])
    for method, modes in WAYS.values():
        with checks.together(*modes):
            checks.check(problem, best, method)


@pytest.mark.parametrize("maker", MAKERS)
def test_every_method_finds_the_optimum_and_no_job_waits_without_a_reason(maker):
    make, examples = MAKERS[maker]

    @settings(max_examples=examples)
    @given(SEEDS)
    def check(seed):
        best = every_start.optimum(problem := make(Random(seed)))
        for name, (method, modes) in WAYS.items():
            with checks.together(*modes):
                result = checks.check(problem, best, method)
            if result is not None and result.status == "optimal" and name in ("auto", "cp-sat", "quick"):
                assert not every_start.needless_waits(problem, result), name

    check()


@settings(max_examples=150)
@given(SEEDS)
def test_blocks_of_countless_copies_keep_every_rule(seed):
    problem = (random := Random(seed)).choice(tied.MAKERS)(random, 3)
    with checks.as_if_countless():
        checks.check(problem, every_start.optimum(problem), "quick")


def test_many_copies_beyond_64_bits_get_a_first_schedule_without_insertion(monkeypatch):
    monkeypatch.setattr("fptsched.solvers.timed.insertion.driver.dispatched", lambda *_: iter(()))
    jobs = [Job("many", 3, count=2_500, due=10**6, weight=10**15, early_weight=1), Job("one", 2, start=10**4)]
    with checks.stopped_after(0):
        assert solve(Sequencing(jobs, "tardiness", machines=2), method="quick", threads=1).status == "feasible"


def test_a_billion_copies_keep_their_windows_and_pay_for_ending_early():
    many = Job("many", 2, count=10**9, windows=[(5, 11), (20, 10**10)], due=24, early_weight=1, weight=0)
    result = solve(Sequencing([many, Job("one", 1, start=10**10, weight=0)], "tardiness"), method="quick")
    assert [(run.start, run.count) for run in result.schedule] == [(5, 3), (20, 10**9 - 3), (10**10, 1)]
    assert result.value == 17 + 15 + 13 + 2


@settings(max_examples=60)
@given(SEEDS)
def test_the_second_opinion_confirms_the_optimum_and_nothing_beyond_it(seed):
    problem = (random := Random(seed)).choice(tied.MAKERS)(random, 3)
    verdicts = set(checks.second_opinions(problem, every_start.optimum(problem)))
    assert "undecided" not in verdicts or any(callable(job.cost or job.profit) for job in problem.jobs)


@pytest.mark.parametrize(("size", "examples"), [(4, 40), (7, 40), (10, 6)])
def test_sublimation_with_idle_time(size, examples):
    @settings(max_examples=examples)
    @given(SEEDS)
    def check(seed):
        problem = tied.just_in_time(Random(seed), size, penalty=False, rigid=False)
        best = every_start.optimum_of_one_machine(problem)
        for modes in [(), (checks.unpolished, checks.hurried, *BARE, *[checks.interpreted] * (size == 4))]:
            with checks.together(*modes):
                checks.check(problem, best, "sublimation")

    check()


@settings(max_examples=25)
@given(SEEDS)
def test_the_references_agree(seed):
    random = Random(seed)
    plain = tied.mixed(random, 3, **dict.fromkeys(tied.NEWER, False))
    assert every_start.optimum(plain) == timed.optimum(plain)
    early = tied.just_in_time(random, 3)
    assert every_start.optimum(early) == every_start.optimum_of_one_machine(early)


def test_the_maker_of_parts_makes_parts():
    assert all(Parts.applies(tied.in_parts(Random(seed))) for seed in range(10))


def _rising(end):
    return max(0, end - 4) ** 2


def test_a_function_balances_earliness_between_round_times():
    assert checks.check(Sequencing([Job("a", 2, due=10, cost=_rising, early_weight=2)]), 11)


def test_a_part_with_a_function_keeps_the_grid_of_the_whole():
    jobs = [Job("a", {"A": 1}, due=10, cost=_rising, early_weight=1), Job("b", {"B": Fraction(1, 2)})]
    assert checks.check(Sequencing(jobs, machines=["A", "B"]), Fraction(25, 4))


@pytest.mark.parametrize(
    ("own", "end"), [({}, 2), ({"cost": [(10**9 - 1, 0), (None, 1)]}, 10**9 - 1), ({"weight": Fraction(1, 2)}, 10**9)]
)
def test_a_job_does_not_wait_where_that_saves_nothing(own, end):
    assert solve(Sequencing([Job("a", 2, due=10**9, early_weight=1, **own)])).schedule[0].end == end


@pytest.mark.parametrize("method", ["branch-and-bound", "local-search", "cp-sat"])
def test_a_job_of_no_length_does_not_pass_its_predecessor_to_save_a_set_up(method):
    jobs = [Job("a", 0, family="x", setup=1, windows=[(0, 50)]), Job("b", 0, family="x", after=["a"])]
    assert checks.check(Sequencing(jobs), 2, method)
    assert checks.check(Sequencing([jobs[0], jobs[1].changed(start=0)]), None, method)
