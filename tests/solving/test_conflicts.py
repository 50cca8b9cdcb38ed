"""Conflicts and their mends, against exhaustive search."""

from random import Random
from time import perf_counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fptsched import Balancing, Job, Machine, Packing, Sequencing, parse_result, solve
from fptsched.model.advice import Condition, Conflict
from fptsched.model.problems import changed
from fptsched.reading.cells.units import Calendar
from fptsched.solving.conflicts import search
from fptsched.solving.conflicts.search import conditions_of, find_conflict, without
from fptsched.solving.conflicts.wording import Telling
from fptsched.solving.voice import Voice
from tests.naive import assignment, bins, every_start, optimum, problems, tied, timed


def _one_machine(problem):
    return optimum.optimum(problem) if problem.preemptive else timed.optimum(problem)


FAMILIES = {
    "one machine": (lambda random: problems.sequencing(random, 5, functions=False), _one_machine),
    "shop": (lambda random: timed.shop(random, 4, functions=False), timed.optimum),
    "tied": (lambda random: tied.mixed(random, 3), every_start.optimum),
    "stock": (lambda random: bins.awkward(random, 5), bins.optimum),
    "assignment": (lambda random: assignment.awkward(random, 5), assignment.optimum),
}


def drawn(family, seed, status):
    random = Random(seed)
    while True:
        problem = FAMILIES[family][0](random)
        if problem.kind != "selection" and (result := solve(problem, threads=1)).status == status:
            return problem, result


def _moved(conditions, kept, limits, by):
    """A fixed start is moved by just that much, as its user would."""
    if [own.rule for own in limits] != ["start"]:
        return conditions.eased(kept, limits, by)
    problem = conditions.keeping(kept, {})
    jobs = [job.changed(start=job.start + by) if job.name == limits[0].job else job for job in problem.jobs]
    return changed(problem, jobs=jobs)


def check_conflict(family, seed):
    problem, result = drawn(family, seed, "infeasible")
    conditions, conflict = conditions_of(problem), result.conflict

    def holds(kept, limits=(), by=0):
        easier = _moved(conditions, set(kept), limits, by)
        is_assignment = family == "stock" and easier.kind == "balancing" and not easier.in_order
        return (assignment.optimum if is_assignment else FAMILIES[family][1])(easier) is not None

    assert FAMILIES[family][1](problem) is None
    assert conflict.minimal and not holds(conflict.conditions)
    for condition in conflict.conditions:
        assert holds(without(conflict.conditions, [condition])), condition
    for mend in conflict.mends:
        kept = conditions.all() if mend.whole else conflict.conditions
        assert holds(kept, mend.conditions, mend.by)
        assert not holds(kept, mend.conditions, mend.by - conditions.step(mend.conditions[0]))
    assert parse_result(result.to_json()).conflict == conflict


def check_easier(family, seed):
    """So a set of conditions that cannot hold rules out the problem as it was written."""
    problem, _ = drawn(family, seed, "optimal")
    conditions, random = conditions_of(problem), Random(seed)
    for share in (0, 0.1, 0.4):
        kept = without(conditions.all(), [own for own in conditions.all() if random.random() < share])
        assert solve(conditions.keeping(set(kept), {}), threads=1).value is not None


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=8, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_a_conflict_is_true_and_minimal_and_its_mends_are_the_least(family, seed):
    check_conflict(family, seed)


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=8, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_dropping_conditions_takes_no_schedule_away(family, seed):
    check_easier(family, seed)


def _chains(others=0):
    jobs = [Job("A", {"saw": 3}), Job("B", {"mill": 1}, after=["A"], deadline=5), Job("C", {"saw": 3})]
    jobs += [Job("D", {"lathe": 1}, after=["C"], deadline=5)]
    jobs += [Job(f"other {n}", {"mill": 2}, deadline=10_000) for n in range(others)]
    return Sequencing(jobs, "makespan", machines=[Machine("saw"), Machine("mill"), Machine("lathe")])


def test_the_reason_has_the_figures_and_the_least_change():
    assert solve(_chains(others=200)).reason == (
        "These cannot all hold: each of 'A' and 'C' takes 3 on 'saw'; "
        "'B' takes 1 on 'mill', follows 'A' and must end by 5; 'D' takes 1 on 'lathe', follows 'C' and must end by 5; "
        "there is only 1 machine of the kind 'saw'. "
        "The least change that mends it: a deadline of 7 for 'B' and 'D', or 1 more machine of the kind 'saw'."
    )


def test_a_job_without_a_deadline_is_not_said_to_miss_one():
    shifts = {"every": 24, "open": [[8, 16]]}
    reason = solve(Sequencing([Job("A", 10, pausable=False), Job("B", 1)], shifts=shifts)).reason
    assert "deadline" not in reason and "'A' takes 10 and may not pause; the longest shift is 8." in reason
    assert reason.endswith("This conflict ends if 'A' may pause.")


def test_a_job_that_spares_another_its_set_up_is_not_dropped():
    """Alone, B would miss its deadline. Behind the bridge it does not, so the fault lies with C as well."""
    jobs = [Job("bridge", 1), Job("B", 1, deadline=2), Job("C", 1, deadline=1)]
    result = solve(Sequencing(jobs, setups={"start": {"B": 9}, "C": {"B": 9}}))
    assert set(result.conflict.jobs) == {"B", "C"}


def test_the_mend_is_for_the_whole_list_and_not_only_for_the_conflict():
    result = solve(Packing([6] * 5, machines=[Machine("bar", 1, deadline=10)]))
    assert len(result.conflict.jobs) == 2
    assert {(mend.conditions[0].rule, mend.by, mend.whole) for mend in result.conflict.mends} == {
        ("machines", 4, True),
        ("deadline", 20, True),
    }


def test_a_second_conflict_keeps_a_mend_from_being_called_enough():
    jobs = [Job("A", 3, deadline=2), Job("B", 4, release=10, deadline=11)]
    result = solve(Sequencing(jobs))
    assert [mend.whole for mend in result.conflict.mends] == [False] and "there may be others" in result.reason


def test_very_many_copies_are_not_spelt_out():
    result = solve(Balancing([Job("a", 1, 10**18)], machines=4, max_jobs_per_machine=3))
    assert result.conflict.mends[0].by == 10**18 // 4 - 3


def test_when_time_runs_out_the_conflict_is_true_but_not_called_minimal(monkeypatch):
    trials, real = iter(range(10**6)), search.automatically

    def three_only(problem, terms):
        if next(trials) >= 3:
            raise search._OutOfTime
        return real(problem, terms)

    monkeypatch.setattr(search, "automatically", three_only)
    problem = _chains(others=3)
    conflict = find_conflict(problem, ["B", "D"], 0, float("inf")).conflict
    assert not conflict.minimal and Condition("machines", name="mill") in conflict.conditions
    assert timed.optimum(conditions_of(problem).keeping(set(conflict.conditions), {})) is None
    assert find_conflict(problem, [], 0, perf_counter()).conflict is None


def test_the_job_with_the_least_slack_is_suspected_first():
    jobs = [Job("long", 4, deadline=9), Job("first", 5), Job("last", 3, after=["first"], deadline=10)]
    assert conditions_of(Sequencing(jobs)).likeliest() == ["last", "long"]


def test_rivals_that_a_chain_of_lags_holds_together_are_suspected_first():
    def link(to, **lags):
        return {"to": to, "kind": "SS", **lags}

    jobs = [Job("t0", 3, needs={"crane": 1})]
    jobs += [Job(f"t{at}", 3, needs={"crane": 1}, links=[link(f"t{at - 1}", max_lag=9)]) for at in range(1, 60)]
    jobs += [Job("pour", 5, needs={"crane": 1}, links=[link("t59")]), Job("check", 1, links=[link("pour", max_lag=2)])]
    jobs += [Job("lift", 5, needs={"crane": 1}, links=[link("check", max_lag=2)])]
    problem = Sequencing(jobs, "makespan", machines=63, resources={"crane": 1})
    assert conditions_of(problem).knots()[0] == {"pour", "check", "lift"}
    conflict = solve(problem).conflict
    assert conflict.minimal and sorted(conflict.jobs) == ["check", "lift", "pour"]


def test_a_large_conflict_that_was_not_narrowed_is_not_spelt_out():
    problem = _chains(others=40)
    telling = Telling(Conflict(conditions_of(problem).all(), False, []), Voice(problem, Calendar()))
    assert telling.text().startswith("The conflict is among 'A', 'B', 'C', 'D', 'other 0' and 39 more. Time ran out")


def test_ctrl_c_keeps_the_proof(monkeypatch):
    def interrupt(problem, terms):
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "automatically", interrupt)
    result = solve(_chains())
    assert (result.status, result.stopped, result.conflict) == ("infeasible", "interrupt", None)


def test_a_problem_with_a_schedule_runs_no_trial(monkeypatch):
    monkeypatch.setattr(search, "automatically", None)
    assert solve(Sequencing([Job("A", 3, deadline=3)])).conflict is None


def test_a_start_that_is_too_late_is_not_put_off():
    result = solve(Sequencing([Job("A", 3, start=5, deadline=7)]))
    assert [(mend.conditions[0].rule, mend.by) for mend in result.conflict.mends] == [("deadline", 1)]


def test_a_greatest_lag_is_lengthened_and_a_wait_never_becomes_an_overlap():
    tied = [Job("A", 1, start=0), Job("B", 1, release=4, links=[{"to": "A", "max_lag": 1}])]
    assert "a wait between 'A' and 'B' that may be 2 longer" in solve(Sequencing(tied)).reason
    waiting = [Job("A", 3), Job("B", 1, deadline=2, links=[{"to": "A", "lag": 1}])]
    assert "less wait" not in solve(Sequencing(waiting, machines=2)).reason


def test_an_assignment_is_told_without_times_that_play_no_part():
    jobs = [Job(name, {"Ann": 1}) for name in "xy"]
    assert solve(Balancing(jobs, machines=["Ann", "Bob"], max_jobs_per_machine=1)).reason.endswith(
        "each of 'x' and 'y' can only go on 'Ann'; there is a limit of 1 job on a machine; there is only 1 machine of "
        "the kind 'Ann'. The least change that mends it: a limit of 2 jobs on a machine, or 1 more machine of the "
        "kind 'Ann'."
    )
