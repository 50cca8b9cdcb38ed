import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fptsched import InputError, Job, Selection, Sequencing, solve
from fptsched.generate.families import generate
from fptsched.runtime.budget import Budget
from fptsched.solvers.one_machine.color_coding.hash_family import perfect_family
from tests.naive import checks, tables
from tests.naive.optimum import optimum

SEEDED = st.randoms(use_true_random=True)


def by_subsets(problem):
    """Weighted tardiness with rejection over all subsets, for jobs released together."""
    jobs, best = problem.jobs, [0]
    for subset in range(1, 1 << len(jobs)):
        inside = [(bit, job) for bit, job in enumerate(jobs) if subset >> bit & 1]
        end = sum(job.time for _, job in inside)
        best.append(min(best[subset ^ 1 << bit] + job.weight * max(0, end - job.due) for bit, job in inside))
    outside = ([job for bit, job in enumerate(jobs) if not subset >> bit & 1] for subset in range(len(best)))
    return min(
        cost + sum(job.penalty for job in out)
        for cost, out in zip(best, outside, strict=True)
        if len(out) <= problem.max_rejected
    )


@pytest.mark.parametrize("method", ["sublimation", "set-search"])
@given(random=SEEDED)
def test_swap_dominance_and_tracking_on_ties(method, random):
    jobs = [
        {
            "time": random.randint(1, 3),
            "weight": random.randint(1, 2),
            "due": 3 * random.randint(0, 5),
            "penalty": 3 * random.randint(0, 4),
        }
        for _ in range(10)
    ]
    problem = Sequencing(jobs, "tardiness", max_rejected=random.choice([0, 2, 10]))
    with checks.unaided(), checks.hurried():
        assert checks.check(problem, by_subsets(problem), method)


@pytest.mark.parametrize("method", ["sublimation", "set-search", "color-coding"])
@settings(max_examples=40)
@given(random=SEEDED)
def test_the_kernel_and_the_windows_on_ties(method, random):
    jobs = [
        {
            "time": random.randint(1, 2),
            "release": random.randint(0, 2),
            "due": random.randint(1, 4),
            "weight": random.randint(0, 2),
        }
        | {"profit": random.randint(3, 5), "deadline": random.randint(3, 6)}
        for _ in range(12)
    ]
    problem = Selection(jobs, max_scheduled=3, preemptive=method != "sublimation" and random.random() < 0.5)
    with checks.unaided(), checks.without_incumbent():
        assert checks.check(problem, optimum(problem), method)


@pytest.mark.parametrize("preemptive", [0, 1])
@pytest.mark.parametrize("high", [4, 10**9])
@settings(max_examples=10)
@given(seed=st.integers(0, 10**6))
def test_waiting_and_coarse_prices(high, preemptive, seed):
    problem = generate("tardiness", seed, {"jobs": 6, "high": high, "releases": 60, "preemptive": preemptive})
    with checks.unaided():
        assert checks.check(problem, optimum(problem), "set-search")
        assert preemptive or checks.check(problem, optimum(problem), "sublimation")


@given(SEEDED)
def test_knapsack_reduction(random):
    times = [random.randint(1, 30) for _ in range(60)]
    jobs = [{"time": time, "weight": time + random.choice([3, random.randint(0, 20)]), "due": 400} for time in times]
    best = np.zeros(401, int)
    for job in jobs:
        best[job["time"] :] = np.maximum(best[job["time"] :], best[: -job["time"]] + job["weight"])
    assert checks.check(Sequencing(jobs, "late"), sum(job["weight"] for job in jobs) - int(best[-1]), "lawler-moore")


@pytest.mark.parametrize(("things", "colours"), [(3, 3), (9, 1), (60, 2), (40, 3), (30, 4), (9, 5), (14, 5), (12, 6)])
def test_the_hash_family_is_perfect(things, colours):
    sets = np.array(list(combinations(range(things), colours)))
    for colouring in perfect_family(things, colours, Budget()):
        assert set(colouring) <= set(range(colours))
        sets = sets[np.bitwise_or.reduce(1 << colouring[sets], axis=1) != (1 << colours) - 1]
    assert not len(sets)


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (Sequencing([Job(f"j{i}", i, weight=3) for i in range(1, 9)]), "smith"),
        (
            Sequencing([Job(f"j{i}", 9 - i, release=i) for i in range(8)], "flow", preemptive=True),
            "shortest-remaining-time",
        ),
        (Sequencing([Job(f"j{i}", i, due=2 * i) for i in range(1, 9)], "late"), "moore-hodgson"),
        (generate("late", 0, {}), "lawler-moore"),
    ],
)
def test_auto_names_the_classical_routes(problem, method):
    result = solve(problem)
    assert (result.status, result.method) == ("optimal", method)


def test_huge_counts_stay_compact():
    result = solve(Sequencing([Job("a", 2, 10**18, due=10**18), Job("b", 1, 10**18, due=10**17)], "late"))
    assert (result.status, result.value) == ("optimal", 2 * 10**18 - 10**17 - 45 * 10**16) and len(result.schedule) <= 4


def test_many_jobs_get_a_bound_where_lateness_is_forced():
    problem = generate("tardiness", 0, {"jobs": 400, "tardy": 15, "spread": 10})
    dispatched = solve(problem, method="quick")
    with checks.stopped_after(300):
        searched = solve(problem, method="set-search", time_limit=None, threads=1)
    assert 0 < dispatched.bound <= searched.bound <= searched.value < dispatched.value


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda end: end, "rises"),
        (lambda end: 1 / 0, "ZeroDivisionError"),
        (lambda end: None, "must be a number"),
        (lambda end: float("nan"), "finite"),
    ],
)
def test_a_faulty_function_names_its_job(function, words):
    with pytest.raises(InputError, match=f"job 'bid'.*{words}"):
        solve(Selection([Job("bid", 2, profit=function), Job("other", 3, profit=50)]))


def test_functions_work_in_the_callers_units_and_cannot_be_saved():
    problem = Selection([Job("bid", time=0.5, release=2, profit=lambda end: 90 - end**2)])
    assert solve(problem).value == 83.75
    with pytest.raises(InputError, match="cannot be saved"):
        problem.to_json()


@pytest.mark.parametrize(
    "clashing",
    [
        [Job("a", 3, deadline=4), Job("b", 3, deadline=5)],
        [Job("a", 4, deadline=5), Job("b", 1, release=2, deadline=3)],
    ],
)
def test_a_conflict_names_its_jobs_alone(clashing):
    result = solve(Sequencing([*clashing, Job("bystander", 1, deadline=50), Job("optional", 9, deadline=1, penalty=2)]))
    assert result.status == "infeasible" and "Jobs 'a', 'b' must" in result.reason


@pytest.mark.parametrize("method", ["auto", "sublimation", "set-search", "color-coding"])
@pytest.mark.parametrize("cost", [None, lambda end: end])
def test_an_end_that_equals_a_release_is_extended(method, cost):
    """The best schedule passes through 600, the release of a job that runs later, and goes on to 900 and 1,200."""
    jobs = [Job(name, 300, deadline=300 * n, cost=cost) for n, name in enumerate("abcd", 1)]
    with checks.without_incumbent():
        assert checks.check(Sequencing([*jobs, Job("odd", 401, release=600)]), 3_000 + 1_601, method)


@pytest.mark.parametrize("method", ["sublimation", "set-search", "color-coding"])
def test_an_optional_job_of_no_length_competes_for_its_place(method):
    problem = Selection(
        [Job("instant", 0, profit=1), Job("a", 2, profit=5, deadline=2), Job("b", 2, profit=4, deadline=2)], 1
    )
    with checks.without_incumbent():
        checks.check(problem, 5, method)


def test_forced_lateness_counts_one_step_only():
    problem = Sequencing([Job("a", 2, due=3), Job("b", 2, due=3)], "tardiness")
    assert solve(problem, method="quick", time_limit=0).bound == 1
    assert checks.check(
        Sequencing([Job("a", 2, due=3, weight=5), Job("b", 2, due=3), Job("c", 1, due=9)], "tardiness"), 1
    )


@given(SEEDED)
def test_tied_jobs_and_idle_time_under_preemption(random):
    """Jobs that are all but equal tie for each place, and long ones fill the gaps between short ones."""
    jobs = [
        {"time": time, "release": release, "deadline": release + slack + time + n % 2, "profit": profit}
        for _ in range(3)
        for time, release, slack, profit in [
            random.choice([(1, random.randint(1, 9), 0, 5), (random.randint(4, 7), random.randint(0, 3), 3, 9)])
        ]
        for n in range(2)
    ] + [{"time": 2, "release": random.randint(0, 9), "deadline": 12 + n, "profit": 3} for n in range(4)]
    problem = Selection(jobs, random.randint(3, 6), preemptive=True)
    with checks.unaided(), checks.without_incumbent():
        assert checks.check(problem, tables.optimum(problem), "set-search")


@pytest.mark.parametrize("scheduled", [2, 3])
def test_jobs_that_tie_for_a_place_do_not_outclass_each_other(scheduled):
    jobs = [Job(f"j{n}", 2, profit=7, deadline=2 * scheduled, due=n + 2, weight=0, release=0) for n in range(6)]
    jobs = [
        Job(**vars(job) | {"profit": [[2 * scheduled, 7], [20 + n, 1]], "deadline": None}) for n, job in enumerate(jobs)
    ]
    with checks.unaided(), checks.without_incumbent():
        assert checks.check(Selection(jobs, scheduled), 7 * scheduled, "set-search")


@settings(max_examples=400)
@given(SEEDED)
def test_few_late_jobs_are_settled_at_once(random):
    top, spread = random.choice([3, 9, 200]), random.choice([0, 0, 0, 2])
    times = [random.randint(1, top) for _ in range(9)]
    due, weights = random.randint(1, sum(times)), [random.choice([t, t + 1, random.randint(1, top)]) for t in times]
    jobs = [
        Job(f"j{at}", time, weight=weight, due=due + spread * random.randint(0, top))
        for at, (time, weight) in enumerate(dict.fromkeys(zip(times, weights, strict=True)))
    ]
    problem = Sequencing(jobs, "late")
    assert checks.check(problem, tables.optimum(problem))


def test_small_problems_of_late_jobs_and_rejection_need_no_numpy():
    script = """if True:
        import sys
        from fptsched import Job, Sequencing, solve
        jobs = [Job(f"j{n}", 3 + n * n % 17, weight=1 + n % 11, due=90, penalty=900 + n) for n in range(40)]
        print([solve(Sequencing(jobs, goal)).method for goal in ("late", "completion")], "numpy" in sys.modules)
    """
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.strip() == "['lawler-moore', 'rejection-hull'] False"


@settings(max_examples=150)
@given(SEEDED)
def test_the_hull_allows_for_the_weight_that_may_yet_be_rejected(random):
    times = random.sample(range(1, 60), 8)
    jobs = [Job(f"j{t}", t, weight=random.randint(9, 10), penalty=random.randint(0, 2_000)) for t in times]
    problem = Sequencing(jobs, max_rejected=random.randint(1, 4))
    assert checks.check(problem, tables.optimum(problem), "rejection-hull")


@pytest.mark.parametrize("most", [1, 2, 3])
def test_sublimation_keeps_as_many_jobs_of_a_length_as_may_be_scheduled(most):
    problem = Selection([Job(f"j{n}", 2, profit=50 - n, weight=1, due=n % 2) for n in range(6)], most)
    with checks.together(checks.unaided, checks.without_incumbent):
        assert checks.check(problem, optimum(problem), "sublimation")
