"""Failure-directed search, the learner, and the searches for better schedules beside them."""

from random import Random

import pytest

from fptsched import Job, Sequencing, solve, verify
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import limited, race
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.timed.failure_directed.driver import network_for
from fptsched.solvers.timed.failure_directed.method import FAILURE_DIRECTED
from fptsched.solvers.timed.heuristics.quick import first_schedule
from fptsched.solvers.timed.local_search import projects, tabu
from fptsched.solvers.timed.local_search.nondelay_kernel import NonDelay
from fptsched.solvers.timed.local_search.tabu_kernel import Tabu
from fptsched.solvers.timed.neighbourhoods import driver as neighbourhoods
from fptsched.solvers.timed.propagation import scope
from fptsched.solvers.timed.rigid_orders import driver as rigid_orders
from fptsched.solvers.timed.scaling import TimedScaling
from fptsched.solvers.timed.shops import shop_of
from fptsched.solvers.timed.shops import timed as placed_in_turn
from tests.naive import checks, every_start, hunt, tied, timed

METHOD = "failure-directed"
PROVERS = {"climbing": checks.by_climbing, "learning": checks.by_learning}


def _job_shop(random, orders, machines):
    names, jobs = [f"m{at}" for at in range(machines)], []
    for order in range(orders):
        for step, name in enumerate(random.sample(names, machines)):
            after = [jobs[-1].name] if step else []
            jobs.append(Job(f"o{order}s{step}", {name: random.randint(1, 99)}, after=after))
    return Sequencing(jobs, "makespan", machines=names)


def _begun(problem):
    instance, ledger, budget = TimedScaling(problem).instance, Ledger(), Budget()
    first_schedule(instance, ledger)
    return instance, shop_of(instance, budget), ledger, budget


@pytest.mark.parametrize("prover", PROVERS)
def test_a_prover_alone_agrees_with_a_trial_of_every_start(prover):
    solved = 0
    for seed in range(36):
        problem = tied.bottleneck(Random(seed), 3, **(hunt.PROJECT if prover == "learning" else {}))
        with checks.together(PROVERS[prover], checks.unaided, checks.without_incumbent, checks.as_if_large):
            solved += bool(checks.check(problem, every_start.optimum(problem), METHOD))
    assert solved > 15


@pytest.mark.parametrize("seed", range(0, 32, 2))
def test_the_second_opinion_confirms_a_proof(seed):
    assert hunt.propagated(seed)


@pytest.mark.parametrize("seed", range(10))
def test_the_two_provers_agree_on_projects(seed):
    problem, answers = timed.project(Random(seed), 11), set()
    for mode in PROVERS.values():
        with mode(), checks.unaided(), checks.as_if_large():
            result = solve(problem, method=METHOD, threads=1, time_limit=None)
        answers.add((result.status, result.value))
    assert len(answers) == 1


def test_auto_proves_a_job_shop_alike_on_any_number_of_threads():
    problem = _job_shop(Random(1), 10, 10)
    with checks.without_or_tools():
        one, two = (solve(problem, threads=threads, time_limit=None) for threads in (1, 2))
    assert (one.status, one.method) == ("optimal", METHOD)
    assert one.schedule == two.schedule
    verify(problem, one)


def test_an_open_result_has_a_raised_bound():
    problem = _job_shop(Random(2), 15, 15)
    with checks.stopped_after(400):
        result = solve(problem, method=METHOD, threads=1, time_limit=None)
    assert solve(problem, method="quick").bound < result.bound < result.value


def test_the_neighbourhoods_reach_the_optimum():
    improved = 0
    for seed in range(24):
        problem = timed.project(Random(seed), 6) if seed % 2 else timed.routed(Random(seed), 4)
        instance, shop, ledger, budget = _begun(problem)
        if ledger.best is not None and not scope.objection(instance):
            proved = _begun(problem)[2]
            FAILURE_DIRECTED.run(instance, proved, budget)
            improved += ledger.upper > proved.upper
            ledger.prove(proved.upper)
            network = network_for(instance, ledger, budget)
            race([limited(neighbourhoods.lane(instance, shop, network, ledger), 300_000)], ledger, budget)
            assert ledger.upper == proved.upper
    assert improved > 5


@pytest.mark.parametrize("seed", range(4))
def test_rigid_orders_are_annealed_to_the_optimum(seed):
    shop = _job_shop(Random(seed), 5, 4)
    links = {job.name: [{"to": name, "max_lag": 0} for name in job.after] for job in shop.jobs}
    jobs = [Job(job.name, job.time, links=links[job.name], release=seed * 9 * int(job.name[1])) for job in shop.jobs]
    problem = Sequencing(jobs, "makespan", machines=shop.machines)
    with checks.unaided():
        best = solve(problem, method=METHOD, threads=1, time_limit=None).value
    instance, shop, _, budget = _begun(problem)
    network = network_for(instance, ledger := Ledger(), budget)
    race([limited(rigid_orders.lane(instance, shop, network, ledger), 100_000)], ledger, budget)
    assert ledger.upper == best


def _open_shop(random, size):
    names = [f"m{at}" for at in range(size)]
    jobs = [
        Job(f"o{order}{name}", {name: random.randint(1, 99)}, needs={f"o{order}": 1})
        for order in range(size)
        for name in names
    ]
    return Sequencing(jobs, "makespan", machines=names, resources={f"o{order}": 1 for order in range(size)})


def test_the_genetic_search_reaches_the_optimum():
    improved = 0
    for seed in range(16):
        problem = timed.project(Random(seed), 10) if seed % 2 else _open_shop(Random(seed), 4)
        instance, shop, ledger, budget = _begun(problem)
        if ledger.best is not None and projects.suits(instance):
            with checks.unaided():
                FAILURE_DIRECTED.run(instance, proved := _begun(problem)[2], budget)
            improved += ledger.upper > proved.upper
            ledger.prove(proved.upper)
            race([limited(projects.lane(instance, shop, ledger), 1_000_000)], ledger, budget)
            assert ledger.upper == proved.upper
    assert improved > 5


def test_a_list_that_is_placed_without_delay_overloads_nothing_at_a_release():
    jobs = [Job(f"j{time}", time, release=3, needs={"crew": 2}) for time in (5, 4, 6)]
    instance, shop, _, _ = _begun(Sequencing([*jobs, Job("k", 1)], "makespan", machines=3, resources={"crew": 2}))
    passes = projects._passes(instance, shop, 1)
    passes.order[:] = range(shop.tasks)
    passes.place_without_delay()
    assert passes.value == 3 + 5 + 4 + 6


def test_a_large_open_shop_meets_its_busiest_machine_or_order():
    problem = _open_shop(Random(1), 14)
    instance, shop, ledger, budget = _begun(problem)
    race([limited(projects.lane(instance, shop, ledger), 1_000_000)], ledger, budget)
    assert ledger.done


def _suiting_tabu():
    for seed in range(60):
        random = Random(seed)
        problem = timed.routed(random, 5, 4) if seed % 3 else timed.linked(random, 14, ["shop"])
        if tabu.suits(TimedScaling(problem).instance):
            yield random, *_begun(problem)


def test_the_tabu_search_values_its_windows_as_the_timetable_does():
    tried = 0
    for random, instance, shop, ledger, _ in _suiting_tabu():
        search, first = Tabu(shop.backend, shop, 1), ledger.solution
        search.begin(first.tasks.copy(), first.units[first.tasks.argsort()])
        for low in range(0, shop.tasks, width := random.choice([3, 6, shop.tasks])):
            search.focus(low, min(shop.tasks, low + 2 * width))
            search.run(10**9, 30)
            search.restore()
        order, units = search.graph.order[: shop.tasks].copy(), search.graph.unit[: shop.tasks].copy()
        search.begin(order, units)
        search.run(10**9, 100)
        (found,) = placed_in_turn(shop, search.best, search.best_units[search.best])
        assert len(found.solution.tasks) == shop.tasks and found.value == instance.rate * max(0, search.record)
        tried += 1
    assert tried > 15


@pytest.mark.parametrize("modes", [(), (checks.as_if_large,)], ids=["relinking", "windows"])
def test_the_tabu_search_reaches_the_optimum_of_a_job_shop(modes):
    problem = _job_shop(Random(3), 8, 6)
    instance, shop, ledger, budget = _begun(problem)
    ledger.prove(solve(problem, threads=1, time_limit=None).value * instance.rate)
    assert not ledger.done
    with checks.together(*modes):
        race([limited(tabu.lane(shop, ledger), 2_000_000)], ledger, budget)
    assert ledger.done


def test_no_unit_of_a_pass_idles_while_a_task_waits_for_it():
    _, shop, _, _ = _begun(_job_shop(Random(4), 12, 3))
    passes = NonDelay(shop.backend, shop)
    passes.urgency = shop.tail.copy()
    passes.run(shop.before, shop.behind, shop.jobs.release, shop.ready)
    starts = passes.end - shop.jobs.time
    for task, unit in enumerate(passes.unit):
        own = passes.unit == unit
        assert starts[task] == passes.arrival[task] or starts[task] in passes.end[own]
        waiting = own & (passes.arrival <= starts[task]) & (starts > starts[task])
        assert all(passes.urgency[waiting] <= passes.urgency[task])
