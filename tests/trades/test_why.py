"""Why there is no plan, and what would help most, in each trade's words."""

import pytest
from python_calamine import CalamineWorkbook

import fptsched

START = "2027-03-01 08:00"


@pytest.fixture
def table(tmp_path):
    def written(text, name="table.csv"):
        (path := tmp_path / name).write_text(text)
        return path

    return written


def gains(plan):
    return {own.change: (own.saving, own.proved) for own in plan.result.what_if}


def test_a_shop_names_only_the_steps_that_conflict(table):
    rows = ["ID,Machine,Hours,Deadline,After", "small,OVEN,0.5,2027-03-01 09:00,", "P,OVEN,4,,", "Q,OVEN,4,,"]
    rows += ["P2,BENCH,1,2027-03-01 15:00,P", "Q2,PRESS,1,2027-03-01 15:00,Q"]
    plan = fptsched.shop(table("\n".join(rows)), start=START)
    assert plan.verdict[0].startswith("P2 and Q2 must end by Mon 1 Mar 15:00, so OVEN must do 8 h of P and Q in 6 h.")
    assert "a deadline of Mon 1 Mar 17:30 for P2 and Q2, or 1 more OVEN." in plan.verdict[0]


def test_a_project_names_who_is_short(table):
    rows = "Task,Duration,Who,Deadline\nWalls,3,Mason,2027-03-04\nFloor,2,Mason,2027-03-04\nPlan,1,Clerk,2027-03-02\n"
    assert (
        fptsched.project(table(rows), start=START)
        .verdict[0]
        .startswith(
            "These cannot all hold: 'Walls' takes 3 days with Mason and must end by Thu 4 March; 'Floor' takes 2 days "
            "with Mason and must end by Thu 4 March; Mason can do no more than 100% at a time; no work is done outside "
            "the working hours. The least change that mends it: a deadline of Fri 5 March for 'Floor' and 'Walls', "
            "or 1 more like Mason."
        )
    )


def test_a_cutter_hears_which_pieces_do_not_fit_and_how_many_bars_are_missing(table):
    pieces = table("Mark,Length (mm),Qty\nlong,3500,3\nshort,100,2\n")
    plan = fptsched.cut(pieces, table("Stock,Length (mm),Qty\nbar,6000,2\n", "stock.csv"))
    assert "'long' is 3 x 3500 mm; there are only 2 bars of 6000 mm" in plan.verdict[0]
    assert "short" not in plan.verdict[0] and plan.verdict[0].endswith("mends it: 1 more bar of 6000 mm.")


def test_a_shop_s_gains_reach_the_terminal_the_workbook_and_the_page(table, tmp_path):
    orders = table("Order,Machine,Hours,Due\nA,SAW,5,2027-03-01 16:00\nB,SAW,4,2027-03-01 17:00\n")
    plan = fptsched.shop(orders, start=START, hours="Mon-Fri 08:00-16:00", what_if=True)
    changes = ["1 more SAW", "1 h more each working day", "B due a day later"]
    assert gains(plan) == dict.fromkeys(changes, ("16 h less", True))
    plan.save(tmp_path / "plan.xlsx")
    plan.save(tmp_path / "plan.html")
    cells = str(CalamineWorkbook.from_path(str(tmp_path / "plan.xlsx")).get_sheet_by_name("What if").to_python())
    for shown in (plan.text(), cells, (tmp_path / "plan.html").read_text()):
        assert all(change in shown for change in changes)
    assert fptsched.shop(tmp_path / "plan.xlsx").summary == plan.summary


def test_with_nothing_late_the_gains_are_in_the_finish_and_a_day_off_stays_off(table):
    orders = table("Order,Machine,Hours,Due\nA,SAW,10,2027-03-20\n")
    plan = fptsched.shop(orders, start=START, hours="Mon-Fri 08:00-16:00", off="2027-03-02", what_if=True)
    assert [own.outcome for own in plan.result.what_if] == ["finishes Wed 3 Mar 09:00"]


def test_a_project_s_gains_are_in_working_days(table):
    plan = fptsched.project(table("Task,Duration,Who\nWalls,3,Mason\nFloor,2,Mason\n"), start=START, what_if=True)
    assert gains(plan)["1 more like Mason"] == ("2 working days earlier", True)


def test_a_cutter_s_gains_are_in_bars(table):
    plan = fptsched.cut(table("Length (mm),Qty\n2999,4\n"), stock="6m", kerf="4mm", what_if=True)
    assert gains(plan) == dict.fromkeys(["a thinner blade, of 2 mm", "new bars 500 mm longer"], ("2 bars fewer", True))
