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
            "with Mason and must end by Thu 4 March; Mason can do no more than 100% at a time; from the start until "
            "Thu 4 March, the working time is 4 days. The least change that mends it: a deadline of Fri 5 March for "
            "'Floor' and 'Walls', or 1 more like Mason."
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


def test_a_fixed_start_and_a_wait_get_the_amount_that_mends_them(table):
    def shop(move, start):
        rows = f"Order,Op,Machine,Hours,Move (h),Must start on\nA,10,SAW,3,{move},\nA,20,MILL,2,,2027-03-01 {start}\n"
        return fptsched.shop(table(rows), start=START)

    mends = "1 h 30 min less wait between A 10 and A 20, or starting A 20 later, at Mon 1 Mar 13:00."
    assert shop(2, "11:30").verdict[0].endswith(mends)
    assert shop(0.5, "11:30").summary and shop(2, "13:00").summary
    assert not shop(0.51, "11:30").summary and not shop(2, "12:59").summary


def test_a_deadline_that_is_a_date_is_not_shown_as_the_next_day(table):
    orders = table("Order,Machine,Hours,Deadline\n" + "".join(f"{name},LATHE,5,2027-03-01\n" for name in "ABC"))
    plan = fptsched.shop(orders, start=START, hours="Mon-Fri 08:00-16:00", machines="LATHE=2")
    assert "each of A, B and C takes 5 h on LATHE and must end by the end of Mon 1 Mar;" in plan.verdict[0]


def test_a_holiday_is_named_in_a_conflict_and_in_what_a_task_waited_for(table, tmp_path):
    tasks = table("Task,Duration,Who,Deadline\nWire,3,Anna,2027-03-05\n")
    people = table("Name,Max Units,Holidays\nAnna,100%,2027-03-02..2027-03-04\n", "people.csv")
    assert "is 5 days and Anna works only 2 days." in fptsched.project(tasks, people, start=START).verdict[0]
    fptsched.project(tasks, people, start=START, objective="tardiness").save(tmp_path / "plan.html")
    assert "it pauses for 3 working days, for Anna to be at work." in (tmp_path / "plan.html").read_text()


def test_a_wait_is_told_as_one_task_and_a_crew_as_a_number(table):
    rows = "Task,Duration,Predecessors,crew,Deadline\nPour,1,,4,\nDig,1,,3,2027-03-01\nDry,2 edays,Pour,,2027-03-03\n"
    reason = fptsched.project(table(rows), start=START, resources="crew=6").verdict[0]
    assert "'Dry' follows 'Pour', takes 2 calendar days and must end by Wed 3 March; there are only 6 of crew" in reason
    assert "Dry ends" not in reason and "or 1 more of crew." in reason


def test_one_more_machine_does_not_free_the_steps_that_are_pinned_to_another(table):
    orders = table("Order,Machine,Hours\nA,LATHE,4\nB,LATHE,4\n")
    pins = [f"{name}=2027-03-01 08:00 on LATHE #1" for name in "AB"]
    plan = fptsched.shop(orders, start=START, machines="LATHE=2", pin=pins, what_if=True)
    assert "1 more" not in plan.verdict[0] and gains(plan)["1 more LATHE"] == ("none", True)


def test_longer_hours_reach_all_machines_of_a_work_centre(table):
    orders = table("Order,Machine,Hours\nA,LATHE,9\nB,LATHE,9\nC,SAW,1\n")
    centres = table("Work Centre,Machines,Shift\nLATHE,2,Mon-Fri 08:00-16:00\nSAW,1,Mon-Fri 08:00-12:00\n", "wc.csv")
    plan = fptsched.shop(orders, centres, start=START, away="LATHE #2=2027-03-05", what_if=True)
    assert gains(plan)["1 h more each working day on LATHE"] == ("16 h earlier", True)


def test_no_gain_comes_from_putting_frozen_steps_on_one_machine(table, tmp_path):
    """A is frozen on one lathe, and then B on the other. C would end at 12:00 if they could share."""
    rows = "Order,Machine,Hours\nA,LATHE,2\nB,LATHE,2\nS,SAW,1\nT,SAW,1\n"
    pins = ["A=2027-03-01 08:00 on LATHE #1", "B=2027-03-01 10:00 on LATHE #2"]
    fptsched.shop(table(rows), start=START, machines="LATHE=2", pin=pins).save(old := tmp_path / "old.xlsx")
    orders = table(f"{rows}C,LATHE,4\n")
    plan = fptsched.shop(orders, start=START, machines="LATHE=2", previous=old, freeze="1d", what_if=True)
    assert plan.summary["finish"] == "2027-03-01T14:00:00"
    assert gains(plan) == {"1 more LATHE": ("2 h earlier", True), "1 more SAW": ("none", True)}


def test_a_day_more_does_not_save_a_deadline_that_passed_a_week_ago(table):
    plan = fptsched.shop(table("Order,Machine,Hours,Deadline\nA,SAW,2,2027-02-20\n"), start=START, what_if=True)
    assert gains(plan) == {"all deadlines a day later": ("none", True)}
