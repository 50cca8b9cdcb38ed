"""What would help most: each gain that is called proved, against exhaustive search."""

import json
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fptsched import Balancing, InvalidSchedule, Job, Sequencing, parse_result, solve, what_if
from fptsched.cli.main import main
from fptsched.model.records import shifts
from fptsched.reading.cells.units import Calendar
from fptsched.solving.voice import Voice
from fptsched.solving.what_if.cases import Cases
from fptsched.solving.what_if.hours import Overtime
from tests.naive import bins, every_start, tied, timed

FAMILIES = {
    "shop": (lambda random: timed.shop(random, 3, functions=False), timed.optimum),
    "shifts": (lambda random: tied.in_shifts(random, 2), every_start.optimum),
    "stock": (lambda random: bins.awkward(random, 4), bins.optimum),
}


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=8, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_proved_gains_are_those_of_exhaustive_search(family, seed):
    make, optimum = FAMILIES[family]
    problem = make(Random(seed))
    result = what_if(problem, solve(problem, threads=1, gap=0), threads=1)
    cases = {case.change: case.problem() for case in Cases(result, Voice(problem, Calendar())).all()}
    assert len(result.what_if) == len(cases)
    for own in result.what_if:
        assert own.proved and own.value == optimum(cases[own.change])
        if own.gain is not None:
            assert own.gain == (own.value - result.value) * (1 if problem.kind == "selection" else -1) >= 0
    assert parse_result(result.to_json()).what_if == result.what_if


def test_overtime_follows_the_last_shift_of_a_day_and_no_day_off():
    week, overtime = shifts({"every": 48, "open": [[8, 12], [13, 17], [40, 48]]}), Overtime(1, 4)
    assert overtime.shifts(week).open == ((0, 1), (8, 12), (13, 18), (40, 48))
    assert overtime.off([(56, 65), (56, 60), (88, 96)], week) == [(56, 66), (56, 60), (88, 97)]


def test_a_gain_over_a_plan_that_is_not_proved_is_only_found():
    problem = Balancing([5, 4, 3], machines=2)
    (gain,) = what_if(problem, replace(solve(problem), status="feasible")).what_if
    assert (gain.value, gain.gain, gain.proved) == (5, 2, False)


def test_without_time_nothing_is_tried_and_the_output_says_so():
    problem = Balancing([5, 4, 3], machines=2)
    result = what_if(problem, solve(problem), time_limit=0)
    assert [own.status for own in result.what_if] == ["untried"] and "1 of 1 changes were not tried" in str(result)


def test_a_result_of_another_problem_is_refused():
    with pytest.raises(InvalidSchedule):
        what_if(Balancing([5, 4], machines=2), solve(Balancing([5, 4, 3], machines=2)))


def test_the_command_gives_the_greatest_gain_first(tmp_path, capsys):
    problem = Sequencing([Job("a", 10, due=10), Job("b", 10, due=12)], "tardiness")
    (path := tmp_path / "problem.json").write_text(problem.to_json())
    assert main(["solve", str(path), "--what-if", "--json"]) == 0
    found = [(own["change"], own["gain"], own["proved"]) for own in json.loads(capsys.readouterr().out)["what_if"]]
    assert found == [("1 more machine", 8, True), ("'b' due 2 later", 2, True)]


def test_a_score_is_shown_with_its_own_sign(tmp_path):
    (path := tmp_path / "scores.csv").write_text("name,Ann,Bob\nx,5,1\ny,4,2\n")
    problem = Balancing(path, machines="from-table", objective="cost", maximize=True, max_jobs_per_machine=1)
    best = what_if(problem, solve(problem)).what_if[0]
    assert (best.outcome, best.saving) == ("9", "2")


def test_without_a_plan_later_deadlines_are_tried():
    problem = Sequencing([Job("a", 11, deadline=10)])
    assert [(own.change, own.saving) for own in what_if(problem, solve(problem)).what_if] == [
        ("all deadlines 1 later", "a plan")
    ]
