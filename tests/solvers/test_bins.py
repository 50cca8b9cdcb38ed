"""Balancing and packing under the further rules: users' cases, certificates, and the searches by themselves."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fptsched import Balancing, InputError, InvalidSchedule, Job, Machine, Packing, solve, verify
from fptsched.generate.families import generate
from fptsched.solvers.bins.integers import Integers
from fptsched.verify import check
from tests.naive import bins, checks

NEEDS = [(512, 16), (2048, 8), (4096, 8), (8192, 28), (6144, 16)]
REPORTED = {
    "8.2": Packing(
        [Job("a", 110, 2), Job("b", 66, 4), Job("c", 80)],
        machines=[Machine("short", deadline=100, price=1), Machine("long", deadline=140, price=1.8)],
        kerf="1/8",
    ),
    "57.84": Packing(
        [Job("a", 43.125), Job("b", 48.875), Job("c", 44.5, 3)],
        machines=[
            Machine(str(size), deadline=size, price=price) for size, price in ((96, 20.57), (120, 29.97), (144, 37.27))
        ],
    ),
    "3": Packing(
        [Job(f"j{at}", 0, needs={"memory": memory, "cores": cores}) for at, (memory, cores) in enumerate(NEEDS)],
        1,
        capacity={"memory": 8192, "cores": 28},
    ),
    "110": Balancing([95, 15, 75, 25, 85, 5], 3, in_order=True),
    "9": Balancing([Job("a", 2, family="db"), Job("b", 3, family="db")], 2, setups={"db": 6}),
}


@pytest.mark.parametrize("answer", REPORTED)
def test_users_reports(answer):
    assert checks.check(REPORTED[answer], Fraction(answer))


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: Packing([Job("a", 1, needs={"memory": 1})], 5), "memory"),
        (lambda: Packing([Job("a", 1, apart=["ghost"])], 5), "ghost"),
        (lambda: Machine("bar", deadline=5, price=-1), "price"),
        (lambda: Packing([1], 5, machines=[Machine("bar", deadline=5)]), "deadline or machines"),
    ],
)
def test_bad_input_is_named(make, named):
    with pytest.raises(InputError, match=named):
        make()


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (
            Packing([Job("a", 4, 3)], machines=[Machine("bar", 2, deadline=5)]),
            "'a' takes 3 times 4; there are only 2 machines",
        ),
        (Packing([Job("a", 6)], machines=[Machine("bar", deadline=5)]), "job 'a' fits no kind"),
        (Balancing([Job("a", 1, group="g", apart=["b"]), Job("b", 1, group="g")], 2), "'a' must be apart from 'b'"),
    ],
)
def test_infeasible_with_a_reason_that_the_checker_recomputes(problem, reason):
    result = solve(problem)
    assert result.status == "infeasible" and reason in result.reason and check(problem, result)


def test_counts_stay_counts():
    rows = [Job("a", 3, 10**15), Job("b", 5, 10**15)]
    ordered, stock = (
        solve(Balancing(rows, 10**12, in_order=True)),
        [Machine("bar", deadline=8), Machine("rod", deadline=10)],
    )
    assert (ordered.status, ordered.value) == ("optimal", 8001) and len(ordered.machines) < 6
    assert solve(Packing(rows, machines=stock)).value == 8 * 10**15


@pytest.mark.parametrize("family", ["stock", "vectors", "conflicts", "fixtures"])
def test_a_certificate_holds_for_its_bound_and_for_no_higher(family):
    options = {"stock": {"lengths": 5}, "fixtures": {"jobs": 60, "machines": 3, "families": 6}}.get(
        family, {"jobs": 16}
    )
    results = ((problem, solve(problem)) for problem in (generate(family, seed, options) for seed in range(20)))
    problem, result = next(pair for pair in results if pair[1].proof.get("rule") in ("patterns", "load"))
    assert check(problem, result)
    with pytest.raises(InvalidSchedule, match="certificate"):
        verify(problem, replace(result, status="unknown", value=None, machines=None, bound=result.bound + 1))
    if result.proof["rule"] == "patterns":
        result.proof["most"] = {name: most // 2 for name, most in result.proof["most"].items()}
        with pytest.raises(InvalidSchedule, match="holds more"):
            verify(problem, result)


def test_a_certificate_of_fleets_holds_for_its_bound_and_for_no_higher():
    """Two small hosts have the memory and one large has the cores, but only one of each has both."""
    services = [Job("web", 0, 6, needs={"cores": 2, "memory": 1}), Job("db", 0, 2, needs={"cores": 1, "memory": 6})]
    hosts = [
        Machine("compute", deadline=1, price=7, capacity={"cores": 16, "memory": 8}),
        Machine("memory", deadline=1, price=5, capacity={"cores": 4, "memory": 16}),
    ]
    result = solve(problem := Packing(services, machines=hosts))
    assert (result.value, result.bound, result.proof["rule"]) == (12, 12, "fleets") and check(problem, result)
    with pytest.raises(InvalidSchedule, match="fit cheaper stock"):
        verify(problem, replace(result, status="unknown", value=None, machines=None, bound=13))
    first, *others = result.proof["weighings"]
    for weighings, fault in [
        ([first], "fit cheaper stock"),
        (others, "fit cheaper stock"),
        ([first | {"most": dict.fromkeys(first["most"], 1)}, *others], "holds more"),
        ([first | {"weights": {"web": -1}}], "weight"),
        ([None], "needs weights"),
        (None, "needs weighings"),
    ]:
        result.proof["weighings"] = weighings
        with pytest.raises(InvalidSchedule, match=fault):
            verify(problem, result)


def test_a_choice_of_stock_that_only_branching_rules_out():
    """A ring of five conflicts takes three machines, where the LP needs two and a half. Two rings share none."""
    rings = {"a": [f"b{at}" for at in range(5)], "b": []}
    jobs = [Job(f"{ring}{at}", 1, apart=[f"{ring}{(at + 1) % 5}", *rings[ring]]) for ring in rings for at in range(5)]
    problem = Packing(jobs, machines=[Machine("short", deadline=2, price=10), Machine("long", deadline=5, price=13)])
    with checks.unaided():
        assert checks.check(problem, 60, "branch-and-price").proof.kind == "search"


def test_the_search_sees_neither_the_names_nor_the_order_of_rows():
    problem, random = generate("hosts", 1, {}), Random(1)
    names = {row.name: f"row{random.random()}" for row in (*problem.jobs, *problem.machines)}
    jobs = [job.changed(name=names[job.name], apart=[names[name] for name in job.apart]) for job in problem.jobs]
    hosts = [Machine(names[own.name], deadline=1, price=own.price, capacity=own.capacity) for own in problem.machines]
    renamed = Packing(random.sample(jobs, len(jobs)), machines=random.sample(hosts, len(hosts)))
    assert Integers(renamed).instance == Integers(problem).instance


@pytest.mark.parametrize("seed", range(2))
def test_sixteen_jobs_of_twenty_digits_are_proved(seed):
    """Four bars are cut up, and cost less for their length than any of the others."""
    random, unit = Random(seed), 10**19
    bars = [[random.randint(unit, 3 * unit) for _ in range(4)] for _ in range(4)]
    stock = [Machine(f"bar{at}", 1, deadline=sum(bar)) for at, bar in enumerate(bars)]
    stock += [Machine(f"other{at}", deadline=(n := random.randint(4 * unit, 9 * unit)), price=n + 1) for at in range(3)]
    problem = Packing([piece for bar in bars for piece in bar], machines=stock)
    assert checks.check(problem, sum(map(sum, bars)), "subset-table")


@pytest.mark.parametrize(
    ("method", "modes"),
    [("auto", ()), ("branch-and-price", (checks.unaided, checks.without_incumbent)), ("subset-table", ())],
)
@settings(max_examples=40)
@given(random=st.randoms(use_true_random=True))
def test_a_choice_of_stock(method, modes, random):
    problem = bins.purchase(random, 6)
    with checks.together(*modes):
        assert checks.check(problem, bins.optimum(problem), method)


@pytest.mark.parametrize(
    ("strict", "fault"),
    [
        ({"kerf": 1}, "finish"),
        ({"setups": {"a": 1}}, "finish"),
        ({"capacity": {"memory": 1}}, "more of 'memory'"),
        ({"in_order": True}, "in order"),
        ({"jobs": [Job("a", 2, apart=["c"]), Job("b", 5), Job("c", 3)]}, "must be apart"),
    ],
)
def test_the_checker_knows_each_rule(strict, fault):
    loose = {"jobs": [Job("a", 2, needs={"memory": 1}), Job("b", 5), Job("c", 3, needs={"memory": 1})], "deadline": 5}
    loose["capacity"] = {"memory": 9}
    with pytest.raises(InvalidSchedule, match=fault):
        verify(Packing(**loose | strict), solve(Packing(**loose)))


@pytest.mark.parametrize("method", ["branch-and-price", "subset-table", "branch-and-bound", "in-order"])
@settings(max_examples=80)
@given(random=st.randoms(use_true_random=True))
def test_search(method, random):
    problem = bins.in_order(random) if method == "in-order" else bins.rounded(random, 6 if "bound" in method else 9)
    with (
        checks.together(checks.unaided, *[checks.without_incumbent] * random.randint(0, 1)),
        checks.stopped_after(3_000),
    ):
        assume(result := checks.solve_if_it_applies(problem, method))
    checks.agrees(problem, result, bins.optimum(problem))
    assert result.stopped or result.status in ("optimal", "infeasible")
