"""Tables as planners keep them, each with the jobs that its author meant."""

import datetime as dt
import html
import re
import shlex
from fractions import Fraction
from pathlib import Path

import pandas
import polars
import pytest

from fptsched import Balancing, InputError, Job, Machine, Sequencing, solve
from tests.formats.books import workbook

TARDY = ["sequence", "--objective", "tardiness", "--start", "2027-03-01 08:00"]
PACK = ["pack", "--deadline", 500]


def short(value):
    return repr(value[:28]) if isinstance(value, str) else "book" if isinstance(value, bytes) else ""


@pytest.mark.parametrize(
    "content",
    [
        "Part,Width (mm),Cycle time (h)\nP1,40,6\nP2,35,9\nP3,20,4\n",
        "Job,Size,Hours needed\na,42,6\nb,38,9\nc,12,4\n",
        "Job,Start time,Planned duration\na,08:00,6\nb,09:00,9\nc,11:00,4\n",
        "Job,Lead time (days),Run time (h)\na,30,6\nb,30,9\nc,10,4\n",
        "Tâche;Durée (heures);Client\na;6;x\nb;9;y\nc;4;z\n",
        "Vorgang;Bearbeitungszeit in Std.\na;6\nb;9\nc;4\nSumme;19\n",
        'Tarea,Tiempo estimado\na,6\nb,9\nc,4\nPromedio,"6,33"\n',
        "jobName,durationHours\na,6\nb,9\nc,4\n",
        "Order,Qty,Total hours\na,500,6\nb,20,9\nc,12,4\n",
        "Order,Hours\nWO-1,6\nWO-2,9\nWO-3,4\nAll orders,19\n",
        "Order,Hours\nCell 1 total,15\nWO-1,6\nWO-2,9\nSubtotal,4\nWO-3,4\n",
        "Cell,Order,Hours\nA,WO-1,6\nA,WO-2,9\n,,15\nB,WO-3,4\n,,4\n,,19\n",
        "Order,Hours\na,6\nb,9\nc,4\nMin,4\nMax,9\nCount,3\nTOTAL:,19\n",
        "Order,Hours\nWO-1,6\nWO-2,9\nWO-3,4\n\nReport generated 1 March 2027, 08:00, page 1\n* estimates only\n",
        "Order,Hours\nLathe work:,\nWO-1,6\nWO-2,9\nPage 1 of 2,\nOrder,Hours\nWO-3,4\n",
        "Order,Hours\nWO-1,6\nWO-2,9\nWO-3,4\nTotal,25\n",
        "Order,Duration\n,(h)\na,6\nb,9\nc,4\n",
        "Order,Processing\nno,time\na,6\nb,9\nc,4\n",
        "6, 9, 4",
        "6,9,4\n",
        workbook([["Order", "Hours"], ["Saw", 6], ["Mill", 9], ["Weld", 4], ["Week 9", ("=SUM(B2:B4)", 19)]]),
        workbook(
            [["Machine", "Hours"], ["Saw", 40]],
            [["Order", "Hours"], ["a", 6], ["b", 9], ["c", 4]],
            names=["Machines", "Orders"],
        ),
        workbook(
            [["time"], [1]],
            [["time"], [6], [9], [4]],
            finish=lambda book, sheets: (sheets[1].activate(), sheets[0].hide()),
        ),
        workbook(
            [["", ""], ["Order", "Hours"], ["a", 6], ["b", 9], ["c", 4]],
            finish=lambda _, s: s[0].merge_range("A1:B1", "Plan"),
        ),
    ],
    ids=short,
)
def test_three_jobs_of_6_9_and_4(read, content):
    done = read(content)
    assert done.times == [6, 9, 4] and [job.count for job in done.jobs] == [1, 1, 1], done.err


@pytest.mark.parametrize(
    ("content", "times"),
    [
        ("Order,Hours\nFrame,6\nShaft,9\nGear,4\nHousing,19\n", [6, 9, 4, 19]),
        ("Order,Hours\nWO-1,6\nWO-2,9\nWO-3,4\nWO-4,19\n", [6, 9, 4, 19]),
        ("Job,Hours\nA,6\nB,9\nCell 1 total,15\nC,4\nD,1\nCell 2 total,5\nE,20\n", [6, 9, 4, 1, 20]),
        (
            "Job,Hours\nA,6\nB,9\nCell 1 total,15\nC,4\nD,1\nCell 2 total,5\nFrame,20\nE,1\nCell 3 total,21\n",
            [6, 9, 4, 1, 20, 1],
        ),
        ("Job,Hours\nA,2\nB,4\nC,3\nHousing,9\nTotal,18\n", [2, 4, 3, 9]),
        ("Order,Hours\nTotal station survey,6\nSum check,9\nMean stack,4\n", [6, 9, 4]),
        ("Owner,Hours\nAnna,6\nMax,9\nTom,4\n", [6, 9, 4]),
        ("test_sum 3\ntest_total 3\ntest_time 6\n", [3, 3, 6]),
        ("43 1/8\n48-7/8\n44½\n1/2\n", [Fraction(345, 8), Fraction(391, 8), 44.5, 0.5]),
        ("rail 43 1/8\npost 2 7/8\n", [Fraction(345, 8), Fraction(23, 8)]),
        ('Part,Length\na,"3\' 7 1/8"""\nb,12 in\n', [Fraction(345, 8), 12]),
        ("Part,Length (m)\na,1.2\nb,80 cm\n", [1.2, 0.8]),
        ("48, 30, 19,\n36, 27\n", [48, 30, 19, 36, 27]),
        ("job,time (h)\na,1h30\nb,2 days?\nc,P1DT2H\nd,1.02:00:00\ne,1 1/2\n", [1.5, 48, 26, 26, 1.5]),
        ("job,time (min)\na,1:30 h\n", [90]),
        ("job,time (mm:ss)\na,1:30\n", [90]),
        (
            workbook(
                [
                    ["job", "time (h)"],
                    ["a", ("=TIME(1,30,0)", 0.0625)],
                    ["b", ("=TIME(26,0,0)", 26 / 24)],
                    ["c", ("=TIME(48,0,0)", 2)],
                ]
            ),
            [1.5, 26, 48],
        ),
        (
            workbook(
                [["job", "time"], ["a", ("=160/60", 160 / 60)], ["b", ("=0.1*3", 0.1 * 3)], ["c", 0.123456789012345]]
            ),
            [Fraction(8, 3), 0.3, 0.123456789012345],
        ),
    ],
    ids=short,
)
def test_times(read, content, times):
    assert read(content, verb=PACK).times == [Job("j", time).time for time in times]


@pytest.mark.parametrize(
    ("cells", "options", "dues"),
    [
        (["2027-03-01", "2027-03-02 06:00"], [], [16, 22]),
        (["2027-03-01", "2027-03-02 06:00"], ["--due-at", "00:00"], [-8, 22]),
        (["2027-03-01", "2027-03-02"], ["--due-at", "5pm"], [9, 33]),
        (["Tue 3/2/27", "Wed 3/3/27"], [], [40, 64]),
        (["Di. 02.03.2027", "1. März 2027 14:00"], [], [40, 6]),
        (["mar. 2 mars 2027", "lunes 1 de marzo de 2027"], [], [40, 16]),
        (["March 1st 2027 at 2pm", "1-Mar-27"], [], [6, 16]),
        (["20270301", "20270302T1200"], [], [16, 28]),
        (["46447", "46448.5"], [], [16, 28]),
        (["46447", "2027-03-02"], [], [16, 40]),
        (["10:00", "2:30 PM"], [], [2, 6.5]),
        (["10", "26:30"], [], [10, 26.5]),
    ],
    ids=str,
)
def test_due_dates(read, cells, options, dues):
    done = read(
        "job\thours\tdue\n" + "".join(f"j{n}\t1\t{cell}\n" for n, cell in enumerate(cells)), *options, verb=TARDY
    )
    assert [job.due for job in done.jobs] == dues


@pytest.mark.parametrize("objective", ["tardiness", "late", "max-tardiness", "completion"])
def test_a_blank_due_date_is_none(read, objective):
    done = read(
        "job,time,due\nurgent,8,8\nstock,2,\nsample,3,tbd\n",
        "--json",
        "--method",
        "auto",
        verb=["sequence", "--objective", objective],
    )
    assert (
        f'"value": {20 if objective == "completion" else 0},' in done.out
        and "no due date: 'stock', 'sample'" in done.err
    )


@pytest.mark.parametrize(
    "rows",
    [
        "Saw,6 Mill,9 Hall_1_total,15 Weld,4 Paint,2 Hall_2_total,6 Works,21",
        "Works,21 Hall_1_total,15 Saw,6 Mill,9 Hall_2_total,6 Weld,4 Paint,2",
        "Saw,6 Mill,9 ,15 Weld,4 Paint,2 ,6 Works,21 Carried_forward,21",
        "J1,6 J2,9 Subtotal,15 J3,4 J4,2 Everything,21",
        "Saw,6 Subtotal,6 Mill,9 Subtotal,9 North,15 Weld,4 Subtotal,4 Paint,2 Subtotal,2 South,6 Works,21",
    ],
)
def test_a_sum_of_sums_is_no_job(read, rows):
    table = "Job,Hours\n" + rows.replace(" ", "\n").replace("_", " ")
    done = read(table)
    assert done.times == [6, 9, 4, 2] and "--keep-totals" in done.err
    assert len(read(table, "--keep-totals").jobs) == len(rows.split())


def test_a_first_job_without_predecessors_is_no_total(read):
    done = read("task,time,after\ndig,10,\npour,3,dig\nstrip,2,pour\npaint,5,strip\n", verb=["sequence"])
    assert done.times == [10, 3, 2, 5]


def test_today_is_a_start(read):
    done = read(f"job,hours,due\na,1,{dt.date.today() + dt.timedelta(2)}\n", verb=[*TARDY[:3], "--start", "today"])
    assert done.jobs[0].due in (72, 48)  # midnight may pass meanwhile


@pytest.mark.parametrize(
    ("column", "cells", "options", "weights"),
    [
        ("Priority", ["1", "3"], [], [1, 3]),
        ("Priority", ["1", "3"], ["--priority", "rank"], [3, 1]),
        ("Priorität", ["niedrig", "Hoch"], [], [1, 3]),
        ("Priority", ["P1", "P2"], [], [2, 1]),
        ("Priority", ["1 - High", "3 - Low"], [], [3, 1]),
        ("Late fee per day", ["$48", "$1,200"], [], [2, 50]),
        ("Weight", ["50%", "2"], [], [0.5, 2]),
        ("Weight (lbs)", ["5", "2"], [], [None, None]),
        ("weight_kg", ["5", "2"], [], [None, None]),
    ],
)
def test_weights(read, column, cells, options, weights):
    done = read(
        f"job\thours\tdue\t{column}\n" + "".join(f"j{n}\t1\t1\t{cell}\n" for n, cell in enumerate(cells)),
        *options,
        verb=TARDY,
    )
    assert [job.weight for job in done.jobs] == weights


@pytest.mark.parametrize(
    ("content", "verb"),
    [
        ("job,time,Priority\na,1,1\nb,1,2\n", ["sequence"]),
        ("job,time,Order qty,Qty\na,1,1,5\n", ["balance", "-m", 1]),
        ("job,time,profit,Due date\na,2,5,1\n", ["select"]),
        ("job,time,Due date\na,2,1\n", ["sequence"]),
        ("job,Oven's time\na,2\n", ["sequence"]),
        ("job,time,Pen altyy\na,2,1\n", ["sequence"]),
        ("job,Czas (x)\na,2\n", ["sequence"]),
        ("job,Run time,Duration\na,2,3\n", ["sequence"]),
        ("Order,Hours\nWO-1,6\nWO-2,9\nWO-3,4\nEverything,19\n", ["sequence"]),
        (
            workbook([["time"], [1], [2]], finish=lambda _, sheets: sheets[0].set_row(1, options={"hidden": True})),
            ["sequence"],
        ),
    ],
    ids=short,
)
def test_a_suggested_option_can_be_pasted_and_settles_the_matter(read, content, verb):
    (line,) = [line for line in read(content, verb=verb).err.splitlines() if line.startswith(("warning", "error"))]
    flag, *rest = shlex.split(re.search(r"--\S+(?: '(?:[^']|'\"'\"')*'| [\w=]+)?", line)[0])
    done = read(content, flag, *([] if flag in ("--keep-totals", "--visible-only") else rest), verb=verb)
    assert done.code == 0 and line not in done.err


def test_the_reading_is_told_on_standard_error_and_on_the_page(read):
    done = read(
        workbook([["Order", "Est. hours", "Colour"], ["a", 6, "red"], ["b", 3, "red"], ["Total", 9]], names=["Week"]),
        "-o",
        "p.html",
    )
    assert done.err.splitlines() == [
        "note: jobs: read 2 jobs from sheet 'Week': name from 'Order', time from 'Est. hours' in h",
        "note: jobs: columns not used: 'Colour'; row 4 is a total, and is left out",
    ]
    assert "time from 'Est. hours' in h" in html.unescape(Path("p.html").read_text())


def test_a_rule_that_is_not_honoured_is_in_the_verdict_with_a_command_that_works(read, cli):
    done = read("job,time,release,deadline\na,5,9,18\nb,1,0,18\n")
    verdict = done.out.splitlines()[1]
    assert "'release', 'deadline' were not honoured" in verdict
    assert "optimal: makespan 14" in cli(*shlex.split(verdict.partition("fptsched ")[2])).out


def test_merged_cells_and_a_header_of_two_rows(read):
    def merge(_, sheets):
        for cells, text in (("A1:A2", "Order"), ("B1:B2", "Group"), ("C1:D1", "Minutes"), ("B3:B4", "die")):
            sheets[0].merge_range(cells, text)

    book = workbook([[], ["", "", "saw", "mill"], ["a", "", 9, 6], ["b", "", 12, 9]], finish=merge)
    jobs = read(book, verb=["balance", "-m", "saw=1,mill=1"]).jobs
    assert jobs == (Job("a", {"saw": 9, "mill": 6}, group="die"), Job("b", {"saw": 12, "mill": 9}, group="die"))


@pytest.mark.parametrize(
    ("table", "machines"),
    [
        ("Machine,Available (h),Speed (rpm)\nsaw,40,900\n", [Machine("saw", 1, deadline=40)]),
        ("Machine,Rate\nsaw,$85\n", [Machine("saw")]),
        ("Machine,Number\nsaw,4711\nmill,4712\n", [Machine("saw"), Machine("mill")]),
        ("Machine,Number\nsaw,2\nmill,3\nTotal,5\n", [Machine("saw", 2), Machine("mill", 3)]),
        ("Maschine;Anzahl;Leistungsgrad (%)\nsaw;2;80\n", [Machine("saw", 2, 0.8)]),
        ("Machine\nsaw\nmill\n", [Machine("saw"), Machine("mill")]),
    ],
    ids=short,
)
def test_tables_of_machines(read, table, machines):
    Path("fleet.csv").write_text(table)
    assert list(read("time\n1\n", verb=["balance", "-m", "fleet.csv"]).problem.machines) == machines


def test_jobs_and_machines_in_one_workbook(read):
    book = workbook([["Name", "Speed"], ["saw", 2]], [["Name", "Hours"], ["a", 6]])
    assert read(book, verb=["balance", "-m", "jobs"]).problem == Balancing([Job("a", 6)], [Machine("saw", speed=2)])


@pytest.mark.parametrize(
    ("name", "encoding"), [("齿轮", "gbk"), ("検査", "cp932"), ("절단", "cp949"), ("ねじ", "cp932")]
)
def test_short_eastern_names(read, name, encoding):
    assert read(f"job,time\n{name},1\n".encode(encoding)).jobs[0].name == name


@pytest.mark.parametrize("library", [pandas, polars])
def test_a_frame_gets_its_own_columns_and_dates_back(library):
    dues = [dt.datetime(2027, 3, 1), None]
    frame = library.DataFrame({"order": ["a", "b"], "duration": [20, 2], "due": dues, "customer": ["x", "y"]})
    with pytest.raises(InputError, match='start="today"'):
        Sequencing(frame, "tardiness")
    result = solve(Sequencing(frame, "tardiness", start="2027-03-01 08:00", unit="h"))
    rows = result.to_frame().set_index("job")
    assert (result.value, rows.loc["a", "end"], rows.loc["b", "customer"]) == (4, dt.datetime(2027, 3, 2, 4), "y")


def test_a_named_index_gives_the_names_and_an_ignored_rule_is_in_the_reason():
    frame = pandas.DataFrame({"time": [3, 4], "release": [0, 9]}, pandas.Index([101, 102], name="ticket"))
    problem = Balancing(frame, 2)
    assert [job.name for job in problem.jobs] == ["101", "102"] and "'release'" in solve(problem).reason


@pytest.mark.parametrize(
    "table",
    [
        "from,STEEL,Brass\nsteel,0,2\nBRASS,3,0\n",
        "steel,brass,from,remarks\n0,2,steel,checked\n3,0,brass,\n",
        "to,time,from\nbrass,2,steel\nsteel,3,brass\n",
    ],
)
def test_untidy_set_ups(read, table):
    Path("setups.csv").write_text(table)
    setups = read("job,time,family\na,1,steel\nb,1,brass\n", "--setups", "setups.csv", verb=["sequence"]).problem.setups
    assert (setups["steel"]["brass"], setups["brass"]["steel"]) == (2, 3)


def test_a_blank_price_is_not_the_length(read):
    Path("stock.csv").write_text("stock,length,price\nshort,10,3\nlong,20,\n")
    assert "row 3: price is missing" in read("piece,length\na,4\n", "-m", "stock.csv", verb=["pack"]).err


@pytest.mark.parametrize("label", ["Hall 1 total", "= Grand total so far", "Zwischensumme:", "SUM (all)"])
def test_a_total_is_found_in_a_long_table(read, label):
    rows = "".join(f"order {n} of the sum due,2\n" for n in range(1_200))
    assert read(f"job,time\n{rows}{label},2400\nrush,1\n").times == [2] * 1_200 + [1]
