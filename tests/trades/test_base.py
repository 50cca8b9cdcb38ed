"""What all trades share, tried on a small one that exists only here."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

import pandas
import pytest

import fptsched
from fptsched import Balancing, InputError, Job, parse_problem, parse_result, solve, verify
from fptsched.formats.tables.workbooks import Workbook
from fptsched.formats.tables.writing import Sheet
from fptsched.report.views import display_of
from fptsched.trades.answers import Answer, Brief
from fptsched.trades.declaring import Field, Flag, Role
from fptsched.trades.trade import Trade


class Rota(Answer):
    def __init__(self, result):
        self.result = result

    def summary(self):
        return {"hours": self.result.value}

    def headline(self):
        return f"Done in {self.result.value} hours."

    def lines(self, width):
        return [", ".join(load.jobs) for load in self.result.machines]

    def display(self, timeline):
        return display_of(timeline)

    def sheets(self):
        return [Sheet("Rota", ["Chore", "Who"], [[job, on.name] for on in self.result.machines for job in on.jobs])]


class Chores(Brief):
    def __init__(self, files):
        chores, people = files["chores"], files.get("people")
        jobs = list(map(Job, chores.texts("name"), chores.numbers("hours")))
        self.problem = Balancing(jobs, machines=people.texts("name") if people else int(files.given["hands"] or 1))

    def answer(self, result):
        return Rota(result)


TRADE = Trade(
    "cut",
    [
        Role("chores", {"name": Field("chore, name"), "hours": Field("effort", holds="numbers")}, ["name", "hours"]),
        Role("people", {"name": Field("person, name")}, ["name"]),
    ],
    [Flag("--hands", "hands", "how many")],
    Chores,
    lambda: [Sheet("Chores", ["Chore", "Effort"], [["sweep", 2]])],
)


@pytest.fixture(autouse=True)
def files(monkeypatch, cli):
    monkeypatch.setitem(sys.modules, "fptsched.trades.cut.trade", SimpleNamespace(TRADE=TRADE))
    Path("a.csv").write_text("Chore,Effort,Remark\nsweep,2,by the door\ncook,3,\nwash,1,\n")
    Path("b.csv").write_text("Name\nA\nB\n")


@pytest.mark.parametrize("given", [("a.csv", "b.csv"), ("b.csv", "--threads", 1, "a.csv"), ("a.csv", "--hands", 2)])
def test_tables_come_in_any_order(cli, given):
    run = cli("cut", *given)
    assert run.out.startswith("Done in 3 hours.\nNo plan is better.\nNot used: column 'Remark'.\n")
    assert "a.csv: read 3 rows of chores: name from 'Chore', hours from 'Effort'" in run.err


def test_json_has_the_summary_and_holds_for_the_saved_problem(cli):
    run = cli("cut", "a.csv", "b.csv", "--json", "--save-problem", "p.json")
    assert (json.loads(run.out)["summary"], json.loads(run.out)["not_used"]) == ({"hours": 3}, ["Remark"])
    verify(parse_problem(Path("p.json").read_text()), result := parse_result(run.out))
    assert result.to_json() == run.out


def test_a_workbook_is_read_again_with_the_meanings_of_its_columns(cli):
    Path("a.csv").write_text("Chore;Zzz\nsweep;2,5\ncook;3\n")
    assert "--column chores.hours=Zzz" in cli("cut", "a.csv", "b.csv").err
    cli("cut", "a.csv", "b.csv", "--column", "chores.hours=Zzz", "-o", "p.xlsx", "-o", "p.html", "-o", "p.csv")
    assert Workbook(Path("p.xlsx").read_bytes()).visible == ["Summary", "Rota", "Chores", "People"]
    assert cli("cut", "p.xlsx").out.startswith("Done in 3 hours.\nNo plan is better.\n\n")
    assert "Done in 3 hours." in Path("p.html").read_text() and Path("p.csv").read_text().startswith("Chore,Who")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--column", "hours=Nope"], "unknown column 'Nope'"),
        (["--column", "pets.name=Chore"], "unknown table in --column 'pets'"),
        (["bad.csv"], "bad.csv: row 3, column 'Effort': hours "),
        (["b.csv", "b.csv"], "second table"),
        (["-o", "a.csv"], "never overwritten"),
    ],
)
def test_errors_say_where(cli, more, message):
    Path("bad.csv").write_text("Chore,Effort\nsweep,2\ncook,lots\n")
    run = cli("cut", *["a.csv"] * (more != ["bad.csv"]), *more)
    assert run.code == 2 and message in run.err


def test_the_template_solves_and_is_not_overwritten(cli):
    assert cli("cut", "--template", "t.xlsx").code == 0
    assert cli("cut", "t.xlsx").out.startswith("Done in 2 hours.")
    assert cli("cut", "--template", "t.xlsx").code == 2


def test_python_takes_frames_and_paths():
    plan = fptsched.cut(pandas.read_csv("a.csv"), Path("b.csv"), time_limit=5)
    assert isinstance(plan, fptsched.Plan) and plan.summary == {"hours": 3} and len(plan.to_frame()) == 3
    plan.save("p.json")
    assert parse_result(Path("p.json").read_text()).not_used == ["Remark"]
    with pytest.raises(InputError, match="did you mean 'hands'"):
        fptsched.cut("a.csv", hand=2)


@pytest.mark.parametrize("name", ["r.json", "r.csv", "r.xlsx", "r.html"])
def test_a_result_saves_itself(name):
    solve(Balancing({"sweep": 2}, machines=1)).save(Path(name))
    assert name == "r.xlsx" and Workbook(Path(name).read_bytes()).names or "sweep" in Path(name).read_text()
