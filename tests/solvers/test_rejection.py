from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fptsched import Job, Sequencing, solve
from fptsched.generate.families import generate
from fptsched.solvers.one_machine.heuristics import quick
from fptsched.solvers.one_machine.rejection import relaxation
from tests.naive import checks, problems
from tests.naive.optimum import optimum

SEEDED = st.randoms(use_true_random=True)


def by_table(problem):
    """The dense table over (time, rejections), copy by copy."""
    best = {(0, 0): 0}
    for job in sorted(problem.jobs, key=lambda job: -job.weight / job.time):
        for _ in range(job.count):
            following = {}
            for (clock, rejected), cost in best.items():
                for state, extra in (
                    ((clock + job.time, rejected), job.weight * (clock + job.time)),
                    ((clock, rejected + 1), job.penalty),
                ):
                    following[state] = min(following.get(state, cost + extra), cost + extra)
            best = following
    total = sum(job.count for job in problem.jobs)
    fewest = 0 if problem.max_scheduled is None else total - problem.max_scheduled
    most = total if problem.max_rejected is None else problem.max_rejected
    return min((cost for (_, rejected), cost in best.items() if fewest <= rejected <= most), default=None)


@given(SEEDED)
def test_against_the_dense_table(random):
    types, tied, jobs = random.choice([3, 6, 25]), random.random() < 0.5, []
    for index in range(types):
        time = random.randint(1, 6)
        weight, penalty = (
            (2 * time, time * (80 + time) + random.randint(0, 1))
            if tied
            else (random.randint(0, 6), random.randint(0, 250))
        )
        jobs.append(Job(f"j{index}", time, random.randint(1, 40 // types), weight=weight, penalty=penalty))
    problem = Sequencing(
        jobs,
        **{name: random.choice([None, random.randint(0, 30)]) for name in ("max_rejected", "max_scheduled")},
    )
    best = by_table(problem)
    assert checks.check(problem, best, "convex-ip") and checks.check(problem, best, "rejection-dp")


@given(SEEDED)
def test_the_routes_for_a_million_jobs(random):
    problem = problems.rejection(random)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(relaxation, "_MANY", 0)
        patch.setattr(quick, "_MANY", 0)
        assert checks.check(problem, optimum(problem), "convex-ip") and checks.check(problem, optimum(problem), "quick")


@pytest.mark.parametrize(("copies", "rejected"), [(10**12, 0), (10**12, 10**12), (10**18, 0), (10**18, 10**18)])
def test_huge_counts_have_no_better_neighbour(copies, rejected):
    problem = generate("rejection", 3, {"jobs": 4, "copies": copies, "rejected": rejected})
    jobs = sorted(problem.jobs, key=lambda job: -job.weight / job.time)
    result = solve(problem, method="convex-ip")

    def cost(refused):
        total = clock = 0
        for job, out in zip(jobs, refused, strict=True):
            n = copies - out
            total += job.weight * (n * clock + job.time * n * (n + 1) // 2) + out * job.penalty
            clock += n * job.time
        return total

    near = product(
        *(range(max(0, n - 3), min(copies, n + 3) + 1) for n in (result.rejected.get(job.name, 0) for job in jobs))
    )
    assert result.status == "optimal"
    assert result.value == min(cost(refused) for refused in near if not rejected or sum(refused) <= rejected)


@pytest.mark.parametrize("few", [{"lengths": 3, "high": 10**12}, {"weights": 3, "heaviest": 10**12}])
def test_both_forms_of_theorem_4_on_large_numbers(few):
    problem = generate("rejection", 0, {"jobs": 300, "rejected": 6, **few})
    assert checks.check(problem, solve(problem, method="convex-ip").value, "rejection-dp")


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (Sequencing({"a": 1, "b": 2}, max_scheduled=1), "2 jobs are mandatory"),
        (Sequencing([Job("a", 1, 5, penalty=1)], max_rejected=1, max_scheduled=3), "max_rejected"),
    ],
)
def test_limits_that_clash(problem, words):
    result = solve(problem)
    assert result.status == "infeasible" and words in result.reason
