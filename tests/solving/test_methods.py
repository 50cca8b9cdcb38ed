"""Every method against the exhaustive references, in Python and compiled, with and without its heuristics."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fptsched import Sequencing
from tests.naive import assignment, bins, checks, problems, timed
from tests.naive.optimum import optimum

SEEDED = st.randoms(use_true_random=True)


def _plain(objective, preemptive, weighted):
    def make(random):
        jobs = [
            {"time": random.randint(0, 4), "count": random.randint(1, 2), "due": random.randint(0, 9)}
            | {
                "release": random.randint(0, 6) * preemptive,
                "weight": random.randint(0, 4) if weighted else 1,
            }
            for _ in range(3)
        ]
        return Sequencing(jobs, objective, preemptive=preemptive)

    return make


ONE_MACHINE = [problems.sequencing, problems.selection]
CASES = {
    "auto": problems.MAKERS,
    "quick": problems.MAKERS,
    "branch-and-price": [problems.balancing, problems.packing],
    "configuration-ilp": [problems.balancing, problems.packing],
    "local-search": [problems.balancing, problems.packing],
    "meet-in-the-middle": [problems.balancing],
    "lagrangian": [problems.balancing],
    "type-ilp": [problems.balancing],
    "rejection-dp": [problems.rejection],
    "convex-ip": [problems.rejection],
    "rejection-hull": [problems.rejection],
    "sublimation": ONE_MACHINE,
    "set-search": ONE_MACHINE,
    "color-coding": ONE_MACHINE,
    "smith": [_plain("completion", False, True)],
    "shortest-remaining-time": [_plain("flow", True, False)],
    "moore-hodgson": [_plain("late", False, False)],
    "lawler-moore": [_plain("late", False, True)],
}


FURTHER = {
    **dict.fromkeys(["auto", "quick", "branch-and-bound", "local-search", "cp-sat"], [timed.shop, bins.awkward]),
    "branch-and-price": [bins.awkward],
    "subset-table": [bins.awkward, timed.only("kinds", "setups", "off", "rigid")],
    "in-order": [bins.in_order],
    "priced-paths": [timed.only("kinds", "setups", "off", "rigid")],
    "sublimation": [timed.only("setups", "off", machines=1)],
    "open-sets": [timed.only("setups", "off", "rigid", "after", machines=1)],
    "set-search": [timed.shop, timed.all_accepted],
    "carlier": [timed.bottleneck(machines=1)],
    "failure-directed": [timed.bottleneck("kinds", "after", "needs", "off", "rigid"), timed.all_accepted],
    "task-graph": [timed.bottleneck("after", "needs")],
}


ASSIGNED = {
    **dict.fromkeys(["auto", "quick", "branch-and-bound", "local-search"], [assignment.awkward]),
    **dict.fromkeys(["type-ilp", "configuration-ilp"], [assignment.small]),
    "flow": [assignment.equal_times],
    "lagrangian": [assignment.knapsacks],
    "covering": [assignment.teams],
}


def test_no_method_is_left_out():
    assert set(CASES) | set(FURTHER) | set(ASSIGNED) == set(checks.NAMES)


BARE = (checks.unaided, checks.hurried)
MODES = {"as-is": (), "interpreted": (checks.interpreted, *BARE), "bare": (*BARE, checks.as_if_large)}


@pytest.mark.parametrize("modes", MODES)
@pytest.mark.parametrize("method", CASES)
@settings(max_examples=40)
@given(random=SEEDED)
def test_method_finds_the_optimum(method, modes, random):
    problem = random.choice(CASES[method])(random)
    with checks.together(*MODES[modes]):
        result = checks.check(problem, optimum(problem), method)
    assume(result is not None)
    assert method in ("auto", result.method)


@pytest.mark.parametrize("modes", MODES)
@pytest.mark.parametrize("method", FURTHER)
@settings(max_examples=30)
@given(random=SEEDED)
def test_further_rules(method, modes, random):
    problem = random.choice(FURTHER[method])(random)
    best = (timed if problem.kind in ("sequencing", "selection") else bins).optimum(problem)
    with checks.together(*MODES[modes]):
        assume(checks.check(problem, best, method))


@pytest.mark.parametrize("modes", MODES)
@pytest.mark.parametrize("method", ASSIGNED)
@settings(max_examples=20)
@given(random=SEEDED)
def test_assignment(method, modes, random):
    problem = random.choice(ASSIGNED[method])(random)
    with checks.together(*MODES[modes]):
        assume(checks.check(problem, assignment.optimum(problem), method))


@settings(max_examples=150)
@given(random=SEEDED, moment=st.integers(0, 12))
def test_a_stop_at_any_moment_leaves_a_true_bound(random, moment):
    method = random.choice(["auto", "branch-and-price", "lagrangian", "convex-ip", "sublimation", "set-search"])
    problem = random.choice(CASES[method])(random)
    with checks.unaided(), checks.stopped_after(moment):
        assume(checks.check(problem, optimum(problem), method, proved=False))
