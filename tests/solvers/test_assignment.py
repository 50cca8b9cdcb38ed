"""Assignment beyond the reach of exhaustive search: method against method, huge counts, reasons and forged proofs."""

from dataclasses import replace
from random import Random

import pytest

from fptsched import Balancing, InputError, InvalidSchedule, Job, Machine, explain, parse_problem, solve, verify
from fptsched.generate.families import generate
from tests.naive import assignment, checks


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("method", "family", "options"),
    [
        ("lagrangian", "assignment", {"jobs": 16, "machines": 3, "correlated": 1}),
        ("lagrangian", "rebalancing", {"jobs": 14, "machines": 3, "within": 0}),
        ("flow", "reviews", {"jobs": 9, "machines": 5}),
    ],
)
def test_agrees_with_highs(method, family, options, seed):
    problem = generate(family, seed, options)
    with checks.unaided():
        best = solve(problem, method="type-ilp").value
        with checks.hurried():
            assert checks.check(problem, best, method)


@pytest.mark.parametrize("seed", range(6))
def test_covers_agree_with_plain_search(seed):
    problem = generate("teams", seed, {"machines": 3, "size": 3})
    with checks.unaided(), checks.without_incumbent():
        assert checks.check(problem, solve(problem, method="branch-and-bound").value, "covering")


def test_flows_whose_kinds_fill_up_with_one_job():
    for seed in (600, 656, 746, 941):
        problem = assignment.equal_times(Random(seed))
        assert checks.check(problem, assignment.optimum(problem), "flow")


@pytest.mark.parametrize("many", [10**12])
def test_huge_counts_of_jobs_or_of_machines(many):
    jobs = [Job("a", 3, many, costs={"dear": 2}), Job("b", 5, many, costs={"dear": 3})]
    few = [Machine("cheap", deadline=3 * many + 7), Machine("dear")]
    crowd = [Machine("cheap", many // 2, deadline=7), Machine("dear", 2 * many, deadline=5)]
    cases = [
        (Balancing(jobs, few, objective="cost"), 3 * many - 4),  # one a gives way to two b
        (Balancing(jobs, crowd, objective="cost"), 3 * many),
        (Balancing([Job("a", 3, many + 1), Job("b", 5, many)], 2, objective="spread"), 1),
        (Balancing([Job("a", 3, many), Job("b", 5, many // 2)], many, objective="spread"), 1),
    ]
    for problem, value in cases:
        assert checks.check(problem, value, time_limit=60)


@pytest.mark.parametrize(
    ("rules", "figures"),
    [({"min_jobs_per_machine": 2}, "takes 4 jobs, but there are only 3"), ({"deadline": 4}, "least 9 in all")],
)
def test_infeasible_with_the_figures(rules, figures):
    result = solve(Balancing([2, 3, 4], 2, objective="cost", **rules))
    assert result.status == "infeasible" and figures in result.reason


def test_a_forged_bound_is_refused():
    problem = generate("reviews", 0, {"jobs": 9, "machines": 5})
    result = solve(problem)
    assert result.proof["kind"] == "certificate" and parse_problem(problem.to_json()) == problem
    with pytest.raises(InvalidSchedule, match="lower bound"):
        verify(problem, replace(result, proof=type(result.proof)(result.proof, prices={})))


@pytest.mark.parametrize("field", [{"costs": {"nobody": 1}}, {"now": "nobody"}])
def test_an_unknown_kind_is_named(field):
    with pytest.raises(InputError, match="job 'a'.*unknown machine 'nobody'"):
        Balancing([Job("a", 1, **field)], 2, objective="cost")


def test_explain_names_the_method():
    assert explain(generate("reviews", 0, {"jobs": 9, "machines": 5})).auto == "flow"


def test_progress_hears_of_no_makespan_beyond_the_deadline():
    """Longest first ends at 7, and the best split at 6."""
    heard = []
    result = solve(Balancing([3, 3, 2, 2, 2], 2, deadline=6), progress=heard.append)
    assert result.value == 6 and {own.value for own in heard} <= {None, 6}
