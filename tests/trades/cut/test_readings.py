"""What is read from a cutter's files: which pieces, which of them may share a bar, and what stock."""

import csv
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

from fptsched import InputError, cut
from fptsched.formats.tables.writing import Sheet, write_workbook
from fptsched.trades.asking import ask
from fptsched.trades.cut.trade import TRADE
from fptsched.trades.reading import read
from tests.trades.exports import cases_in


def reading_of(files, options="", **keywords):
    for name, content in files.items():
        if isinstance(content, str):
            Path(name).write_text(content, "utf-8")
        else:
            sheets = [Sheet(title, [], list(csv.reader(text.splitlines()))) for title, text in content.items()]
            write_workbook(name, sheets)
    return read(ask(TRADE, list(files), dict(re.findall(r"--(\w+) (\S+)", options)) | keywords))


def lots_read(reading):
    lots = [Counter() for _ in reading.brief.order.lots]
    for counts, lot in zip(lots, reading.brief.order.lots, strict=True):
        for piece in lot.pieces:
            counts[piece.length.millimetres(1)] += piece.count
    return sorted(sorted(counts.items()) for counts in lots)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("case", cases_in(Path(__file__).with_name("readings.toml")))
def test_the_right_reading(case):
    reading, unit = reading_of(case["files"], case.get("options", "")), Fraction("25.4") if "inches" in case else 1
    if title := case.get("flagged"):
        assert any(line.startswith(f"{title!r} looks like kinds") for line in reading.not_used())
        reading = reading_of(case["files"], case["options"], column={"pieces.kind": title})
    lots = [re.findall(r"([\d.]+)\*(\d+)", lot) for lot in case["pieces"].split("|")]
    assert lots_read(reading) == sorted(sorted((Fraction(size) * unit, int(n)) for size, n in lot) for lot in lots)
    if "stock" in case:
        rows = re.findall(r"([\d.]+)(?:x(\d+))?(?:@([\d.]+))?", case["stock"])
        wanted = Counter((Fraction(size) * unit, int(n or 0), Fraction(price or 0)) for size, n, price in rows)
        bars = reading.brief.order.bars
        assert Counter((bar.length.millimetres(1), bar.count or 0, bar.price or 0) for bar in bars) == wanted


@pytest.mark.parametrize(
    ("files", "keywords"),
    [
        ({"a.csv": "Teil;Länge;Stück\na;1.250;4\nb;980;4\n"}, {"stock": "6m"}),
        ({"a.csv": "Kerf,3 mm\nStock length,4 m\n\nPart,Length (cm),Qty\na,120,4\n"}, {}),
        ({"cuts.csv": "Part,Length\na,900\nb,900\n", "offcuts.csv": "Length\n1000\n"}, {"stock": "6m"}),
        ({"cuts.csv": "Part;Length\na;2 m\n", "stock.csv": "Length;Price\n6 m;$4.290\n"}, {"decimal": "comma"}),
    ],
)
def test_a_workbook_keeps_what_only_the_spelling_or_the_name_of_a_file_told(files, keywords):
    for name, text in files.items():
        Path(name).write_text(text, "utf-8")
    plan = cut(*files, **keywords)
    plan.save("plan.xlsx")
    assert cut("plan.xlsx").summary == plan.summary


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("Part,Length,Qty,Length B\na,900,2,700\n", "'Length B' looks like other lengths"),
        ("Part,Length,Qty,Total qty\na,900,2,5\n", "'Total qty' does not agree with 'Qty'"),
        ("Part,Length,Total length\na,900,1800\nb,500,1500\n", "There are no quantities"),
        ("Part,Length,Qty,Sets\na,900,2,3\n", "Each quantity is 'Qty' times 'Sets'"),
    ],
)
def test_the_verdict_says_what_is_in_doubt(table, said):
    assert said in " ".join(reading_of({"a.csv": table}, "--stock 6m").not_used())


def test_sheets_that_may_be_versions_of_one_list_are_named():
    sheets = dict.fromkeys(["Rev A", "Rev B"], "Mark,Profile,Length,Qty\na,IPE200,900,2\n")
    assert "sheets 'Rev A', 'Rev B' are all cut" in " ".join(reading_of({"a.xlsx": sheets}, "--stock 6m").not_used())


def test_a_raw_length_that_is_far_longer_is_the_stock():
    reading = reading_of({"a.csv": "Part,Raw length (mm),Length (mm)\na,6000,900\nb,6000,500\n"})
    assert lots_read(reading) == [[(500, 1), (900, 1)]] and reading.brief.order.bars[0].length.amount == 6000


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"stock.csv": "Length,Qty\n3000/6000,4\n"}, "row 2, column 'Length': length is several"),
        ({"stock.csv": "Length,Price\n3000/6000,4\n"}, "price is one for several lengths"),
        ({"cuts.csv": "Part,Cut\na,45/90\n"}, "must be a length"),
        ({"cuts.csv": "Kerf: 3\nKerf: 4\nPart,Length\na,900\n"}, "row 2: 'Kerf' is given twice"),
    ],
)
def test_what_could_be_read_in_two_ways_is_refused(files, fault):
    with pytest.raises(InputError, match=fault):
        reading_of({"pieces.csv": "Part,Length\na,900\n"} | files)
