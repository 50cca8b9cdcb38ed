"""A plan that starts from an earlier one."""

import json
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import fptsched
from fptsched import solve
from fptsched.trades.shop import brief

MONDAY = "Job,Machine,Time (min),Due\nA,M,240,2027-03-01 12:00\nB,M,240,2027-03-01 16:00\nC,M,240,2027-03-05\n"
RUSH = MONDAY + "R,M,60,2027-03-01 09:00\n"


@pytest.fixture
def plan(cli):
    def run(steps, *options, start="2027-03-01 08:00"):
        Path("steps.csv").write_text(steps)
        return cli("shop", "steps.csv", "--start", start, *options)

    return run


def slots(run):
    assert run.code == 0, run.err
    return {own["job"]: (own["start"], own["unit"]) for own in json.loads(run.out)["schedule"]}


@pytest.mark.parametrize("earlier", ["plan.xlsx", "plan.json"])
def test_it_reports_what_moved(plan, earlier):
    plan(MONDAY, "-o", earlier)
    assert "Since the earlier plan: 0 steps moved, 3 stayed." in plan(MONDAY, "--from", earlier).out
    out = plan(RUSH, "--from", earlier).out
    assert "Since the earlier plan: 3 steps moved, 0 stayed, 1 new (R)." in out
    assert "A     Mon 1 Mar 08:00  Mon 1 Mar 09:00  1 h later" in out


@pytest.mark.parametrize("earlier", ["plan.xlsx", "plan.json"])
def test_frozen_steps_stay(plan, earlier):
    plan(MONDAY, "-o", earlier)
    found = slots(plan(RUSH, "--from", earlier, "--freeze", "5h", "--json"))
    assert {name: start for name, (start, _) in found.items()} == {"A": 0, "B": 240, "R": 480, "C": 540}


def test_an_earlier_plan_is_put_on_the_new_clock(plan):
    plan(MONDAY, "-o", "plan.json")
    later = "Job,Machine,Hours,Due,Status\nA,M,4,,Done\nB,M,4,2027-03-09,\nR,M,2,2027-03-01 13:00,\n"
    found = slots(plan(later, "--from", "plan.json", "--freeze", "2h", "--json", start="2027-03-01 11:00"))
    assert found == {"B": (1, 1), "R": (5, 1)}


def test_a_step_that_cannot_stay_is_named(plan):
    plan(MONDAY, "-o", "plan.json")
    overrun = "Job,Machine,Hours,Status\nA,M,3,Running\nB,M,4,Open\n"
    run = plan(overrun, "--from", "plan.json", "--freeze", "1d", start="2027-03-01 11:00")
    assert "--freeze for 'B', which can no longer start as planned" in run.out


def test_frozen_steps_keep_their_machine_among_like_ones(plan):
    steps = "Job,Hours,Setup (min)\nA,5,10\nB,3,10\nC,2,10\nD,1,10\nE,1,10\n"
    before = slots(plan(steps, "-m", "3", "--json", "-o", "plan.xlsx"))
    after = slots(plan(steps + "R,9,10\n", "-m", "3", "--json", "--from", "plan.xlsx", "--freeze", "1d"))
    assert {name: after[name] for name in before} == before


def test_frozen_steps_of_like_machines_are_not_brought_together(plan):
    """R would be on time if A and B shared a machine."""
    steps = "Job,Hours,Earliest start (h),Due (h)\nA,2,0,\nB,2,2,\n"
    result = json.loads(plan(steps, "-m", "2", "--json").out)
    for run, unit in zip(result["schedule"], (1, 2), strict=True):
        run["unit"] = unit
    Path("plan.json").write_text(json.dumps(result))
    options = ["-m", "2", "--json", "--from", "plan.json", "--freeze", "1d"]
    run = plan(steps + "R,4,0,4\n", *options)
    assert slots(run) == {"A": (0, 1), "B": (2, 2), "R": (2, 1)}
    assert {own["machine"] for own in json.loads(run.out)["schedule"]} == {"machine"}


def write_by_hand(plan, steps, starts, *options):
    """An earlier plan of steps of an hour that no search would make."""
    result = json.loads(plan(steps, "--json", *options).out)
    for run in result["schedule"]:
        run["start"], run["end"] = starts[run["job"]], starts[run["job"]] + 1
    hours = max(starts.values()) + 1
    result["summary"] |= {"hours": hours, "finish": f"2027-03-01T{8 + hours:02}:00:00"}
    Path("plan.json").write_text(json.dumps(result))


IDLE = "Job,Machine,Hours,Due (h)\nA,M,1,20\nB,M,1,20\nC,M,1,20\nD,N,1,20\nE,N,1,20\n"


@pytest.mark.parametrize(
    ("steps", "changes"),
    [
        (IDLE, {}),
        (IDLE + "R,M,2,20\n", {"R": 3}),
        (IDLE.replace("C,M,1", "C,M,3"), {"B": 3}),
        (IDLE.replace("A,M,1,20", "A,M,1,1"), {"A": 0, "C": None}),
    ],
)
def test_what_need_not_move_stays(plan, steps, changes):
    starts = {"C": 0, "B": 2, "A": 6, "E": 3, "D": 5}
    write_by_hand(plan, IDLE, starts)
    found = {name: start for name, (start, _) in slots(plan(steps, "--from", "plan.json", "--json")).items()}
    wanted = {name: start for name, start in (starts | changes).items() if start is not None}
    assert {name: found[name] for name in wanted} == wanted


@pytest.mark.parametrize(("due", "is_kept"), [(-100, True), (2, False)])
def test_a_search_that_was_cut_short_must_gain_enough_to_move_steps(plan, monkeypatch, due, is_kept):
    """Starting A at once gains 2 of 103 hours of lateness, or the only one."""
    due = datetime(2027, 3, 1, 8) + timedelta(hours=due)
    steps = f"Job,Hours,Due\nA,1,{due}\nB,1,2027-03-09 08:00\n"
    write_by_hand(plan, steps, {"A": 2, "B": 4})
    monkeypatch.setattr(
        brief, "solve", lambda *given, **settings: replace(solve(*given, **settings), status="feasible", bound=0)
    )
    out = plan(steps, "--from", "plan.json").out
    assert ("0 steps moved, 2 stayed" in out, "better was passed over: it moves 2 steps" in out) == (is_kept, is_kept)
    assert ("100% better than the earlier one mended, which moves 0 steps" in out) != is_kept


def test_python_takes_a_plan(tmp_path):
    (path := tmp_path / "steps.csv").write_text(MONDAY)
    first = fptsched.shop(path, start="2027-03-01 08:00")
    path.write_text(RUSH)
    assert fptsched.shop(path, start="2027-03-01 08:00", previous=first, freeze="1h").summary["late_orders"] == [
        "B",
        "R",
    ]


@pytest.mark.parametrize(
    ("options", "error"),
    [
        (["--freeze", "1d"], "give that with --from"),
        (["--from", "steps.csv"], "--from takes the workbook or the JSON of an earlier plan"),
        (["--from", "plan.json", "--freeze", "3"], "must be a time with its unit"),
    ],
)
def test_bad_options(plan, options, error):
    plan(MONDAY, "-o", "plan.json")
    run = plan(MONDAY, *options)
    assert run.code == 2 and error in run.err
