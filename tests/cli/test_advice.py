"""Every option and every command that a message advises really runs."""

import argparse
import ast
import re
import shlex
from pathlib import Path

import pytest

import fptsched
from fptsched.cli.arguments import parser
from fptsched.cli.belonging import TELLING
from fptsched.trades import TRADES
from fptsched.trades.trade import trade_named

PACK, BALANCE = ["pack", "--deadline", 500], ["balance", "-m", 2]
FILES = {
    "stock.csv": "name,length,speed\nlong,90,2\n",
    "shifts.csv": "name,hours\nsaw,Mon-Fri 08:00-16:00\n",
    "typo.csv": "name,sped\nsaw,2\n",
    "twins.csv": "name,count,quantity\nsaw,2,3\n",
    "foreign.csv": "Maszyna,Hala,Opis\nsaw,a,b\nmill,d,c\n",
}


def _messages():
    """Every text in the package but its docstrings."""
    for path in Path(fptsched.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        yield from (
            node.value
            for node in nodes
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings
        )


def test_every_option_and_verb_that_the_source_names_exists():
    known = set()
    for top in (parser([verb]) for verb in ("generate", *TRADES)):
        (verbs,) = (action.choices for action in top._actions if isinstance(action, argparse._SubParsersAction))
        known |= {flag for own in (top, *verbs.values()) for flag in own._option_string_actions}
    text = "\n".join(message for message in _messages() if not re.search("pytest|setup.py", message))
    assert len(named := set(re.findall(r"(?<![\w(-])--[a-z][a-z-]+", text))) > 30 and named <= known
    assert set(re.findall(r"`fptsched ([a-z]+)", text)) <= set(verbs)


@pytest.fixture
def run(cli):
    def on(table, verb, *more):
        for name, content in (FILES | {"my job.csv": table}).items():
            Path(name).write_text(content)
        return cli(verb[0], "my job.csv", *verb[1:], *more)

    return on


@pytest.mark.parametrize(
    ("table", "verb"),
    [
        ("Piece,Length,Machine\na,50,saw\nb,60,drill\n", PACK),
        ("Piece,Length (mm),Machine\na,50,saw\nb,60,drill\n", PACK),
        ("Piece,Weight (kg),Predecessors\na,50,\nb,60,a\n", [*PACK, "--column", "time=Weight (kg)"]),
        ("job,time,due\na,5,2027-03-04\n", BALANCE),
        ("job,hours,release,deadline\na,5,2027-03-04,2027-03-09\n", BALANCE),
        ("job,time,due\na,5,20270304\n", BALANCE),
        ("job,time,Due date\na,5,46450\n", BALANCE),
        ("job,time,penalty\na,5,1\n", PACK),
        ("job;Czas;due\na;1,234;3\n", [*BALANCE, "--column", "time=Czas", "--decimal", "comma"]),
        ("job,time,Pennalty,due\na,1,2,3\n", [*BALANCE, "--ignore-column", "Pennalty"]),
        ("job,hours,due\na,1,03/04/2027\n", [*BALANCE, "--date-order", "dmy", "--start", "2027-04-01"]),
        ("job,saw,Fraese,after\na,1,2,\nb,1,2,a\n", ["balance", "-m", "saw=1,mill=1", "--column", "mill=Fraese"]),
        ("job,time,fixed start,windows\na,1,2,0-9\n", BALANCE),
        ("job,time,due,early weight\na,1,2,3\n", ["sequence", "--objective", "makespan"]),
        ("job,time,Zysk,apart\na,1,5,a\n", ["select", "-m", "unlimited", "--column", "profit=Zysk"]),
        ("job,time,profit,penalty\na,1,5,2\n", ["select"]),
        ("job,time,machine\na,1,saw\n", ["sequence", "--preemptive"]),
        ("job,time\na,1\n", ["pack", "-m", "stock.csv"]),
        ("job,time\na,1\n", ["balance", "-m", "shifts.csv"]),
        ("job,time,due\na,1,2\n", ["balance", "-m", "typo.csv", "--column", "machines.speed=sped"]),
    ],
    ids=str,
)
def test_the_command_in_a_verdict_runs_and_honours_the_columns(cli, run, table, verb):
    caveat, _, command = run(table, verb).out.splitlines()[1].partition(": fptsched ")
    done = cli(*shlex.split(command))
    assert done.code == 0, done.err
    assert not any(f"{title} was not" in done.out for title in re.findall("'.*?'", caveat))


@pytest.mark.parametrize(
    ("table", "verb"),
    [
        ("job,time,machine\na,1,saw\n", ["sequence"]),
        ("job,time\na,1\n", ["balance", "-m", "typo.csv"]),
        ("job,time\na,1\n", ["balance", "-m", "twins.csv"]),
        ("job,time\na,1\n", ["balance", "-m", "foreign.csv"]),
        ("job;time\na;1,234\n", BALANCE),
        ("job,time\na,1:30\n", BALANCE),
        ("job,time\na,90\nb,1h\n", BALANCE),
        ("job,time,due\na,1,2027-03-04\n", ["sequence", "--objective", "tardiness"]),
        ("job,hours,release\na,1,03/04/2027\n", ["sequence"]),
        ("job,time\na,1\n", ["sequence", "--hours", "8-16"]),
        ("job,time,Late fee per day\na,1h,5\n", ["sequence"]),
        ("job,time,deadline\na,1,5\n", ["sequence", "--objective", "late"]),
    ],
    ids=str,
)
def test_each_choice_of_options_settles_its_matter(run, table, verb):
    first = run(table, verb)
    lines = [line for line in first.err.splitlines() if not line.startswith("note")] or first.out.splitlines()[1:]
    advice = re.findall(r"(--[a-z-]+) ([\w.=-]+)", lines[0])
    assert advice
    for choice in [[own] for own in advice] if " or --" in lines[0] else [advice]:
        done = run(table, verb, *(word for own in choice for word in own))
        assert done.code == 0 and lines[0] not in done.err + done.out


def test_a_verb_never_advises_an_option_that_it_lacks(cli):
    Path("p.json").write_bytes(b"\xff\xfe{")
    assert "save it as UTF-8" in cli("solve", "p.json").err
    assert "--start" not in cli("solve", "p.json", "--time-limit", "2027-03-01").err


def test_the_fields_that_tell_of_a_trade_are_its_own():
    for trade, names in TELLING.items():
        assert set(names.split()) <= {name for role in trade_named(trade).roles for name in role.fields}
