"""--pin and --away."""

import json
from pathlib import Path

import pytest

STEPS = "Job,Machine,Time (h)\nA,M,4\nB,M,4\nC,M or N,2\n"


@pytest.fixture
def plan(cli):
    Path("steps.csv").write_text(STEPS)
    return lambda *options: cli("shop", "steps.csv", "--start", "2027-03-01 08:00", "-m", "M=2", *options)


def slots(run):
    assert run.code == 0, run.err
    return {own["job"]: (own["machine"], own["start"], own["end"]) for own in json.loads(run.out)["schedule"]}


def test_a_pin_fixes_the_start_and_the_machine(plan):
    assert slots(plan("--pin", "C=2027-03-01 09:30 on M #2", "--json"))["C"] == ("M #2", 1.5, 3.5)
    assert slots(plan("--pin", "C=2027-03-02 on N", "--json"))["C"] == ("N", 16, 18)


@pytest.mark.parametrize(("away", "hours"), [("M", 20), ("m #2", 8), ("N", 6), ("N #1", 6)])
def test_one_machine_or_all_of_a_centre_are_away(plan, away, hours):
    assert json.loads(plan("--away", f"{away}=2027-03-01", "--json").out)["summary"]["hours"] == hours


def test_the_workbook_keeps_them(plan, cli):
    first = plan("--away", "M #1=2027-03-01 08:00..2027-03-01 10:00", "--pin", "A=2027-03-01 11:00", "-o", "plan.xlsx")
    again = cli("shop", "plan.xlsx", "--from", "plan.xlsx")
    assert again.out.splitlines()[0] == first.out.splitlines()[0] == "Finishes Mon 1 Mar 15:00, after 7 h."


def test_machines_that_are_told_apart_have_not_moved(plan):
    plan("-o", "plan.json")
    assert "0 steps moved" in plan("--away", "M #1=2027-03-09", "--from", "plan.json", "-o", "apart.json").out
    assert "0 steps moved" in plan("--from", "apart.json").out


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        (["--pin", "Z=2027-03-01 09:00"], 0, "Not used: the pin of 'Z', which is no step."),
        (["--pin", "A=2027-02-01 09:00"], 0, "the pin of 'A', which is before the plan begins"),
        (["--pin", "A=2027-03-01 09:00", "--away", "M=2027-03-01"], 1, "when M does not work"),
        (["--pin", "A=2027-03-01 09:00 on N"], 2, "--pin puts 'A' on 'N', which cannot do it"),
        (["--pin", "A"], 2, "--pin takes values such as"),
        (["--away", "M #3=2027-03-01"], 2, "'M' has 2 machines"),
        (["--away", "Q=2027-03-01"], 2, "unknown work centre 'Q'"),
        (["--away", "M=soon"], 2, "--away "),
    ],
)
def test_what_cannot_be_is_said(plan, options, code, words):
    run = plan(*options)
    assert run.code == code and words in run.out + run.err
