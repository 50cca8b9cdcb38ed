"""Lateness, widths, cutting lists and workbooks."""

import csv
import datetime as dt
import pickle
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from fptsched import Balancing, Job, Result, Sequencing, parse_result, solve
from fptsched.generate.families import generate
from fptsched.model.results import Run
from fptsched.report import page, terminal
from fptsched.report.labels import columns
from fptsched.report.timeline import Timeline
from fptsched.report.views import display_of
from fptsched.verify.timed import OffTimes
from tests.conftest import ROOT
from tests.formats.books import workbook

ORDERS = b"""order;hours;Due date;mass;code;placed
a;30;01.03.2027;1,5;007;13.02.2027
b;20;01.03.2027;12;8;14.02.2027
c;1;09.03.2027;3;9;
"""
PLAN = ["sequence", "-", "--objective", "tardiness", "--start", "2027-03-01"]


def test_lateness_is_everywhere(cli):
    done = cli(*PLAN, "-o", "plan.csv", stdin=ORDERS)
    assert "1 job is late, by 26 h." in done.out and "late by" in done.out and "waiting" not in done.out
    rows = {row["job"]: row for row in csv.DictReader(Path("plan.csv").open())}
    assert (rows["a"]["due"], rows["a"]["late by"], rows["b"]["late by"]) == ("2027-03-02 00:00:00", "26", "0")


def test_copies_are_late_one_by_one():
    result = solve(Sequencing([Job("a", 2, 5, due=5)], "tardiness"))
    assert "3 jobs are late, the worst by 5." in str(result) and list(result.to_frame()["late by"]) == [5]


def test_the_workbook(cli):
    cli(*PLAN, "-o", "plan.xlsx", stdin=ORDERS)
    book = CalamineWorkbook.from_path("plan.xlsx")
    header, *rows = book.get_sheet_by_name("Schedule").to_python()
    own = dict(zip(header, next(row for row in rows if row[0] == "a"), strict=True))
    assert (own["mass"], own["code"], own["placed"], own["late by"]) == (1.5, "007", dt.date(2027, 2, 13), 26)
    assert ["late", 1] in [row[:2] for row in book.get_sheet_by_name("Summary").to_python()]
    sheet = zipfile.ZipFile("plan.xlsx").read("xl/worksheets/sheet1.xml").decode()
    assert 'state="frozen"' in sheet and '<autoFilter ref="A1:M4"/>' in sheet


@pytest.mark.parametrize("width", [60, 80, 120])
@pytest.mark.parametrize("family", ["orders", "identical", "stock", "selection", "rejection"])
def test_rows_fit_the_width(family, width):
    problem = generate(family, 0, {})
    jobs = [Job(**vars(job) | {"name": f"tests/工場/{'long_' * 20}{job.name}"}) for job in problem.jobs]
    problem = type(problem)(**{name: own for name, own in vars(problem).items() if name[0] != "_"} | {"jobs": jobs})
    rows = terminal.render(Timeline(problem, solve(problem, method="quick")), width=width).partition("\n\n")[2]
    assert max(map(columns, rows.splitlines())) <= width and "tests/" not in rows
    assert family == "stock" or "-o plan.csv lists all" in rows


def test_a_cutting_list_speaks_of_bars(cli):
    done = cli("pack", "-", "--deadline", "2 m", "--kerf", "5mm", stdin=b"piece,length (mm),qty\nleg,900,6\n")
    assert "optimal: bars 3" in done.out and "machine" not in done.out
    assert done.out.splitlines()[-1].split() == ["3", "2000", "mm", "190", "mm", "leg", "x2"]
    done = cli("pack", ROOT / "examples/cuts.csv", "-m", ROOT / "examples/stock.csv", "-o", "cuts.csv")
    assert "optimal: price" in done.out and "offcut" in Path("cuts.csv").read_text()


def test_a_result_prints_and_formats():
    result = solve(Balancing({"a": "1/3", "b": 2.5}, 1))
    assert f"{result.value:.2f} {result.bound:8.3f} {result.value}" == "2.83    2.833 17/6"
    assert repr(result.value) == "Fraction(17, 6)" and pickle.loads(pickle.dumps(result)).value == Fraction(17, 6)
    assert "b, a" in str(result) and "b, a" in str(parse_result(result.to_json()))


@pytest.mark.parametrize(
    ("arguments", "meant"),
    [
        (["balance", "x", "--machine", 2], "--machines"),
        (["solve", "x", "--timelimit=1"], "--time-limit"),
        (["balanse"], "balance"),
    ],
)
def test_a_mistyped_option_gets_a_suggestion(cli, arguments, meant):
    assert f"did you mean {meant}?" in cli(*arguments).err


def test_explain_takes_tables(cli):
    tests = ROOT / "examples/tests.csv"
    assert (
        "P4||C_max" in cli("explain", tests, "-m", 4).out
        and "P4||C_max" in cli("explain", "balance", tests, "-m", 4).out
    )
    assert "P2|prec|C_max" in cli("explain", ROOT / "examples/build.csv", "-m", 2, "--objective", "makespan").out


def _handed_back(cli, table, *verb):
    """The columns of the workbook that is written, in the order of the jobs' names."""
    assert cli(verb[0], "-", *verb[1:], "-o", "plan.xlsx", stdin=table).code == 0
    header, *rows = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("Schedule").to_python()
    return dict(zip(header, map(list, zip(*sorted(rows, key=lambda row: row[0]), strict=True)), strict=True))


@pytest.mark.parametrize("delimiter", [",", ";"])
@pytest.mark.parametrize("verb", [["sequence"], ["balance", "-m", 2]], ids=str)
@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Predecessors", ["", "1", "1,2"]),
        ("Family", ["1", "2", "3"]),
        ("WBS", ["1.2", "1.10", "1,30"]),
        ("Outline", ["1.2.10", "1.2.11", "1.3.10"]),
        ("Bin", ["1,200", "1,300", "1,400"]),
        ("Postcode", ["01067", "80331", "10115"]),
        ("Barcode", ["4006381333931", "4006381333948", "4006381333955"]),
        ("Phone", ["+4930123", "+4930124", "+4930125"]),
        ("Part", ["1E5", "2E3", "3E1"]),
        ("Logged", ["2027-03-01T08:00+01:00", "2027-03-01T08:00Z", ""]),
    ],
    ids=str,
)
def test_cells_come_back_as_they_were(cli, delimiter, verb, title, cells):
    rows = [["ID", "Task", "Hours", title], *([n, f"t{n}", 1, f'"{cell}"'] for n, cell in enumerate(cells, 1))]
    table = "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
    assert _handed_back(cli, table.encode(), *verb)[title] == cells


def test_a_workbooks_cells_keep_their_types(cli):
    cells = {"Lot": "12", "Done": True, "Serial": 1e18, "Shipped": "2027-03-01", "Wait": dt.timedelta(hours=26)}
    columns = _handed_back(cli, workbook([["job", "time", *cells], ["a", 1, *cells.values()]]), "sequence")
    assert [(type(columns[title][0]), columns[title][0]) for title in cells] == [(type(c), c) for c in cells.values()]


def test_a_date_in_disguise_comes_back_in_disguise(cli):
    cli(*PLAN, "-o", "plan.csv", stdin=b"job,hours,Due date\na,1,20270302\n")
    assert next(csv.DictReader(Path("plan.csv").open()))["Due date"] == "20270302"


def test_a_calendar_is_walked_once_however_many_machines_share_it(monkeypatch):
    jobs = [Job(f"j{n}", 150) for n in range(40)]
    problem = Sequencing(jobs, "makespan", machines=40, off=[(2 * n + 1, 2 * n + 2) for n in range(400)])
    runs = [Run(job.name, 0, 299, 1, "machine", unit) for unit, job in enumerate(jobs, 1)]
    timeline, walked, within = (
        Timeline(problem, Result("sequencing", "feasible", 299, 150, schedule=runs)),
        [],
        OffTimes.within,
    )
    monkeypatch.setattr(OffTimes, "within", lambda *span: (walked.append(own) or own for own in within(*span)))
    chart = display_of(timeline)["chart"]
    rows = next(view["rows"] for view in chart["views"] if view["title"] == "By machine")
    assert [(row["note"], row["calendar"]) for row in rows] == [("100% used", 0)] * 40
    assert list(map(len, chart["calendars"])) == [149] and len(walked) <= 2 * 149


def test_of_too_many_off_times_the_longer_are_drawn_to_the_end(monkeypatch):
    monkeypatch.setattr("fptsched.report.calendars._MOST_SPANS", 400)
    off = [(10 * n + 1, 10 * n + (2 if n % 5 else 6)) for n in range(2_000)]
    problem = Sequencing([Job("a", 16_400)], off=off)
    chart = display_of(Timeline(problem, solve(problem)))["chart"]
    assert chart["calendars"] == [off[::5]] and "but for the shorter stretches" in chart["remark"]


def test_every_text_on_the_page_is_escaped_and_harmless():
    name = '<b title="x">\x1b\u202e'
    jobs = [Job(name, 2, family=name, due=1), Job(name + "2", 9, penalty=1)]
    problem = Sequencing(jobs, "tardiness", machines=[name])
    markup = page.render(Timeline(problem, solve(problem)))
    assert markup.count(r"\u003cb title=\"x\">\u001b\u202e") > 8
    assert not any(text in markup for text in ("<b title", "\x1b", "\u202e"))
