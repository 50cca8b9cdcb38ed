"""Proof files, as a user makes and replays them."""

from dataclasses import replace
from time import perf_counter

import pytest

from fptsched import Balancing, InputError, InvalidSchedule, Job, Sequencing, solve, verify
from fptsched.model.results import Proof
from fptsched.proving import trials, writing
from fptsched.solving.proofs import with_proof
from fptsched.verify.proofs import replay

ORDERS = Sequencing(
    [Job(f"j{at}", 2 + at * 7 % 5, due=at, weight=1 + at % 3) for at in range(4)], "tardiness", machines=2
)
CLASH = Sequencing([Job(name, 2, deadline=3) for name in "abc"], machines=2)
EVEN = Balancing([3, 3, 2, 2, 2], machines=2)
START = "fptsched proof 1\nbound 999\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof"


@pytest.mark.parametrize("problem", [ORDERS, CLASH, EVEN])
def test_a_proof_is_written_and_replayed(path, problem):
    result = solve(problem, proof=path)
    assert replace(result, seconds=0) == replace(solve(problem), seconds=0)
    verify(problem, result, proof=path)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    verify(problem, result, proof=str(path))


@pytest.mark.parametrize("problem", [ORDERS, EVEN])
def test_a_worse_schedule_cannot_borrow_it(path, problem):
    solve(problem, proof=path)
    machines = {"machines": 1} | ({"objective": "tardiness"} if problem is ORDERS else {})
    worse = replace(solve(type(problem)(problem.jobs, **machines)), proof=Proof(kind="search"))
    verify(problem, worse)
    with pytest.raises(InvalidSchedule, match="line 2: it is for a weaker bound"):
        verify(problem, worse, proof=path)
    heading, _, rest = path.read_text().split("\n", 2)
    path.write_text(f"{heading}\nbound {worse.bound}\n{rest}")
    with pytest.raises(InvalidSchedule, match="the proof fails"):
        verify(problem, worse, proof=path)


@pytest.mark.parametrize("kind", ['"search"', '"certificate", "rule": "search"'])
def test_a_certificate_cannot_just_say_that_there_was_a_search(path, kind):
    path.write_text(f'fptsched proof 1\ninfeasible\ncertificate {{"kind": {kind}}}\nend\n')
    with pytest.raises(InvalidSchedule, match="line 3"):
        verify(CLASH, solve(CLASH), proof=path)


def test_prices_on_time_prove_nothing_where_jobs_can_be_interrupted(path):
    jobs = [Job("long", 4), Job("urgent", 1, release=1, weight=10)]
    prices = '"tick": 1, "unit": 1, "moments": [0, 1, 2, 3, 4, 5, 6], "prices": {"machine": [0, 2, 0, 0, 0, 0]}'
    path.write_text(
        f'fptsched proof 1\nbound 26\ncertificate {{"kind": "certificate", "rule": "capacity", {prices}}}\nend\n'
    )
    whole, interrupted = Sequencing(jobs), Sequencing(jobs, preemptive=True)
    result = solve(whole)
    verify(whole, result, proof=path)
    assert (result.value, solve(interrupted).value) == (26, 25)
    with pytest.raises(InvalidSchedule, match="line 3: .* proves nothing for this problem"):
        verify(interrupted, replace(result, proof=Proof(kind="search")), proof=path)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "cut short"),
        ("fptsched proof 2\n", "does not begin"),
        ("\udcff\x00\n", "does not begin"),
        ("fptsched proof 1\nbound 1/0\n", "expected a bound"),
        ("fptsched proof 1\nbound " + "9" * 9_000 + "\n", "expected a bound"),
        (START + "view other\n", "no such view"),
        (START + "view placements\n", "does not fit"),
        (START + "view lists\nclosed\n", "said to be closed"),
        (START + "view lists\nprices 1\n", "takes no prices"),
        (START + "view paths\nprices 1\n", "takes 4 prices"),
        (START + f"view paths\nprices 1 1 1 {1 << 70}\n", "prices up to"),
        (START + "view paths\n" + "prices 0 0 0 0\n" * 9, "rule nothing out"),
        (START + "view lists\nsplit -1 0\n", "no such variable"),
        (START + "view lists\nsplit 0 0.5\n", "whole numbers"),
        (START + "view lists\nsplit 0\n", "expected a split"),
        (START + "view lists\n" + "split 1 5\n" * 2, "line 5: one side of the split is empty"),
        (START + "view lists\n" + "split 1 5\n" * 100_000, "fails: more than 10,000 cases are open"),
        (START + "view lists\nsplit 1 5\nsplit 1", "fails: .* cut short"),
        (START + "certificate " + "[" * 100_000 + "\n", "cannot be read"),
    ],
    ids=lambda text: text[-30:].encode("ascii", "ignore").decode().replace("\0", ""),
)
def test_a_bad_file_is_refused_with_its_fault(path, text, fault):
    path.write_text(text and text + "end\n", errors="surrogateescape")
    with pytest.raises(InvalidSchedule, match=fault):
        verify(ORDERS, solve(ORDERS), proof=path)


@pytest.mark.parametrize(("limit", "size"), [("MAX_BYTES", 30), ("MAX_LINE", 10), ("MAX_DEPTH", 3)])
def test_a_file_beyond_a_limit_is_refused(path, monkeypatch, limit, size):
    path.write_text(START + "view lists\n" + "".join(f"split 1 {start}\n" for start in range(9, 0, -1)) + "end\n")
    monkeypatch.setattr(replay, limit, size)
    with pytest.raises(InvalidSchedule, match=f"(more than|at most) {size} "):
        verify(ORDERS, solve(ORDERS), proof=path)


def test_without_a_proof_the_result_stands_and_says_so(path):
    path.write_text("earlier")
    problem = Sequencing([Job("a", 5), Job("b", 1, release=1)], preemptive=True)
    result = solve(problem, proof=path)
    assert result.status == "optimal" and "No proof was written: the checker has no argument" in result.reason
    assert [file.read_text() for file in path.parent.iterdir()] == ["earlier"]


def test_the_time_limit_leaves_the_result_and_no_file(path):
    problem = Sequencing([Job(f"j{at}", 3 + at, release=at) for at in range(16)], machines=2)
    result = solve(problem, method="quick")
    claimed = replace(result, status="optimal", bound=result.value, proof=Proof(kind="search"))
    without = with_proof(problem, claimed, str(path), 0)
    assert without.reason.endswith("No proof was written: the time limit came first.")
    assert replace(without, reason=claimed.reason) == claimed and not path.exists()


def test_a_hopeless_search_gives_up_before_the_time_limit(path, monkeypatch):
    monkeypatch.setattr(trials.InTurn, "sampled_after", 0.2)
    jobs = [Job(f"j{at}", 11 + at * 7 % 23, family=f"f{at % 6}") for at in range(60)]
    problem = Balancing(jobs, 6, setups={f"f{at}": 1 for at in range(6)})
    result = solve(problem, method="quick")
    claimed = replace(result, status="optimal", bound=result.value, proof=Proof(kind="search"))
    monkeypatch.setattr(writing, "GUIDES", {"placements": trials.InTurn})
    assert "would take far longer than the time limit" in with_proof(problem, claimed, str(path), 30).reason


def test_a_view_that_ignores_what_matters_gives_up(path):
    jobs = [Job(f"j{at}", 3, family=f"f{at}") for at in range(20)]
    problem = Sequencing(jobs, "makespan", setups={job.family: 1 for job in jobs})
    claimed = replace(solve(problem, method="quick"), status="optimal", bound=80, proof=Proof(kind="search"))
    assert "rests on rules that the checker can use only" in with_proof(problem, claimed, str(path), 30).reason


def test_the_search_for_a_conflict_leaves_time_for_the_proof(path, monkeypatch):
    granted = []

    def with_conflict(problem, result, took, deadline):
        granted.append(deadline - perf_counter())
        return result

    monkeypatch.setattr("fptsched.solving.conflicts.reason.with_conflict", with_conflict)
    solve(CLASH, time_limit=1_000)
    solve(CLASH, time_limit=1_000, proof=path)
    assert granted[0] > 900 and 200 < granted[1] < 300


def test_a_bad_path_is_bad_input(path):
    for bad in (5, "", path / "folder" / "proof", path.parent):
        with pytest.raises(InputError):
            solve(EVEN, proof=bad)
        with pytest.raises(InputError):
            verify(EVEN, solve(EVEN), proof=bad)


def test_the_command_line(cli, tmp_path):
    (tmp_path / "p.json").write_text(ORDERS.to_json())
    assert cli("solve", "p.json", "--proof", "p.json").code == 2
    assert cli("solve", "p.json", "-o", "r.json", "--proof", "proof").code == 0
    assert cli("verify", "p.json", "r.json").out.startswith("bound not rechecked")
    run = cli("verify", "p.json", "r.json", "--proof", "proof")
    assert run.code == 0 and run.out.startswith("valid:") and "follows from the proof" in run.out
    with (tmp_path / "proof").open("a") as stream:
        stream.write("closed\n")
    run = cli("verify", "p.json", "r.json", "--proof", "proof")
    assert run.code == 1 and run.out.startswith("invalid: the proof fails")
    assert cli("verify", "p.json", "r.json", "--proof", "missing").code == 2
