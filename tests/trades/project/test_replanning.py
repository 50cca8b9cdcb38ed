"""Planning again: what need not move stays, and what is frozen does."""

import random
from datetime import datetime

import pytest

import fptsched
from fptsched.trades.project.brief import ProjectBrief
from tests.trades.project.conftest import rows_of
from tests.trades.project.test_random import PEOPLE, random_rows, text_of

HEAD = "ID,Task,Duration,Predecessors,Who\n"
TASKS = f"{HEAD}1,Long,10,,Al\n2,Wire,2,,Bo\n3,Paint,2,,Bo\n4,Tile,1,2,Cy or Di\n"
DATED = "ID,Task,Duration,Predecessors,Who,Start\n"


def starts(plan):
    return {task: row["Start"] for task, row in rows_of(plan).items()}


def days(plan):
    return {task: start.day for task, start in starts(plan).items()}


@pytest.mark.parametrize("name", ["old.xlsx", "old.xml", "old.json", None])
def test_a_task_that_could_start_earlier_keeps_its_date(plan, tmp_path, name):
    first = plan(f"{HEAD}1,Long,10,,Al\n2,Wire,3,,Bo\n3,Tile,1,2,Cy\n4,Dry,2ed,3,\n")
    if name:
        first.save(tmp_path / name)
    shorter = f"{HEAD}1,Long,10,,Al\n2,Wire,1,,Bo\n3,Tile,1,2,Cy\n4,Dry,2ed,3,\n"
    again = plan(shorter, previous=tmp_path / name if name else first)
    assert starts(again) == starts(first) != starts(plan(shorter))
    assert again.headline.endswith("as in the earlier plan.")


def test_a_task_moves_forward_where_that_gains_time(plan):
    first = plan(f"{HEAD}1,Wire,3,,Bo\n2,Tile,1,1,Cy\n")
    again = plan(f"{HEAD}1,Wire,1,,Bo\n2,Tile,1,1,Cy\n", previous=first)
    assert again.headline.endswith("2 working days earlier than the earlier plan's Thu 4 March.")


def test_a_new_task_is_fitted_round_the_old_ones(plan):
    first = plan(TASKS)
    again = plan(f"{HEAD}5,New,3,,Bo\n{TASKS.removeprefix(HEAD)}", previous=first)
    assert starts(again) == starts(first) | {"New": datetime(2027, 3, 5, 8)}


def test_everyone_keeps_the_order_of_the_file_when_a_task_grows(plan):
    rows = "1,Long,10,,Al,2027-03-01\n2,C,1,,Bo,2027-03-03\n3,A,3,,Bo,2027-03-01\n4,B,1,,Bo,2027-03-02\n"
    assert days(plan(DATED + rows)) == {"Long": 1, "A": 1, "B": 4, "C": 5}


def test_the_rest_keeps_its_order_when_one_person_must_change_theirs(plan):
    rows = "1,Idle,2,,Al,2027-03-01\n2,Urgent,1,,Al,2027-03-03\n3,Long,9,2,,2027-03-04\n"
    rows += "4,C,1,,Bo,2027-03-05\n5,A,1,,Bo,2027-03-01\n6,B,3,,Bo,2027-03-02\n"
    assert days(plan(DATED + rows)) == {"Urgent": 1, "Idle": 2, "Long": 2, "A": 1, "B": 2, "C": 5}


def test_a_workbook_keeps_who_was_chosen(plan, tmp_path):
    plan(f"{HEAD}1,Long,10,,Al\n2,Tile,1,,Cy or Di\n3,Busy,10,,Cy\n").save(tmp_path / "old.xlsx")
    again = plan(f"{HEAD}1,Long,10,,Al\n2,Tile,1,,Cy or Di\n", previous=tmp_path / "old.xlsx")
    assert rows_of(again)["Tile"]["Planned for"] == "Di"


def test_what_is_frozen_stays_though_that_costs_time(plan):
    first = plan(f"{HEAD}1,Idle,2,,Al\n")
    later = f"{HEAD}1,Idle,2,,Al\n2,Urgent,1,,Al\n3,Long,9,2,\n"
    assert plan(later, previous=first).summary["working_days"] == 10
    frozen = plan(later, previous=first, freeze="1d")
    assert (frozen.summary["working_days"], days(frozen)["Idle"]) == (12, 1)
    assert frozen.verdict == ["No plan that keeps the frozen tasks finishes earlier."]


def test_what_cannot_stay_is_thawed_and_named(plan):
    rows = "1,Wire,3,,Bo,2027-03-01\n2,Tile,1,1,Cy,2027-03-03\n3,Sweep,1,,Cy,2027-03-04\n"
    frozen = plan(DATED + rows, freeze="1w")
    assert days(frozen) == {"Wire": 1, "Tile": 5, "Sweep": 4}
    assert frozen.verdict[-1] == "What can no longer start as planned is not frozen: 'Tile'."


@pytest.mark.parametrize(
    ("keywords", "complaint"),
    [({"freeze": "1d"}, "give that with"), ({"previous": 3}, "must be a plan"), ({"previous": __file__}, "takes the")],
)
def test_bad_options(plan, keywords, complaint):
    with pytest.raises(fptsched.InputError, match=complaint):
        plan(TASKS, **keywords)


@pytest.mark.parametrize("seed", range(10))
def test_staying_close_costs_nothing_and_always_gives_a_schedule_that_holds(plan, seed, monkeypatch):
    people = ["", "Al", "Bo", "Cy", "Al or Bo", "Crew[200%];Cy[50%]"]
    rows = random_rows(seed, people, ["", "", "SS+1d", "FF+1d", "FS-50%"])
    rows = [[*row[:2], row[2].replace("ed", "d"), *row[3:]] for row in rows]
    first = plan(text_of(rows), PEOPLE)
    assert starts(plan(text_of(rows), PEOPLE, previous=first)) == starts(first)
    for row in random.Random(seed).sample(rows, 2):
        row[2] = "5d" if seed % 2 else "2h"
    checked, check = [], ProjectBrief._checked
    monkeypatch.setattr(ProjectBrief, "_checked", lambda *own: checked.append(check(*own)) or checked[-1])
    again = plan(text_of(rows), PEOPLE, previous=first)
    assert all(checked) and again.result.value == plan(text_of(rows), PEOPLE).result.value
    fptsched.verify(again.problem, again.result)


def test_due_dates_being_met_the_plan_still_finishes_as_early_as_it_can(plan):
    rows = "1,Short,1,,Al,2027-03-31\n2,First,1,,Al,\n3,Long,5,2,,\n"
    assert plan(f"ID,Task,Duration,Predecessors,Who,Due\n{rows}", objective="tardiness").summary["working_days"] == 6
