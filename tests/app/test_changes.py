"""What the app does with files and changes, as its page would ask for it."""

from pathlib import Path
from random import Random

import psutil
import pytest

from tests.conftest import ROOT

pytestmark = pytest.mark.xdist_group("app")
START = "2027-03-01 08:00"
ROUTED = {
    "orders.csv": "Order,Part,Qty\nA,Shaft,2\nB,Shaft,1\n",
    "routings.csv": "Part,Op,Work centre,Time per piece (h)\nShaft,10,Saw,1\nShaft,20,Mill,2\n",
}


def hard_jobs():
    """No search proves their best in good time."""
    random = Random(0)
    return "job,time\n" + "".join(f"j{at},{random.randrange(2**48)}\n" for at in range(70))


def test_a_shared_routing_is_edited_and_one_of_its_steps_pinned(app):
    assert "after 7 h" in app.drop(ROUTED, start=START).plan["headline"]
    entries = app.json("card?job=A+20")["entries"]
    assert ["piece_time", "Time per piece (h)", "2", "shared by 2 orders"] in entries
    assert "after 13 h" in app.change(kind="edit", job="A 20", entry="quantity", text="4").plan["headline"]
    assert "B by 1 h" in app.change(kind="edit", job="B 10", entry="due", text="2027-03-01 10:00").plan["headline"]
    done = app.change(kind="pin", job="B 20", start="2027-03-02T08:00:00", machine=None)
    assert done.plan["headline"].startswith("Finishes Tue 2 Mar 10:00") and "B 20" in done.plan["comparison"]["moved"]
    again = app.drop({"plan.xlsx": app.request("output/xlsx").body})
    assert again.plan["headline"] == done.plan["headline"]
    [(_, [(label, request)])] = again.reading["decisions"]
    assert label == "Unpin" and "B by 1 h" in app.change(**request).plan["headline"]


def test_a_new_export_goes_on_from_the_last_workbook(app):
    shop = ROOT / "examples" / "shop"
    app.drop({name: (shop / name).read_text() for name in ("monday.csv", "work-centres.csv")}, start=START)
    app.change(kind="count", who="MILL", count=2)
    files = {"plan.xlsx": app.request("output/xlsx").body, "wednesday.csv": (shop / "wednesday.csv").read_text()}
    reading = app.drop(files).reading
    assert [table["title"] for table in reading["tables"] if table["role"]] == ["Centres", "wednesday.csv"]
    assert reading["crews"]["MILL"] == 2 and "--from plan-2.xlsx" in reading["command"]["line"]


def test_a_project_goes_on_from_its_workbook(app):
    app.drop({"tasks.csv": "Task,Duration,Predecessors,Who\nDig,9,,Ann\nFence,1,,Bo\nGate,1,,Bo\n"}, start=START)
    app.change(kind="pin", job="Gate", start="2027-03-04T08:00", machine=None)
    assert app.change(kind="unpin", job="Gate").plan["comparison"]["moved"] == []
    app.drop({"plan.xlsx": app.request("output/xlsx").body})
    assert "2027-03-04" in next(row for row in app.request("output/csv").body.decode().split("\n") if "Gate" in row)


def test_the_workbook_of_a_test_report_can_be_dropped_again(app):
    cases = "".join(f'<testcase classname="t" name="n{at}" time="{time}"/>' for at, time in enumerate([1.5, 0.25, 2]))
    first = app.drop({"junit.xml": f"<testsuite>{cases}</testsuite>"}, machines="1").plan["headline"]
    assert "3.75" in first and app.drop({"plan.xlsx": app.request("output/xlsx").body}).plan["headline"] == first


def test_microsoft_project_xml_can_be_changed(app, cli):
    Path("tasks.csv").write_text("ID,Task,Duration,Predecessors,Who\n1,Dig,2 days,,Ann\n2,Pour,1 day,1,Bo\n")
    cli("project", "tasks.csv", "--start", "2027-03-01", "-o", "site.xml")
    assert app.drop({"site.xml": Path("site.xml").read_bytes()}).state["verb"] == "project"
    assert (
        "after 5 working days" in app.change(kind="edit", job="Dig", entry="duration", text="4 days").plan["headline"]
    )
    away = {"kind": "away", "who": "Bo", "from": "2027-03-05", "to": "2027-03-05"}
    assert "after 6 working days" in app.change(**away).plan["headline"]
    assert "Wed 10 March" in app.change(kind="pin", job="Pour", start="2027-03-10T08:00", machine=None).plan["headline"]
    assert "Wed 10 March" in app.drop({"site.xml": app.request("output/xml").body}).plan["headline"]


@pytest.mark.parametrize(
    ("text", "verb"),
    [
        ("Job,Machine,Hours\nA,M,1\n", "shop"),
        ("Job,Saw (h),Mill (h)\nA,1,2\n", "shop"),
        ("Task,Duration,Predecessors\nA,1,\nB,2,A\n", "project"),
        ("Item,Qty,Description,Length\n1,2,Rail,900\n", "cut"),
        ("order,time,due,penalty\nA,1,2,3\n", "sequence"),
        ("bid,time,profit\nA,1,2\n", "select"),
    ],
)
def test_the_trade_is_guessed(app, text, verb):
    assert app.drop({"export.csv": text}).state["verb"] == verb


def test_columns_that_nobody_knows_can_be_named(app):
    done = app.drop({"x.csv": "Wat,Hoelang,Zzz\nA,2,1\nB,x,1\n"})
    assert done.reading["error"] and done.reading["tables"][0]["rows"] == [[2, "A", "2", "1"], [3, "B", "x", "1"]]
    done = app.change(kind="meaning", table="x.csv/x", column=1, meaning="time")
    assert done.reading["error"]["cell"] == ["x.csv/x", 3, 1]
    assert app.change(kind="remove_row", table="x.csv/x", row=3).plan["headline"] == "Makespan: 2"


def test_what_would_help_can_be_stopped_and_goes_into_the_downloads(app):
    app.drop({"jobs.csv": "job,time\na,5\nb,4\nc,3\n"}, machines="2")
    app.json("do/what-if", "")
    assert app.until(lambda state: not state["isVarying"])["failure"] is None
    assert app.json("plan")["whatIf"]["rows"] == [["1 more machine", "5", "2", "proved"]]
    assert b"1 more machine" in app.request("output/html").body
    app.json("do/what-if", "")
    app.json("do/stop", "")
    assert app.until(lambda state: not state["isVarying"])["failure"] is None
    assert app.json("plan")["headline"] == "Makespan: 7"


def test_stop_keeps_the_best_and_a_crash_takes_nothing_down(app):
    app.drop({"jobs.csv": "job,time\na,1\n"}, machines="9")
    app.upload({"jobs.csv": hard_jobs()}, adds=True)
    first = app.until(lambda state: state["isPlanned"] and state["pulses"])
    assert first["isWorking"] and app.json("plan")["status"] == "feasible"
    app.json("do/stop", "")
    stopped = app.settled()
    assert stopped.plan["status"] == "feasible" and stopped.state["pulses"][-1][1] <= first["pulses"][-1][1]
    app.json("do/search", "")
    app.until(lambda state: state["pulses"])
    max(psutil.Process(app.process.pid).children(recursive=True), key=lambda own: (own.create_time(), own.pid)).kill()
    assert "has ended" in app.until(lambda state: not state["isWorking"])["failure"]
    assert app.json("plan")["status"] == "feasible" and app.request("output/csv").body.count(b"\n") == 71
