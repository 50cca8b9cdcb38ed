"""Lengths and dates as people say them, and what the verdict says where it had to assume."""

from datetime import date
from fractions import Fraction

import pytest

from fptsched import InputError
from tests.trades.project.conftest import rows_of


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *(
            (text, 0.5)
            for text in ("half a day", "Half-day", "½ day", "ein halber Tag", "une demi-journée", "medio día")
        ),
        *(
            (text, 1.5)
            for text in ("a day and a half", "one and a half days", "1½ d", "anderthalb Tage", "día y medio")
        ),
        ("half an hour", 0.0625),
        ("two weeks", 10),
        ("ca. 3 Tage", 3),
        ("2-3 days", 3),
        ("1 to 2 weeks", 10),
        ("~4", 4),
        ("7 KT", 5),
    ],
)
def test_spoken_lengths(plan, text, days):
    assert plan(f"Task,Duration\nA,{text}\n").summary["working_days"] == Fraction(days)


@pytest.mark.parametrize("text", ["half", "a while", "3-2 days", "a few days", "2027-03"])
def test_vague_lengths_are_refused(plan, text):
    with pytest.raises(InputError, match="row 2, column 'Duration'"):
        plan(f"Task,Duration\nA,{text}\n")


@pytest.mark.parametrize(
    ("title", "cell", "day", "said"),
    [
        ("Not before", "KW 12", date(2027, 3, 22), ""),
        ("Not before", "2027-W12", date(2027, 3, 22), ""),
        ("Not before", "CW2", date(2027, 3, 1), ""),
        ("Not before", "KW 2/2028", date(2028, 1, 10), ""),
        ("Not before", "Week 12", date(2027, 3, 22), "those of the year"),
        ("Not before", "Week 3", date(2027, 3, 15), "from the plan's start"),
        ("Not before", "project week 12", date(2027, 5, 17), ""),
        ("Not before (KW)", "12", date(2027, 3, 22), ""),
        ("Not before", "5 April", date(2027, 4, 5), "without a year"),
        ("Not before", "15.03.", date(2027, 3, 15), "without a year"),
    ],
)
def test_weeks_and_days_without_a_year(plan, title, cell, day, said):
    found = plan(f"Task,Duration,{title}\nA,1,{cell}\n")
    assert rows_of(found)["A"]["Start"].date() == day
    assert [said in line for line in found.verdict[1:]] == [True] * bool(said)


def test_a_week_ends_with_its_last_working_day(plan):
    assert plan("Task,Duration,Deadline\nA,10,KW 10\n").summary["working_days"] == 10
    assert plan("Task,Duration,Deadline\nA,11,KW 10\n").result.status == "infeasible"
    assert plan("Task,Duration\nA,6\n", off="KW 10-11").summary["finish"] == "2027-03-22T17:00"
    with pytest.raises(InputError, match="row 2.*week 53"):
        plan("Task,Duration,Deadline\nA,1,2027-W53\n")


@pytest.mark.parametrize(("title", "cell"), [("% Remaining", "25"), ("Remaining", "25%"), ("Left to do (%)", "25")])
def test_per_cent_that_remains(plan, title, cell):
    assert plan(f"Task,Duration,{title}\nA,8,{cell}\n").summary["working_days"] == 2


def test_a_start_above_the_table_is_the_plans(plan):
    assert plan("Start date:,2027-03-08\n\nTask,Duration\nA,2\n", start=None).summary["finish"] == "2027-03-09T17:00"


def test_a_milestone_by_its_type_takes_no_day(plan):
    rows = "A,Task,2027-03-01,2027-03-02,\nB,Milestone,2027-03-03,2027-03-03,A\n"
    assert plan(f"Subject,Type,Start,Finish,After\n{rows}").summary["working_days"] == 2


@pytest.mark.parametrize(
    ("tasks", "people", "said"),
    [
        ("Task,Days,After,Status\nA,1,,\nB,1,A,Cancelled\nC,1,B,\n", None, "What follows a cancelled task"),
        ("Task,Days,Who\nA,1,Al\n", "Name,Working hours\nAl,Mon-Sat\n", "Hours outside the project's own"),
        ("Task,Days,Start\nA,1,2027-03-01\nB,1,2027-03-08\n", None, "all may start at once"),
        ("Task,Duration,Start,End\nA,16,2027-03-01,2027-03-02\nB,8,2027-03-01,2027-03-01\n", None, "is in hours"),
        ("Task,Duration,Start,End\nA,2,2027-03-01,2027-03-12\nB,1,2027-03-01,2027-03-05\n", None, "is in weeks"),
        ("Task,Days,Kickoff\nA,1,2027-03-08\n", None, "tasks.not_before"),
    ],
)
def test_the_verdict_names_a_doubt(plan, tasks, people, said):
    assert any(said in line for line in plan(tasks, people).verdict)


def test_the_line_of_progress_shows_a_date(plan):
    found = plan("Task,Duration\nA,6\n")
    assert found._reading.brief.figure(found.result.value) == "Mon 8 Mar"


@pytest.mark.parametrize(
    "title", ["Prerequisite for", "Predecessor of", "Voraussetzung für", "Blockiert (Abhängigkeiten)"]
)
def test_a_heading_that_turns_a_link_round(plan, title):
    assert plan(f"Task,Days,{title}\nA,1,B\nB,1,\n").summary["critical"] == ["A", "B"]


@pytest.mark.parametrize("title", ["Successor of", "Nachfolger von", "Waits for", "Blockiert von (Abhängigkeiten)"])
def test_a_heading_of_predecessors(plan, title):
    assert plan(f"Task,Days,{title}\nA,1,B\nB,1,\n").summary["critical"] == ["B", "A"]


@pytest.mark.parametrize(("kind", "days"), [("SS", 4), ("FF", 4), ("FC", 6)])
def test_kinds_of_link_under_type(plan, kind, days):
    found = plan(f"ID,Task,Days,Predecessor,Type\n1,A,4,,\n2,B,2,1,{kind}\n")
    assert (found.summary["working_days"], found.not_used) == (days, [])


def test_starts_can_be_kept_where_the_lengths_come_from_the_dates(plan):
    tasks = "Task,Start,Due\nA,2027-03-01,2027-03-02\nB,2027-03-08,2027-03-09\n"
    assert plan(tasks, column={"not_before": "Start"}).summary["working_days"] == 7
