"""Assignments from tables, as their users have them."""

import csv
import json
from pathlib import Path

import pytest

from fptsched import Balancing, InputError, solve

SHARDS = "shard,size,host\na,5,x\nb,4,x\nc,3,X\nd,2,y\ne,2,\n"


def value_of(cli, table, *options, verb="balance"):
    Path("jobs.csv").write_text(table)
    done = cli(verb, "jobs.csv", *options, "--json")
    assert done.code == 0, done.err
    return json.loads(done.out)["value"]


@pytest.mark.parametrize(
    ("table", "options", "value"),
    [
        ("who,t1,t2\nann,1,5\nben,2,9\n", [], 7),
        ("who,t1,t2\nann,1,5\nben,2,9\nTotal,3,14\n", [], 7),
        ("who,t1,t2\nann,1,5\nben,2,9\n", ["--maximize"], -10),
        ("who,t1,t2,Total,Mean\nann,1,5,6,3\nben,2,9,11,5.5\n", ["--maximize"], -10),
        ("who,t1,t2\nann,1,-\nben,2,9\n", [], 10),
        ("who;t1;t2\nann;1,5;5\nben;-2;9\n", [], 3),
        (",A,B,D\nann,1,5,0\nben,2,9,7\n", [], 2),
        ("task,1,2,3\nann,1,5,0\nben,2,9,7\n", [], 2),
        ("paper,A,B,C\n1,1,5,0\n2,2,9,7\n3,4,4,4\n", [], 6),
        ("who,cost A,cost B,time A,time B\nann,1,5,9,1\nben,4,3,1,1\n", ["--deadline", 8], 9),
        ("who,t1,penalty\nann,1,5\nben,2,9\n", [], 7),
    ],
)
def test_costs_from_a_table(cli, table, options, value):
    one_each = ["-m", "from-table", "--objective", "cost", "--max-jobs-per-machine", 1]
    assert value_of(cli, table, *one_each, *options) == value


@pytest.mark.parametrize(
    ("options", "moves"),
    [(["from-table"], 1), (["from-table", "--within", "50%"], 0), (["x=1,y=1", "--deadline", 9], 1), ([3], 2)],
)
def test_fewest_moves(cli, options, moves):
    assert value_of(cli, SHARDS, "--objective", "moves", "-m", *options) == moves


def test_hosts_that_differ_in_punctuation_are_two(cli):
    table = "shard,size,host\na,5,10.0.1.11\nb,5,10.0.1.11\nc,1,10.0.11.1\n"
    assert value_of(cli, table, "--objective", "moves", "-m", "from-table") == 1


def test_within_holds_beside_the_hosts_own_deadlines(cli):
    Path("hosts.csv").write_text("name,capacity\nx,100\ny,100\n")
    assert value_of(cli, SHARDS, "--objective", "moves", "-m", "hosts.csv", "--within", "10%") == 1


def test_the_outputs_list_the_moves(cli):
    Path("jobs.csv").write_text(SHARDS)
    outputs = ["-o", "plan.csv", "-o", "plan.html", "-o", "plan.xlsx", "--save-problem", "problem.json", "-o", "r.json"]
    done = cli("balance", "jobs.csv", "-m", "from-table", "--objective", "moves", *outputs)
    assert "moves 1," in done.out and "b  from x  to y" in done.out and "the least makespan, 8." in done.out
    rows = list(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    assert {row["job"]: row["moved from"] for row in rows if row["moved from"]} == {"b": "x"}
    assert '"title":"Moves"' in Path("plan.html").read_text("utf-8")
    assert cli("verify", "problem.json", "r.json").code == 0


def test_each_word_is_spread(cli):
    table = "name,skill,role\na,1,dev\nb,4,Dev\nc,2,ops\nd,3,ops\n"
    assert value_of(cli, table, "-m", 2, "--even", "skill") == 0
    assert value_of(cli, table, "-m", 2, "--objective", "spread", "--even", "skill,role=5") == 2


def test_a_table_of_machines_with_deadlines_or_with_resources_alone(cli):
    Path("people.csv").write_text("reviewer,capacity\nann,1\nben,\n")
    assert value_of(cli, "paper,ann,ben\np,1,5\nq,2,9\n", "-m", "people.csv", "--objective", "cost") == 7
    Path("hosts.csv").write_text("name,RAM,disk\nbig,8,10\nsmall,4,10\ntiny,4,10\n")
    assert value_of(cli, "name,RAM,disk\nu,6,1\nv,4,9\nw,3,9\n", "-m", "hosts.csv", verb="pack") == 3


@pytest.mark.parametrize(
    ("table", "options", "complaint"),
    [
        (SHARDS, ["x=1,z=1", "--objective", "moves"], "row 5, column 'host': now names an unknown machine 'y'"),
        (SHARDS, [1, "--objective", "moves"], "does not suit the 2"),
        (SHARDS, [2, "--objective", "cost", "--even", "size"], "--even is for --objective spread"),
        (SHARDS, [2, "--even", "age"], "unknown column 'age'"),
        ("job,A,B\np,1,x\nq,1,2\nr,1,2\n", ["from-table", "--objective", "cost"], "row 2, column 'B': cost on B"),
        ("job,A,cost on C\np,1,2\n", ["A=1,B=1", "--objective", "cost"], "names an unknown machine 'C'"),
        ("job,time\np,1\n", [2, "--objective", "cost"], "no column holds costs"),
    ],
)
def test_faults_are_named(cli, table, options, complaint):
    Path("jobs.csv").write_text(table)
    done = cli("balance", "jobs.csv", "-m", *options)
    assert done.code == 2 and complaint in done.err, done.err


def test_hosts_are_never_just_unused(cli):
    Path("jobs.csv").write_text(SHARDS)
    assert "--objective moves" in cli("balance", "jobs.csv", "-m", 2).out


def test_a_file_in_python(tmp_path):
    (path := tmp_path / "scores.csv").write_text("who,t1,t2\nann,1,5\nben,2,9\n")
    assert solve(Balancing(path, "from-table", objective="cost", maximize=True, max_jobs_per_machine=1)).value == -10
    with pytest.raises(InputError, match="maximize is for"):
        Balancing([1, 2], 2, objective="cost", maximize=True)
