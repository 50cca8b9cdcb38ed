"""The trade `cut`, from its files to its outputs."""

import json
import random
from fractions import Fraction
from itertools import product
from pathlib import Path

import pandas
import pytest

import fptsched
from fptsched import parse_problem, parse_result, solve, verify
from fptsched.formats.tables.workbooks import Workbook

PIECES = "Part,Length (mm),Qty\nA,2400,2\nB,1800,3\nC,900,2\n"


@pytest.fixture
def cut(cli):
    def run(pieces, *options, stock=None):
        Path("p.csv").write_text(pieces, "utf-8")
        if stock is not None:
            Path("s.csv").write_text(stock, "utf-8")
        return cli("cut", "p.csv", *["s.csv"] * (stock is not None), *options)

    return run


def summary(run):
    assert run.code == 0, run.err
    return json.loads(run.out)["summary"]


def sheet(path, name):
    return Workbook(Path(path).read_bytes()).sheet(name).rows


@pytest.mark.parametrize(
    ("cell", "millimetres"),
    [
        ("2.4m", 2400),
        ("2,4 m", 2400),
        ("2m40", 2400),
        ("2.400 mm", 2400),
        ("1,250 m", 1250),
        ("2 400 mm", 2400),
        ("~ 89 cm", 890),
        ('92 5/8"', Fraction("2352.675")),
        ("92⅝”", Fraction("2352.675")),
        ("3' 4 1/2\"", Fraction("1028.7")),
        ("3'-4-1/2''", Fraction("1028.7")),
        ("3' 4", 1016),
        ("1 ft 2 in", Fraction("355.6")),
    ],
)
def test_lengths_as_they_are_written(cell, millimetres):
    pieces = pandas.DataFrame({"Part": ["a", "b"], "Length": [cell, "500 mm"]})
    assert fptsched.cut(pieces, stock="6m").problem.jobs[0].time == millimetres


@pytest.mark.parametrize(
    ("length", "stock", "said", "share"),
    [
        ("2400", "6m", "in mm", 0.4),
        ("240", "6m", "in cm", 0.4),
        ("2.4", "6000mm", "in metres", 0.4),
        ("96", "16ft", "in inches", 0.5),
        ("8", "16ft", "in feet; --unit in", 0.5),
        ("2400", "6", "in mm", 0.4),
        ("96", "16", "in inches", 0.5),
        ("2400mm", "6", "Stock lengths without a unit are taken to be in metres", 0.4),
    ],
)
def test_bare_numbers_take_the_unit_that_makes_sense(cut, length, stock, said, share):
    assert said in cut(f"Part,Length\na,{length}\n", "--stock", stock).out
    found = summary(cut(f"Part,Length\na,{length}\n", "--stock", stock, "--json"))
    assert found["waste_percent"] == pytest.approx(100 - 100 * share)


def test_an_option_or_a_column_settles_the_unit(cut):
    assert summary(cut("Part,Length\na,240\n", "--stock", "6m", "--unit", "mm", "--json"))["waste_percent"] == 96
    assert summary(cut("Part,Length,Unit\na,2,m\nb,100,cm\n", "--stock", "6m", "--json"))["waste_percent"] == 50


@pytest.mark.parametrize(("kerf", "bars"), [("0", 1), ("3", 2), ("0.003", 2), ("3mm", 2)])
def test_a_bare_kerf_beside_metres(cut, kerf, bars):
    assert summary(cut("Length,Qty\n3m,2\n", "--stock", "6m", "--kerf", kerf, "--json"))["bars"] == bars


@pytest.mark.parametrize(("trim", "bars"), [("10mm", 1), ("11mm", 2)])
def test_trim_is_lost_at_each_end(cut, trim, bars):
    assert summary(cut("Length (mm),Qty\n2990,2\n", "--stock", "6m", "--trim", trim, "--json"))["bars"] == bars


@pytest.mark.parametrize(
    ("stock", "price"),
    [
        ("Stock,Length (m),Price (EUR/m)\nlong,6,5\nshort,3,4.9\n", 73.5),
        ("Stock,Length (m),Price\nlong,6,5/m\nshort,3,4.90 per m\n", 73.5),
        ("Stock,Length (m),Price\nNew,6,30\nOld,2.5,0\n", 60),
        ("Stock,Length (m),Qty,Price\nBar,6,1,20\nBar,6,,30\nBar,3,0,1\n", 80),
    ],
)
def test_prices_and_counts_of_stock(cut, stock, price):
    assert summary(cut(PIECES, "--kerf", "3mm", "--json", stock=stock))["price"] == price


def test_materials_that_share_limited_stock_never_share_a_bar(cut):
    pieces = "Mark,Profile,Grade,Length (mm)\na,IPE 200,S235,1000\nb,ipe200,S355,1000\nc,IPE-200,s355,1000\n"
    stock = "Profile,Length (mm),Qty,Price\nIPE 200,6000,1,10\nIPE 200,6000,,50\nHEA 100,6000,,1\n"
    run = cut(pieces, "--json", "--save-problem", "problem.json", stock=stock)
    assert (summary(run)["bars"], summary(run)["price"]) == (2, 60)
    verify(problem := parse_problem(Path("problem.json").read_text()), parse_result(run.out))
    assert solve(problem).value == 60


def _cheapest(pieces, bars, kerf):
    """By trying every bar for every piece. None if there is no way."""
    prices = []
    for choice in product(range(len(bars)), repeat=len(pieces)):
        loads = {at: [own for own, bar in zip(pieces, choice, strict=True) if bar == at] for at in set(choice)}
        if all(
            {own[:2] for own in load} == {(bars[at][0], load[0][1])}
            and sum(own[2] + kerf for own in load) - kerf <= bars[at][1]
            for at, load in loads.items()
        ):
            prices.append(sum(bars[at][2] for at in loads))
    return min(prices, default=None)


@pytest.mark.parametrize("seed", range(25))
def test_the_price_is_that_of_exhaustive_search(seed):
    chance = random.Random(seed)
    pieces = [
        (chance.choice(["L 40", "U 80"]), chance.choice(["S235", "S355"]), chance.randint(5, 35)) for _ in "abcde"
    ]
    bars = [(name, chance.randint(30, 70), chance.randint(1, 9)) for name in ["L 40", "U 80"] * 3]
    plan = fptsched.cut(
        pandas.DataFrame(pieces, columns=["Profile", "Grade", "Length (mm)"]),
        pandas.DataFrame(bars, columns=["Profile", "Stock length (mm)", "Price"]).assign(Qty=1),
        kerf=2,
        keep=10 if seed % 2 else None,
    )
    assert plan.summary.get("price") == _cheapest(pieces, bars, 2)


def test_rests_are_gathered_and_come_back_as_stock(cli, cut):
    """3100 + 2900 and 2500 + 2000 + 1500 fill two bars, which leaves all the rest on the third."""
    pieces = "Part,Length (mm)\na,3100\nb,2900\nc,2500\nd,2000\ne,1500\nf,1700\n"
    run = cut(
        pieces, "--keep", "500mm", "--json", "-o", "plan.xlsx", stock="Stock,Length (mm),Qty,Price\nBar,6000,5,30\n"
    )
    assert summary(run) == {"bars": 3, "price": 90, "waste_percent": 0}
    assert sheet("plan.xlsx", "Stock afterwards")[1:] == [["Bar", 6000, 2, "no", 30], ["Offcut", 4300, 1, "yes", 0]]
    Path("next.csv").write_text("Part,Length (mm),Qty\nz,4000,2\n")
    assert summary(cli("cut", "next.csv", "plan.xlsx", "--json"))["price"] == 30
    assert summary(cli("cut", "plan.xlsx", "--json")) == summary(run)


def test_free_offcuts_are_not_used_up_for_nothing(cut):
    stock = "Stock,Length (mm),Qty\nBar,6000,\nOffcut,1500,3\n"
    assert cut("Part,Length (mm),Qty\na,3000,1\nb,1000,2\n", stock=stock).out.startswith("Cut from 1 bar of 6000 mm.")


def test_an_offcut_keeps_its_material(cli, cut):
    cut("Part,Profile,Length (mm)\na,L 40,1000\nb,U 80,1000\n", "--stock", "6m", "--keep", "1m", "-o", "plan.xlsx")
    Path("next.csv").write_text("Part,Profile,Length (mm),Qty\nz,L 40,4000,2\n")
    assert cli("cut", "next.csv", "plan.xlsx").out.startswith("Cut from 1 bar of 6000 mm and 1 offcut.")


def test_waste_counts_kerf_and_trim_but_no_offcut(cut):
    options = ("--stock", "1000mm", "--kerf", "5mm", "--trim", "10mm", "--json")
    assert summary(cut("Length (mm),Qty\n200,2\n", *options))["waste_percent"] == 60
    assert summary(cut("Length (mm),Qty\n200,2\n", *options, "--keep", "570mm"))["waste_percent"] == 3
    assert summary(cut("Length (mm),Qty\n200,2\n", *options, "--keep", "571mm"))["waste_percent"] == 60


def test_a_table_may_run_across(cut):
    assert summary(cut("length,3,5\nquantity,4,2\n", "--stock", "11", "--json"))["bars"] == 2


def test_feet_and_inches_are_shown_as_such(cut):
    out = cut('Part,Length,Qty\nStud,"92 5/8""",2\n', "--stock", "16ft", "--kerf", "1/8in").out
    assert "Cut from 1 bar of 16'." in out and '2 x 7\' 8 5/8" (Stud); rest 6 1/2"' in out


@pytest.mark.parametrize(
    ("pieces", "stock", "reason"),
    [
        (PIECES, "Stock,Length (mm),Qty\nbar,6000,1\n", "12,000 mm are needed, and 6,000 mm are in stock."),
        ("Part,Length\nA,7\n", "Stock,Length (m)\nbar,6\n", "Piece 'A' is 7 m long, but the longest stock is 6 m."),
        ("Part,Length,Qty\nA,4m,3\n", "Stock,Length,Qty\nbar,6m,2\n", "some piece is left without a bar"),
        (PIECES, "Stock,Length (mm),Qty\nbar,6000,0\n", "and 0 mm are in stock"),
        (
            "Part,Profile,Length\nA,L 40,4m\nB,U 80,1m\n",
            "Stock,Profile,Length,Qty\nbar,L 40,6m,2\nbar,U 80,6m,0\n",
            "1 m of U 80 are needed, and 0 m are in stock",
        ),
    ],
)
def test_why_there_is_no_plan(cut, pieces, stock, reason):
    run = cut(pieces, "-o", "p.xlsx", "-o", "p.html", "-o", "out.csv", stock=stock)
    assert run.code == 1 and reason in run.out


@pytest.mark.parametrize(
    ("pieces", "stock", "message"),
    [
        ("Part,Length\nA,2h\n", None, "p.csv: row 2, column 'Length': length must be a length"),
        ("Part,Length\nA,-5\n", None, "row 2, column 'Length'"),
        ("Part,Length,Qty\nA,,2\nB,3,1\n", None, "row 2, column 'Length': length is missing"),
        ("Part,Length,Qty\nA,3,2.5\n", None, "row 2, column 'Qty': count must be a whole number"),
        ("Part,Length,Unit\nA,3,kg\n", None, "row 2, column 'Unit'"),
        ("Part,Length,Qty\nA,3,0\n", None, "has nothing left to cut"),
        ("Part,Colour,Length\nA,red,3m\n", "Stock,Colour,Length\nbar,blue,6m\n", "row 2, column 'Colour'"),
        (PIECES, "Stock,Length (m),Price\na,6,30\nb,3,\n", "s.csv: row 3, column 'Price': price is missing"),
        (PIECES, "Stock,Length (m),Price per kg\na,6,30\n", "needs its weight"),
        (PIECES, "Stock,Length (m),Price per pack\na,6,30\n", "must be for a bar, a length or a weight"),
        ("Length\n2400\n", "Length\n6\n", "could be pieces or stock"),
    ],
)
def test_bad_input_is_named(cut, pieces, stock, message):
    run = cut(pieces, *["--stock", "6m"] * (stock is None), stock=stock)
    assert run.code == 2 and message in run.err


def test_strict_refuses_a_likely_rule_until_it_is_ignored(cut):
    pieces = "Part,Length (mm),Zzz,Notes\na,100,left,x\nb,100,right,x\nc,100,left,y\n"
    refused = cut(pieces, "--stock", "6m", "--strict")
    assert refused.code == 2 and "--ignore-column Zzz" in refused.err and "--column pieces.kind=Zzz" in refused.err
    assert summary(cut(pieces, "--stock", "6m", "--strict", "--column", "kind=Zzz", "--json"))["bars"] == 2
    assert "Not used: columns 'Zzz', 'Notes'." in cut(pieces, "--stock", "6m", "--strict", "--ignore-column", "Zzz").out


def test_text_stays_text_in_every_output(cut):
    run = cut("Part,Length,Zzz\n=1+1<b>\x1b,2m,x\n", "--stock", "6m", "-o", "p.html", "-o", "p.xlsx", "-o", "out.csv")
    page = Path("p.html").read_text("utf-8")
    assert "\x1b" not in run.out and "=1+1&lt;b&gt;" in page and "Zzz" in page
    assert "'=1+1" in Path("out.csv").read_text() and sheet("p.xlsx", "Cuts")[1][4].startswith("=1+1")
    assert ["Not used: column 'Zzz'."] in sheet("p.xlsx", "Summary")


def test_huge_counts_are_never_spelt_out(cut):
    run = cut(f"Length (mm),Qty\n2900,{10**15}\n1,{10**6}\n", "--stock", "6m", "--keep", "1m", "--json", "-o", "p.html")
    assert summary(run)["bars"] == 10**15 // 2


def test_the_template_solves(cli):
    cli("cut", "--template", "t.xlsx")
    assert summary(cli("cut", "t.xlsx", "--strict", "--json"))["price"] == 164
