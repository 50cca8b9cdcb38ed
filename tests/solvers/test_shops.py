"""Orders in a shop: the annealing of queues, the prices on capacity, and their certificate."""

import json
from fractions import Fraction
from functools import partial
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fptsched import InvalidSchedule, Job, Sequencing, parse_result, solve, verify
from fptsched.generate.families import generate
from fptsched.model.results import Proof
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import in_turns, limited, race
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed import waves
from fptsched.solvers.timed.capacity_prices import driver as capacity_prices
from fptsched.solvers.timed.heuristics.quick import first_schedule
from fptsched.solvers.timed.queues import driver as queues
from fptsched.solvers.timed.scaling import TimedScaling
from fptsched.solvers.timed.shops import shop_of
from fptsched.solving import methods
from fptsched.verify.certificates import certifies
from tests.naive import checks, every_start, tied, timed

SEEDS = st.integers(0, 10**6)
PLAIN = dict.fromkeys(["penalty", "deadline", "modes", "needs", "hours", "supplies", "steps", "functions"], False)
SMALL = {  # a maker, and its reference
    "listed": (partial(timed.shop, functions=False), timed.optimum),
    "orders": (timed.only("kinds", "setups", "off", "after"), timed.optimum),
    "tied": (partial(tied.mixed, objectives=tied.SUMS, after=True), every_start.optimum),
    "plainly tied": (partial(tied.mixed, objectives=("tardiness", "flow"), rigid=False, **PLAIN), every_start.optimum),
}


def _after(lane, problem, work):
    """The result of that lane alone, which the checker has passed; or None where there is no first schedule."""
    scaling, ledger, budget = TimedScaling(problem), Ledger(), Budget()
    first_schedule(instance := scaling.instance, ledger)
    if ledger.best is None or not instance.copies:
        return None
    race([limited(lane(instance, shop_of(instance, budget), ledger), work)], ledger, budget)
    return scaling, ledger


def _priced(instance, shop, ledger):
    return capacity_prices.lane(instance, shop, ledger) if capacity_prices.suits(instance) else iter(())


@pytest.mark.parametrize("name", SMALL)
@settings(max_examples=30)
@given(seed=SEEDS)
def test_prices_never_pass_the_optimum(name, seed):
    maker, reference = SMALL[name]
    problem = maker(Random(seed))
    with checks.as_if_large(), checks.unaided(), checks.unsearched(), checks.stopped_after(45):
        result = checks.solve_if_it_applies(problem, "local-search")
    if result is not None:
        checks.agrees(problem, result, reference(problem))


@pytest.fixture(scope="module")
def priced():
    problem = generate("real-shop", 1, {"jobs": 60, "high": 200})
    with checks.stopped_after(200):
        return problem, solve(problem, method="local-search", threads=1)


def test_the_bound_of_a_shop_is_a_certificate(priced):
    problem, result = priced
    assert (result.proof.kind, result.proof["rule"]) == ("certificate", "capacity")
    assert result.bound > solve(problem, method="quick").bound
    verify(problem, parse_result(result.to_json()))


def _halved(result):
    result["proof"]["prices"] = {kind: [own // 2 for own in row] for kind, row in result["proof"]["prices"].items()}


@pytest.mark.parametrize(
    "change",
    [
        _halved,
        lambda result: result.update(bound=result["bound"] * 21 // 20),
        lambda result: result["proof"]["prices"].popitem(),
        lambda result: result["proof"]["moments"].reverse(),
        lambda result: result["proof"].update(tick=7),
        lambda result: result["proof"]["prices"]["wc1"].__setitem__(0, -1),
    ],
)
def test_an_altered_certificate_is_refused(priced, change):
    problem, document = priced[0], json.loads(priced[1].to_json())
    change(document)
    with pytest.raises(InvalidSchedule, match="certificate"):
        verify(problem, parse_result(json.dumps(document)))


def test_a_certificate_of_many_long_numbers_is_too_large_to_check(priced):
    problem, result = priced
    moments, unit = list(range(20_000)), Fraction(1, 10**4_000)
    prices = dict.fromkeys(result.proof["prices"], moments[1:])
    assert not certifies(problem, "feasible", 0, Proof(result.proof, moments=moments, unit=unit, prices=prices))


def test_prices_count_the_wait_for_a_machine():
    """By itself each order is on time. Together they end at 4, 6, 8, 10 and 12."""
    jobs = [Job(f"cut {at}", {"saw": 2}, weight=0) for at in range(5)]
    jobs += [Job(f"weld {at}", {"torch": 2}, due=4, after=[f"cut {at}"]) for at in range(5)]
    scaling, ledger = _after(_priced, Sequencing(jobs, "tardiness", machines=["saw", "torch"]), 10**6)
    assert 18 <= scaling.value(ledger.lower) <= 20


def _few_orders(random):
    """Their horizon is short, and a cell may hold a due date together with the first end after it."""
    scale, machines, jobs = random.choice([1, 1_000]), random.choice(["a", "a", "ab"]), []
    for at in range(random.randint(2, 6)):
        release = random.choice([0, 0, random.randint(0, 9 * scale)])
        time, after = random.randint(1, 9 * scale), [job.name for job in jobs if random.random() < 0.2]
        due = random.choice([random.randint(0, 20 * scale), release + time - 1])
        own = {"weight": random.randint(0, 4), "due": due, "release": release, "after": after}
        jobs.append(Job(f"j{at}", {random.choice(machines): time}, **own))
    return Sequencing(jobs, random.choice(["late", "late", "tardiness", "flow", "completion"]), machines=list(machines))


def test_the_checker_finds_no_cheaper_paths_than_the_search():
    checked = 0
    for seed in range(120):
        scaling, ledger = _after(_priced, problem := _few_orders(Random(seed)), 15_000)
        proof, _ = scaling.proof(ledger.proved.evidence, bound := scaling.value(ledger.lower), None)
        if proof.kind == "certificate":
            assert certifies(problem, "feasible", bound, proof)
            assert bound <= scaling.value(ledger.upper)
            checked += 1
    assert checked >= 15


def test_a_job_that_cannot_be_on_time_is_late_even_in_the_cell_of_its_due_date():
    proof = Proof(kind="certificate", rule="capacity", tick=1, unit=1, moments=[0, 10], prices={"saw": [0]})
    assert certifies(Sequencing([Job("a", 5, due=4)], "late", machines=["saw"]), "feasible", 1, proof)
    with pytest.raises(InvalidSchedule, match="lower bound"):
        certifies(Sequencing([Job("a", 5, due=5)], "late", machines=["saw"]), "feasible", 1, proof)


def _queued(instance, shop, ledger):
    return queues.lane(instance, shop, ledger) if queues.suits(instance, shop) else iter(())


@pytest.mark.parametrize(
    "modes", [(), (checks.as_if_large,), (checks.interpreted,)], ids=["whole", "windows", "python"]
)
@settings(max_examples=40)
@given(seed=SEEDS)
def test_queues_keep_every_rule(modes, seed):
    random = Random(seed)
    rules = dict.fromkeys(["needs", "hours", "modes", "supplies", "functions", "start"], False)
    problem = tied.mixed(random, random.randint(5, 14), after=True, links=seed % 2 == 0, **rules)
    with checks.together(*modes), checks.unsearched(), checks.stopped_after(25):
        result = solve(problem, method="local-search", threads=1)
    verify(problem, result)


@pytest.mark.parametrize("seed", range(3))
def test_queues_alone_find_the_best_of_a_few_orders(seed):
    problem = generate("real-shop", seed, {"jobs": 16, "high": 300})
    scaling, ledger = _after(_queued, problem, 200_000)
    best = solve(problem, method="cp-sat", threads=1, time_limit=60)
    assert (best.status, best.value) == ("optimal", scaling.value(ledger.upper))


@pytest.mark.parametrize("options", [{}, {"operators": 8}])
def test_a_tuned_rule_betters_a_large_shop_by_a_third(options):
    problem = generate("real-shop", 1, {"jobs": 1_000, **options})
    assert 3 * _after(_queued, problem, 100_000)[1].upper < 2 * _after(_queued, problem, 0)[1].upper


def test_two_searches_share_their_work():
    steps = list(in_turns(iter([3] * 4), iter([1] * 6), 3))
    assert steps == [3, 1] * 4 + [1, 1]


def _with(problem, change):
    return Sequencing([change(at, job) for at, job in enumerate(problem.jobs)], "tardiness", machines=problem.machines)


def test_orders_are_turned_down_only_where_that_pays():
    """Each order's penalty is that of a day's delay, and most can be on time."""
    problem = _with(generate("real-shop", 1, {"jobs": 400}), lambda _, job: job.changed(penalty=1_440 * job.weight))
    scaling, ledger = _after(_queued, problem, 100_000)
    assert 4 * scaling.value(ledger.upper) < sum(job.penalty for job in problem.jobs)


def test_steps_with_windows_go_ahead_of_orders_that_are_due_sooner():
    shop = generate("real-shop", 1, {"jobs": 1_000})
    problem = _with(shop, lambda at, job: job if at % 97 else job.changed(windows=[(2_000, 9_000)]))
    assert solve(problem, method="quick").status == "feasible"


@settings(max_examples=60)
@given(seed=SEEDS)
def test_waves_never_pass_the_optimum(seed):
    scaling = TimedScaling(problem := timed.bottleneck("after", "kinds")(Random(seed)))
    if (instance := scaling.instance).copies and all(instance.earliest):
        cut = waves.best_cut(instance, shop_of(instance, Budget()))
        assert scaling.value(instance.rate * cut.bound) <= timed.optimum(problem)


def test_waves_count_the_long_jobs_before_a_long_tail():
    """Two machines run three jobs of 10 before one of 30, so the third ends at 20. A fourth waits for nothing."""
    jobs = [Job(name, 10) for name in "abcd"] + [Job("merge", 30, after=["a", "b", "c"])]
    instance = TimedScaling(Sequencing(jobs, "makespan", machines=2)).instance
    assert waves.best_cut(instance, shop_of(instance, Budget())) == (5, [0, 1, 2])


@pytest.mark.parametrize("method", ["set-search", "failure-directed"])
@settings(max_examples=40)
@given(seed=SEEDS)
def test_eight_jobs_that_wait_for_each_other(method, seed):
    """Branch and bound shares the timing of a job with them, and none of their pruning."""
    problem = timed.all_accepted(Random(seed), 8)
    with checks.unaided(), checks.as_if_large(), checks.stopped_after(2_000):
        result = checks.solve_if_it_applies(problem, method)
    if result is not None:
        checks.agrees(problem, result, solve(problem, method="branch-and-bound", threads=1).value)
        assert result.status in ("optimal", "infeasible") or (result.stopped and method == "failure-directed")


@settings(max_examples=60)
@given(seed=SEEDS)
def test_costs_for_ending_early_or_late_on_the_engine(seed):
    rules = dict.fromkeys(["penalty", "functions", "groups", "hours", "limits", "setup_weight", "links"], False)
    problem = tied.mixed(Random(seed), objectives=tied.SUMS[:-1], earliness=True, **rules)
    with checks.unaided(), checks.without_incumbent():
        if result := checks.solve_if_it_applies(problem, "failure-directed"):
            assert result.value == every_start.optimum(problem) and result.status in ("optimal", "infeasible")


def test_a_search_gives_way_when_its_patience_ends(monkeypatch):
    jobs = [Job(f"j{at}", 3 + at * at % 7, weight=1 + at % 3, after=[f"j{at - 3}"] * (at > 4)) for at in range(10)]
    problem = Sequencing(jobs, "completion", machines=2)
    with checks.unaided():
        patient = solve(problem, threads=1)
        rows = [own._replace(patience=lambda _: 1) if own.name == "set-search" else own for own in methods.METHODS]
        monkeypatch.setattr(methods, "METHODS", rows)
        hasty = solve(problem, threads=1)
    assert patient.method == "set-search" != hasty.method and patient.value == hasty.value == hasty.bound


def test_the_first_schedule_of_a_large_shop_is_by_orders(monkeypatch):
    instance, plain, ordered = TimedScaling(generate("real-shop", 1, {"jobs": 600})).instance, Ledger(), Ledger()
    first_schedule(instance, plain)
    monkeypatch.setattr("fptsched.solvers.timed.heuristics.quick._MOST_BY_RULES", 500)
    first_schedule(instance, ordered)
    assert 2 * ordered.upper < plain.upper
