"""No code may ignore a rule that it does not know."""

from dataclasses import fields

import pytest

from fptsched import Balancing, InputError, InvalidSchedule, Job, Machine, Sequencing, solve, verify
from fptsched.model.jobs import CHECKS
from fptsched.model.problems import PROBLEMS, rules_of
from fptsched.model.rules import FIELD_RULES, Rule


def test_every_field_says_what_rules_it_brings():
    owners = [Machine, *PROBLEMS.values()]
    assert {field.name for owner in owners for field in fields(owner)} | set(CHECKS) == set(FIELD_RULES)


def test_a_rule_that_nothing_lists_is_refused(monkeypatch):
    jobs = [Job("a", 1, group="g")]
    problem = Balancing(jobs, 2)
    result = solve(problem)
    assert rules_of(problem) == {Rule.BALANCING, Rule.GROUPS}
    monkeypatch.setitem(FIELD_RULES, "group", (Rule.PREEMPTION,))
    with pytest.raises(InputError, match="preemption"):
        solve(Balancing(jobs, 2))
    with pytest.raises(InvalidSchedule, match="proves nothing"):
        verify(Balancing(jobs, 2), result)


def test_a_method_names_the_rule_that_it_lacks():
    with pytest.raises(InputError, match="does not handle a cap on jobs"):
        solve(Balancing([3, 2, 2], 2, max_jobs_per_machine=2), method="meet-in-the-middle")


def test_a_named_method_finds_its_own_schedule_and_reports_no_other():
    values = []
    result = solve(
        Balancing([3, 3, 2, 2], 2), method="branch-and-price", progress=lambda news: values.append(news.value)
    )
    assert result.value == 5 and set(values) <= {None, 5} and values.count(5) >= 2


def test_a_machine_s_family_does_no_harm_without_set_ups():
    assert solve(Sequencing([2, 3], "makespan", machines=[Machine("press", 2, family="steel")])).value == 3
