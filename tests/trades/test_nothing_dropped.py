"""No column is dropped in silence, by a trade or by one of the four verbs.

Each row of `TABLES` is a verb, its options and its files. Every heading in them is renamed to nonsense in turn.
"""

import json
import re
import shlex
from datetime import date
from pathlib import Path

import pandas
import pytest

from fptsched import Sequencing, parse_result, solve
from fptsched.formats.tables.workbooks import Workbook
from tests.trades.exports import check_renaming, run_on

START = "--start 2027-03-01"
ROUTING = """Order,Op,Work Centre,Setup (min),Run per piece (min),Qty,Due Date,Status
W1,20,LATHE,30,6,10,2027-03-01,Released
W1,10,SAW,15,2,10,2027-03-01,Released
W2,10,SAW,15,1,40,2027-03-02,Done
W2,20,LATHE,20,3,40,2027-03-02,Released
"""
CENTRES = "Work Centre,Machines,Shift\nSAW,1,Mon-Fri 06:00-14:00\nLATHE,2,Mon-Fri 08:00-16:00\n"
TASKS = """ID,Task Name,Duration,Predecessors,Resource Names,Status
1,Survey,3 days,,Anna,Done
2,Draw,5 days,1,Anna,Not started
3,Price,2 days,1,Anna,Not started
4,Build,4 days,"2,3",Ben,Not started
"""
PIECES = "Mark,Profile,Length,Unit,Qty\na,Oak,2.9,m,3\nb,Ash,90,cm,2\nc,Oak,1,m,1\n"
STOCK = "Stock,Profile,Length (mm),Qty,Price\nlong,Oak,6000,1,30\nshort,Oak,3000,9,20\nlong,Ash,6000,4,9\n"
JOBS = "job,hours,after,machine,due,weight\ncut,3,,saw,2,1\nbore,2,cut,drill,4,5\ntrim,4,,saw,4,2\n"
TABLES = [
    ("shop", START, {"orders.csv": ROUTING, "centres.csv": CENTRES}),
    ("project", START, {"tasks.csv": TASKS}),
    ("cut", "--kerf 3mm", {"pieces.csv": PIECES, "stock.csv": STOCK}),
    ("sequence", "--objective tardiness --machines from-table", {"jobs.csv": JOBS}),
    ("balance", "-m 2", {"jobs.csv": "job,time,count,group\na,5,3,x\nb,4,1,x\nc,3,2,y\n"}),
    ("pack", "--deadline 6000mm", {"cuts.csv": "Part,Length (mm),Qty\na,2400,3\nb,900,5\n"}),
]
HEADINGS = [
    pytest.param(verb, options, files, title, id=f"{verb}-{title}")
    for verb, options, files in TABLES
    for title in dict.fromkeys(title for text in files.values() for title in text.split("\n")[0].split(","))
]


@pytest.mark.parametrize(("verb", "options", "files", "title"), HEADINGS)
def test_a_heading_of_nonsense_changes_nothing_or_is_named(cli, verb, options, files, title):
    check_renaming(cli, verb, files, options, title)


@pytest.mark.parametrize(
    ("verb", "table", "look"),
    [
        ("sequence", "job,time,Zzz\ncut,1,\nbore,2,cut\n", "names of other rows"),
        ("sequence", "job,time,Zzz\na,1,saw\nb,2,mill\nc,2,saw\n", "names of machines, stock or people"),
        ("sequence --unit h", "Order,Zzz,time\nA,10,1\nA,20,2\nB,10,2\nB,20,1\n", "step numbers"),
        ("sequence --unit h", "job,time,Zzz\na,1,done\nb,2,open\n", "statuses"),
        ("pack --deadline 6000", "Part,Length,Zzz\na,2400,3\nb,900,5\n", "quantities"),
        ("pack --deadline 6000", "Part,Length,Zzz\na,2400,mm\nb,2,m\n", "units"),
        ("pack --deadline 6000", "Part,Length,Zzz\na,2400,oak\nb,900,ash\nc,800,oak\n", "kinds that are not"),
    ],
)
def test_the_verdict_says_what_a_column_looks_like_and_its_command_honours_it(cli, verb, table, look):
    verb, _, options = verb.partition(" ")
    verdict = run_on(cli, verb, {"my jobs.csv": table}, options).out.partition("\n\n")[0]
    assert f"'Zzz' looks like {look}" in verdict
    remedied = cli(*shlex.split(re.findall(r"'Zzz'.*: fptsched (.*)", verdict)[0]), "--json")
    assert remedied.code == 0 and json.loads(remedied.out)["not_used"] == []
    assert "--ignore-column Zzz" in cli(verb, "my jobs.csv", *options.split(), "--strict").err
    assert cli(verb, "my jobs.csv", *options.split(), "--strict", "--ignore-column", "Zzz").code == 0


def test_strict_allows_remarks_but_no_rule_that_the_verb_cannot_honour(cli):
    assert run_on(cli, "balance", {"a.csv": "job,time,Notes\na,1,x\nb,1,x\nc,2,y\n"}, "-m 2 --strict").code == 0
    assert run_on(cli, "balance", {"a.csv": "job,time,due\na,1,4\n"}, "-m 2 --strict").code == 2


def test_every_output_names_the_column(cli):
    run = run_on(cli, "balance", {"a.csv": "job,time,Zzz\na,1,x\n"}, "-m 2 -o r.json -o r.html -o r.xlsx")
    assert "Not used: column 'Zzz'." in run.out and "Not used: column &#39;Zzz" in Path("r.html").read_text("utf-8")
    assert parse_result(Path("r.json").read_text()).not_used == ["Zzz"]
    assert "Not used: column 'Zzz'." in str(Workbook(Path("r.xlsx").read_bytes()).sheet("Summary").rows)


def test_python_names_it_too():
    result = solve(Sequencing(pandas.DataFrame({"job": ["cut", "bore"], "time": [1, 2], "Zzz": [None, "cut"]})))
    assert result.not_used == ["Zzz"] and "'Zzz' looks like names of other rows" in str(result)


@pytest.mark.parametrize(
    ("verb", "options", "table", "trade"),
    [
        ("sequence", f"{START} --method quick", ROUTING, "shop"),
        ("sequence", START, TASKS, "project"),
        ("pack", "--deadline 6m", "Part,Length,Qty\na,2.4m,3\n", "cut"),
        ("pack", "--deadline 6m", "Part,Length\na,2.4m\nb,890 mm\n", "cut"),
    ],
)
def test_a_table_of_a_trade_is_sent_there(cli, verb, options, table, trade):
    run = run_on(cli, verb, {"a.csv": table}, options)
    command = re.search(r"(?i)this looks like .*: fptsched (.*)", run.out + run.err)[1]
    assert command.startswith(trade) and cli(*shlex.split(command)).code == 0


def test_a_kerf_in_mm_makes_6m_metres(cli):
    run = run_on(cli, "pack", {"a.csv": "Part,Length,Qty\na,2999,2\n"}, "--deadline 6m --kerf 3mm --json")
    assert json.loads(run.out)["value"] == 2


def test_a_due_day_is_shown_as_that_day(cli):
    run = run_on(cli, "sequence", {"a.csv": "job,hours,Due on\na,30,2027-03-01\n"}, f"{START} -o r.xlsx -o r.html")
    assert "2027-03-01      6 h" in run.out
    assert "2027-03-02 00:00" not in Path("r.html").read_text("utf-8")
    assert Workbook(Path("r.xlsx").read_bytes()).sheet("Schedule").rows[1][-2] == date(2027, 3, 1)


def test_a_wide_gap_is_not_told_as_praise(cli):
    cli("generate", "tardiness", "--jobs", 60, "-o", "p.json")
    assert "A better schedule may exist, but none gets below" in cli("solve", "p.json", "--time-limit", 0).out


@pytest.mark.parametrize(
    ("verb", "options", "table", "trade"),
    [
        ("sequence", f"{START} -m 2 --method quick", ROUTING, "shop"),
        ("balance", "-m 2", "Order,Op,Work centre,Hours\nA,10,Saw,3\nA,20,Mill,4\nB,10,Saw,2\nB,20,Mill,5\n", "shop"),
        ("balance", "-m 2", TASKS, "project"),
        ("pack", "--deadline 99h", "Order,Op,Hours\nA,10,3\nA,20,4\nB,10,2\nB,20,5\n", "shop"),
    ],
)
def test_linked_rows_are_sent_to_their_trade_by_any_verb(cli, verb, options, table, trade):
    test_a_table_of_a_trade_is_sent_there(cli, verb, options, table, trade)


def test_times_take_their_units_from_the_next_column(cli):
    run = run_on(cli, "balance", {"a.csv": "job,time,Zzz\na,2,h\nb,20,min\nc,45,min\n"}, "-m 1 --json")
    assert (json.loads(run.out)["value"], json.loads(run.out)["not_used"]) == (185 * 60, [])


@pytest.mark.parametrize(
    ("table", "said", "unsaid"),
    [
        ("vm,size,Replicas\na,8,6\nb,32,2\n", "--column count=Replicas", "cut"),
        ("vm,size,Done?\na,8,yes\nb,32,no\n", "'Done?' looks like statuses", "cut"),
        ("Pos,name,size\n1,a,8\n2,b,9\n3,c,7\n", "Not used: column 'Pos'", "looks like"),
    ],
)
def test_what_pack_makes_of_a_column(cli, table, said, unsaid):
    verdict = run_on(cli, "pack", {"a.csv": table}, "--deadline 64").out.partition("\n\n")[0]
    assert said in verdict and unsaid not in verdict
