"""Each rule of a project, on a table small enough to work out by hand."""

from datetime import datetime
from fractions import Fraction

import pytest

from fptsched import InputError, project, verify
from tests.trades.project.conftest import rows_of

HEAD = "ID,Task,Duration,Predecessors,Resource Names\n"


@pytest.mark.parametrize(
    ("link", "days"),
    [
        ("1", 6),
        ("1FS+2 days", 8),
        ("1SS", 4),
        ("1SS+3d", 5),
        ("1FF+1d", 5),
        ("1FF-1d", 4),
        ("1SF+5d", 5),
        ("1FS-25%", 5),
        ("1FS+2ed", 7),
        ("1FS+1 mon", 26),
        ('"1EA+0,5 Tage"', 6.5),
        ("Dig FS+4h", 6.5),
        ("1: SS 3", 5),
    ],
)
def test_links(plan, link, days):
    assert plan(f"{HEAD}1,Dig,4,,\n2,Lay,2,{link},\n").summary["working_days"] == days


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("3", 3),
        ("1 day?", 1),
        ("12 hrs", 1.5),
        ("1 wk", 5),
        ("1 mon", 20),
        ("1w 2d", 7),
        ("7 edays", 5),
        ("7 fTage", 5),
    ],
)
def test_durations(plan, text, days):
    assert plan(f"{HEAD}1,Dig,{text},,\n").summary["working_days"] == days


@pytest.mark.parametrize(
    ("first", "second", "days"),
    [
        ("Anna", "anna", 5),
        ("Anna/Ben", "Ben", 5),
        ("Anna; Ben", "Ben", 5),
        ("Anna[50%]", "Anna[50%]", 3),
        ("Anna[50%]", "Anna[60%]", 5),
        ("Anna", "Anna or Ben", 3),
        ("All", "Ben", 5),
        ("TBD", "TBD", 3),
        ("Sand[3 t]", "Sand[2 t]", 3),
    ],
)
def test_people(plan, first, second, days):
    assert plan(f"{HEAD}1,A,3,,{first}\n2,B,2,,{second}\n").summary["working_days"] == days


def test_work_is_divided_among_whoever_is_chosen(plan):
    found = plan("Task,Work,Who\nA,48h,Anna[50%] or Crew[300%]\n", "Name,Units\nAnna,1\nCrew,3\n")
    assert found.summary["working_days"] == 2
    assert rows_of(found)["A"]["Planned for"] == "Crew[300%]"


def test_hours_set_the_length_of_a_day_and_days_off_are_no_working_days(plan):
    found = plan(f"{HEAD}1,A,1 wk,,\n", hours="Mon-Thu 07:00-17:00", off="2027-03-02")
    assert found.summary == {"finish": "2027-03-08T17:00", "working_days": 4, "critical": ["A"]}


def test_a_part_timer_pauses(plan):
    found = plan(f"{HEAD}1,A,4,,Ben\n", "Name,Working days\nBen,Mon-Wed\n")
    assert found.summary["finish"] == "2027-03-08T17:00"


def test_a_plain_project_has_the_plainest_form(plan):
    found = plan(f"{HEAD}1,A,4,,Ben\n2,B,1,1FS+0d,Ben\n")
    assert [(job.after, job.links, job.modes) for job in found.problem.jobs] == [((), (), ()), (("A",), (), ())]
    verify(found.problem, found.result)


def test_links_between_large_summaries_pass_through_one_milestone(plan):
    rows = ["1,1,First,,", *(f"{n},2,A{n},{n % 3 + 1}," for n in range(2, 42))]
    rows += ["42,1,Second,,1FS+1d", *(f"{n},2,B{n},2," for n in range(43, 83))]
    found = plan("ID,Outline Level,Task,Duration,Predecessors\n" + "\n".join(rows))
    assert found.summary["working_days"] == 6
    assert sum(len(job.after) + len(job.links) for job in found.problem.jobs) == 80
    assert "First ends" not in found.summary["critical"]


def test_a_link_from_a_summarys_start_waits_for_its_first_task(plan):
    tasks = "ID,WBS,Task,Duration,Predecessors\n1,1,All,,\n2,1.1,A,2,\n3,1.2,B,2,2\n4,2,C,5,1SS+1d\n"
    assert plan(tasks).summary["working_days"] == 6


@pytest.mark.parametrize(
    ("title", "day", "start"),
    [
        ("Start no earlier than", "2027-03-06", 8),
        ("Must start on", "2027-03-03", 3),
        ("Must finish on", "2027-03-09", 8),
        ("Finish no earlier than", "2027-03-09", 8),
        ("Start no later than", "2027-03-01", 1),
        ("Deadline", "2027-03-02", 1),
    ],
)
def test_dates_bind(plan, title, day, start):
    found = plan(f"Task,Duration,Who,After,{title}\nA,2,Anna,,\nB,2,Anna,,{day}\nC,1,Ben,A,\n")
    assert rows_of(found)["B"]["Start"] == datetime(2027, 3, start, 8)


def test_a_due_date_is_reported_and_steers_only_on_request(plan):
    tasks = "Task,Duration,Who,After,Due date\nA,2,Anna,,\nB,2,Anna,,2027-03-02\nC,5,Ben,A,\n"
    assert plan(tasks).headline == "Finishes Tue 9 March, after 7 working days. 1 task is late."
    assert plan(tasks, objective="tardiness").headline == "Finishes Thu 11 March, after 9 working days."


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("A,3,,,2027-03-02,\n", "'A' must be finished by Tue 2 March, but cannot be before Wed 3 March"),
        (
            "A,3,,,,\nB,1,,A,,2027-03-02\n",
            "'B' must start on Tue 2 March, but what it waits for holds it back until Thu 4",
        ),
        ("A,2,Al,,2027-03-03,\nB,2,Al,,2027-03-03,\n", "Al can do no more than 100% at a time"),
    ],
)
def test_why_there_is_no_plan(plan, rows, reason):
    found = plan("Task,Duration,Who,After,Deadline,Must start on\n" + rows)
    assert found.result.status == "infeasible" and reason in found.verdict[0]


def test_a_running_task_goes_on_first_and_what_is_over_counts_as_ended(plan):
    found = plan(
        "Task,Duration,Who,After,Status,% Complete\nOld,9,Al,,Done,\nNo,9,Al,,Cancelled,\nNow,4,Al,Next,,25%\n"
        "Next,1,Al,Old; No,,\nLast,5,Bo,Next,,\n"
    )
    assert found.summary["working_days"] == 9


def test_a_running_task_with_no_figure_is_said_to_be_planned_in_full(plan):
    found = plan("Task,Duration,Status,% Complete\nA,4,In progress,\nB,4,In progress,50%\n")
    assert found.summary["working_days"] == 4 and found.verdict[1].endswith("planned in full: 'A'.")


def test_a_running_task_has_slack_too(plan):
    assert plan("Task,Duration,Who,% Complete\nA,2,Al,50%\nB,4,Bo,\n").summary["critical"] == ["B"]


def test_two_running_tasks_of_one_person_take_turns(plan):
    found = plan("Task,Duration,Who,Remaining\nA,4,Al,1\nB,4,Al,2\n")
    assert found.summary["working_days"] == 3 and "pauses" in found.verdict[1]


def test_a_lag_runs_from_when_a_done_task_finished(plan):
    tasks = "ID,Task,Duration,Predecessors,Actual Finish\n1,Pour,1,,2027-02-25\n2,Strike,1,1FS+3d,\n"
    assert plan(tasks).summary["working_days"] == 3


@pytest.mark.parametrize(("a", "b", "start"), [(1, 3, 1), (3, 1, 3), (8, 1, None)])
def test_the_files_dates_are_kept_where_they_are_as_good_as_any(plan, a, b, start):
    found = plan(f"Task,Duration,Who,Start\nA,2,Al,2027-03-0{a}\nB,2,Al,2027-03-0{b}\nC,9,Bo,2027-03-01\n")
    assert rows_of(found)["A"]["Start"].day in ([start] if start else [1, 3])
    verify(found.problem, found.result)


def test_a_finished_project(plan):
    assert plan("Task,Duration,Status\nA,4,Done\n").headline == "Nothing is left to do."


def test_slack_allows_for_people(plan):
    found = plan(f"{HEAD}1,A,2,,Al\n2,B,3,3,Al\n3,C,1,,\n4,D,1,,Bo\n5,E,2,1,\n")
    slack = {name: row["Slack (days)"] for name, row in rows_of(found).items()}
    assert slack == {"A": 0, "B": 0, "C": 1, "D": 4, "E": 1}
    assert found.summary["critical"] == ["A", "B"]


def test_slack_ends_at_a_deadline_and_spares_a_crews_other_units(plan):
    tasks = "Task,Duration,crew,After,Deadline\nA,2,1,,\nB,4,1,A,\nC,2,1,,\nD,1,0,,2027-03-03\n"
    slack = {name: row["Slack (days)"] for name, row in rows_of(plan(tasks, resources={"crew": 2})).items()}
    assert slack == {"A": 0, "B": 0, "C": 4, "D": 2}


def test_fractions_of_a_day_are_exact(plan):
    assert plan("Task,Work,Who\nA,8h,Al/Bo/Cy\n").summary["working_days"] == Fraction("0.333333")


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ("1,A,2,,Al\n2,B,2,7,Al\n", r"row 3, column 'Predecessors'.*'7', which is no task"),
        ("1,A,2,,Al\n2,B,2,7FS+1d,Al\n", r"row 3, column 'Predecessors'.*no task"),
        ("1,A,2,2,Al\n2,B,2,1SS,Al\n", r"row \d, column 'Predecessors': the links form a cycle: '[AB]' -> '[AB]'"),
        ("1,A,2,1,Al\n", r"row 2, column 'Predecessors'.*cycle"),
        ("1,A,2 kg,,Al\n", r"row 2, column 'Duration'.*'2 kg'"),
        ("1,A,2 s,,Al\n", r"row 2, column 'Duration'"),
        ("1,A,1e30,,Al\n", r"row 2, column 'Duration'.*over 100 years"),
        ("1,A,-2,,Al\n", r"row 2, column 'Duration'"),
        ("1,A,2,,Al\n2,B,2,1FS+2 kg,Al\n", r"row 3, column 'Predecessors'.*lag"),
        ("1,A,2,,Ola\n", r"row 2, column 'Resource Names'.*unknown person 'Ola'"),
        ("1,A,2,,Al[200%]\n", r"row 2, column 'Resource Names'.*200% of 'Al', and there is 100%"),
        ("1,A,2,,Al\n1,B,2,,Al\n3,C,2,1,Al\n", r"row 4, column 'Predecessors'.*several tasks"),
    ],
)
def test_an_error_names_file_row_and_column(plan, rows, complaint):
    with pytest.raises(InputError, match=rf"tasks\.csv: {complaint}"):
        plan(HEAD + rows, "Name,Max Units\nAl,100%\n")


def test_a_task_that_waits_for_its_own_summary_is_a_cycle(plan):
    with pytest.raises(InputError, match="row 3, column 'After'.*a summary's links"):
        plan("WBS,Task,Duration,After\n1,All,,\n1.1,A,1,All\n")


def test_a_long_number_beside_other_cells_is_read(plan):
    assert plan(f"ID;Task;Duration\n1;A;1\n{'9' * 40};B;2\n").summary["working_days"] == 2


def test_a_frame_may_hold_lists():
    pandas = pytest.importorskip("pandas")
    tasks = {"Task": list("abc"), "Duration": [1, 2, 3], "After": [[], [], ["a", "b"]], "Who": [["x", "y"], ["x"], []]}
    assert project(pandas.DataFrame(tasks), start="2027-03-01").summary["working_days"] == 6


@pytest.mark.parametrize("days", [("03", "10"), ("10", "03")])
def test_of_two_earliest_starts_the_later_holds(plan, days):
    head = "Task,Duration,Start no earlier than,Constraint Type,Constraint Date\n"
    assert plan(head + "A,1,2027-03-{},SNET,2027-03-{}\n".format(*days)).summary["working_days"] == 8


def test_two_fixed_starts_must_agree(plan):
    head = "Task,Duration,Must start on,Constraint Type,Constraint Date\n"
    assert plan(head + "A,1,2027-03-03 13:00,MSO,2027-03-03\n").summary["working_days"] == Fraction(7, 2)
    with pytest.raises(InputError, match="row 2, column 'Constraint Type'.*2027-03-03.*2027-03-10"):
        plan(head + "A,1,2027-03-10,MSO,2027-03-03\n")


def test_a_task_with_less_to_do_has_not_begun_in_the_workbook_either(plan, tmp_path):
    first = plan("Task,Duration,Remaining Duration,Status,Must start on\nA,7,3,Not started,2027-03-08\n")
    first.save(path := tmp_path / "plan.xlsx")
    assert first.summary["working_days"] == project(path).summary["working_days"] == 8


def test_a_name_with_a_comma_can_be_counted(plan):
    tasks, people = 'Task,Duration,Assignee\nA,1,"Diaz, Ana"\nB,1,"Diaz, Ana"\n', 'Name,Max Units\n"Diaz, Ana",100%\n'
    assert plan(tasks, people, resources=["Diaz, Ana=2"]).summary["working_days"] == 1
