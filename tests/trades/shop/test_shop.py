"""The rules of a shop, its errors, and how it answers."""

import json
import re
import shlex
import shutil
from datetime import date, datetime, time, timedelta

import pytest
from python_calamine import CalamineWorkbook

import fptsched
from fptsched.formats.tables.writing import Sheet, write_workbook
from tests.conftest import ROOT
from tests.trades.exports import run_on

ROUTING = """Order,Op,Work Centre,Setup (min),Time (min),Due Date
A,10,Saw,15,60,2027-03-01 02:00
A,20,Mill,30,120,2027-03-01 02:00
B,10,Saw,15,30,2027-03-01
"""


@pytest.fixture
def shop(cli):
    def run(steps, options="", **others):
        files = {"steps.csv": steps} | {f"{name}.csv": text for name, text in others.items()}
        return run_on(cli, "shop", files, f"--start 2027-03-01 {options}")

    return run


@pytest.fixture
def solved(shop):
    def run(steps, options="", **others):
        done = shop(steps, f"{options} --json", **others)
        assert done.code == 0, done.err
        return json.loads(done.out)

    return run


def starts(result):
    return {run["job"]: run["start"] for run in result["schedule"]}


def test_the_answer_comes_first(shop):
    lines = shop(ROUTING).out.splitlines()
    assert lines[0] == "Finishes Mon 1 Mar 03:15, after 3 h 15 min. 1 of 2 orders is late: A by 1 h 15 min."
    assert lines[1] == "No plan has less lateness in all."
    assert next(line for line in lines if line.startswith("B ")).endswith("  Mon 1 Mar")


def test_the_time_taken_counts_from_the_first_shift(shop):
    out = shop("Job,Hours\nA,2\n", "--hours 'Mon-Fri 06:00-14:00'").out
    assert out.startswith("Finishes Mon 1 Mar 08:00, 2 h after work begins on Mon 1 Mar 06:00.")


def test_of_plans_without_lateness_one_that_finishes_first_is_taken(solved):
    steps = "Job,Machine,Hours,Due (h)\nA,M,5,50\nA,N,1,50\nB,M,1,60\nB,N,5,60\nC,M,2,55\nC,N,2,55\n"
    result = solved(steps)
    assert (result["status"], result["value"], result["summary"]["hours"]) == ("optimal", 0, 9)


def test_an_earlier_finish_makes_no_order_later(solved):
    result = solved("Job,Machine,Hours,Due (h)\nA,M,5,6\nA,N,1,6\nB,M,1,60\nB,N,5,60\n")
    assert (result["value"], result["summary"]["hours"]) == (0, 11)


def test_a_hold_leaves_out_what_waits_for_it_unless_it_has_an_end(solved):
    steps = "Job,Op,Machine,Hours,Hold,Earliest start (h)\nA,1,M,1,,\nA,2,M,1,x,\nA,3,M,1,,\nB,1,N,1,no drawing,5\n"
    assert starts(solved(steps)) == {"A 1": 0, "B 1": 5}


def test_branches_without_a_due_date_need_no_job_for_their_end(solved):
    steps = "Order,ID,Machine,Hours,After,Due (h)\nA,a,M,1,,\nA,b,N,3,a,\nA,c,O,5,a,\nB,d,M,1,,9\n"
    assert sorted(starts(solved(steps))) == ["a", "b", "c", "d"]


def test_the_summary(solved):
    summary = {"finish": "2027-03-01T03:15:00", "hours": 3.25, "late_orders": ["A"], "late_hours": 1.25}
    assert solved(ROUTING)["summary"] == summary


def test_a_setup_may_wait_for_the_step_before(solved, cli):
    assert solved(ROUTING, "--no-early-setups -o plan.xlsx")["summary"]["hours"] == 3.75
    assert json.loads(cli("shop", "plan.xlsx", "--json").out)["summary"]["hours"] == 3.75


def test_the_saved_problem_verifies(solved, cli):
    solved(ROUTING, "--save-problem problem.json -o result.json")
    assert cli("verify", "problem.json", "result.json").code == 0


def test_the_workbook_has_what_is_printed(solved):
    solved(ROUTING, "-o plan.xlsx")
    book = CalamineWorkbook.from_path("plan.xlsx")

    def rows(name):
        header, *body = book.get_sheet_by_name(name).to_python()[2:]
        return [dict(zip(header, row, strict=True)) for row in body]

    assert [(row["Work centre"], row["ID"]) for row in rows("Dispatch")] == [
        ("Saw", "A 10"),
        ("Saw", "B 10"),
        ("Mill", "A 20"),
    ]
    assert [(row["Order"], row["End"], row["Due"], row["Late by (h)"]) for row in rows("Order ends")] == [
        ("B", datetime(2027, 3, 1, 2), date(2027, 3, 1), 0),
        ("A", datetime(2027, 3, 1, 3, 15), datetime(2027, 3, 1, 2), 1.25),
    ]
    assert [(row["Work centre"], row["Load (%)"]) for row in rows("Load")] == [("Saw", 62), ("Mill", 77)]


def test_the_template_solves_as_it_is(cli):
    assert cli("shop", "--template", "new.xlsx").code == 0
    result = json.loads(cli("shop", "new.xlsx", "--json", "--strict").out)
    assert (result["status"], len(result["schedule"]), result["not_used"]) == ("optimal", 4, [])


def test_a_row_of_units_below_the_headings(solved):
    assert solved("Job,Qty,Set-up,Time per piece\n,-,min,min\nA,10,30,3\n")["summary"]["hours"] == 1


def test_the_guide_shows_what_is_printed(cli):
    shutil.copytree(ROOT / "examples", "examples")
    shown = re.findall(
        r"```sh\n([^`]*)```\n\n```text\n(.*?)```", (ROOT / "docs/shop-floor.md").read_text("utf-8"), re.S
    )
    assert len(shown) > 3
    for commands, text in shown:
        *_, last = (cli(*shlex.split(line)[1:]) for line in commands.replace("\\\n", "").splitlines())
        assert last.out.startswith(text)


def test_other_sheets_of_a_workbook_are_named_and_change_nothing(cli):
    sheets = [
        Sheet("Customers", ["Name", "City"], [["Acme", "Leeds"], ["Birch", "York"]]),
        Sheet("Jobs", ["Job", "Part", "Hours"], [["A", "P", 2], ["B", "Q", 3]]),
        Sheet("Log", ["Date", "Change"], [[date(2027, 3, 1), "first draft"]]),
        Sheet("Stock", ["Part", "Qty"], [["P", 40], ["Q", 9]]),
    ]
    write_workbook("book.xlsx", sheets)
    lines = cli("shop", "book.xlsx", "--start", "2027-03-01").out.splitlines()
    assert lines[0] == "Finishes Mon 1 Mar 05:00, after 5 h."
    assert lines[2] == "Not used: sheet 'Customers'; sheet 'Log'; sheet 'Stock'."


def test_a_workbook_has_its_own_kinds_of_cell(cli):
    sheets = [
        Sheet("A", ["Job", "Machine", "Run time", "Due"], [[1, 350, timedelta(hours=9), datetime(2027, 3, 2, 6)]]),
        Sheet("B", ["Machine", "Days", "From", "To", "Off"], [[350, "Mo-Fr", time(6), time(14), date(2027, 3, 2)]]),
    ]
    write_workbook("book.xlsx", sheets)
    summary = json.loads(cli("shop", "book.xlsx", "--start", "2027-03-01", "--json").out)["summary"]
    assert (summary["finish"], summary["late_hours"]) == ("2027-03-03T07:00:00", 25)


def test_python_takes_frames():
    pandas = pytest.importorskip("pandas")
    steps = pandas.DataFrame({"Job": ["a", "b"], "Hours": [1.5, 2], "Due": pandas.to_datetime(["2027-03-02", None])})
    plan = fptsched.shop(steps, start=date(2027, 3, 1), machines=2, hours="Mon-Fri 08:00-16:00")
    assert plan.summary["hours"] == 10
    assert sorted(plan.to_frame()["Order"]) == ["a", "b"]


def test_a_day_off_removes_the_shifts_that_begin_on_it(solved):
    result = solved("Job,Hours\nA,8\nB,8\n", "--hours 'Mon-Fri 22:00-06:00' --off 2027-03-02")
    assert sorted(run["end"] for run in result["schedule"]) == [30, 78]


def test_yesterdays_day_off_removes_this_mornings_hours(solved):
    assert starts(solved("Job,Hours\nA,1\n", "--hours 'daily 22:00-06:00' --off 2027-02-28")) == {"A": 22}


def test_a_wait_runs_round_the_clock(solved):
    steps = "Job,Machine,Hours,Cooling (h)\nA,Oven,8,20\nA,Saw,1,\n"
    assert starts(solved(steps, "--hours 'Mon-Fri 08:00-16:00'"))["A Saw"] == 36


def test_just_in_time(solved):
    result = solved("dish,minutes,due\nroast,150,13:00\npeas,10,13:00\n", "-m unlimited --objective just-in-time")
    assert [run["end"] for run in result["schedule"]] == [780, 780]


def test_priority_decides_who_is_late(solved):
    steps = "Job,Hours,Due,Priority\nA,2,2027-03-01 02:00,1\nB,2,2027-03-01 02:00,5\n"
    assert solved(steps)["summary"]["late_orders"] == ["A"]
    assert solved(steps, "--priority rank")["summary"]["late_orders"] == ["B"]
    assert solved(steps, "--objective makespan")["not_used"] == ["Priority"]


@pytest.mark.parametrize("objective", ["tardiness", "max-tardiness", "just-in-time"])
def test_an_order_with_branches_is_late_once(solved, objective):
    steps = "Order,ID,Machine,Hours,After,Due (h)\nA,a,M,1,,2\nA,b,N,3,a,2\nA,c,O,5,a,2\n"
    result = solved(steps, f"--objective {objective}")
    assert (result["value"], result["summary"]["late_hours"]) == (4, 4)


def test_a_running_step_goes_on_first_without_a_setup(solved):
    steps = "Job,Machine,Setup (h),Hours,Status,% Complete,Due (h)\nA,M,1,8,Running,75%,99\nB,M,1,1,Open,,1\n"
    result = solved(steps, "--hours 'daily 06:00-14:00'")
    assert [(run["job"], run["start"], run["end"]) for run in result["schedule"]] == [("A", 6, 8), ("B", 9, 10)]


def test_a_cancelled_step_passes_on_what_it_followed(solved):
    steps = "Job,Op,Machine,Hours,Status\nA,1,M,2,Open\nA,2,N,9,Cancelled\nA,3,O,1,Open\n"
    assert starts(solved(steps)) == {"A 1": 0, "A 3": 2}


def test_two_steps_of_an_order_may_be_running(solved):
    steps = "Job,Op,Machine,Hours,% Complete\nA,1,M,10,50\nA,2,N,10,90\nA,3,O,1,0\n"
    assert starts(solved(steps)) == {"A 1": 0, "A 2": 0, "A 3": 5}


def test_nothing_may_be_left(shop):
    assert shop("Job,Hours,Status\nA,1,Done\n").out.startswith("Nothing is left to do.")


@pytest.mark.parametrize(
    ("steps", "said"),
    [
        ("Job,Hours,Status\nA,1,Open\nB,1,Frobbed\n", "Not used: 'Frobbed' in 'Status'"),
        ("Job,Hours,Status\nA,1,On hold\n", "Left out as on hold, or behind a step that is: A."),
        ("Job,Hours,Status\nA,1,Blocked\n", "Not used: 'Blocked' in 'Status'"),
        ("Job,Hours,Qty\nA,1,3\n", "'Hours' is taken for each piece; --column lot_time=Hours"),
        ("Job,Part,Hours,Setup (h)\nA,P,1,1\nB,P,1,1\n", "the same 'Part'; --column steps.family=Part shares it"),
        ("Job,Hours,Due\nA,1,KW 10\n", "A week in 'Due' stands for its Friday"),
        ("Job,Hours\nA,1\nB,1\n", "one machine does it all"),
        ("Job,Hours,% Done\nA,1,1\nB,1,0\n", "1 is 100%"),
        ("Job,Hours,Fixed start\nA,1,2027-02-01 08:00\n", "the fixed start of 'A', which is before the plan begins"),
        ("Job,Hours,Completion Date\nA,1,2027-02-01\nB,1,2027-04-01\n", "Not used: column 'Completion Date'"),
        ("Job,Hours,Status\nA,1,Running\nB,1,Running\n", "Another step is running on the machine of 'B'"),
    ],
)
def test_the_verdict_says_what_was_assumed_or_not_honoured(shop, steps, said):
    assert said in shop(steps).out.partition("\n\n")[0]


@pytest.mark.parametrize(
    ("steps", "error"),
    [
        ("Job,Machine,Hours\nA,Saw,1\nB,Laser,1\n", "row 3, column 'Machine': machine names an unknown work centre"),
        ("Job,Machine,Hours\nA,Saw + Mill,1\n", "row 2, column 'Machine': machine is 'Saw + Mill', but a step runs"),
        ("Job,Hours,After\nA,1,B\nB,1,A\n", "row 2, column 'After': after makes a cycle: 'A' -> 'B' -> 'A'"),
        ("Job,Hours,After\nA,1,Z\n", "row 2, column 'After': after names an unknown step or order 'Z'"),
        ("Job,Hours\nA,1\nB,3 kg\n", "row 3, column 'Hours': time must be"),
        ("Job,Hours\nA,-1\n", "row 2, column 'Hours': time must"),
        ("Job,Hours\nA,\nB,1\n", "row 2, column 'Hours': time is missing"),
        ("Job,Time\nA,1\n", "row 2, column 'Time': time has no unit"),
        ("Job,Time,Time unit\nA,1,min\nB,1,kg\n", "row 3, column 'Time unit': unit must be a unit of time"),
        ("Job,Time,Time unit\nA,1,kg\n", "row 2, column 'Time unit': unit must be a unit of time"),
        ("Job,Time (kg),Setup (h)\nA,1,1\n", "column 'Time (kg)'"),
        ("Job,Hours,% Complete\nA,1,140\n", "row 2, column '% Complete': percent must be from 0 to 100"),
        ("Job,Route,Hours\nA,Saw > Mill,3\n", "row 2, column 'Hours': time must list a time for each of the 2 steps"),
        ("Job,Route\nA,Saw 1h > Laser 2h\n", "row 2, column 'Route': centre names an unknown work centre 'Laser'"),
        ("Job,Route\nA,Saw 1h > Mill\n", "row 2, column 'Route': time is missing"),
        ("Job,Op,Hours\nA,10,1\nA,10,1\n", "row 3, column 'Op': step 10 of 'A' is listed twice"),
    ],
)
def test_an_error_names_its_cell(shop, steps, error):
    run = shop(steps, centres="Work centre,Count\nSaw,1\nMill,1\n")
    assert run.code == 2 and "error: steps.csv: " in run.err and error in run.err


def test_an_order_without_a_routing_is_an_error(shop):
    run = shop("Part,Op,Hours\nShaft,10,1\n", orders="Order,Part,Qty\n1,Shaft,2\n2,Shoft,2\n")
    assert "orders.csv: row 3, column 'Part': part has no steps in steps.csv" in run.err


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ("Job,Hours,Pausable\nA,10,no\n", "A needs 10 h without a pause, and the longest shift is 8 h."),
        (
            "ID,Machine,Hours,Deadline (h),After\nA,Saw,2,,\nB,M,1,12,A\nC,Saw,2,,\nD,N,1,12,C\n",
            "B and D must end by Mon 1 Mar 12:00, so Saw must do 4 h of A and C in 3 h.",
        ),
        ("Job,Hours,Deadline\nA,9,2027-03-01\n", "but cannot before Tue 2 Mar 09:00, even with the shop to itself."),
        ("Job,Hours,Fixed start\nA,1,2027-03-01 20:00\n", "A is fixed at Mon 1 Mar 20:00, when machine does not work."),
        ("Job,Hours,Fixed start (h)\nA,2,8\nB,1,9\n", "A and B are fixed so that they both need machine at Mon 1 Mar"),
    ],
)
def test_why_there_is_no_plan(shop, steps, reason):
    run = shop(steps, "--hours 'Mon-Fri 08:00-16:00'")
    assert run.code == 1 and reason in run.out
